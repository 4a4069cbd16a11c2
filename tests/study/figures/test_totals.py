"""Totals and changes from rows made by hand. Each run lasts 6 minutes at 1,000 MW, so $1/MWh is $100."""

import math
from types import SimpleNamespace

import polars as pl
import pytest

import rdpa
from rdpa.common.times import parse_time
from rdpa.study.columns import HIGH, LOW, run_columns, with_blank_columns
from rdpa.study.figures.running_totals import TotalsCollector
from rdpa.study.figures.totals import DayTotals, top_days

NOON, A_DAY = parse_time("2026-08-12T12:00").timestamp(), 86_400


def run(adder=0.0, low=None, high=None, **cells):
    """A published run with that adder or, given None, one that needs offers."""
    bounds = {LOW: adder, HIGH: adder} if adder is not None else {LOW: low, HIGH: high}
    basis = "needs_offers" if adder is None else "published"
    return {"status": "ok", "basis": basis, "adder_energy": adder, "load_mw": 1000.0, **bounds, **cells}


FAILED = {"status": "failed", "basis": "published"}


def collected(*days):
    """Each day is a list of runs, and each run a pair of rows: under the old rules and the new."""
    periods = [SimpleNamespace(ruleset=rdpa.ruleset("rtc-b"))]
    collector = TotalsCollector(SimpleNamespace(periods={"old": periods, "new": periods}, services=["rrs"]))
    for day, runs in enumerate(days):
        rows = [
            {"time": NOON + day * A_DAY + 360 * number, "rules": rules, "seconds": 360.0, **row}
            for number, pair in enumerate(runs)
            for rules, row in zip(("old", "new"), pair, strict=True)
        ]
        frame = pl.DataFrame(rows).with_columns(pl.col(pl.Null, pl.Int64).cast(pl.Float64))
        collector.add(with_blank_columns(frame, run_columns(["rrs"])))
    return collector


def ends(totals, name):
    return tuple(getattr(totals, field) for field in (f"{name}_low", name, f"{name}_high"))


def test_runs_that_need_offers_give_two_bounds_and_no_figure():
    old, new = collected([(run(2), run(5)), (run(1), run(None, 0, 10))], [(run(4), run(4))]).in_all()
    assert ends(old, "dollars") == (700, 700, 700)
    assert ends(new, "dollars") == (900, None, 1900)
    assert ends(new, "change_dollars") == (300 - 100, None, 300 + 900)
    assert ends(new, "mean_adder") == (3, None, pytest.approx(19 / 3, abs=1e-4))
    assert ends(new, "hours_with_adder") == (0.2, None, 0.3) and ends(new, "highest_adder") == (5, None, 10)
    assert (new.changed_runs, new.load_weighted_adder) == (1, None)
    assert (new.published_runs, new.published_days) == (2, 2)
    assert (new.runs_needing_offers, new.days_needing_offers) == (1, 1)


def test_where_both_need_offers_the_bounds_of_the_change_come_from_both():
    old, new = collected([(run(None, 1, 3), run(None, 2, 10))]).in_all()
    assert ends(new, "change_dollars") == (200 - 300, None, 1000 - 100)
    assert ends(old, "change_dollars") == (0, 0, 0)


def test_a_missing_bound_leaves_that_side_open():
    _, new = collected([(run(1), run(None, 2, None)), (run(1), run(1))]).in_all()
    assert ends(new, "dollars") == (300, None, None) and ends(new, "change_dollars") == (100, None, None)
    _, new = collected([(run(None, 2, None), run(7))]).in_all()
    assert ends(new, "change_dollars") == (None, None, 500)


def test_bounds_that_agree_are_one_figure():
    _, new = collected([(run(1), run(None, 3, 3))]).in_all()
    assert (new.dollars, new.change_dollars, new.runs_needing_offers) == (300, 200, 1)


def test_with_no_load_there_are_means_and_no_dollars():
    quiet, busy = (run(0, load_mw=None),) * 2, (run(2, load_mw=None), run(8, load_mw=None))
    totals = collected([quiet, busy], [quiet])
    _, new = totals.in_all()
    assert (new.mean_adder, new.mean_change) == (pytest.approx(8 / 3, abs=1e-4), 2)
    assert (ends(new, "dollars"), ends(new, "change_dollars")) == ((None,) * 3,) * 2
    assert totals.days["dollars"].null_count() == 4 and new.runs_without_load == 3


def test_a_run_with_an_adder_and_no_load_takes_away_only_the_dollars_that_it_is_in():
    totals = collected(
        [(run(1), run(3)), (run(0, load_mw=None),) * 2], [(run(1), run(1)), (run(5, load_mw=None),) * 2]
    )
    assert totals.days["dollars"].to_list() == [100, 300, None, None]
    assert [(own.dollars, own.change_dollars) for own in totals.in_all()] == [(None, 0), (None, 200)]


def test_unknown_activity_is_a_range_of_hours():
    rows = [(run(active=active),) * 2 for active in (True, False, None, None)]
    assert ends(collected(rows).in_all()[0], "hours_active") == (0.1, None, 0.3)


def test_a_change_is_over_the_runs_that_both_priced_and_a_failed_day_is_blank():
    totals = collected([(run(1), run(4)), (FAILED, run(9))], [(run(2), FAILED)])
    _, new = totals.in_all()
    assert (new.dollars, new.change_dollars, new.shared_runs, new.mean_change) == (1300, 300, 1, 3)
    assert totals.days["dollars"].to_list() == [100, 1300, 200, None]


def test_services_are_paid_on_each_specs_own_awards():
    quiet = run(adder_rrs=0)
    totals = collected(
        [(run(adder_rrs=50, awarded_rrs=200), run(adder_rrs=20, awarded_rrs=300)), (quiet,) * 2]
    )
    assert [(own.per_mw, own.dollars, own.change_dollars) for own in totals.services()] == [
        (5, 1000, 0),
        (2, 600, -400),
    ]
    assert totals.days.select("service_dollars", "service_change_dollars").rows() == [(1000, 0), (600, -400)]


def test_without_awards_a_service_has_a_change_per_mw_and_no_dollars():
    totals = collected([(run(adder_rrs=50), run(adder_rrs=20))])
    _, new = totals.in_all()
    assert (new.service_dollars, new.service_change_dollars, new.service_change_per_mw) == (None, None, -3)


def test_an_unknown_service_adder_is_counted_and_is_not_0():
    totals = collected(
        [(run(adder_rrs=50.0), run(adder_rrs=20.0)), (run(adder_rrs=9.0), run(adder_rrs=math.nan))]
    )
    new = totals.services()[1]
    assert (new.unknown_runs, new.change_per_mw, new.change_dollars) == (1, -3, None)
    assert totals.in_all()[1].service_change_per_mw is None


def test_a_service_that_is_0_wherever_it_is_known_has_no_total():
    quiet, busy = (run(adder_rrs=0.0),) * 2, (run(adder_rrs=9.0), run(adder_rrs=math.nan))
    new = collected([quiet, busy]).services()[1]
    assert (new.unknown_runs, new.per_mw, new.change_per_mw) == (1, None, None)


def test_runs_with_no_services_have_no_service_figures():
    totals = collected([(run(1), run(2))])
    assert totals.services() == [] and totals.days["service_change_dollars"].null_count() == 2


def ranked(*days):
    rows = [DayTotals(*row) for row in collected(*([pair] for pair in days)).days.iter_rows()]
    return [(day.day.day, day.rules) for day in top_days(rows)]


def test_days_rank_by_the_size_of_their_whole_change():
    services = (run(adder_rrs=0), run(adder_rrs=4, awarded_rrs=1000))
    days = (run(9), run(9)), (run(1), run(2)), (run(8), run(2)), services, (run(0), run(None, 0, 3))
    assert ranked(*days) == [(14, "new"), (15, "new"), (16, "new"), (13, "new")]


def test_with_no_change_days_rank_by_their_adders():
    assert ranked((run(1),) * 2, (run(0),) * 2, (run(5),) * 2) == [(14, "old"), (12, "old")]


def test_if_a_day_lacks_load_days_rank_by_price():
    assert ranked((run(1), run(2)), (run(1, load_mw=None), run(5, load_mw=None))) == [
        (13, "new"),
        (12, "new"),
    ]
