"""Blocks solved by HiGHS directly, keeping its basis while they are cut finer."""

from typing import NamedTuple

import highspy
import numpy as np

from rdpa.common.arrays import Flags, Floats, Indices
from rdpa.common.errors import SolverError
from rdpa.dispatch.blocks import Blocks
from rdpa.dispatch.program import Point

TIME_LIMIT_SECONDS = 300.0
TOLERANCE = 1e-9  # far below the smallest hair
_OPTIONS = {
    "output_flag": False,
    "presolve": "off",
    "solver": "simplex",
    "primal_feasibility_tolerance": TOLERANCE,
    "dual_feasibility_tolerance": TOLERANCE,
    "small_matrix_value": 1e-12,
}


class Vertex(NamedTuple):
    """A solution of the blocks, with its basis."""

    point: Point
    basic: Indices  # the segments that have a basic block
    tight: Flags  # the rows whose slack is not basic


class Simplex:
    def __init__(self, blocks: Blocks) -> None:
        self._blocks = blocks
        self._highs = highspy.Highs()
        for name, value in {**_OPTIONS, "time_limit": TIME_LIMIT_SECONDS}.items():
            self._highs.setOptionValue(name, value)
        rhs, none = blocks.rhs(), np.empty(0, dtype=np.int32)
        lower = np.where(blocks.program.equal, rhs, -np.inf)
        self._highs.addRows(len(rhs), lower, rhs, 0, np.zeros(len(rhs), dtype=np.int32), none, np.empty(0))
        self._widths: Floats = np.empty(0)

    def solve(self) -> Vertex:
        self._send_blocks()
        if not self._run():
            # A basis that was carried over can stall on rounding.
            self._highs.clearSolver()
            if not self._run():
                raise SolverError(self._highs.modelStatusToString(self._highs.getModelStatus()).lower())
        solution, basis = self._highs.getSolution(), self._highs.getBasicVariables()[1]
        tight = np.ones(len(basis), dtype=bool)
        tight[-1 - basis[basis < 0]] = False
        point = Point(self._blocks.mw(np.array(solution.col_value)), np.array(solution.row_dual) * tight)
        return Vertex(point, self._blocks.segment[basis[basis >= 0]], tight)

    def _run(self) -> bool:
        self._highs.run()
        return bool(self._highs.getModelStatus() == highspy.HighsModelStatus.kOptimal)

    def _send_blocks(self) -> None:
        pieces, (lower, upper), sent = self._blocks.pieces, self._blocks.bounds(), len(self._widths)
        cut = np.flatnonzero(pieces.width[:sent] != self._widths).astype(np.int32)
        if len(cut):
            self._highs.changeColsCost(len(cut), cut, pieces.mean_price[cut])
            self._highs.changeColsBounds(len(cut), cut, lower[cut], upper[cut])
        new = self._blocks.program.matrix.columns(pieces.variable[sent:])
        entries = (new.starts[:-1].astype(np.int32), new.row.astype(np.int32), new.value)
        costs = pieces.mean_price[sent:]
        self._highs.addCols(len(costs), costs, lower[sent:], upper[sent:], len(new.value), *entries)
        self._widths = pieces.width
