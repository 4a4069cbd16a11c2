"""What a replay says of a portfolio that does not fit its runs or rules."""

import pytest

import rdpa
from support.parties import GENCO, LCRA, amounts_of, ercots, market, portfolio
from support.reports import saved
from support.study import every

pytestmark = pytest.mark.slow
BEFORE, AFTER = "2025-07-14T19:00", "2026-07-14T19:00"


def replayed(folder, *files, rules=("in-force",)):
    return rdpa.replay(list(files), list(rules), out=folder / "out").to_dict()


def test_a_column_of_the_other_era_is_said_to_go_unused(tmp_path):
    times = every(15, AFTER, 2)
    data = replayed(tmp_path, ercots(tmp_path, dict.fromkeys(times, 30)), portfolio(tmp_path, times, GENCO))
    (text,) = (text for text in data["warnings"] if "go unused" in text)
    assert "`headroom_mw`" in text and "`responsibility_mw`" in text and "generation_mwh" not in text


def test_a_portfolio_has_no_amounts_in_a_gap_that_it_does_not_cover_and_upsets_no_balance(tmp_path):
    times = [*every(15, BEFORE, 2), *every(15, "2025-07-14T21:00", 2)]
    files = (
        *market(tmp_path, dict.fromkeys(times, 30)),
        portfolio(tmp_path, times[:1], GENCO | {"qse": "GAS"}),
    )
    data = replayed(tmp_path, *files)
    totals = amounts_of(data, "in-force")
    assert (totals["GAS"]["intervals"], totals["GAS"]["left_out"]) == (1, {})
    assert totals["CELLS"]["left_out"] == {"gap": 6}
    assert "amounts_do_not_balance" not in data["warning_codes"]


def test_a_change_has_only_the_labels_of_the_amounts_that_changed(tmp_path):
    data = replayed(
        tmp_path, *market(tmp_path, dict.fromkeys(every(15, BEFORE, 2), 30)), rules=("in-force", LCRA)
    )
    assert "before hedges" in amounts_of(data, LCRA)["GAS"]["labels"]
    labels = amounts_of(data, LCRA, "change")["GAS"]["labels"]
    assert "headroom estimated" in labels and "before hedges" not in labels


def test_rows_with_no_end_that_are_not_15_minutes_apart(tmp_path):
    adders = ercots(tmp_path, dict.fromkeys(every(15, BEFORE, 8), 30))
    assert (
        "portfolio-hourly"
        in replayed(tmp_path, adders, portfolio(tmp_path, every(60, BEFORE, 2), GENCO))["warning_codes"]
    )
    five = saved(tmp_path, "five.csv", "interval_start,load_mwh\n2025-07-14 19:00,1\n2025-07-14 19:05,1\n")
    with pytest.raises(rdpa.RdpaError, match=r"five.csv:3: .*`start` and `end`"):
        replayed(tmp_path, adders, five)
