"""Solves SCEDs, and checks each solution before it becomes a price."""

import copy
import re
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from rdpa.common.arrays import Floats
from rdpa.common.errors import RdpaError, SolverError
from rdpa.dispatch.exact.merit_order import merit_order
from rdpa.dispatch.model.formulation import Formulation, formulate
from rdpa.dispatch.model.program import ConvexProgram, PrimalDual
from rdpa.dispatch.model.sced import Sced
from rdpa.dispatch.solution import Solution

if TYPE_CHECKING:
    from rdpa.dispatch.exact.fast_path import FastPath
    from rdpa.dispatch.pulp.model import PulpModel

_MW_TOLERANCE = 0.005  # five times the perturbation of GTBD
_PRICE_TOLERANCE = 0.002


class Solver:
    """Solves SCEDs in one of three ways. Those that use PuLP write each SCED's LP to `lp_dir`, if given.

    With a `name`, every LP goes through PuLP and that solver, and the fast path plays no part.
    With none, the fast path finds the answer, and HiGHS confirms it through PuLP.
    If `fast`, the fast path works alone.
    """

    def __init__(self, name: str | None = None, fast: bool = False, lp_dir: Path | str | None = None) -> None:
        self.solves = 0
        self._lp_dir = None if lp_dir is None else Path(lp_dir)
        self._pulp_alone = name is not None and not fast
        if not self._pulp_alone:
            self._fast_path = _start_fast_path()
        self._pulp_solver: Any = None
        if not fast:
            from rdpa.dispatch.pulp.solvers import find_solver

            self._pulp_solver = find_solver("highs" if name is None else name)

    def without_lp_files(self) -> "Solver":
        """Returns a copy that writes no LP files, for solves that are not part of the result."""
        quiet = copy.copy(self)
        quiet._lp_dir = None
        return quiet

    def solve(self, sced: Sced) -> Solution:
        self.solves += 1
        try:
            if self._pulp_alone:
                return self._solve_with_pulp(formulate(sced))
            # PuLP confirms the whole SCED, so no offer may be left out for it.
            if self._pulp_solver is None and (
                found := self._fast_path.solve_without_high_priced_offers(sced)
            ):
                formulation, (duals, point, *_) = found
            else:
                formulation = formulate(sced)
                solve = self._solve_one_bus if len(formulation.program.rhs) == 1 else self._solve_coupled
                duals, point = solve(formulation)
            return Solution(formulation, duals, _clip_and_check(formulation, duals, point), _minimise)
        except SolverError as error:
            cause = f"SCED '{sced.label}' was not solved. {error.cause}"
            hint = "Check the limits and curves of this run."
            raise SolverError(cause, hint)._with_details(*error._details) from error

    def _solve_with_pulp(self, formulation: Formulation) -> Solution:
        from rdpa.dispatch.pulp.prices import find_prices
        from rdpa.dispatch.pulp.rounds import minimise
        from rdpa.dispatch.pulp.whole_sced import whole_sced

        duals, point, perturbed_mw = find_prices(formulation.program, self._pulp_solver)
        if self._lp_dir is not None:
            self._write(whole_sced(formulation, perturbed_mw), formulation.sced)
        point = _clip_and_check(formulation, duals, point)
        return Solution(formulation, duals, point, partial(minimise, solver=self._pulp_solver))

    def _solve_one_bus(self, formulation: Formulation) -> tuple[Floats, PrimalDual]:
        program = formulation.program
        if self._pulp_solver is not None:
            perturbed = replace(program, rhs=program.perturbed_rhs, perturbation=np.zeros(1))
            self._confirm_with_pulp(formulation, merit_order(perturbed)[1].mw)
        return merit_order(program)

    def _solve_coupled(self, formulation: Formulation) -> tuple[Floats, PrimalDual]:
        optimum = self._fast_path.solve(formulation)
        if self._pulp_solver is not None:
            self._confirm_with_pulp(formulation, optimum.perturbed.mw)
        return optimum.duals, optimum.point

    def _confirm_with_pulp(self, formulation: Formulation, mw: Floats) -> None:
        """Checks that PuLP's duals prove the dispatch least-cost. They are too noisy to report."""
        from rdpa.dispatch.pulp.whole_sced import whole_sced

        pulp_model = whole_sced(formulation, mw)
        self._write(pulp_model, formulation.sced)
        proof = PrimalDual(mw, pulp_model.solve(self._pulp_solver).duals)
        if not formulation.program.is_least_cost(proof, _MW_TOLERANCE, _PRICE_TOLERANCE):
            raise SolverError(f"The prices from {self._pulp_solver.name} do not fit the least-cost dispatch.")

    def _write(self, pulp_model: "PulpModel", sced: Sced) -> None:
        if self._lp_dir is not None:
            label = re.sub(r"\W+", "-", sced.label).strip("-")
            pulp_model.write(self._lp_dir / f"{self.solves:02}-{label}.lp")


def _start_fast_path() -> "FastPath":
    """Imports the fast path only when it is needed, so that a named solver works without highspy."""
    try:
        import highspy  # noqa: F401
    except ImportError as error:
        cause = f"The fast path needs highspy, which cannot be imported: {error}."
        hint = "Run `pip install highspy`, or add `--solver cbc` if the command takes it."
        raise RdpaError(cause, hint) from error
    from rdpa.dispatch.exact.fast_path import FastPath

    return FastPath()


def _minimise(program: ConvexProgram) -> PrimalDual:
    from rdpa.dispatch.exact.refine import refine

    return refine(program).point


def _clip_and_check(formulation: Formulation, duals: Floats, point: PrimalDual) -> PrimalDual:
    program = formulation.program
    mw = point.mw.clip(program.low, program.high)
    for is_met, index in (
        (np.abs(mw - point.mw) <= _MW_TOLERANCE, formulation.variables),
        ((program.excess(mw) <= _MW_TOLERANCE) & np.isfinite(duals), formulation.rows),
    ):
        if not is_met.all():
            raise SolverError(f"The dispatch breaks the limit on {index.names()[is_met.argmin()]}.")
    return PrimalDual(mw, point.duals)
