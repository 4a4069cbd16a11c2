"""Columns of piecewise-linear price curves, and ways to read, cut and join them.

A curve is straight between its points and flat beyond both ends; a repeated MW is a vertical step.
A row with no points is missing, and a missing or NaN operand gives a missing row.
An operand that is one number, or has one row, applies to every row.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, TypeAlias

import numpy as np

from rdpa.common.arrays import Flags, Floats, Indices

SAME_PRICE = 1e-9


@dataclass(frozen=True, eq=False)
class Curves:
    """Row i holds the points from starts[i] up to starts[i + 1], in order of MW."""

    mw: Floats
    price: Floats
    starts: Indices

    @classmethod
    def missing(cls, rows: int) -> "Curves":
        return cls(np.empty(0), np.empty(0), np.zeros(rows + 1, dtype=np.intp))

    @classmethod
    def from_points(cls, rows: Sequence[Sequence[Sequence[float]]]) -> "Curves":
        if not rows:
            return cls.missing(0)
        mw, price = np.array([point for row in rows for point in row], dtype=float).reshape(-1, 2).T.copy()
        return cls(mw, price, starts_of(np.array([len(row) for row in rows], dtype=np.intp)))

    @classmethod
    def flat(cls, prices: Floats | float) -> "Curves":
        column = np.asarray(prices, dtype=float).reshape(-1)
        given = ~np.isnan(column)
        return cls(np.zeros(np.count_nonzero(given)), column[given], starts_of(given))

    @classmethod
    def concat(cls, parts: Sequence["Curves"]) -> "Curves":
        if not parts:
            return cls.missing(0)
        mw = np.concatenate([part.mw for part in parts])
        price = np.concatenate([part.price for part in parts])
        return cls(mw, price, starts_of(np.concatenate([part.counts for part in parts])))

    def __len__(self) -> int:
        return len(self.starts) - 1

    @cached_property
    def counts(self) -> Indices:
        return self.starts[1:] - self.starts[:-1]

    @cached_property
    def given(self) -> Flags:
        return self.counts > 0

    @cached_property
    def row(self) -> Indices:
        """The row that each point belongs to."""
        return np.arange(len(self)).repeat(self.counts)

    @cached_property
    def is_finite(self) -> Flags:
        """The rows that are given, and whose prices are all finite."""
        finite = np.isfinite(self.price)
        return self.given if finite.all() else self.given & ~self.any_point(~finite)

    @cached_property
    def last_bounded(self) -> dict[tuple[np.ufunc, bytes], "Curves"]:
        """Caches the last bound that changed these curves, since a run's solves mostly share one floor."""
        return {}

    def points(self, row: int) -> list[tuple[float, float]]:
        span = slice(self.starts[row], self.starts[row + 1])
        return list(zip(self.mw[span].tolist(), self.price[span].tolist(), strict=True))

    def take(self, rows: Indices | Sequence[int]) -> "Curves":
        rows = np.asarray(rows, dtype=np.intp)
        return self._gather(self.starts[:-1][rows], self.counts[rows])

    def affine(self, scale: Floats | float, shift: Floats | float) -> "Curves":
        """Multiplies each price by `scale` and then adds `shift`."""
        rows = row_count(self, scale, shift)
        scale, shift = as_column(scale, rows), as_column(shift, rows)
        curves = broadcast(self, rows).keep_rows(~(np.isnan(scale) | np.isnan(shift)))
        with np.errstate(invalid="ignore", over="ignore"):
            return curves._with_prices(curves.price * scale[curves.row] + shift[curves.row])

    def price_at(self, mw: Floats | float, side: Literal["above", "below"] = "above") -> Floats:
        """Returns the price at `mw`. At a vertical step, "above" gives the price of the next MW."""
        rows = row_count(self, mw)
        curves, mw = broadcast(self, rows), as_column(mw, rows)
        passed = curves.mw <= mw[curves.row] if side == "above" else curves.mw < mw[curves.row]
        following = curves.starts[:-1] + np.bincount(curves.row[passed], minlength=rows)
        known = np.flatnonzero(curves.given & ~np.isnan(mw))
        prices = np.full(rows, np.nan)
        prices[known] = curves.interpolate(known, following[known], mw[known])
        return prices

    def area(self, start: Floats | float, end: Floats | float) -> Floats:
        """Integrates price over MW, from `start` to `end`."""
        rows = row_count(self, start, end)
        curves, start, end = broadcast(self, rows), as_column(start, rows), as_column(end, rows)
        low, high = np.minimum(start, end), np.maximum(start, end)
        inside = (curves.mw > low[curves.row]) & (curves.mw < high[curves.row])
        every = np.arange(rows)
        cut = _from_unsorted(
            rows,
            np.concatenate([every, curves.row[inside], every]),
            np.concatenate([low, curves.mw[inside], high]),
            np.concatenate([curves.price_at(low), curves.price[inside], curves.price_at(high, "below")]),
        )
        strips = np.diff(cut.mw) * (cut.price[1:] + cut.price[:-1]) / 2
        same_row = cut.row[1:] == cut.row[:-1]
        total = np.bincount(cut.row[1:][same_row], strips[same_row], rows)
        return np.where(start == end, 0.0, np.where(end < start, -total, total))

    def peak(self) -> Floats:
        peaks = np.full(len(self), np.nan)
        peaks[self.given] = np.maximum.reduceat(self.price, self.starts[:-1][self.given])
        return peaks

    def last_mw(self) -> Floats:
        last = np.full(len(self), np.nan)
        last[self.given] = self.mw[self.starts[1:][self.given] - 1]
        return last

    @cached_property
    def rises(self) -> Flags:
        return self._any_step(self.price[1:] > self.price[:-1] + SAME_PRICE)

    @cached_property
    def falls(self) -> Flags:
        return self._any_step(self.price[1:] < self.price[:-1] - SAME_PRICE)

    def _any_step(self, steps: Flags) -> Flags:
        found = np.zeros(len(self), dtype=bool)
        after = steps.nonzero()[0] + 1
        rows = self.row[after]
        found[rows[after > self.starts[rows]]] = True
        return found

    def _gather(self, first: Indices, counts: Indices) -> "Curves":
        starts = starts_of(counts)
        points = (first - starts[:-1]).repeat(counts) + np.arange(starts[-1])
        return Curves(self.mw[points], self.price[points], starts)

    def keep_rows(self, rows: Flags) -> "Curves":
        """Returns a copy in which every row that is not flagged is missing."""
        return self._gather(self.starts[:-1], self.counts * rows) if (self.given & ~rows).any() else self

    def _with_prices(self, price: Floats) -> "Curves":
        if (price == self.price).all():
            return self
        return Curves(self.mw, price, self.starts).keep_rows(~self.any_point(np.isnan(price)))

    def any_point(self, points: Flags) -> Flags:
        return np.bincount(self.row[points], minlength=len(self)) > 0

    def interpolate(self, row: Indices, following: Indices, mw: Floats) -> Floats:
        """Interpolates between point `following` and the point before it. The result is exact at both."""
        left = np.maximum(following - 1, self.starts[row])
        right = np.minimum(following, self.starts[row + 1] - 1)
        mw0, mw1, price0, price1 = self.mw[left], self.mw[right], self.price[left], self.price[right]
        with np.errstate(invalid="ignore", divide="ignore"):
            between = price0 + (price1 - price0) * ((mw - mw0) / (mw1 - mw0))
        return np.where((price0 == price1) | (mw == mw1), price1, between)


Operand: TypeAlias = Curves | Floats | float


def where(mask: Flags | bool, a: Operand, b: Operand) -> Curves:
    """Takes each row from `a` where `mask` is set, else from `b`. The side not chosen may be missing."""
    rows = row_count(mask, a, b)
    chosen = np.broadcast_to(mask, rows)
    if chosen.all() or not chosen.any():
        return broadcast(as_curves(a if chosen.all() else b), rows)
    a, b = as_curves(a), as_curves(b)
    if a is b:
        return broadcast(a, rows)
    first = np.where(chosen, a.starts[:-1], b.starts[:-1] + len(a.mw))
    return Curves.concat([a, b])._gather(first, np.where(chosen, a.counts, b.counts))


def splice(below: Operand, at_mw: Floats | float, above: Operand) -> Curves:
    """Joins `below`, up to `at_mw`, to `above`, from there on, with a vertical step."""
    rows = row_count(below, at_mw, above)
    a, b, at = broadcast(as_curves(below), rows), broadcast(as_curves(above), rows), as_column(at_mw, rows)
    known = a.given & b.given & ~np.isnan(at)
    a, b = a.keep_rows(known), b.keep_rows(known)
    joint = np.flatnonzero(known & np.isfinite(at))
    low, high = a.mw < at[a.row], b.mw > at[b.row]
    row = np.concatenate([a.row[low], joint, joint, b.row[high]])
    mw = np.concatenate([a.mw[low], at[joint], at[joint], b.mw[high]])
    step = [a.price_at(at, "below")[joint], b.price_at(at)[joint]]
    return _from_unsorted(rows, row, mw, np.concatenate([a.price[low], *step, b.price[high]]))


def line(mw0: Floats | float, price0: Floats | float, mw1: Floats | float, price1: Floats | float) -> Curves:
    """Makes the curve through two points, which may be given in either order."""
    rows = row_count(mw0, price0, mw1, price1)
    ends = np.stack([as_column(value, rows) for value in (mw0, price0, mw1, price1)], axis=1)
    given = ~np.isnan(ends).any(axis=1)
    ends = np.where(ends[:, [0]] > ends[:, [2]], ends[:, [2, 3, 0, 1]], ends)[given]
    return Curves(ends[:, 0::2].flatten(), ends[:, 1::2].flatten(), starts_of(np.where(given, 2, 0)))


def _from_unsorted(rows: int, row: Indices, mw: Floats, price: Floats) -> Curves:
    order = row.argsort(kind="stable")
    return Curves(mw[order], price[order], starts_of(np.bincount(row, minlength=rows)))


def starts_of(counts: Indices | Flags) -> Indices:
    """Returns where each row starts, and then where the last one ends, for rows of these lengths."""
    starts = np.zeros(len(counts) + 1, dtype=np.intp)
    counts.cumsum(out=starts[1:])
    return starts


def row_count(*operands: Operand | Flags) -> int:
    sizes = (len(operand) if isinstance(operand, Curves) else np.size(operand) for operand in operands)
    return next((size for size in sizes if size != 1), 1)


def as_column(value: Floats | float, rows: int) -> Floats:
    column = np.asarray(value, dtype=float)
    return column if column.shape == (rows,) else np.full(rows, column)


def as_curves(operand: Operand) -> Curves:
    return operand if isinstance(operand, Curves) else Curves.flat(operand)


def broadcast(curves: Curves, rows: int) -> Curves:
    return curves if len(curves) == rows else curves.take(np.zeros(rows, dtype=np.intp))
