"""LCRA's alternative moves no price, and takes away the amounts on headroom and their uplift."""

import pytest

import rdpa
from study.amounts.by_hand import HOUR, INTERVAL, Run, amounts_by_qse, at, read_csv
from study.amounts.markets import assert_agrees, reported, seeded_portfolio, seeded_runs, write_runs
from support.cli import ROOT
from support.reports import saved

pytestmark = pytest.mark.slow
SPECS = ("in-force", "+nprr1081-lcra")
TOTALS = {"system_load_mw": 40000, "system_headroom_mw": 2000}


def without_headroom(expected):
    """Each interval's amounts with only the energy left, if it is before RTC+B."""
    return {
        start: {
            qse: own | {"headroom": 0, "uplift": 0, "net": own["energy"]} if "headroom" in own else own
            for qse, own in qses.items()
        }
        for start, qses in expected.items()
    }


def assert_no_price_moves(study, base, revised):
    prices = study.intervals.select("rules", "time", "system_lambda", "reserve_adder", "^adder_.*$")
    assert prices.filter(rules=base).drop("rules").equals(prices.filter(rules=revised).drop("rules"))


@pytest.mark.parametrize(
    ("basis", "first", "totals"),
    [
        ("model", "2022-08-12T23:00", {}),
        ("published", "2022-08-12T23:00", {}),
        ("published", "2021-02-13T23:00", TOTALS),
        ("model", "2025-12-04T23:00", {}),
        ("published", "2026-08-12T23:00", TOTALS),
    ],
)
def test_only_headroom_and_its_uplift_change(tmp_path, basis, first, totals):
    runs = seeded_runs(51, first, 2, basis)
    table = saved(tmp_path, "portfolio.csv", seeded_portfolio(51, first, 2, "interval"))
    study = rdpa.replay([*write_runs(tmp_path, runs), table], SPECS, tmp_path / "out", inputs=totals)
    assert_no_price_moves(study, *SPECS)
    expected = amounts_by_qse(runs, read_csv(table), **totals)
    assert_agrees(reported(study.folder, SPECS[0]), expected)
    assert_agrees(reported(study.folder, SPECS[1]), without_headroom(expected))
