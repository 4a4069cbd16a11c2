"""Solves SCEDs, and checks each solution before it becomes a price."""

import re
from pathlib import Path
from typing import Any

import numpy as np

from rdpa.common.errors import SolverError
from rdpa.dispatch.formulation import Model, formulate
from rdpa.dispatch.merit import merit_order
from rdpa.dispatch.program import Point
from rdpa.dispatch.refine import refine
from rdpa.dispatch.sced import Sced
from rdpa.dispatch.solution import Solution
from rdpa.dispatch.warm import WarmStart

_MW_TOLERANCE = 0.005  # a few hairs
_PRICE_TOLERANCE = 0.002


class Solver:
    """Solves through PuLP's solver `name`, writing each LP to `lp_dir` if given; or, if `fast`, without PuLP."""

    def __init__(self, name: str = "highs", fast: bool = False, lp_dir: Path | str | None = None) -> None:
        self.solves = 0
        self._lp_dir = None if lp_dir is None else Path(lp_dir)
        self._warm = WarmStart()
        self._pulp_solver: Any = None
        if not fast:
            from rdpa.dispatch.pulp_solvers import find_solver

            self._pulp_solver = find_solver(name)

    def solve(self, sced: Sced) -> Solution:
        self.solves += 1
        try:
            model = formulate(sced)
            point, with_hair = self._optimum(model)
            if self._pulp_solver is not None:
                self._confirm_in_pulp(model, with_hair)
            return Solution(model, _checked(model, point))
        except SolverError as error:
            cause = f"SCED '{sced.label}' was not solved. {error.cause}"
            raise SolverError(
                cause, "No price is given for it. Check the case's limits and curves."
            ) from error

    def _optimum(self, model: Model) -> tuple[Point, Point]:
        program = model.program
        if len(program.rhs) == 1:
            point = merit_order(program)
            return point, point
        optimum = refine(program, self._warm.guess(model))
        self._warm.remember(model, optimum)
        return optimum.point, optimum.with_hair

    def _confirm_in_pulp(self, model: Model, point: Point) -> None:
        """PuLP's own duals must prove the dispatch least-cost. Their last digits are the solver's noise."""
        from rdpa.dispatch.record import Record

        record = Record(model, point.mw)
        if self._lp_dir is not None:
            label = re.sub(r"[^\w.]+", "-", model.sced.label).strip("-")
            record.write(self._lp_dir / f"{self.solves:02}-{label}.lp")
        proof = Point(point.mw, record.duals(self._pulp_solver))
        if not model.program.is_least_cost(proof, _MW_TOLERANCE, _PRICE_TOLERANCE):
            raise SolverError(f"The prices from {self._pulp_solver.name} do not fit the least-cost dispatch.")


def _checked(model: Model, point: Point) -> Point:
    program = model.program
    mw = point.mw.clip(program.low, program.high)
    for broken, layout in (
        (~(np.abs(mw - point.mw) <= _MW_TOLERANCE), model.variables),
        (~(program.excess(mw) <= _MW_TOLERANCE) | ~np.isfinite(point.duals), model.rows),
    ):
        if broken.any():
            raise SolverError(f"The dispatch breaks the limit on {layout.names()[broken.argmax()]}.")
    return Point(mw, point.duals)
