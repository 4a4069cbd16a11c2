"""Solves SCEDs, and checks each solution before it becomes a price."""

import copy
import re
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from rdpa.common.arrays import Floats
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
    """Solves through PuLP's solver `name`, writing each LP to `lp_dir` if given; if `fast`, without PuLP."""

    def __init__(self, name: str = "highs", fast: bool = False, lp_dir: Path | str | None = None) -> None:
        self.solves = 0
        self._lp_dir = None if lp_dir is None else Path(lp_dir)
        self._warm = WarmStart()
        self._pulp_solver: Any = None
        if not fast:
            from rdpa.dispatch.pulp_solvers import find_solver

            self._pulp_solver = find_solver(name)

    def writing_nothing(self) -> "Solver":
        """The same solver with no LP files, for solves that are no part of the result."""
        quiet = copy.copy(self)
        quiet._lp_dir = None
        return quiet

    def solve(self, sced: Sced) -> Solution:
        self.solves += 1
        try:
            model = formulate(sced)
            duals, point = self._one_bus(model) if len(model.program.rhs) == 1 else self._coupled(model)
            return Solution(model, duals, _checked(model, duals, point))
        except SolverError as error:
            cause = f"SCED '{sced.label}' was not solved. {error.cause}"
            raise SolverError(cause, "Check the limits and curves of this run.") from error

    def _one_bus(self, model: Model) -> tuple[Floats, Point]:
        program = model.program
        if self._pulp_solver is not None:
            with_hair = replace(program, rhs=program.rhs + program.hair, hair=np.zeros(1))
            self._solve_record(model, merit_order(with_hair)[1].mw)
        return merit_order(program)

    def _coupled(self, model: Model) -> tuple[Floats, Point]:
        try:
            optimum = refine(model.program, self._warm.guess(model))
        except SolverError:
            # Whether a SCED can be solved must not depend on those before it.
            optimum = refine(model.program)
        self._warm.remember(model, optimum)
        if self._pulp_solver is not None:
            self._solve_record(model, optimum.with_hair.mw)
        return optimum.duals, optimum.point

    def _solve_record(self, model: Model, mw: Floats) -> None:
        """PuLP's own duals must prove the dispatch least-cost. Their last digits are the solver's noise."""
        from rdpa.dispatch.record import Record

        record = Record(model, mw)
        if self._lp_dir is not None:
            label = re.sub(r"\W+", "-", model.sced.label).strip("-")
            record.write(self._lp_dir / f"{self.solves:02}-{label}.lp")
        proof = Point(mw, record.duals(self._pulp_solver))
        if not model.program.is_least_cost(proof, _MW_TOLERANCE, _PRICE_TOLERANCE):
            raise SolverError(f"The prices from {self._pulp_solver.name} do not fit the least-cost dispatch.")


def _checked(model: Model, duals: Floats, point: Point) -> Point:
    program = model.program
    mw = point.mw.clip(program.low, program.high)
    for kept, layout in (
        (np.abs(mw - point.mw) <= _MW_TOLERANCE, model.variables),
        ((program.excess(mw) <= _MW_TOLERANCE) & np.isfinite(duals), model.rows),
    ):
        if not kept.all():
            raise SolverError(f"The dispatch breaks the limit on {layout.names()[kept.argmin()]}.")
    return Point(mw, point.duals)
