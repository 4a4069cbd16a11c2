"""The amounts of a disclosure that was written by hand, with a QSE for each of the Protocols' cases."""

from dataclasses import replace

import pytest

import rdpa
from study.amounts.by_hand import Resource, amounts_by_qse, amounts_by_type, at
from study.amounts.disclosed import LOAD_TYPE
from study.amounts.markets import FLEET, REGULATOR, assert_agrees, reported, three_runs, write_runs
from support.reports import saved

pytestmark = pytest.mark.slow
DAYS = ("2022-05-26", "2022-05-27", "2023-06-09", "2023-06-10")


def generator(qse, status="ON", output=60, code="CCGT90", **services):
    return Resource(qse, qse, code, status, hsl=100, lsl=40, output=output, services=services)


def relay_load(qse, number, consumption, status="ONRL", **services):
    return Resource(f"{qse}_{number}", qse, LOAD_TYPE, status, 200, 10, consumption, services, "load")


# Each QSE's resources, and its headroom less its responsibility, in MW: on all of the DAYS, or on each.
CASES = [
    ([generator("PLAIN")], 40),
    ([generator("ABOVE_HSL", output=104, rrs=7)], -7),
    ([generator("SERVICES", regup=1, regdn=2, rrs=4, nonspin=8)], 40 - 13),
    ([generator("ECRS", ecrs=16)], [40, 40, 40, 24]),
    ([generator("NUCLEAR", code="NUC", rrs=3)], -3),
    ([generator("TESTING", "ONTEST")], 0),
    ([generator("STARTING", "STARTUP")], 0),
    ([generator("STOPPING", "SHUTDOWN", nonspin=5)], -5),
    ([generator("STARTING_FOR_NONSPIN", "STARTUP", output=10, nonspin=25)], 90 - 25),
    ([generator("UNDER_LSL", output=37.9)], 0),
    ([generator("AT_95_PERCENT", output=38)], 62),
    ([replace(generator("RMR", regup=9), is_rmr=True)], 0),
    ([generator("RUC", "ONRUC")], 0),
    ([generator("OPTED_OUT", "ONOPTOUT")], 40),
    *(
        ([replace(generator(qse, "ONRUC"), opted_out=True)], 40)
        for qse in ("RUC_OPTED_OUT", "RUC_CLEARED_AHEAD", "RUC_TRAIN")
    ),
    ([generator("OFF_LINE", "OFFNS", output=0, nonspin=30)], 0),
    ([replace(generator("QUICK_START", "OFFQS", output=0, nonspin=30), lsl=0)], 70),
    ([replace(relay_load("CLR", 1, 80, "ONCLR", regup=3, rrs=5, nonspin=20), kind="clr")], 70 - 8),
    ([relay_load("LIMITED", 1, 110, rrs=20)], 30 - 20),
    ([relay_load("DEPLOYED", 1, 4, rrs=20)], -20),
    ([relay_load("NO_RRS", 1, 110), relay_load("NO_RRS", 2, 110, "OUTL", rrs=20)], 0),
    # Limits on each load alone would give 30 + 5, and one on all QSEs' loads together would not bind.
    ([relay_load("POOLED", 1, 110, rrs=20), relay_load("POOLED", 2, 15, rrs=40)], 90 - 60),
    ([relay_load("UNLIMITED", 1, 60, rrs=190)], 50 - 190),
    ([relay_load("LOAD_ECRS", 1, 110, rrs=20, ecrs=10)], [10, 10, 10, 45 - 30]),
    ([relay_load("LOAD_NONSPIN", 1, 110, nonspin=12)], [-12, 0, 0, 0]),
]
FACTS = """\
name,rmr,ruc_opt_out,inputs.ruc_keeps_headroom,qse_hsl,qse_lsl
RMR,yes,,,,
RUC_OPTED_OUT,,yes,,,
RUC_CLEARED_AHEAD,,,yes,,
RUC_TRAIN,,,,80,40
"""
# The cases deploy RUC and RMR units, so this keeps the adder where arithmetic has it.
ADDER_OF_ERS = """\
format: 1
id: ers-alone
title: A test
status: draft
extends: nprr1081
replace:
  steps:
    energy_adder: {cite: '1', says: A test., value: sum(ers.mw) / 100 MW * 1 $/MWh}
"""


@pytest.fixture(scope="module")
def every_case(tmp_path_factory):
    folder, resources = tmp_path_factory.mktemp("cases"), [unit for units, _ in CASES for unit in units]
    runs = [run for day in DAYS for run in three_runs(f"{day}T12:00", resources=[FLEET, *resources])]
    files = [*write_runs(folder, runs), saved(folder, "facts.csv", FACTS)]
    assert not rdpa.replay(files, f"+{saved(folder, 'ers.yaml', ADDER_OF_ERS)}", folder / "out").failed
    return runs, folder / "out"


def test_each_case_has_the_headroom_that_the_protocols_give_it(every_case):
    found = reported(every_case[1])
    for units, mw in CASES:
        qse, by_day = units[0].qse, mw if isinstance(mw, list) else [mw] * len(DAYS)
        paid = [found.get((at(f"{day}T12:00"), qse, "headroom"), [0])[0] for day in DAYS]
        assert paid == pytest.approx([-30 * own / 4 for own in by_day], abs=0.005), qse


def test_every_amount_of_those_cases(every_case):
    runs, out = every_case
    assert_agrees(reported(out), amounts_by_qse(runs))
    assert_agrees(reported(out, suffix="_by_type"), amounts_by_type(runs))


@pytest.mark.parametrize("first", ["2024-08-12T12:00", "2026-08-12T12:00"])
def test_a_train_that_changes_its_name_is_paid_once(tmp_path, first):
    runs = three_runs(first)
    for run, name in zip(runs, ("TRAIN_CC1_1", "TRAIN_CC1_2", "TRAIN_CC1_2"), strict=True):
        run.resources = [FLEET, replace(generator("QTRAIN"), name=name)]
    rdpa.replay(write_runs(tmp_path, runs), out=tmp_path / "out")
    found = reported(tmp_path / "out")
    assert found[at(first), "QTRAIN", "energy"][0] == -30 * 60 / 4
    assert_agrees(found, amounts_by_qse(runs))


def test_an_award_meets_its_adder_run_by_run(tmp_path):
    """The mean award of 20 MW at the mean adder of $30 would be $150."""
    runs = three_runs("2026-08-12T12:00")
    for run, mw in zip(runs, (48, 12, 0), strict=True):
        run.resources = [FLEET, replace(REGULATOR, services={"regup": mw})]
        run.service_adders = {"regup": run.adder}
    rdpa.replay(write_runs(tmp_path, runs), out=tmp_path / "out")
    found = reported(tmp_path / "out")
    assert found[runs[0].time, "QREG", "services"][0] == -(48 * 10 + 12 * 40) / 12
    assert_agrees(found, amounts_by_qse(runs))


def test_the_discount_factor_is_already_in_a_portfolios_headroom(tmp_path):
    runs = three_runs("2024-08-12T12:00", resources=[FLEET, generator("QUNIT", rrs=8)])
    table = saved(tmp_path, "portfolio.csv", "interval_start,qse,headroom_mw\n2024-08-12 12:00,MINE,32\n")
    rdpa.replay(
        [*write_runs(tmp_path, runs), table], None, tmp_path / "out", {"reserve_discount_factor": 0.9}
    )
    found = {key[1:]: value for key, (value, _) in reported(tmp_path / "out").items()}
    assert found["MINE", "headroom"] == -30 * 32 / 4
    assert found["QUNIT", "headroom"] == pytest.approx(-30 * 0.9 * 32 / 4)
    assert found["(load)", "uplift"] == pytest.approx(30 * 0.9 * 5032 / 4)
