"""Remembers one solve to guess at the next. This changes how long a solve takes, but never its answer."""

from dataclasses import replace

import numpy as np

from rdpa.common.arrays import Flags, Floats
from rdpa.dispatch.exact.merit_order import clearing_price
from rdpa.dispatch.exact.polish import ActiveSet
from rdpa.dispatch.exact.refine import InitialGuess, Optimum
from rdpa.dispatch.model.builder import Family, FamilyIndex
from rdpa.dispatch.model.formulation import Formulation
from rdpa.dispatch.model.program import SHARED, ConvexProgram, PrimalDual
from rdpa.dispatch.model.sced import Sced
from rdpa.dispatch.model.segments import TIED_PRICE

_WATCHED_SOLVES = 12  # how long a constraint stays in the LP after it last bound
# $/MWh. If a constraint that only Step 2 enforces is priced this high, one step is a poor guess at the other.
_HIGH_SHADOW_PRICE = 40.0


class SavedValues:
    """The last pair of numbers saved for each variable or row, by family and key. It starts as zeros.

    A member that one SCED lacks keeps its pair, since Step 2 has constraints that Step 1 does not.
    """

    def __init__(self) -> None:
        self._by_kind: dict[str, Floats] = {}

    def keep(self, index: FamilyIndex, first: Floats, second: Floats | Flags) -> None:
        for kind, family in index.families.items():
            table, span = self._table(family), index.spans[kind]
            table[0][family.keys], table[1][family.keys] = first[span], second[span]

    def recall(self, index: FamilyIndex) -> Floats:
        families = index.families.values()
        return np.hstack([self._table(family).take(family.keys, axis=1) for family in families])

    def _table(self, family: Family) -> Floats:
        table, size = self._by_kind.get(family.kind), family.keys.max(initial=0) + 1
        if table is None:
            table = self._by_kind[family.kind] = np.zeros((2, size))
        elif table.shape[1] < size:
            table = self._by_kind[family.kind] = np.pad(table, ((0, 0), (0, size - table.shape[1])))
        return table


class WarmStart:
    def __init__(self) -> None:
        self._variables = SavedValues()  # the MW, and whether to hold it marginal
        self._rows = SavedValues()  # the dual, and for how many more solves the row is watched
        self._constraint_duals: dict[str, dict[str, float]] = {}  # by SCED label, then constraint name
        self._last_constraint_duals: dict[str, float] = {}

    def guess(self, formulation: Formulation) -> InitialGuess:
        program = formulation.program
        mw, was_marginal = self._variables.recall(formulation.variables)
        duals, watched = self._rows.recall(formulation.rows)
        tight = (watched == _WATCHED_SOLVES) | program.equal
        duals *= tight
        if (own := self._duals_of_same_step(formulation.sced)) is not None:
            span = formulation.rows.span("constraint")
            duals[span], tight[span] = own, own != 0
        duals, prices = _with_fresh_lambda(formulation, duals)
        mw, marginal = _place_on_curves(program, mw.clip(program.low, program.high), was_marginal > 0, prices)
        active = ActiveSet(PrimalDual(mw, duals), marginal, tight)
        shared = (program.row_owner == SHARED) & ~formulation.rows.is_of_kind("constraint")
        injections = formulation.variables.is_of_kind("injection")
        return InitialGuess(active, prices, injections, shared | tight | (watched > 0))

    def _duals_of_same_step(self, sced: Sced) -> Floats | None:
        """Returns the constraint duals from the last solve of this same SCED step.

        That is the better guess only if the latest solve differs from it by a constraint with a high price.
        Otherwise this returns None.
        """
        known, last = self._constraint_duals.get(sced.label), self._last_constraint_duals
        if known is None or sced.network is None:
            return None
        either = known | last
        if all(-either[name] < _HIGH_SHADOW_PRICE for name in known.keys() ^ last.keys()):
            return None
        return np.array([known.get(name, 0.0) for name in sced.network.names])

    def remember(self, formulation: Formulation, optimum: Optimum) -> None:
        program, active = formulation.program, optimum.active
        segments, matrix = program.segments, program.matrix
        # A sloped segment that none of its resource's own rows holds in place will follow the next price.
        held = np.zeros(len(program.low), dtype=bool)
        held[matrix.variable[(active.tight & (program.row_owner != SHARED))[matrix.row]]] = True
        marginal = np.zeros_like(held)
        marginal[segments.variable[active.marginal & (held[segments.variable] | ~segments.sloped)]] = True
        self._variables.keep(formulation.variables, optimum.perturbed.mw, marginal)
        names = formulation.sced.network.names if formulation.sced.network else ()
        duals = optimum.perturbed.duals[formulation.rows.span("constraint")].tolist()
        self._last_constraint_duals = dict(zip(names, duals, strict=True))
        self._constraint_duals[formulation.sced.label] = self._last_constraint_duals
        older = np.maximum(self._rows.recall(formulation.rows)[1] - 1, 0)
        self._rows.keep(
            formulation.rows, optimum.perturbed.duals, np.where(active.tight, _WATCHED_SOLVES, older)
        )


def _with_fresh_lambda(formulation: Formulation, duals: Floats) -> tuple[Floats, Floats]:
    """Clears energy again, with the other duals unchanged. Returns the duals and each variable's price."""
    program, suppliers = formulation.program, formulation.variables.span("surplus").stop
    duals[0] = 0
    prices = program.matrix.prices(duals)
    pieces = program.segments.take(slice(np.count_nonzero(program.segments.variable < suppliers)))
    shift = prices[pieces.variable]
    net = replace(pieces, first=pieces.first - shift, last=pieces.last - shift)
    duals[0] = clearing_price(net, program.rhs[0] - program.low[:suppliers].sum(), program.perturbation[0])
    prices[:suppliers] += duals[0]
    return duals, prices


def _place_on_curves(
    program: ConvexProgram, mw: Floats, stays: Flags, prices: Floats
) -> tuple[Floats, Flags]:
    """Marks the segment of each variable that `stays`, and moves the others to what their prices pay for."""
    least, most = program.supply(prices - TIED_PRICE), program.supply(prices + TIED_PRICE)
    mw, segments = np.where(stays, mw, mw.clip(least, most)), program.segments
    at, is_last = mw[segments.variable], segments.end == program.high[segments.variable]
    return mw, stays[segments.variable] & (at >= segments.start) & ((at < segments.end) | is_last)
