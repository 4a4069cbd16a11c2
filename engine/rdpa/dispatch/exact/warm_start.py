"""What one solve remembers for the next. It changes the time that a solve takes, never its answer."""

from dataclasses import dataclass, field, replace

import numpy as np

from rdpa.common.arrays import Floats, Indices
from rdpa.dispatch.exact.merit_order import clearing_price
from rdpa.dispatch.exact.refine import InitialGuess, Optimum
from rdpa.dispatch.model.builder import FamilyIndex
from rdpa.dispatch.model.formulation import Formulation
from rdpa.dispatch.model.program import SHARED

_WATCHED_SOLVES = 12  # how long a constraint stays in the LP after it last bound


@dataclass
class SavedValues:
    """A number for each variable or row, by family and key. One that was not saved is 0."""

    by_kind: dict[str, tuple[Indices, Floats]] = field(default_factory=dict)

    def keep(self, index: FamilyIndex, values: Floats) -> None:
        for kind, family in index.families.items():
            mine = values[index.spans[kind]]
            at = np.flatnonzero(mine)
            self.by_kind[kind] = family.keys[at], mine[at]

    def recall(self, index: FamilyIndex) -> Floats:
        parts = []
        for kind, family in index.families.items():
            keys, values = self.by_kind.get(kind, (family.keys[:0], np.empty(0)))
            table = np.zeros(max(keys.max(initial=0), family.keys.max(initial=0)) + 1)
            table[keys] = values
            parts.append(table[family.keys])
        return np.concatenate(parts)


class WarmStart:
    def __init__(self) -> None:
        self._duals, self._basic, self._watch = SavedValues(), SavedValues(), SavedValues()

    def guess(self, formulation: Formulation) -> InitialGuess:
        program, duals = formulation.program, self._duals.recall(formulation.rows)
        watched = self._watch.recall(formulation.rows)
        tight, duals[0] = watched == _WATCHED_SOLVES, 0
        # Congestion and the value of room for services stay as they were; lambda is found afresh.
        prices = program.matrix.prices(duals)
        suppliers = formulation.variables.span("surplus").stop
        pieces = program.segments.take(slice(np.count_nonzero(program.segments.variable < suppliers)))
        shift = prices[pieces.variable]
        net = replace(pieces, first=pieces.first - shift, last=pieces.last - shift)
        needed = program.rhs[0] - program.low[:suppliers].sum()
        duals[0] = clearing_price(net, needed, program.perturbation[0])
        prices[:suppliers] += duals[0]
        is_energy = formulation.variables.is_of_kind("injection")
        shared = (program.row_owner == SHARED) & ~formulation.rows.is_of_kind("constraint")
        basic = self._basic.recall(formulation.variables) > 0
        return InitialGuess(prices, is_energy, basic, tight, shared | (watched > 0))

    def remember(self, formulation: Formulation, optimum: Optimum) -> None:
        basic = np.zeros(len(formulation.program.low))
        basic[formulation.program.segments.variable[optimum.vertex.basic]] = 1
        older = (self._watch.recall(formulation.rows) - 1).clip(0)
        self._watch.keep(formulation.rows, np.where(optimum.vertex.tight, _WATCHED_SOLVES, older))
        self._duals.keep(formulation.rows, optimum.duals)
        self._basic.keep(formulation.variables, basic)
