"""The tables and totals of who pays and who is paid. `support.parties` has the arithmetic."""

from datetime import date

import numpy as np
import pytest

from rdpa.evaluate.intervals.marks import FAILED, MISSING, NEEDS_OFFERS, OK
from rdpa.study.figures.amount_sums import AmountSums
from rdpa.study.figures.party_amounts import NO_ROW, IntervalAmounts
from rdpa.study.pair_summary import pair_figures
from rdpa.study.stored_replay import read_replay
from support.fleet import write_draft
from support.parties import GENCO, LCRA, RETAIL, SYSTEM, amounts_of, ercots, market, nets_of, portfolio
from support.study import every, replayed, voll_of

WORDS, NAN = ["energy", "uplift", "net"], np.nan


def one_party(*intervals):
    """Each interval is its energy, uplift, net and mark."""
    *dollars, marks = np.array(intervals).T
    return IntervalAmounts(["A"], np.array(dollars)[..., None], marks.astype(np.int8)[:, None], {}, {})


def total_of(amounts):
    return next(AmountSums.of(amounts, WORDS, [0]).totals())


def test_a_change_leaves_out_a_part_or_an_interval_that_only_one_side_knows():
    old = one_party((10, 1, 11, OK), (20, NAN, 20, MISSING), (40, 4, 44, OK), (NAN, NAN, NAN, NO_ROW))
    new = one_party((15, 3, 18, OK), (27, 9, 36, OK), (NAN, NAN, NAN, NEEDS_OFFERS), (NAN, NAN, NAN, NO_ROW))
    change = total_of(new.minus(old))
    assert change.dollars == {"energy": 5 + 7, "uplift": 2, "net": 5 + 7 + 2}
    assert (change.intervals, change.left_out, change.unknown) == (2, {"needs_offers": 1}, {"uplift": 1})


@pytest.mark.parametrize(("mark", "net"), [(NEEDS_OFFERS, None), (FAILED, 0)])
def test_a_sum_of_0_is_blank_if_the_intervals_with_an_adder_may_be_the_unknown_ones(mark, net):
    assert total_of(one_party((0, 0, 0, OK), (NAN, NAN, NAN, mark))).net == net


def test_half_a_cent_rounds_away_from_0():
    assert total_of(one_party((1.005, -2.675, 0, OK))).dollars == {"energy": 1.01, "uplift": -2.68, "net": 0}


def runs(start, *adders):
    """Each adder lasts for one interval."""
    times = every(5, start, 3 * len(adders))
    return {time: adders[number // 3] for number, time in enumerate(times)}


@pytest.mark.slow
def test_each_party_is_summed_by_day_by_month_and_in_all(tmp_path):
    study = replayed(
        market(tmp_path, runs("2025-06-30T23:30", 1, 2, 4)), tmp_path / "out", ["in-force", LCRA]
    )
    data = study.to_dict()
    assert nets_of(data, "in-force") == {"GAS": -2500 * 7, "CELLS": -100 * 7, "(load)": 2600 * 7}
    changes = {"CCGT90": 1250 * 7, "PWRSTR": 100 * 7, "(load)": -1350 * 7}
    assert nets_of(data, LCRA, "change", "resource_type") == changes
    days = study.amounts_by_day.filter(party="GAS", rules=LCRA).select(
        "day", "adder_net", "change", "intervals"
    )
    assert days.rows() == [
        (date(2025, 6, 30), -1250 * 3, 1250 * 3, 2),
        (date(2025, 7, 1), -1250 * 4, 1250 * 4, 1),
    ]
    months = study.amounts_by_month.filter(party="(load)", by="qse", rules="in-force")
    assert months.select("month", "adder_uplift").rows() == [("2025-06", 1350 * 3), ("2025-07", 1350 * 4)]
    assert study.amounts.is_empty() and not (study.folder / "amounts.parquet").exists()


@pytest.mark.slow
def test_a_first_day_on_which_every_run_fails_is_left_out_of_each_later_party(tmp_path):
    adder_at = runs("2025-06-10T23:45", 1, 2)
    study = replayed(market(tmp_path, adder_at, broken=list(adder_at)[:3]), tmp_path / "out")
    total = amounts_of(study.to_dict(), "in-force")["CELLS"]
    assert (total["dollars"]["net"], total["intervals"], total["left_out"]) == (-200, 1, {"failed": 1})
    assert study.amounts_by_month.filter(party="CELLS")["intervals_left_out"].to_list() == [1]


@pytest.mark.slow
def test_a_portfolio_has_a_row_for_each_interval_with_0_for_what_its_era_lacks(tmp_path):
    old, new = runs("2025-12-04T23:30", 0, 30), runs("2025-12-05T00:00", 10)
    files = [ercots(tmp_path, old), ercots(tmp_path, new), portfolio(tmp_path, [*old, *new][::3], GENCO)]
    rows = replayed(files, tmp_path / "out", inputs=SYSTEM).amounts
    parts = ["adder_on_energy", "adder_on_headroom", "adder_on_services", "adder_uplift", "adder_net"]
    assert rows.columns == ["interval_start", "rules", "qse", *parts, "status", "rests_on"]
    assert rows.select(parts).rows() == [(0, 0, 0, 0, 0), (-600, -600, 0, 0, -1200), (-200, 0, 0, 0, -200)]


@pytest.mark.slow
def test_an_unknown_uplift_is_blank_and_is_in_neither_side_of_a_change(tmp_path):
    adder_at = runs("2025-06-10T12:00", 0, 30)
    files = [ercots(tmp_path, adder_at), portfolio(tmp_path, list(adder_at)[::3], RETAIL)]
    study = replayed(files, tmp_path / "out", ["in-force", LCRA])
    rows = study.amounts.filter(rules="in-force").select("adder_uplift", "status", "rests_on").rows()
    assert rows[1] == (None, "missing", "uplift unknown")
    for total in (
        amounts_of(study.to_dict(), *which)["RETAIL"] for which in (["in-force"], [LCRA, "change"])
    ):
        assert total["dollars"]["uplift"] is None
        assert (total["unknown"], total["labels"]) == ({"uplift": 1}, ["uplift unknown"])


@pytest.mark.slow
def test_the_tables_go_when_a_later_replay_has_no_amounts(tmp_path):
    adder_at = runs("2025-06-10T12:00", 30)
    adders, out = ercots(tmp_path, adder_at), tmp_path / "out"
    replayed([adders, portfolio(tmp_path, list(adder_at)[:1], GENCO)], out)
    assert len(list(out.glob("amounts*"))) == 3
    assert replayed([adders], out).to_dict()["amounts"] == [] and not list(out.glob("amounts*"))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "keys", "headroom", "net"),
    [
        ("adder_on_headroom", "total: headroom_amount / 2, by: qse", -300, -900),
        ("adder_on_headroom", "value: 0 $", 0, -600),
        ("adder_net", "value: adder_on_energy", -600, -600),
    ],
)
def test_a_replaced_amount_keeps_its_column_without_saying_so(tmp_path, name, keys, headroom, net):
    body = f"replace:\n  settlement:\n    {name}: {{cite: '1', says: A test., {keys}}}\n"
    adder_at, mine = runs("2025-06-10T12:00", 30), write_draft(tmp_path, body)
    files = [ercots(tmp_path, adder_at), portfolio(tmp_path, list(adder_at)[:1], GENCO)]
    rows = replayed(files, tmp_path / "out", f"+{mine}").amounts
    assert rows.select("adder_on_headroom", "adder_net").rows() == [(headroom, net)]


@pytest.mark.slow
def test_any_two_specs_of_a_stored_replay_can_be_compared(tmp_path):
    """A VOLL of $73 holds the adder of $8 to $3. The battery has $100 for each $1, and none under LCRA's."""
    capped = f"+{write_draft(tmp_path, voll_of(73))}"
    study = replayed(
        market(tmp_path, runs("2025-06-10T12:00", 8)), tmp_path / "out", ["in-force", LCRA, capped]
    )
    stored = read_replay(study.folder)
    for base, revised, change in (("in-force", capped, 500), (LCRA, "in-force", -800), (capped, LCRA, 300)):
        data = pair_figures(stored, base, revised).summary.to_dict()
        assert nets_of(data, revised, "change")["CELLS"] == change
        assert amounts_of(data, base, "change")["CELLS"] is None
