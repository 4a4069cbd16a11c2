"""Reported values and latches in the summary. $1/MWh on 5,000 MW for an interval is $1,250."""

import json

import pytest

from rdpa.study.stored_replay import read_replay
from support.fleet import write_draft
from support.reported_values import HOT, quarters, replay_reporting, reporting
from support.reports import saved
from support.study import every, fleet, replayed, voll_of, write_runs

# Four intervals before midnight and two after it.
ADDERS = quarters(1, 0, 2, 6, 3, 0)
VALUES = {
    "dollars": ("value: paid", "total", 12 * 1250),
    "energy": ("accumulate: energy_adder * 8 MW / 1 $/MWh", "total", 12 * 2),
    "time": ("value: 15 minutes if adder > 0 else 0\nunit: hours", "total", 1),
    "per_mw": ("value: adder * 15 minutes", "total", 3),
    "price": ("value: 2 * adder", "mean", 4),
    "usual_fee": ("mean: 7 $", "mean", 7),
    "twice_usual_fee": ("value: 2 * usual_fee", "mean", 14),
    "today": ("total: paid\nsince: day", "last", 3 * 1250),
    "half_hour": ("total: paid\nover: 30 minutes", "highest", 9 * 1250),
    "left": ("value: 10000 $ - today", "last", 10000 - 3 * 1250),
    "named_twice": ("value: 2 * left", "last", 2 * (10000 - 3 * 1250)),
    "twice_half_hour": ("value: 2 * half_hour", "highest", 18 * 1250),
    "before": ("value: today - paid", "mean", (0 + 1 + 1 + 3 + 0 + 3) * 1250 / 6),
    "paid_if_early": ("value: paid if today < 4000 $ else 0", "total", (1 + 2 + 3) * 1250),
    "is_high": ("value: adder >= 2 $/MWh", "time_true", 0.75),
}


def by_name(study, key="settlement_values"):
    return {row["name"]: row for row in study.to_dict()[key] if not row.get("is_amount")}


def periods(latch):
    return [(period["start"][5:16], period["end"][5:16]) for period in latch["periods"]]


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    formulas = {name: formula for name, (formula, *_) in VALUES.items()}
    return replay_reporting(tmp_path_factory.mktemp("values"), ADDERS, **formulas, hot=HOT)


@pytest.mark.parametrize("name", VALUES)
def test_a_value_has_the_figure_that_suits_its_type_and_operation(study, name):
    found = by_name(study)[name]
    assert (found["figure"], found["value"]) == (VALUES[name][1], pytest.approx(VALUES[name][2], abs=1e-3))


def test_values_keep_the_order_of_their_file_and_quiet_ones_at_0_are_left_out(study):
    assert list(by_name(study)) == [*VALUES, "hot"]
    assert list(by_name(study, "latches")) == ["hot"]


def test_a_mean_has_its_range_and_a_total_counts_its_partial_intervals(study):
    price, today = by_name(study)["price"], by_name(study)["today"]
    assert (price["lowest"], price["highest"], price["intervals"]) == (0, 12, 6)
    assert today["statuses"]["partial"] >= 4 and today["statuses"]["ok"] >= 1


def test_the_frame_has_each_value_that_is_not_0(study):
    assert study.settlement_values.filter(name="price", status="ok")["value"].to_list() == [2, 4, 12, 6]


def test_a_stored_folder_gives_the_same_summary_and_an_older_one_gives_none(study, tmp_path):
    stored = read_replay(study.folder).summary.to_dict()
    assert all(stored[key] == study.to_dict()[key] for key in ("settlement_values", "latches"))
    data = json.loads((study.folder / "manifest.json").read_text())
    del data["summary"]["settlement_values"], data["summary"]["latches"]
    (tmp_path / "manifest.json").write_text(json.dumps(data))
    older = read_replay(tmp_path).summary
    assert older.settlement_values == older.latches == []


def test_rows_are_summed_if_they_add_up_and_otherwise_averaged(tmp_path):
    """A has an HSL of 1,000 MW and B of 3,000 MW, for half an hour."""
    rows = [
        fleet(time, mw / 2, name, QSE=f"Q{name}", HSL=mw, HDL=mw, offer=((0, 20), (mw, 30)))
        for time in every(5, "2026-08-12T12:00", 6)
        for name, mw in (("A", 1000), ("B", 3000))
    ]
    body = reporting(
        mw="mean: hsl",
        made="accumulate: hsl",
        by_qse="total: made\nby: qse",
        so_far="total: by_qse\nsince: day",
        share="value: mw / 4000 MW",
        is_large="value: mw > 2000 MW",
    )
    found = by_name(
        replayed([saved(tmp_path, "gen.csv", rows)], tmp_path / "out", [write_draft(tmp_path, body)])
    )
    assert {
        name: (own["value"], [row["value"] for row in own["largest"]]) for name, own in found.items()
    } == {
        "mw": (4000, [3000, 1000]),
        "made": (2000, [1500, 500]),
        "by_qse": (2000, [1500, 500]),
        "so_far": (2000, [1500, 500]),
        "share": (0.5, [0.75, 0.25]),
        "is_large": (0.5, [0.5]),
    }
    assert (found["by_qse"]["of"], found["by_qse"]["largest"][0]["name"]) == ("qse", "QB")
    assert (found["share"]["lowest"], found["share"]["highest"]) == (0.25, 0.75)


@pytest.mark.slow
def test_a_change_is_from_the_first_rules_and_only_a_total_can_be_new(tmp_path):
    """A VOLL of $72 holds the adders of $3 and $1 to $2 and $1."""
    body = reporting(dollars="value: paid", price="value: adder")
    drafts = write_draft(tmp_path, body), write_draft(tmp_path, body + voll_of(72), id="nprr9998")
    files = write_runs(tmp_path, quarters(3, 1, 0, 0))

    def changes(rules):
        values = replayed(files, tmp_path / "out", rules).to_dict()["settlement_values"]
        return [value["change"] for value in values if not value["is_amount"]]

    assert changes(drafts) == [None, None, -1250, -0.25]
    assert changes([None, drafts[0]]) == [5000, None]


@pytest.mark.slow
def test_a_failed_run_is_left_out_and_counted(tmp_path):
    adders = quarters(1, 2, 4, 0)
    found = by_name(replay_reporting(tmp_path, adders, [list(adders)[1]], dollars="value: paid"))["dollars"]
    assert (found["value"], found["intervals"], found["statuses"]) == (
        5 * 1250,
        3,
        {"ok": 2, "partial": 1, "failed": 1},
    )


@pytest.mark.slow
def test_a_period_across_midnight_is_one_and_a_later_replay_removes_its_table(tmp_path):
    study = replay_reporting(tmp_path, quarters(0, 0, 5, 0, 0, 0, 5, 0), hot=HOT)
    latch = by_name(study, "latches")["hot"]
    assert periods(latch) == [("08-12T23:45", "08-13T00:15"), ("08-13T00:45", "08-13T01:00")]
    assert (latch["count"], latch["hours"], latch["pending"]["end"][11:16]) == (2, 0.75, "01:15")
    assert (study.folder / "latches.parquet").exists()
    study = replay_reporting(tmp_path, quarters(0, 0), hot=HOT)
    assert by_name(study, "latches")["hot"]["count"] == 0 and not (study.folder / "latches.parquet").exists()


def test_a_folder_with_no_table_of_values_gives_an_empty_frame(tmp_path):
    study = replayed(write_runs(tmp_path, quarters(1)), tmp_path / "out", basis="published")
    schema = study.settlement_values.schema
    (study.folder / "settlement_values.parquet").unlink()
    assert study.settlement_values.is_empty() and study.settlement_values.schema == schema
