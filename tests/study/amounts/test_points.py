"""What the adder is worth at a settlement point whose price is known."""

from dataclasses import replace

import pytest

import rdpa
from study.amounts.by_hand import Resource, Run, amounts_by_qse, at, read_csv
from study.amounts.markets import (
    FLEET,
    assert_agrees,
    reported,
    seeded_portfolio,
    seeded_runs,
    three_runs,
    write_runs,
)
from support import two_buses
from support.inputs import rules_file
from support.reports import saved

NOON = "2024-08-12T12:00"
WIND = Resource("WIND", "QWIND", "WIND", hsl=200, output=120, node="NORTH")


def generating(folder, first, *points):
    """A QSE at each point, and named after it, that makes 10 MWh."""
    rows = [
        {"interval_start": first, "qse": point, "settlement_point": point, "generation_mwh": 10}
        for point in points
    ]
    return saved(folder, "portfolio.csv", rows)


def on_energy(folder, spec=None):
    return {key[1]: value for key, (value, _) in reported(folder, spec).items() if key[2] == "energy"}


@pytest.mark.slow
@pytest.mark.parametrize("basis", ["published", "model"])
def test_the_floor_comes_after_the_mean_of_the_price_and_both_adders(tmp_path, basis):
    """RTRDP is $30 and the reserve adder $5, so NORTH goes from -251 to -270 + 35, which is $16 more."""
    runs = three_runs(NOON, reserve_adder=5, resources=[FLEET, WIND] if basis == "model" else [])
    for run, north in zip(runs, (-400, -310, -100), strict=True):
        run.lmps = {"NORTH": north, "DEEP": -900, "HUB": 25}
    files = [*write_runs(tmp_path, runs), generating(tmp_path, NOON, "NORTH", "DEEP", "HUB", "UNLISTED")]
    facts = saved(tmp_path, "facts.csv", "name,node\nWIND,NORTH\n")
    rdpa.replay([*files, facts], out=tmp_path / "out", one_bus=True)
    found = on_energy(tmp_path / "out")
    assert [found.get(qse, 0) for qse in ("NORTH", "DEEP", "HUB", "UNLISTED")] == [-160, 0, -300, -300]
    assert found.get("QWIND") == (-16 * 120 / 4 if basis == "model" else None)
    assert_agrees(reported(tmp_path / "out"), amounts_by_qse(runs, read_csv(files[-1])))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("basis", "first"), [("published", "2024-11-03T00:00"), ("model", "2026-08-12T23:00")]
)
def test_seeded_prices_about_the_floor(tmp_path, basis, first):
    """The report has no LMP for WEST, where RETAIL has rows."""
    runs = seeded_runs(41, first, 3, basis)
    for number, run in enumerate(runs):
        run.lmps = {"NORTH": -300 + number * 37 % 80, "SOUTH": -280 + number * 11 % 50}
        run.resources = [replace(unit, node="SOUTH" * (unit.name == "UNIT1")) for unit in run.resources]
    table = saved(tmp_path, "portfolio.csv", seeded_portfolio(41, first, 3, "start"))
    facts = saved(tmp_path, "facts.csv", "name,node\nUNIT1,SOUTH\n")
    rdpa.replay([*write_runs(tmp_path, runs), table, facts], out=tmp_path / "out", one_bus=True)
    assert_agrees(reported(tmp_path / "out"), amounts_by_qse(runs, read_csv(table)))


@pytest.mark.slow
def test_a_draft_with_an_adder_by_node(tmp_path):
    """WIND's node has half of each run's adder. A hub has no resource, and keeps the whole."""
    first = "2026-08-12T12:00"
    runs = three_runs(first, resources=[FLEET, WIND], lmps={"NORTH": 20, "HUB": 25})
    for run in runs:
        run.node_adders = {"NORTH": run.adder / 2}
    price = "max(capped_lmp + energy_adder * default(node_weight, 1), settlement_price_floor)"
    draft = rules_file(
        tmp_path,
        add={"inputs": {"node_weight": {"of": "resource", "default": 1}}},
        replace={"steps": {"settlement_point_price": {"value": price}}},
    )
    facts = saved(tmp_path, "facts.csv", "name,node,inputs.node_weight\nWIND,NORTH,0.5\n")
    table = generating(tmp_path, first, "NORTH", "HUB")
    rdpa.replay([*write_runs(tmp_path, runs), table, facts], draft, tmp_path / "out", one_bus=True)
    found = on_energy(tmp_path / "out")
    assert [found[qse] for qse in ("NORTH", "HUB", "QWIND")] == [-150, -300, -450]
    assert_agrees(reported(tmp_path / "out"), amounts_by_qse(runs, read_csv(table)))


@pytest.mark.slow
def test_node_adders_from_the_pricing_run_of_a_congested_grid(tmp_path):
    """The line is full, so 100 MW of ERS are met 60 in the east and 40 in the west."""
    tables, runs = two_buses.reports(), []
    for row in tables["gen"]:
        row["QSE"] = row["Resource Name"]
    for time, gtbd in zip(two_buses.TIMES, two_buses.GTBD, strict=True):
        mws, lmps = two_buses.dispatch(gtbd)
        names, nodes = ("WEST_UNIT1", "EAST_UNIT1"), ("WEST_RN", "EAST_RN")
        units = [
            Resource(name, name, hsl=10000, output=mw, node=node)
            for name, mw, node in zip(names, mws, nodes, strict=True)
        ]
        runs.append(Run(int(time.timestamp()), two_buses.ADDER, resources=units))
        runs[-1].lmps = dict(zip(nodes, lmps, strict=True))
        runs[-1].node_adders = {"WEST_RN": 40 / 100, "EAST_RN": 60 / 50}
    rise = "pricing_run.lmp - dispatch_run.lmp"
    price = {"settlement_point_price": {"value": f"max(capped_lmp + {rise}, settlement_price_floor)"}}
    draft = rules_file(tmp_path, extends="nprr1148", replace={"steps": price})
    table = generating(tmp_path, "2025-07-14T12:15", "WEST_RN", "EAST_RN")
    rdpa.replay([two_buses.written(tmp_path / "day", tables), table], f"+{draft}", tmp_path / "out")
    found = reported(tmp_path / "out")
    assert_agrees(found, amounts_by_qse(runs, read_csv(table)))
    assert found[at("2025-07-14T12:15"), "EAST_RN", "energy"][0] == pytest.approx(-12, abs=0.005)
