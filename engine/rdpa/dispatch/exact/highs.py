"""Solves the LP of the blocks directly in HiGHS, keeping its basis while blocks and rows are added."""

import highspy
import numpy as np

from rdpa.common.arrays import Flags, Floats, Indices
from rdpa.common.errors import SolverError
from rdpa.dispatch.exact.blocks import Blocks
from rdpa.dispatch.exact.polish import ActiveSet
from rdpa.dispatch.model.program import PrimalDual

TIME_LIMIT_SECONDS = 300.0
TOLERANCE = 1e-9  # far below the smallest perturbation, 0.00001 MW
_NEARLY_FEASIBLE_MW = 1e-6
_OPTIONS = {
    "output_flag": False,
    "presolve": "off",
    "solver": "simplex",
    "simplex_scale_strategy": 0,
    "simplex_dual_edge_weight_strategy": 1,  # Devex: steepest edge is slow to set up on a given basis
    "primal_feasibility_tolerance": TOLERANCE,
    "dual_feasibility_tolerance": TOLERANCE,
    "small_matrix_value": 1e-12,
}
# A reused basis can stall on rounding error, and so can constraints that are nearly parallel.
_RETRY_OPTIONS: tuple[dict[str, float], ...] = ({}, {"simplex_scale_strategy": 2}, {"simplex_strategy": 4})
_BasisStatus = highspy.HighsBasisStatus
_STATUS = np.array([_BasisStatus.kLower, _BasisStatus.kUpper, _BasisStatus.kBasic], dtype=object)
_UPPER, _BASIC = 1, 2


class Simplex:
    """The LP of the blocks in HiGHS. It holds only the rows that were passed to `watch`."""

    def __init__(self, blocks: Blocks) -> None:
        self._blocks, self._rhs = blocks, blocks.rhs()
        self._highs = highspy.Highs()
        for name, value in {**_OPTIONS, "time_limit": TIME_LIMIT_SECONDS}.items():
            self._highs.setOptionValue(name, value)
        self._widths: Floats = np.empty(0)  # the blocks' widths as they were last sent to HiGHS
        self._rows: Indices = np.empty(0, dtype=np.intp)
        self._lp_row = np.full(len(self._rhs), -1, dtype=np.int32)  # each row's number in the LP, or -1
        self._matrix = blocks.program.matrix  # cut down to the watched rows

    def watch(self, rows: Flags) -> bool:
        """Adds these rows to the LP. Returns whether any was new."""
        wanted = rows & (self._lp_row < 0)
        new, program = np.flatnonzero(wanted), self._blocks.program
        if not len(new):
            return False
        added = program.matrix.rows(wanted)
        matrix = added.columns(self._blocks.pieces.variable[: len(self._widths)])
        order = matrix.row.argsort(kind="stable")
        starts = matrix.row[order].searchsorted(np.arange(len(new))).astype(np.int32)
        entries = (starts, matrix.variable[order].astype(np.int32), matrix.value[order])
        lower = np.where(program.equal[new], self._rhs[new], -np.inf)
        self._highs.addRows(len(new), lower, self._rhs[new], len(order), *entries)
        self._lp_row[new] = len(self._rows) + np.arange(len(new))
        self._rows = np.concatenate([self._rows, new])
        self._matrix = added if len(new) == len(self._rows) else program.matrix.rows(self._lp_row >= 0)
        return True

    def start_from(self, prices: Floats, active: ActiveSet) -> None:
        """Suggests a basis. HiGHS repairs one that is singular or not square."""
        self._send_blocks()
        pieces = self._blocks.pieces
        gap = pieces.mean_price - prices[pieces.variable]
        nearest = np.full(len(prices), np.inf)
        np.minimum.at(nearest, pieces.variable, np.abs(gap))
        chosen = active.marginal[self._blocks.segment] & (np.abs(gap) == nearest[pieces.variable])
        basis = highspy.HighsBasis()
        basis.col_status = _STATUS[np.where(chosen, _BASIC, gap < 0)].tolist()
        basis.row_status = _STATUS[np.where(active.tight[self._rows], _UPPER, _BASIC)].tolist()
        self._highs.setBasis(basis)

    def solve(self) -> ActiveSet:
        """Solves the LP. A segment with a basic block is marginal, and a row with no basic slack is tight."""
        self._send_blocks()
        if not (self._run() or any(map(self._run_afresh, _RETRY_OPTIONS))):
            status = self._highs.modelStatusToString(self._highs.getModelStatus())
            raise SolverError(f"HiGHS ended with '{status}'.")
        solution, basis = self._highs.getSolution(), self._highs.getBasicVariables()[1]
        tight, duals = self._lp_row >= 0, np.zeros(len(self._lp_row))
        tight[self._rows[-1 - basis[basis < 0]]] = False
        duals[self._rows] = solution.row_dual
        mw = self._blocks.mw(np.fromiter(solution.col_value, float, len(self._widths)))
        marginal = np.zeros(len(self._blocks.program.segments), dtype=bool)
        marginal[self._blocks.segment[basis[basis >= 0]]] = True
        return ActiveSet(PrimalDual(mw, duals * tight), marginal, tight)

    def _run_afresh(self, options: dict[str, float]) -> bool:
        self._highs.clearSolver()
        for name, value in options.items():
            self._highs.setOptionValue(name, value)
        return self._run()

    def _run(self) -> bool:
        """Runs HiGHS. If it stalls near the tolerances, a feasible vertex will do, as it is checked later."""
        self._highs.run()
        status = self._highs.getModelStatus()
        if status == highspy.HighsModelStatus.kUnknown and self._highs.getSolution().dual_valid:
            return bool(self._highs.getInfo().max_primal_infeasibility < _NEARLY_FEASIBLE_MW)
        return bool(status == highspy.HighsModelStatus.kOptimal)

    def _send_blocks(self) -> None:
        pieces, (lower, upper), sent = self._blocks.pieces, self._blocks.bounds(), len(self._widths)
        cut = np.flatnonzero(pieces.width[:sent] != self._widths).astype(np.int32)
        if len(cut):
            self._highs.changeColsCost(len(cut), cut, pieces.mean_price[cut])
            self._highs.changeColsBounds(len(cut), cut, lower[cut], upper[cut])
        if len(pieces) > sent:
            new = self._matrix.columns(pieces.variable[sent:])
            entries = (new.starts[:-1].astype(np.int32), self._lp_row[self._lp_row >= 0][new.row], new.value)
            costs = pieces.mean_price[sent:]
            self._highs.addCols(len(costs), costs, lower[sent:], upper[sent:], len(new.value), *entries)
        self._widths = pieces.width
