"""NP6-915-CD against the Base Points. Before RTC+B, a shortage of 30 to 40 MW costs $1,000."""

import pytest

import rdpa
from support.reports import all_runs, api_pages, load, noted, run_of, saved_all
from support.study import every, fleet, published, stamped

TIMES = every(5, "2023-08-17T19:00:20", 3)
TIME = TIMES[0]
OFFER = ((0, 20), (5000, 70))
HIDDEN, NOT_USED = "a shortage that the Base Points hide", "more than a shortage or surplus explains"


def flat_out(time=TIME, **cells):
    return fleet(time, offer=OFFER, HSL=5000, HDL=5000, LDL=4800, Telemetered_Net_Output=4900, **cells)


def gtbd(mw, time=TIME, **cells):
    stamp, flag = stamped(time).values()
    return {"SCED_TimeStamp": stamp, "Repeated_Hour_Flag": flag, "GTBD": mw} | cells


def ercots(system_lambda, time=TIME):
    return published(time, SystemLambda=system_lambda, RTDERS=600)


def clr(time, mw):
    stamp = {"SCED_Time_Stamp": stamped(time)["stamp"]}
    limits = {"Max_Power_Consumption": mw, "Real_Power_Consumption": mw, "HDL": mw, "LDL": mw}
    return load(bid=[(0, 9000)], Base_Point=mw, **limits, **stamp)


def test_a_shortage_is_priced_from_ercots_gtbd(tmp_path):
    run = run_of(tmp_path, [flat_out()], [ercots(1000)], [gtbd(5035, SUM_HDL=5000, SUM_LDL=4800)])
    result = rdpa.run(run.case)
    assert (result.dispatch.system_lambda, result.adders["energy"]) == pytest.approx((1000, 5000 - 1000))
    assert noted(run, "GTBD is ERCOT's") and not noted(run, HIDDEN) and run.incomplete_reasons == ()


def test_the_apis_spelling_is_read(tmp_path):
    row = {"SCEDTimestamp": "2023-08-17T19:00:20", "repeatHourFlag": False, "GTBD": 5035, "sumHDL": 5000}
    assert run_of(tmp_path, [flat_out()], *api_pages([row | {"sumLDL": 0}], 1)).case.gtbd_mw == 5035


@pytest.mark.parametrize(
    ("unit", "system_lambda", "mw", "cells", "taken"),
    [
        pytest.param(flat_out(), 5001, 5900, {}, 5900, id="deep shortage"),
        pytest.param(flat_out(), "", 5900, {}, 5900, id="no lambda and no room"),
        pytest.param(fleet(TIME, LDL=5000), -250, 4700, {}, 4700, id="surplus"),
        pytest.param(fleet(TIME), 70, 5050, {}, 5050, id="a little apart"),
        pytest.param(fleet(TIME), 70, 8000, {}, 5000, id="far above, with room"),
        pytest.param(fleet(TIME), "", 8000, {}, 5000, id="no lambda, with room"),
        pytest.param(fleet(TIME), 70, 0, {}, 5000, id="far below"),
        pytest.param(flat_out(), 70, 8000, {}, 5000, id="an ordinary lambda"),
        pytest.param(flat_out(), 1000, 8035, {"SUM_HDL": 8000}, 5000, id="resources are missing"),
    ],
)
def test_a_wide_gap_counts_only_if_sced_could_have_been_short_or_long(
    tmp_path, unit, system_lambda, mw, cells, taken
):
    run = run_of(tmp_path, [unit], [ercots(system_lambda)], [gtbd(mw, **cells)])
    assert (run.case.gtbd_mw, noted(run, NOT_USED)) == (taken, taken != mw)


def day_with_a_shortage(folder, figures, *others):
    """Two ordinary runs, and then one that is 35 MW short."""
    units = [*map(fleet, TIMES[:2]), flat_out(TIMES[2])]
    reports = list(map(ercots, (70, 70, 1000), TIMES)), list(map(gtbd, figures, TIMES))
    return all_runs(saved_all(folder, units, *reports, *others))


@pytest.mark.parametrize("figures", [(4980, 4980, 5015), (5000, 5000, 5035)], ids=["net", "gross"])
def test_the_ordinary_runs_show_how_the_report_counts_clrs(tmp_path, figures):
    runs = day_with_a_shortage(tmp_path, figures, [clr(time, 20) for time in TIMES])
    assert [run.case.gtbd_mw for run in runs] == [4980, 4980, 5015]
    assert noted(runs[2], "leave out CLR consumption") == (figures[0] == 5000)


def test_the_ordinary_runs_show_how_the_report_counts_charging(tmp_path):
    limits = {"HSL": 0, "HDL": -300, "LSL": -300, "LDL": -300}
    batteries = [fleet(time, -300, "BATTERY", Resource_Type="ESR", **limits) for time in TIMES]
    runs = day_with_a_shortage(tmp_path, (5000, 5000, 5035), batteries)
    assert [run.case.gtbd_mw for run in runs] == [4700, 4700, 4735]


def test_a_report_that_is_far_off_all_day_does_not_deepen_a_shortage(tmp_path):
    short = day_with_a_shortage(tmp_path, (7000, 7100, 7235))[2]
    assert (short.case.gtbd_mw, short.incomplete_reasons) == (5000, ("GTBD in a shortage",)) and noted(
        short, NOT_USED
    )


@pytest.mark.parametrize("rows", [[gtbd(5035, TIMES[1])], [gtbd("", SUM_HDL=5000)]], ids=["no row", "blank"])
def test_a_run_that_the_report_lacks_falls_back_on_its_base_points(tmp_path, rows):
    run = run_of(tmp_path, [fleet(TIME)], rows)
    assert (run.case.gtbd_mw, run.incomplete_reasons) == (5000, ()) and noted(
        run, "has no figure for this run"
    )


def peaker(mw, offer):
    return fleet(TIME, mw, "PEAKER", offer, HSL=50, HDL=50)


@pytest.mark.parametrize(
    ("units", "system_lambda", "is_short"),
    [
        pytest.param([flat_out()], 250, True, id="the first step"),
        pytest.param([flat_out()], 5001, True, id="the last step"),
        pytest.param([flat_out(), peaker(0, ((0, 3000), (50, 3000)))], 1000, True, id="a dearer offer"),
        pytest.param([flat_out(), peaker(25, ((0, 0), (50, 2000)))], 1000, True, id="a sloped offer"),
        pytest.param([flat_out(), peaker(10, ((0, -30), (50, -30)))], 1000, True, id="curtailed wind"),
        pytest.param([flat_out()], 70, False, id="just met"),
        pytest.param([flat_out(), peaker(20, ((0, 250), (50, 250)))], 250, False, id="a marginal offer"),
        pytest.param([flat_out(), peaker(21, ((0, 0), (50, 2000)))], 840, False, id="a marginal slope"),
        pytest.param([fleet(TIME, offer=((0, 0), (10000, 2000)))], 1000, False, id="much room"),
        pytest.param([fleet(TIME)], 1000, False, id="congestion"),
    ],
)
def test_without_the_report_a_shortage_is_told_from_ercots_lambda(tmp_path, units, system_lambda, is_short):
    run = run_of(tmp_path, units, [ercots(system_lambda)])
    assert (noted(run, HIDDEN), noted(run, "NP6-915-CD"), bool(run.incomplete_reasons)) == (is_short,) * 3
