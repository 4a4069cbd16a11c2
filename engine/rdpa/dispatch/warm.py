"""What one solve remembers for the next. It changes the time that a solve takes, never its answer."""

from dataclasses import dataclass, field, replace

import numpy as np

from rdpa.common.arrays import Floats, Indices
from rdpa.dispatch.builder import Layout
from rdpa.dispatch.formulation import Model
from rdpa.dispatch.merit import clearing_price
from rdpa.dispatch.program import SHARED
from rdpa.dispatch.refine import Guess, Optimum

_WATCHED_SOLVES = 12  # how long a constraint stays in the LP after it last bound


@dataclass
class Memory:
    """A number for each variable or row, by family and key. What is not known is 0."""

    known: dict[str, tuple[Indices, Floats]] = field(default_factory=dict)

    def keep(self, layout: Layout, values: Floats) -> None:
        for kind, family in layout.families.items():
            mine = values[layout.spans[kind]]
            at = np.flatnonzero(mine)
            self.known[kind] = family.keys[at], mine[at]

    def recall(self, layout: Layout) -> Floats:
        parts = []
        for kind, family in layout.families.items():
            keys, values = self.known.get(kind, (family.keys[:0], np.empty(0)))
            table = np.zeros(max(keys.max(initial=0), family.keys.max(initial=0)) + 1)
            table[keys] = values
            parts.append(table[family.keys])
        return np.concatenate(parts)


class WarmStart:
    def __init__(self) -> None:
        self._duals, self._basic, self._watch = Memory(), Memory(), Memory()

    def guess(self, model: Model) -> Guess:
        program, duals = model.program, self._duals.recall(model.rows)
        watched = self._watch.recall(model.rows)
        tight, duals[0] = watched == _WATCHED_SOLVES, 0
        # Congestion and the value of room for services stay as they were; lambda is found afresh.
        prices = program.matrix.prices(duals)
        suppliers = model.variables.span("surplus").stop
        pieces = program.segments.take(slice(np.count_nonzero(program.segments.variable < suppliers)))
        shift = prices[pieces.variable]
        net = replace(pieces, first=pieces.first - shift, last=pieces.last - shift)
        duals[0] = clearing_price(net, program.rhs[0] - program.low[:suppliers].sum(), program.hair[0])
        prices[:suppliers] += duals[0]
        is_energy = np.zeros(len(prices), dtype=bool)
        is_energy[model.variables.span("injection")] = True
        shared = program.row_owner == SHARED
        shared[model.rows.span("constraint")] = False
        return Guess(
            prices, is_energy, self._basic.recall(model.variables) > 0, tight, shared | (watched > 0)
        )

    def remember(self, model: Model, optimum: Optimum) -> None:
        basic = np.zeros(len(model.program.low))
        basic[model.program.segments.variable[optimum.vertex.basic]] = 1
        older = (self._watch.recall(model.rows) - 1).clip(0)
        self._watch.keep(model.rows, np.where(optimum.vertex.tight, _WATCHED_SOLVES, older))
        self._duals.keep(model.rows, optimum.duals)
        self._basic.keep(model.variables, basic)
