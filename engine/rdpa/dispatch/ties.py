"""Describes all the least-cost dispatches of a solved program, and picks the one that shares ties."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from rdpa.common.arrays import Flags, Floats, Indices
from rdpa.dispatch.model.program import ConvexProgram, PrimalDual
from rdpa.dispatch.model.segments import TIED_PRICE, Segments

_LAST_RESORT = 1e4  # a tied offer's price runs from 0 to 1 while ties are shared
_ROUNDING_MW = 1e-7

Minimise = Callable[[ConvexProgram], PrimalDual]


@dataclass(frozen=True, eq=False)
class Ties:
    """Each variable may lie anywhere from `low` to `high`, as long as the `priced` rows stay tight."""

    program: ConvexProgram
    mw: Floats  # one least-cost dispatch
    low: Floats
    high: Floats
    priced: Flags
    minimise: Minimise  # solves the programs that choose among the dispatches

    @classmethod
    def at(cls, program: ConvexProgram, point: PrimalDual, minimise: Minimise) -> "Ties":
        segments = program.segments
        tied = segments.take(segments.tied_at(program.matrix.prices(point.duals)[segments.variable]))
        low, high = point.mw.copy(), point.mw.copy()
        np.minimum.at(low, tied.variable, tied.start)
        np.maximum.at(high, tied.variable, tied.end)
        priced = program.equal | (np.abs(point.duals) > TIED_PRICE)
        return cls(program, point.mw, low, high, priced, minimise)

    def share(self, sharing: Flags, last: Floats) -> "Ties":
        """Holds the `sharing` variables at equal shares of their tied MW, as nearly as the rows allow.

        Variables of last resort are settled first: as low as they can go where `last` is 1, as high where -1.
        """
        settled = sharing | (last != 0)
        if not (settled & (self.high > self.low)).any():
            return self
        if len(self.priced) == 1:
            mw = self._share_on_one_row(last)
        else:
            mw = self._tie_break(last * _LAST_RESORT, last * _LAST_RESORT + sharing)
        low, high = np.where(settled, mw, self.low), np.where(settled, mw, self.high)
        return replace(self, mw=mw, low=low, high=high)

    def always_near(self, variables: Indices, mw: Floats, tolerance: float) -> Flags:
        """Flags each variable that every least-cost dispatch puts within `tolerance` of its `mw`."""
        near = np.zeros(len(self.mw), dtype=bool)
        target = np.zeros(len(self.mw))
        target[variables], reach = mw, tolerance + _ROUNDING_MW
        near[variables] = np.abs(self.mw[variables] - mw) <= reach
        for sign, end in ((1, self.high), (-1, self.low)):
            doubtful = near & (sign * (end - target) > reach)
            near &= ~self._can_pass(doubtful, sign, target + sign * reach)
        return near[variables]

    def _can_pass(self, doubtful: Flags, sign: int, mark: Floats) -> Flags:
        """Flags the doubtful variables that some least-cost dispatch moves past their `mark`."""
        if not doubtful.any():
            return doubtful
        start = self.low if sign > 0 else self.high
        if len(self.priced) == 1:
            furthest: Floats = start + (self.mw - start).sum()
            return doubtful & (sign * (furthest - mark) > 0)
        passed, groups = np.zeros_like(doubtful), [np.flatnonzero(doubtful)]
        while groups:
            group, push = groups.pop(), np.zeros(len(mark))
            push[group] = -sign
            mw = self._tie_break(push, push)
            moved = sign * (mw - mark)[group] > 0
            passed[group[moved]] = True
            # No member can go further than the whole group did together.
            within_reach = sign * (start - mark)[group] + sign * (mw - start)[group].sum() > 0
            rest = group[~moved & within_reach]
            if len(group) > 1 and len(rest):
                groups += [rest] if len(rest) < len(group) else np.array_split(rest, 2)
        return passed

    def _share_on_one_row(self, last: Floats) -> Floats:
        mw, left = self.low.copy(), (self.mw - self.low).sum()
        for turn in (-1, 0, 1):
            width = (self.high - self.low) * (last == turn)
            if (total := width.sum()) > 0:
                mw += width * min(max(left / total, 0), 1)
                left -= total
        return mw

    def _tie_break(self, first: Floats, last: Floats) -> Floats:
        """Returns the least-cost dispatch when each tied range is priced from `first` to `last`."""
        whole, free = self.program, np.flatnonzero(self.high > self.low)
        matrix = whole.matrix.columns(free)
        rows = np.bincount(matrix.row, minlength=len(self.priced)) > 0
        if not rows.any():
            return np.where(first < 0, self.high, self.low)
        slack = np.where(self.priced, 0, (whole.rhs - whole.matrix.times(self.mw)).clip(0))
        rhs, low, high = (matrix.times(self.mw[free]) + slack)[rows], self.low[free], self.high[free]
        costs = Segments(np.arange(len(free)), low, high, first[free], last[free])
        program = ConvexProgram(
            *(low, high, costs, whole.owner[free], matrix.rows(rows)),
            *(rhs, np.zeros(len(rhs)), self.priced[rows], whole.row_owner[rows]),
        )
        mw = self.mw.copy()
        mw[free] = self.minimise(program).mw.clip(low, high)
        return mw
