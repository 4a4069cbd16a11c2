"""A portfolio's amounts, from files to settlement_values.csv, against the plain loops."""

import itertools
from dataclasses import replace

import pytest

import rdpa
from study.amounts.by_hand import INTERVAL, amounts_by_qse, at, read_csv
from study.amounts.markets import (
    FLEET,
    assert_agrees,
    iso,
    reported,
    seeded_portfolio,
    seeded_runs,
    three_runs,
    write_runs,
)
from support.cli import rdpa_command
from support.published_days import CAP_OF_3, PUMPS, adder_report, on_top
from support.reports import saved
from support.sampling import slow_unless
from support.study import stored_days

NOON = "2024-08-12T12:00"
WORKED_EXAMPLE = """\
interval_start,qse,generation_mwh,load_mwh,bought_mw,sold_mw,headroom_mw,responsibility_mw
2024-08-12 12:00,GENCO,50,,,120,100,20
2024-08-12 12:00,RETAIL,,200,800,,,
"""
TOTALS = {"system_load_mw": 40000, "system_headroom_mw": 2000}
# Four hours from each have a midnight, and then a clock change or the change of era.
EVES = ("2024-03-09T23:00", "2024-11-02T23:00", "2025-12-04T22:00", "2026-03-07T23:00", "2026-10-31T23:00")
LAYOUTS = ("start", "interval_start", "interval", "hour")
BASES = ("published", "model")


def seeded(folder, seed, first, basis, layout="start", hours=4):
    runs = seeded_runs(seed, first, hours, basis)
    table = saved(folder, "portfolio.csv", seeded_portfolio(seed, first, hours, layout))
    return runs, table, [*write_runs(folder, runs), table]


@pytest.mark.parametrize("basis", slow_unless(BASES, "published"))
def test_the_worked_example(tmp_path, basis):
    runs = three_runs(NOON, resources=[FLEET] if basis == "model" else [])
    files = [*write_runs(tmp_path, runs), saved(tmp_path, "portfolio.csv", WORKED_EXAMPLE)]
    inputs = [f"--input={name}={mw}" for name, mw in TOTALS.items()]
    ran = rdpa_command("replay", *files, *inputs, "--basis", basis, "--out", tmp_path / "out")
    assert ran.status == 0, ran.err
    found = reported(tmp_path / "out")
    assert {key[1:]: cell for key, cell in found.items() if key[1] in ("GENCO", "RETAIL")} == {
        ("GENCO", "energy"): (-600, "ok"),
        ("GENCO", "headroom"): (-600, "ok"),
        ("GENCO", "net"): (-1200, "ok"),
        ("RETAIL", "uplift"): (300, "ok"),
        ("RETAIL", "net"): (300, "ok"),
    }
    assert_agrees(found, amounts_by_qse(runs, read_csv(files[-1]), **TOTALS))


@pytest.mark.slow
@pytest.mark.parametrize(("seed", "case"), list(enumerate(itertools.product(BASES, EVES, range(2)))))
def test_seeded_portfolios(tmp_path, seed, case):
    """Layouts and known totals take turns, so that each meets both bases and every kind of night."""
    basis, first, _ = case
    totals = [TOTALS, {}, {"system_load_mw": 51234.5}, TOTALS, {"system_headroom_mw": -300}][seed * 3 % 5]
    runs, table, files = seeded(tmp_path, seed, first, basis, LAYOUTS[seed % 4])
    rdpa.replay(files, out=tmp_path / "out", basis=basis, inputs=totals, workers=1)
    assert_agrees(reported(tmp_path / "out"), amounts_by_qse(runs, read_csv(table), **totals))


@pytest.mark.slow
@pytest.mark.parametrize("basis", BASES)
def test_a_second_spec_has_its_own_amounts(tmp_path, basis):
    runs, table, files = seeded(tmp_path, 30, "2026-08-12T23:00", basis, hours=2)
    capped = on_top(tmp_path, CAP_OF_3)
    rdpa.replay(files, ["in-force", capped], tmp_path / "out", basis=basis, workers=1)
    lower = [replace(run, adder=min(run.adder, 3)) for run in runs]
    for spec, own in (("in-force", runs), (capped, lower)):
        assert_agrees(reported(tmp_path / "out", spec), amounts_by_qse(own, read_csv(table)))


@pytest.mark.slow
def test_a_table_with_no_qse_is_one_portfolio(tmp_path):
    table = saved(tmp_path, "portfolio.csv", f"start,end,load_mwh\n{NOON},2024-08-12T13:00,400\n")
    rdpa.replay([*write_runs(tmp_path, three_runs(NOON)), table], out=tmp_path / "out")
    assert reported(tmp_path / "out") == {
        (at(NOON), "(portfolio)", "energy"): (30 * 100, "ok"),
        (at(NOON), "(portfolio)", "uplift"): (None, "missing"),
        (at(NOON), "(portfolio)", "net"): (30 * 100, "missing"),
    }


@pytest.mark.slow
def test_a_service_whose_adder_ercots_report_lacks_is_blank(tmp_path):
    first = "2026-08-12T12:00"
    table = saved(tmp_path, "portfolio.csv", f"interval_start,rrs_awarded_mw,load_mwh\n{first},40,1\n")
    rdpa.replay([adder_report(tmp_path, {first: 30}), table], out=tmp_path / "out", inputs=TOTALS)
    found = {word: value for (_, _, word), (value, _) in reported(tmp_path / "out").items()}
    assert found == {"energy": 30, "services": None, "uplift": None, "net": None}


def assert_blank(found, start, status):
    """Where a disclosure's QSEs are not known, one row with no name stands for all."""
    own = {key[1:]: cell for key, cell in found.items() if key[0] == start}
    assert set(own.values()) == {(None, status)}, own
    assert any({(row, "energy"), (row, "net")} <= own.keys() for row in ("GENCO", ""))


@pytest.mark.slow
def test_a_run_that_needs_offers_leaves_its_intervals_blank(tmp_path):
    first = "2026-08-12T12:00"
    runs, table, files = seeded(tmp_path, 32, first, "published", "hour", hours=1)
    curtailed = next(run for run in runs if run.adder and run.time > at(first) + INTERVAL)
    pumps = [{"kind": "pumps", "mw": 200, "start": iso(curtailed.time), "recall": iso(curtailed.time + 1)}]
    rdpa.replay([*files, saved(tmp_path, "pumps.csv", pumps)], on_top(tmp_path, PUMPS), tmp_path / "out")
    curtailed.adder = None
    found, expected = reported(tmp_path / "out"), amounts_by_qse(runs, read_csv(table))
    assert_agrees(found, expected)
    assert_blank(found, curtailed.time // INTERVAL * INTERVAL, "needs_offers")


@pytest.mark.slow
@pytest.mark.parametrize("first", [NOON, "2026-08-12T12:00"])
@pytest.mark.parametrize("basis", BASES)
def test_a_failed_run_and_a_gap_leave_their_intervals_blank(tmp_path, basis, first):
    gap = at(first) + 2 * INTERVAL
    runs = [run for run in seeded_runs(34, first, 2, basis) if not gap - 500 < run.time < gap + 1000]
    broken = runs[-6]
    if basis == "model":
        broken.resources[0] = replace(FLEET, hsl="oops")
    rows = seeded_portfolio(34, first, 2, "hour")
    files = [*write_runs(tmp_path, runs), table := saved(tmp_path, "portfolio.csv", rows)]
    if basis == "published":
        lines = files[0].read_text().splitlines()
        lines[-6] = lines[-6].replace(",70,", ",oops,", 1)
        files[0].write_text("\n".join(lines))
    rdpa.replay(files, out=tmp_path / "out", inputs=TOTALS)
    broken.adder = None
    found = reported(tmp_path / "out")
    assert_agrees(found, amounts_by_qse(runs, read_csv(table), **TOTALS))
    assert_blank(found, gap, "gap")
    assert_blank(found, broken.time // INTERVAL * INTERVAL, "failed")


@pytest.mark.slow
def test_two_workers_then_an_edited_portfolio_and_one_more_day(tmp_path):
    first, out = "2025-12-04T23:00", tmp_path / "out"
    runs, table, files = seeded(tmp_path, 36, first, "model", hours=2)
    rdpa.replay(files, out=out, workers=2)
    assert_agrees(reported(out), amounts_by_qse(runs, read_csv(table)))

    def stored():
        return {path: path.stat().st_mtime_ns for day in stored_days(out) for path in (day, *day.rglob("*"))}

    before = stored()
    rows = seeded_portfolio(37, first, 2, "interval")
    saved(tmp_path, table.name, [row | {"qse": row["qse"].replace("GENCO", "QONE")} for row in rows])
    rdpa.replay(files, out=out, workers=1)
    assert before and stored() == before
    assert_agrees(reported(out), amounts_by_qse(runs, read_csv(table)))

    later = seeded_runs(38, "2025-12-06T12:00", 1, "model")
    rdpa.replay([*files, *write_runs(tmp_path / "later", later)], out=out, workers=1)
    assert before.items() <= stored().items()
    assert_agrees(reported(out), amounts_by_qse(runs + later, read_csv(table)))
