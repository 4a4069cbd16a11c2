"""Approximates a program linearly, by turning its curves into flat blocks, each at its mean price."""

import numpy as np

from rdpa.common.arrays import Flags, Floats, Indices
from rdpa.dispatch.model.program import ConvexProgram
from rdpa.dispatch.model.segments import Segments

_NARROWEST_MW = 1e-8
_SMALLEST_RISE = 1e-8


class Blocks:
    """The segments that the LP may move ("open"), cut ever finer. The others are held full or empty.

    A block's value is the move from `base`, so it is negative where the block starts `full`.
    Blocks are only ever added or narrowed, which lets a solver keep its basis.
    """

    def __init__(self, program: ConvexProgram, full: Flags) -> None:
        self.program = program
        segments = program.segments
        self.base = program.low + segments.total(segments.width * full, len(program.low))
        self.pieces = segments.take(slice(0, 0))
        self.segment: Indices = np.empty(0, dtype=np.intp)  # the segment that each block was cut from
        self._full = full
        self._closed = np.ones(len(segments), dtype=bool)

    def breakable(self) -> Flags:
        """Flags the rows that some use of the open blocks would violate."""
        matrix, (least, most) = self.program.matrix, (self.mw(end) for end in self.bounds())
        worst = np.maximum(matrix.value * least[matrix.variable], matrix.value * most[matrix.variable])
        return np.bincount(matrix.row, worst, matrix.shape[0]) > self.program.rhs

    def bounds(self) -> tuple[Floats, Floats]:
        lower = -self.pieces.width * self._full[self.segment]
        return lower, lower + self.pieces.width

    def rhs(self) -> Floats:
        return self.program.perturbed_rhs - self.program.matrix.times(self.base)

    def mw(self, values: Floats) -> Floats:
        return self.base + self.pieces.total(values, len(self.base))

    def open(self, segments: Flags) -> bool:
        """Opens these segments to the solver. Returns whether any was still closed."""
        new = np.flatnonzero(segments & self._closed)
        if len(new):
            self._closed[new] = False
            self.pieces = Segments.concat([self.pieces, self.program.segments.take(new)])
            self.segment = np.concatenate([self.segment, new])
        return len(new) > 0

    def misplaced(self, prices: Floats, margin: Floats | float) -> Flags:
        """Flags the closed segments that would move at their variable's price, give or take `margin`."""
        segments = self.program.segments
        above, below = (prices + margin)[segments.variable], (prices - margin)[segments.variable]
        return self._closed & np.where(self._full, segments.last > below, segments.first < above)

    def cut(self, prices: Floats) -> bool:
        """Splits each block where its curve meets its variable's price. Returns whether any was split."""
        old, price = self.pieces, prices[self.pieces.variable]
        at = np.flatnonzero((price > old.first + _SMALLEST_RISE) & (price < old.last - _SMALLEST_RISE))
        split = old.take(at)
        mw = split.start + (price[at] - split.first) / split.slope
        wide = np.minimum(mw - split.start, split.end - mw) > _NARROWEST_MW
        if not wide.any():
            return False
        self.pieces = old.split(at[wide], mw[wide])
        self.segment = np.concatenate([self.segment, self.segment[at[wide]]])
        return True
