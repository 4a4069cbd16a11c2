"""Solves SCEDs, and checks each solution before it becomes a price."""

from pathlib import Path

import numpy as np

from rdpa.common.errors import SolverError
from rdpa.dispatch.formulation import Model, formulate
from rdpa.dispatch.merit import merit_order
from rdpa.dispatch.program import Point
from rdpa.dispatch.refine import refine
from rdpa.dispatch.sced import Sced
from rdpa.dispatch.solution import Solution


class Solver:
    def __init__(self, name: str = "highs", fast: bool = False, lp_dir: Path | str | None = None) -> None:
        self.solves = 0

    def solve(self, sced: Sced) -> Solution:
        self.solves += 1
        model = formulate(sced, np.arange(len(sced.network.names) if sced.network else 0))
        program = model.program
        point = merit_order(program) if len(program.rhs) == 1 else refine(program).point
        return Solution(model, _checked(model, point))


def _checked(model: Model, point: Point) -> Point:
    program = model.program
    mw = point.mw.clip(program.low, program.high)
    if not (program.excess(mw) <= 0.01).all():
        raise SolverError(f"{model.sced.label}: the dispatch breaks a limit.")
    return Point(mw, point.duals)
