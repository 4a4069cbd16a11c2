"""Columns of piecewise-linear price curves, and exact arithmetic on them.

A curve is straight between its points and flat beyond both ends; a repeated MW is a vertical step.
A row with no points is missing, and a missing or NaN operand gives a missing row.
An operand that is one number, or has one row, applies to every row.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple, TypeAlias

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
        return self.given if finite.all() else self.given & ~self._any_point(~finite)

    @cached_property
    def _last_bounded(self) -> dict[tuple[np.ufunc, bytes], "Curves"]:
        """Caches the last bound that changed these curves, since a run's solves mostly share one floor."""
        return {}

    def points(self, row: int) -> list[tuple[float, float]]:
        span = slice(self.starts[row], self.starts[row + 1])
        return list(zip(self.mw[span].tolist(), self.price[span].tolist(), strict=True))

    def take(self, rows: Indices | Sequence[int]) -> "Curves":
        rows = np.asarray(rows, dtype=np.intp)
        return self._gather(self.starts[:-1][rows], self.counts[rows])

    def same_rows(self, other: "Curves") -> Flags:
        """Flags the rows where both curves are the same function of MW, or both are missing."""
        if self is other:
            return np.ones(len(self), dtype=bool)
        a, b = _broadcast_pair(self, other)
        both = a.given & b.given
        pair = _paired_prices(a.keep_rows(both), b.keep_rows(both))
        close = np.isclose(pair.a, pair.b, rtol=0, atol=SAME_PRICE).all(axis=0)
        same: Flags = a.given == b.given
        same[pair.row[~close]] = False
        return same

    def affine(self, scale: Floats | float, shift: Floats | float) -> "Curves":
        """Multiplies each price by `scale` and then adds `shift`."""
        rows = _row_count(self, scale, shift)
        scale, shift = _column(scale, rows), _column(shift, rows)
        curves = _broadcast(self, rows).keep_rows(~(np.isnan(scale) | np.isnan(shift)))
        with np.errstate(invalid="ignore", over="ignore"):
            return curves._with_prices(curves.price * scale[curves.row] + shift[curves.row])

    def price_at(self, mw: Floats | float, side: Literal["above", "below"] = "above") -> Floats:
        """Returns the price at `mw`. At a vertical step, "above" gives the price of the next MW."""
        rows = _row_count(self, mw)
        curves, mw = _broadcast(self, rows), _column(mw, rows)
        passed = curves.mw <= mw[curves.row] if side == "above" else curves.mw < mw[curves.row]
        following = curves.starts[:-1] + np.bincount(curves.row[passed], minlength=rows)
        known = np.flatnonzero(curves.given & ~np.isnan(mw))
        prices = np.full(rows, np.nan)
        prices[known] = curves._interpolate(known, following[known], mw[known])
        return prices

    def area(self, start: Floats | float, end: Floats | float) -> Floats:
        """Integrates price over MW, from `start` to `end`."""
        rows = _row_count(self, start, end)
        curves, start, end = _broadcast(self, rows), _column(start, rows), _column(end, rows)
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
        return Curves(self.mw, price, self.starts).keep_rows(~self._any_point(np.isnan(price)))

    def _any_point(self, points: Flags) -> Flags:
        return np.bincount(self.row[points], minlength=len(self)) > 0

    def _interpolate(self, row: Indices, following: Indices, mw: Floats) -> Floats:
        """Interpolates between point `following` and the point before it. The result is exact at both."""
        left = np.maximum(following - 1, self.starts[row])
        right = np.minimum(following, self.starts[row + 1] - 1)
        mw0, mw1, price0, price1 = self.mw[left], self.mw[right], self.price[left], self.price[right]
        with np.errstate(invalid="ignore", divide="ignore"):
            between = price0 + (price1 - price0) * ((mw - mw0) / (mw1 - mw0))
        return np.where((price0 == price1) | (mw == mw1), price1, between)


Operand: TypeAlias = Curves | Floats | float


def maximum(a: Operand, b: Operand) -> Curves:
    return _envelope(a, b, np.maximum)


def minimum(a: Operand, b: Operand) -> Curves:
    return _envelope(a, b, np.minimum)


def add(a: Operand, b: Operand) -> Curves:
    if not isinstance(b, Curves):
        return as_curves(a).affine(1.0, b)
    if not isinstance(a, Curves):
        return b.affine(1.0, a)
    a, b = _broadcast_pair(a, b)
    pair = _paired_prices(a.keep_rows(b.given), b.keep_rows(a.given))
    with np.errstate(invalid="ignore"):
        total = _from_sides(len(a), pair.row, pair.mw, pair.a + pair.b)
    return total.keep_rows(~total._any_point(np.isnan(total.price)))


def where(mask: Flags | bool, a: Operand, b: Operand) -> Curves:
    """Takes each row from `a` where `mask` is set, else from `b`. The side not chosen may be missing."""
    rows = _row_count(mask, a, b)
    chosen = np.broadcast_to(mask, rows)
    if chosen.all() or not chosen.any():
        return _broadcast(as_curves(a if chosen.all() else b), rows)
    a, b = as_curves(a), as_curves(b)
    if a is b:
        return _broadcast(a, rows)
    first = np.where(chosen, a.starts[:-1], b.starts[:-1] + len(a.mw))
    return Curves.concat([a, b])._gather(first, np.where(chosen, a.counts, b.counts))


def splice(below: Operand, at_mw: Floats | float, above: Operand) -> Curves:
    """Joins `below`, up to `at_mw`, to `above`, from there on, with a vertical step."""
    rows = _row_count(below, at_mw, above)
    a, b, at = _broadcast(as_curves(below), rows), _broadcast(as_curves(above), rows), _column(at_mw, rows)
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
    rows = _row_count(mw0, price0, mw1, price1)
    ends = np.stack([_column(value, rows) for value in (mw0, price0, mw1, price1)], axis=1)
    given = ~np.isnan(ends).any(axis=1)
    ends = np.where(ends[:, [0]] > ends[:, [2]], ends[:, [2, 3, 0, 1]], ends)[given]
    return Curves(ends[:, 0::2].flatten(), ends[:, 1::2].flatten(), starts_of(np.where(given, 2, 0)))


class _PairedPrices(NamedTuple):
    """The prices of columns `a` and `b` at each MW where either has a point, as [just below, just above]."""

    row: Indices
    mw: Floats
    a: Floats
    b: Floats
    a_has_point: Flags
    b_has_point: Flags


def _paired_prices(a: Curves, b: Curves) -> _PairedPrices:
    # Complex numbers sort by real part, then imaginary: by row, then MW, with no rounding.
    keys = np.empty(len(a.mw) + len(b.mw), dtype=complex)
    keys.real, keys.imag = np.concatenate([a.row, b.row]), np.concatenate([a.mw, b.mw])
    order = keys.argsort(kind="stable")
    keys = keys[order]
    new = np.ones(len(keys) + 1, dtype=bool)
    new[1:-1] = keys[1:] != keys[:-1]
    edges = np.flatnonzero(new)
    row, mw = keys.real[edges[:-1]].astype(np.intp), keys.imag[edges[:-1]]
    passed_a = starts_of(order < len(a.mw))[edges]
    (a_sides, a_has), (b_sides, b_has) = _sides(a, row, mw, passed_a), _sides(b, row, mw, edges - passed_a)
    return _PairedPrices(row, mw, a_sides, b_sides, a_has, b_has)


def _sides(curves: Curves, row: Indices, mw: Floats, passed: Indices) -> tuple[Floats, Flags]:
    below, has_point = curves._interpolate(row, passed[:-1], mw), passed[1:] > passed[:-1]
    return np.stack([below, np.where(has_point, curves.price[passed[1:] - 1], below)]), has_point


def _from_sides(rows: int, row: Indices, mw: Floats, sides: Floats) -> Curves:
    copies = 1 + (sides[0] != sides[1])
    price = sides[0].repeat(copies)
    price[copies.cumsum() - 1] = sides[1]
    return Curves(mw.repeat(copies), price, starts_of(np.bincount(row.repeat(copies), minlength=rows)))


def _from_unsorted(rows: int, row: Indices, mw: Floats, price: Floats) -> Curves:
    order = row.argsort(kind="stable")
    return Curves(mw[order], price[order], starts_of(np.bincount(row, minlength=rows)))


def _envelope(first: Operand, second: Operand, pick: np.ufunc) -> Curves:
    if not isinstance(first, Curves):
        first, second = second, first
    rows = _row_count(first, second)
    a = _broadcast(as_curves(first), rows)
    if not isinstance(second, Curves):
        return _envelope_with_level(a, _column(second, rows), pick)
    b = _broadcast(second, rows)
    a, b = a.keep_rows(b.given), b.keep_rows(a.given)
    if len(b.mw) == np.count_nonzero(b.given):
        return _envelope_with_level(a, b.peak(), pick)
    if len(a.mw) == np.count_nonzero(a.given):
        return _envelope_with_level(b, a.peak(), pick)
    return _envelope_of_curves(a, b, pick)


def _envelope_with_level(curves: Curves, bound: Floats, pick: np.ufunc) -> Curves:
    if (result := curves._last_bounded.get(key := (pick, bound.tobytes()))) is None:
        result = _bounded(curves.keep_rows(~np.isnan(bound)), bound, pick)
        if result is not curves:
            curves._last_bounded.clear()
            curves._last_bounded[key] = result
    return result


def _bounded(curves: Curves, bound: Floats, pick: np.ufunc) -> Curves:
    level = bound[curves.row]
    price = pick(curves.price, level)
    if (price == curves.price).all():
        return curves
    with np.errstate(invalid="ignore"):
        gap = curves.price - level
        at, share = _crossings(curves.row, gap, gap)
    # Each crossing is a new point, after point `at`.
    new = at + np.arange(1, len(at) + 1)
    is_old = np.ones(len(price) + len(at), dtype=bool)
    is_old[new] = False
    all_mw, all_prices = np.empty(len(is_old)), np.empty(len(is_old))
    all_mw[is_old], all_mw[new] = curves.mw, _between(curves.mw, at, share)
    all_prices[is_old], all_prices[new] = price, level[at]
    return Curves(all_mw, all_prices, curves.starts + at.searchsorted(curves.starts))


def _envelope_of_curves(a: Curves, b: Curves, pick: np.ufunc) -> Curves:
    pair = _paired_prices(a, b)
    best = pick(pair.a, pair.b)
    a_wins, b_wins = best == pair.a, best == pair.b
    if a_wins.all():
        return a
    with np.errstate(invalid="ignore"):
        at, share = _crossings(pair.row, *(pair.a - pair.b))
    # Read the crossing off the flatter curve, so that a flat one keeps its exact price.
    rise_a, rise_b = pair.a[0, at + 1] - pair.a[1, at], pair.b[0, at + 1] - pair.b[1, at]
    met = np.where(abs(rise_a) < abs(rise_b), pair.a[1, at] + share * rise_a, pair.b[1, at] + share * rise_b)
    keep = (pair.a_has_point & a_wins.any(axis=0)) | (pair.b_has_point & b_wins.any(axis=0))
    keep[:-1] |= pair.row[:-1] != pair.row[1:]
    keep[-1] = True
    kept = np.flatnonzero(keep)
    places = kept.searchsorted(at, side="right")
    row = np.insert(pair.row[kept], places, pair.row[at])
    mw = np.insert(pair.mw[kept], places, _between(pair.mw, at, share))
    return _from_sides(len(a), row, mw, np.insert(best[:, kept], places, met, axis=1))


def _crossings(row: Indices, gap_below: Floats, gap_above: Floats) -> tuple[Indices, Floats]:
    """Finds the points after which a gap changes sign, and how far toward the next point it does so."""
    at = np.flatnonzero((gap_above[:-1] * gap_below[1:] < 0) & (row[:-1] == row[1:]))
    before = gap_above[at]
    return at, np.fmax(before / (before - gap_below[at + 1]), 0.0)  # 0 if the gap was infinite


def _between(mw: Floats, at: Indices, share: Floats) -> Floats:
    return np.minimum(mw[at] + share * (mw[at + 1] - mw[at]), mw[at + 1])


def starts_of(counts: Indices | Flags) -> Indices:
    """Returns where each row starts, and then where the last one ends, for rows of these lengths."""
    starts = np.zeros(len(counts) + 1, dtype=np.intp)
    counts.cumsum(out=starts[1:])
    return starts


def _row_count(*operands: Operand | Flags) -> int:
    sizes = (len(operand) if isinstance(operand, Curves) else np.size(operand) for operand in operands)
    return next((size for size in sizes if size != 1), 1)


def _column(value: Floats | float, rows: int) -> Floats:
    column = np.asarray(value, dtype=float)
    return column if column.shape == (rows,) else np.full(rows, column)


def as_curves(operand: Operand) -> Curves:
    return operand if isinstance(operand, Curves) else Curves.flat(operand)


def _broadcast(curves: Curves, rows: int) -> Curves:
    return curves if len(curves) == rows else curves.take(np.zeros(rows, dtype=np.intp))


def _broadcast_pair(a: Curves, b: Curves) -> tuple[Curves, Curves]:
    rows = _row_count(a, b)
    return _broadcast(a, rows), _broadcast(b, rows)
