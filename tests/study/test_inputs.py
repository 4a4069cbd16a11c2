"""Declared inputs in a replay. ERS adds $1, and each MW of the input a cent."""

import json
import shlex

import pytest

import rdpa
from support.cli import rdpa_command
from support.inputs import TIME, prc_rules
from support.reports import saved
from support.sampling import sampled
from support.study import every, fleet, published, replayed, stored_days

TIMES = [*every(5, TIME, 2), *every(5, "2026-08-13T19:00", 1)]


def reports(folder, prc=(100, 200, 300)):
    rows = [published(time, 1, PRC=mw) for time, mw in zip(TIMES, prc, strict=True)]
    return [saved(folder, "gen.csv", list(map(fleet, TIMES))), saved(folder, "adders.csv", rows)]


@pytest.mark.parametrize("workers", sampled([1, 2]))
def test_only_the_rules_that_lack_an_input_fail(tmp_path, workers):
    files = reports(tmp_path, (100, "", "lots"))
    rows = replayed(files, tmp_path / "out", ["nprr1311", prc_rules(tmp_path)], workers=workers).intervals
    assert rows["adder_energy"].to_list() == [1, 2, 1, None, 1, None]
    assert "needs the input `spare`" in rows["message"][3] and "adders.csv:4" in rows["message"][5]


@pytest.mark.slow
def test_a_value_for_every_run_is_kept_in_the_manifest_and_the_commands(tmp_path):
    out, rules = tmp_path / "out", ("--rules", "nprr1311", "--rules", prc_rules(tmp_path))
    ran = rdpa_command("replay", *reports(tmp_path), *rules, "--input", "Spare=700", "--out", out)
    manifest = json.loads((out / "manifest.json").read_text())
    assert ran.status == 0 and manifest["given_inputs"] == {"spare": "700"}
    difference = manifest["summary"]["differences"][0]
    assert difference["spread"] == 7
    assert "8.00" in rdpa_command(*shlex.split(difference["command"])[1:]).words


def test_a_bad_value_for_every_run_is_refused_at_once(tmp_path):
    with pytest.raises(rdpa.RdpaError, match="--input spare: The input `spare`"):
        rdpa.replay(reports(tmp_path), prc_rules(tmp_path), tmp_path / "out", inputs={"spare": "lots"})


@pytest.mark.slow
def test_days_are_priced_again_only_when_their_inputs_change(tmp_path):
    def newly_stored(table, column="PRC", **inputs):
        before, files = len(stored_days(out)), [*reports(tmp_path), saved(tmp_path, "own.csv", table)]
        study = replayed(files, out, ["nprr1311", prc_rules(tmp_path, column=column)], inputs=inputs)
        return len(stored_days(out)) - before, study.intervals["adder_energy"].to_list()[1::2]

    out, table = tmp_path / "out", "date,spare\n2026-08-13,500\n"
    assert newly_stored(table) == (4, [2, 3, 6])
    assert newly_stored(table) == (0, [2, 3, 6])
    assert newly_stored(table.replace("500", "600")) == (2, [2, 3, 7])
    assert newly_stored(table, "RTDERS") == (4, [2, 2, 6])
    assert newly_stored(table, spare=0) == (4, [1, 1, 1])
    assert newly_stored(table, spare=100) == (2, [2, 2, 2])
