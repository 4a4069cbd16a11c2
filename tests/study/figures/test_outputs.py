"""Outputs in a replay. The runs last 4, 6 and 5 minutes, in which A makes 1,000, 2,000 and 4,000 MW."""

import json
from pathlib import Path

import jsonschema
import pytest

import rdpa
from support.cli import rdpa_command
from support.inputs import rules_file
from support.reports import saved
from support.study import csv_rows, fleet, replayed

MW_AT = {"2026-08-12T23:45": 1000, "2026-08-12T23:49": 2000, "2026-08-12T23:55": 4000}
A_MWH, B_MWH = (4 * 1000 + 6 * 2000 + 5 * 4000) / 60, 15 * 100 / 60
OUTPUTS = {
    "pay": {"value": "output * 3 $/MWh"},
    "power": {"value": "gtbd_mw"},
    "fee": {"value": "output * 1 $/MWh * sced_interval"},
    "share": {"value": "output / 1000 MW"},
}


def files(folder, mw_at=MW_AT, broken=()):
    rows = [
        fleet(time, own, name, **{"HSL": "oops"} if time in broken else {})
        for time, mw in mw_at.items()
        for name, own in (("A", mw), ("B", 100), ("IDLE", 0))
    ]
    return [saved(folder, "gen.csv", rows)]


def totals(study):
    return {each["output"]: each for each in study.to_dict()["outputs"]}


@pytest.fixture
def rules(tmp_path):
    return rules_file(tmp_path, add={"outputs": OUTPUTS})


@pytest.mark.slow
def test_each_unit_is_totalled_in_its_own_way(tmp_path, rules):
    study = replayed(files(tmp_path), tmp_path / "out", [None, rules])
    pay, power, fee, share = totals(study).values()
    assert (pay["total"], pay["total_unit"]) == (3 * (A_MWH + B_MWH), "$")
    assert pay["largest"] == [{"name": "A", "value": 3 * A_MWH}, {"name": "B", "value": 3 * B_MWH}]
    assert (power["total"], power["total_unit"], power["largest"]) == (A_MWH + B_MWH, "MWh", [])
    assert fee["total"] == pytest.approx((7000 + 300) / 12, abs=1e-3)
    assert (share["total"], share["lowest"], share["highest"]) == (None, 0, 4)
    assert share["mean"] == pytest.approx((A_MWH + B_MWH) * 4 / 1000 / 3, abs=1e-4)
    assert ["fee" in each and "2 runs" in each for each in study.to_dict()["warnings"]] == [True]
    assert study.intervals["output_pay"].to_list() == [None, 3300, None, 6300, None, 12300]
    assert study.intervals["output_share"][3] == pytest.approx(2.1 / 3)


def test_failed_runs_are_left_out_and_days_add_up(tmp_path, rules):
    mw_at = MW_AT | {"2026-08-13T00:00": 6000}
    pay = totals(replayed(files(tmp_path, mw_at, ["2026-08-12T23:49"]), tmp_path / "out", rules))["pay"]
    assert (pay["runs"], pay["total"]) == (3, 3 * (4 * 1100 + 5 * 4100 + 5 * 6100) / 60)


@pytest.mark.slow
def test_the_tables_the_views_and_their_removal(tmp_path, rules):
    out, (gen,) = tmp_path / "out", files(tmp_path)
    words = rdpa_command("replay", gen, "--rules", "in-force", "--rules", rules, "--out", out).words
    assert "pay total, $ - $1,875" in words and "A $1,800" in words
    assert "$1,875" in (out / "report.html").read_text(encoding="utf-8")
    schema = json.loads((Path(__file__).parents[3] / "schemas/replay-manifest.schema.json").read_text())
    jsonschema.validate(json.loads((out / "manifest.json").read_text()), schema)
    rows = csv_rows(out / "outputs.csv")
    assert [list(row.values())[2:] for row in rows[:3]] == [
        ["pay", "A", "3000.0", "$/h"],
        ["pay", "B", "300.0", "$/h"],
        ["power", "", "1100.0", "MW"],
    ]
    assert rdpa.replay(gen, rules, out).outputs.height == len(rows) == 3 * (2 + 1 + 2 + 2)
    study = rdpa.replay(gen, None, out)
    assert not list(out.glob("outputs*")) and study.outputs.shape == (0, 6)


def test_a_run_with_no_rows_has_no_mean(tmp_path):
    rules = rules_file(tmp_path, add={"outputs": {"price": {"value": "dispatch_run.shadow_price"}}})
    study = rdpa.replay(files(tmp_path), rules, tmp_path / "out")
    assert totals(study)["price"]["mean"] is None and study.intervals["output_price"].null_count() == 3
