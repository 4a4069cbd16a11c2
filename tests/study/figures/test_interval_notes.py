"""Runs 5 minutes apart, whose adder is the one given."""

import pytest

from support.inputs import rules_file
from support.reports import saved
from support.study import every, replayed, write_runs

TIMES = every(5, "2026-08-12T12:00", 18)
MEAN = {"mean_adder": {"mean": "energy_adder"}}


def warnings(folder, added, replaced=None, times=TIMES, more=()):
    rules = rules_file(folder, add=added, replace=replaced or {})
    study = replayed([*write_runs(folder, dict.fromkeys(times, 2)), *more], folder / "out", rules)
    summary = study.to_dict()
    return dict(zip(summary["warning_codes"], summary["warnings"], strict=True))


def test_a_settlement_note_says_when_it_held(tmp_path):
    so_far = {"total": "mean_adder", "since": "day"}
    note = {"note": {"when": "so_far >= 8 $/MWh", "text": "Look."}}
    found = warnings(tmp_path, {"settlement": {**MEAN, "so_far": so_far, "high": note}})
    assert found["high"].startswith("Look. This applies to 3 intervals from 2026-08-12 12:45")


@pytest.mark.slow
@pytest.mark.parametrize("has_gap", [False, True])
def test_a_price_that_reads_a_total_over_a_gap_is_in_doubt(tmp_path, has_gap):
    added = {
        "settlement": {**MEAN, "so_far": {"total": "mean_adder", "since": "day"}},
        "memory": {"paid": {"previous": "so_far", "at_first": 0}},
    }
    replaced = {"steps": {"energy_adder": {"value": "lambda_rise if paid < 99 $/MWh else 0"}}}
    found = warnings(tmp_path, added, replaced, TIMES[:3] + TIMES[9:] if has_gap else TIMES)
    assert ("`paid` rests on a gap in the runs" in found.get("past-in-doubt", "")) == has_gap


@pytest.mark.parametrize(("end", "varies"), [("12:15", False), ("12:20", True)])
def test_an_input_that_changes_within_an_interval_is_noted(tmp_path, end, varies):
    added = {
        "inputs": {"rate": {"default": 0, "quiet": True}},
        "settlement": {"doubled": {"value": "2 * rate", "report": True}},
    }
    table = saved(tmp_path, "rates.csv", f"start,end,rate\n2026-08-12 12:00,2026-08-12 {end},3\n")
    assert ("input-varies" in warnings(tmp_path, added, more=[table])) == varies
