"""Choosing a solver, LP files, and failing rather than giving a wrong price."""

import subprocess
import sys
from dataclasses import replace
from types import SimpleNamespace

import highspy
import numpy as np
import pulp
import pytest

from rdpa.common.errors import RdpaError, SolverError
from rdpa.dispatch import solver
from rdpa.dispatch.exact import highs, refine
from rdpa.dispatch.model.program import PrimalDual
from rdpa.dispatch.pulp import solvers as pulp_solvers
from rdpa.dispatch.pulp.model import PulpModel
from rdpa.dispatch.solver import Solver
from support.random_sced import ercot_size_run, one_bus, random_sced
from support.solvers import solver_or_skip

SLOPE = one_bus(4050, {"FLEET": (0, 10_000, [[0, 20], [10_000, 120]])})


@pytest.mark.parametrize("name", ["simplexx", "HiGHS_CMD", "xpress"])
def test_a_solver_that_is_not_installed_is_refused_with_those_that_are(name):
    with pytest.raises(RdpaError, match=f"no solver '{name}'.*Installed solvers:.*highs"):
        Solver(name)


def test_the_fast_path_does_not_import_pulp():
    code = "import sys, rdpa.dispatch.solver as s; s.Solver(fast=True); sys.exit('pulp' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


@pytest.mark.parametrize("name", [None, "highs", "cbc"])
def test_lp_files_are_numbered_and_solve_to_the_same_price(tmp_path, name):
    units = {"A b/é": (0, 100, [[0, 20], [100, 30]]), "A-b": (0, 100, [[0, 25]]), "A b": (0, 9, [[0, 99]])}
    lp_solver = solver_or_skip(name, lp_dir=tmp_path / "lp")
    lp_solver.solve(replace(SLOPE, label="dispatch step 1"))
    solution = lp_solver.solve(one_bus(170, units, label="../pricing"))
    files = sorted((tmp_path / "lp").iterdir())
    assert ([file.name for file in files], lp_solver.solves) == (
        ["01-dispatch-step-1.lp", "02-pricing.lp"],
        2,
    )
    reader = highspy.Highs()
    reader.silent()
    reader.readModel(str(files[1]))
    reader.run()
    dual = reader.getSolution().row_dual[reader.getRowByName("power_balance")[1]]
    assert solution.system_lambda == 27
    assert dual == pytest.approx(27, abs=0.001)


def test_an_lp_folder_that_cannot_be_written_is_named(tmp_path):
    (tmp_path / "taken").write_text("a file")
    with pytest.raises(RdpaError, match="taken"):
        Solver(lp_dir=tmp_path / "taken").solve(SLOPE)


@pytest.mark.parametrize(
    ("unit", "cause"),
    [
        ((0, 100, []), "UNIT cannot be dispatched"),
        ((100, 0, [[0, 1]]), "UNIT cannot be dispatched"),
        ((0, np.inf, [[0, 1]]), "UNIT cannot be dispatched"),
        ((0, 100, [[0, 30], [100, 20]]), "UNIT runs the wrong way"),
        ((0, 100, [[0, np.nan]]), "not a finite number"),
        ((0, 100, [[0, np.inf]]), "not a finite number"),
    ],
)
def test_a_resource_that_cannot_be_priced_is_an_error(unit, cause):
    with pytest.raises(SolverError, match=cause):
        Solver().solve(one_bus(50, {"UNIT": unit}))


def test_a_gtbd_that_is_not_a_number_is_an_error():
    with pytest.raises(SolverError, match="not a finite number"):
        Solver(fast=True).solve(replace(SLOPE, gtbd=np.nan))


@pytest.mark.parametrize("name", [None, "highs", "cbc"])
def test_limits_that_cannot_be_met_are_an_error(name):
    sced = next(each for each in map(random_sced, range(20)) if each.services)
    with pytest.raises(SolverError, match=r"Infeasible|No Solution Exists"):
        solver_or_skip(name).solve(replace(sced, services=replace(sced.services, ceiling=sced.ldl - 5)))


@pytest.mark.parametrize(
    ("module", "way"), [(highs, {"fast": True}), (pulp_solvers, {}), (pulp_solvers, {"name": "highs"})]
)
def test_running_out_of_time_is_an_error(module, way, monkeypatch):
    monkeypatch.setattr(module, "TIME_LIMIT_SECONDS", 1e-9)
    with pytest.raises(SolverError, match="'test' was not solved"):
        Solver(**way).solve(ercot_size_run(0, 100)[0])


def test_a_dispatch_out_of_balance_is_an_error(monkeypatch):
    wrong = PrimalDual(np.array([4000.0, 0, 0]), np.array([60.0]))
    monkeypatch.setattr(solver, "merit_order", lambda _: (wrong.duals, wrong))
    with pytest.raises(SolverError, match="power_balance"):
        Solver(fast=True).solve(SLOPE)


def test_a_price_from_pulp_that_is_a_cent_off_is_an_error(monkeypatch):
    monkeypatch.setattr(PulpModel, "solve", lambda *_: PrimalDual(np.zeros(3), np.array([60.51])))
    with pytest.raises(SolverError, match="do not fit"):
        Solver().solve(SLOPE)


def test_a_named_solver_whose_duals_are_wrong_gives_no_price(monkeypatch):
    solve = PulpModel.solve
    monkeypatch.setattr(PulpModel, "solve", lambda *args: solve(*args)._replace(duals=np.array([60.51])))
    with pytest.raises(SolverError, match="did not settle"):
        Solver("highs").solve(SLOPE)


def test_a_named_solver_that_prints_six_digits_loses_none(monkeypatch):
    solve, printed = PulpModel.solve, np.vectorize(lambda value: float(f"{value:.6g}"))
    monkeypatch.setattr(PulpModel, "solve", lambda *args: PrimalDual(*map(printed, solve(*args))))
    solution = Solver("highs").solve(replace(SLOPE, gtbd=4321.98765))
    assert (solution.system_lambda, *solution.base_points) == pytest.approx(
        (63.2198765, 4321.98765), abs=1e-8
    )


@pytest.mark.parametrize("row", [None, SimpleNamespace(pi=None), SimpleNamespace(pi=np.nan)], ids=str)
def test_a_missing_dual_is_an_error_even_where_the_price_is_zero(monkeypatch, row):
    free, through_pulp, add_row = (
        one_bus(50, {"WIND": (0, 100, [[0, 0], [100, 0]])}),
        Solver(),
        pulp_solvers.add_row,
    )
    monkeypatch.setattr(pulp_solvers, "add_row", lambda *args, **named: (add_row(*args, **named), row)[1])
    with pytest.raises(SolverError, match="returned no prices"):
        through_pulp.solve(free)


@pytest.mark.parametrize("release", ["3.3.0", "4.1.0"])
def test_a_pulp_that_gives_no_duals_is_refused_with_the_way_out(monkeypatch, release):
    if release == "3.3.0":
        monkeypatch.setattr(pulp, "LpProblem", lambda *_: object())
    else:
        monkeypatch.setattr(pulp_solvers, "add_row", lambda *_, **__: None)
    with pytest.raises(RdpaError, match="pip install --upgrade pulp"):
        Solver()


def test_cutting_alone_reaches_the_price_where_the_polish_fails(monkeypatch):
    sceds = [random_sced(seed) for seed in range(12)]
    polished = [Solver(fast=True).solve(sced).lmp for sced in sceds]
    monkeypatch.setattr(refine, "polish", lambda *_: None)
    for sced, lmp in zip(sceds, polished, strict=True):
        assert Solver(fast=True).solve(sced).lmp == pytest.approx(lmp, abs=0.05)


def test_a_warm_start_that_fails_is_followed_by_a_cold_one(monkeypatch):
    def stall(*_):
        raise SolverError("HiGHS stalled.")

    sced = ercot_size_run(0, 100)[0]
    lmp = Solver(fast=True).solve(sced).lmp
    monkeypatch.setattr(highs.Simplex, "start_from", stall)
    assert Solver(fast=True).solve(sced).lmp == pytest.approx(lmp, abs=1e-6)
