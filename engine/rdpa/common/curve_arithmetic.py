"""Adds, bounds and compares columns of curves exactly, at every MW. Operands are as in `curves`."""

from typing import NamedTuple

import numpy as np

from rdpa.common.arrays import Flags, Floats, Indices
from rdpa.common.curves import (
    SAME_PRICE,
    Curves,
    Operand,
    as_column,
    as_curves,
    broadcast,
    row_count,
    starts_of,
)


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
    return total.keep_rows(~total.any_point(np.isnan(total.price)))


def same_rows(a: Curves, b: Curves) -> Flags:
    """Flags the rows where both curves are the same function of MW, or both are missing."""
    if a is b:
        return np.ones(len(a), dtype=bool)
    a, b = _broadcast_pair(a, b)
    both = a.given & b.given
    pair = _paired_prices(a.keep_rows(both), b.keep_rows(both))
    close = np.isclose(pair.a, pair.b, rtol=0, atol=SAME_PRICE).all(axis=0)
    same: Flags = a.given == b.given
    same[pair.row[~close]] = False
    return same


def _broadcast_pair(a: Curves, b: Curves) -> tuple[Curves, Curves]:
    rows = row_count(a, b)
    return broadcast(a, rows), broadcast(b, rows)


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
    below, has_point = curves.interpolate(row, passed[:-1], mw), passed[1:] > passed[:-1]
    return np.stack([below, np.where(has_point, curves.price[passed[1:] - 1], below)]), has_point


def _from_sides(rows: int, row: Indices, mw: Floats, sides: Floats) -> Curves:
    copies = 1 + (sides[0] != sides[1])
    price = sides[0].repeat(copies)
    price[copies.cumsum() - 1] = sides[1]
    return Curves(mw.repeat(copies), price, starts_of(np.bincount(row.repeat(copies), minlength=rows)))


def _envelope(first: Operand, second: Operand, pick: np.ufunc) -> Curves:
    if not isinstance(first, Curves):
        first, second = second, first
    rows = row_count(first, second)
    a = broadcast(as_curves(first), rows)
    if not isinstance(second, Curves):
        return _envelope_with_level(a, as_column(second, rows), pick)
    b = broadcast(second, rows)
    a, b = a.keep_rows(b.given), b.keep_rows(a.given)
    if len(b.mw) == np.count_nonzero(b.given):
        return _envelope_with_level(a, b.peak(), pick)
    if len(a.mw) == np.count_nonzero(a.given):
        return _envelope_with_level(b, a.peak(), pick)
    return _envelope_of_curves(a, b, pick)


def _envelope_with_level(curves: Curves, bound: Floats, pick: np.ufunc) -> Curves:
    if (result := curves.last_bounded.get(key := (pick, bound.tobytes()))) is None:
        result = _bounded(curves.keep_rows(~np.isnan(bound)), bound, pick)
        if result is not curves:
            curves.last_bounded.clear()
            curves.last_bounded[key] = result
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
