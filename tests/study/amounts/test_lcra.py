"""LCRA's alternative moves no price, and takes away the amounts on headroom and their uplift."""

import pytest

import rdpa
from study.amounts.by_hand import Run, amounts_by_qse, at, read_csv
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


def test_in_uri_a_hedged_load_is_spared_its_uplift(tmp_path):
    """ERCOT's adders and hourly load are real. The portfolio and the system's headroom are synthetic."""
    uri, day = ROOT / "examples" / "uri", "02/15/2021"
    rows = [row for row in read_csv(uri / "adders.csv") if row["SCEDTimestamp"].startswith(day)]
    runs = [Run(at(f"2021-02-15T{row['SCEDTimestamp'][-8:]}"), float(row["RTORDPA"])) for row in rows]
    span = {"start": "2021-02-15 00:00", "end": "2021-02-16 00:00"}
    held = [
        span | {"qse": "GENCO", "generation_mwh": 2400, "sold_mw": 90, "headroom_mw": 25},
        span | {"qse": "RETAIL", "load_mwh": 12000, "bought_mw": 500},
    ]
    table, expected = saved(tmp_path, "portfolio.csv", held), {}
    for hour in read_csv(uri / "load.csv"):
        own = [run for run in runs if at(hour["start"]) <= run.time < at(hour["end"])]
        expected |= amounts_by_qse(own, read_csv(table), float(hour["system_load_mw"]), 2000) if own else {}
    options = {"start": "2021-02-15", "end": "2021-02-15", "inputs": {"system_headroom_mw": 2000}}
    study = rdpa.replay(["example:uri", table], SPECS, tmp_path / "out", **options)
    assert_agrees(reported(study.folder, SPECS[0]), expected)
    assert_no_price_moves(study, *SPECS)
    assert_agrees(reported(study.folder, SPECS[1]), without_headroom(expected))
