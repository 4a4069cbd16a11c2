"""Marginal cost curves, cut into the straight pieces that lie within each variable's limits."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from rdpa.common.arrays import Flags, Floats, Indices
from rdpa.common.curves import Curves

TIED_PRICE = 1e-7  # $/MWh: offers this close are tied
_FLAT_RISE = 1e-6  # a piece that rises less counts as flat, since its price cannot determine its MW


@dataclass(frozen=True, eq=False)
class Segments:
    """Piece i of `variable[i]` runs from `start` to `end` MW, its price rising from `first` to `last`."""

    variable: Indices
    start: Floats
    end: Floats
    first: Floats
    last: Floats

    @classmethod
    def of(cls, curves: Curves, low: Floats, high: Floats) -> "Segments":
        """Cuts out each row's pieces between its `low` and `high`. A missing row has none."""
        rows = np.flatnonzero(curves.given & (high > low))
        heads, tails = curves.starts[rows], curves.starts[rows + 1] - 1
        mw, price = curves.mw, curves.price
        before = cls.flat(rows, low[rows], np.minimum(mw[heads], high[rows]), price[heads])
        after = cls.flat(rows, np.maximum(mw[tails], low[rows]), high[rows], price[tails])
        return cls.concat([before, _between_points(curves, low, high), after])

    @classmethod
    def flat(cls, variable: Indices, start: Floats, end: Floats, price: Floats) -> "Segments":
        wide = np.flatnonzero(end > start)
        return cls(variable[wide], start[wide], end[wide], price[wide], price[wide])

    @classmethod
    def concat(cls, parts: Sequence["Segments"]) -> "Segments":
        variable = np.concatenate([part.variable for part in parts])
        return cls(variable, *map(np.concatenate, zip(*(part.numbers for part in parts), strict=True)))

    def __len__(self) -> int:
        return len(self.variable)

    @property
    def numbers(self) -> tuple[Floats, Floats, Floats, Floats]:
        return self.start, self.end, self.first, self.last

    @cached_property
    def width(self) -> Floats:
        return self.end - self.start

    @cached_property
    def sloped(self) -> Flags:
        return self.last > self.first

    @cached_property
    def slope(self) -> Floats:
        return (self.last - self.first) / self.width

    @cached_property
    def mean_price(self) -> Floats:
        return (self.first + self.last) / 2

    @cached_property
    def _per_dollar(self) -> Floats:
        return 1 / np.maximum(self.last - self.first, 1e-100)

    def take(self, which: Indices | Flags | slice) -> "Segments":
        return Segments(self.variable[which], *(column[which] for column in self.numbers))

    def split(self, which: Indices, mw: Floats) -> "Segments":
        """Ends these pieces at `mw`, and adds what is left of them after all the others."""
        price = self.first[which] + self.slope[which] * (mw - self.start[which])
        rest = Segments(self.variable[which], mw, self.end[which], price, self.last[which])
        pieces = Segments.concat([self, rest])
        pieces.end[which], pieces.last[which] = mw, price
        return pieces

    def negated(self, variables: Flags) -> "Segments":
        """Reverses the sign of these variables' MW, which turns a bid to buy into an offer to sell."""
        turn = np.flatnonzero(variables[self.variable])
        start, end, first, last = (column.copy() for column in self.numbers)
        start[turn], end[turn] = -self.end[turn], -self.start[turn]
        first[turn], last[turn] = self.last[turn], self.first[turn]
        return Segments(self.variable, start, end, first, last)

    def share_at(self, price: Floats | float) -> Floats:
        """Returns the share of each piece that costs no more than `price`."""
        share = price - self.last
        share *= self._per_dollar
        share += 1
        return np.minimum(np.maximum(share, 0, out=share), 1, out=share)

    def tied_at(self, price: Floats | float) -> Flags:
        return ~self.sloped & (np.abs(self.first - price) <= TIED_PRICE)

    def total(self, mw: Floats, variables: int) -> Floats:
        """Sums `mw` over the pieces of each variable."""
        return np.bincount(self.variable, mw, variables).astype(float, copy=False)


def _between_points(curves: Curves, low: Floats, high: Floats) -> Segments:
    mw, price, row = curves.mw, curves.price, curves.row
    start = np.maximum(mw, low.repeat(curves.counts))[:-1]
    end = np.minimum(mw, high.repeat(curves.counts))[1:]
    at = np.flatnonzero((end > start) & (row[1:] == row[:-1]))
    start, end, mw0, mw1, price0, price1 = start[at], end[at], mw[at], mw[at + 1], price[at], price[at + 1]
    slope = (price1 - price0) / (mw1 - mw0)
    first, last = price0 + slope * (start - mw0), price1 - slope * (mw1 - end)
    return Segments(row[at], start, end, first, np.where(np.abs(last - first) > _FLAT_RISE, last, first))
