"""The disclosure's offers and bids, which are padded with zeros and rounded."""

import numpy as np

from rdpa.common.arrays import Flags, Floats
from rdpa.common.curves import Curves, starts_of
from rdpa.tables.typed.cells import Cells
from rdpa.tables.typed.points import read_points

# gridstatus rounds each point to the cent, so smaller differences mean nothing.
_ROUNDING = 0.0101


def point_columns(curve: str, *prefixes: str) -> dict[str, str]:
    return {f"{curve}.{part}#": " ".join(f"{p}{part}#" for p in prefixes) for part in ("mw", "price")}


def read_curves(cells: Cells, curve: str, direction: int) -> tuple[Curves, Flags]:
    """Reads curves that should rise (`direction` 1) or fall (-1), and flags the rows that do not."""
    curves = _without_padding(read_points(cells, curve), direction)
    wrong = np.zeros(len(curves), dtype=bool)
    mw, price = curves.mw.copy(), direction * curves.price
    follows = curves.row[1:] == curves.row[:-1]
    for values in (mw, price):
        while len(back := np.flatnonzero(follows & (values[1:] < values[:-1]))):
            wrong[curves.row[back[values[back] - values[back + 1] > _ROUNDING]]] = True
            values[back + 1] = values[back]
    return Curves(mw, direction * price, curves.starts), wrong


def _without_padding(curves: Curves, direction: int) -> Curves:
    """Drops the 0,0 points that pad old files' curves, but keeps the first if the curve could reach it."""
    zero = (curves.mw == 0) & (curves.price == 0)
    given = np.flatnonzero(curves.given)
    if not zero[curves.starts[1:][given] - 1].any():
        return curves
    position = np.arange(len(zero))
    last = np.maximum.reduceat(np.where(zero, -1, position), curves.starts[given])
    goes_on = (curves.mw[last] <= 0) & (direction * curves.price[last] <= 0)
    lone = curves.counts[given] == 1
    stops = np.zeros(len(curves), dtype=np.intp)
    stops[given] = np.where(last >= 0, last + 1 + goes_on, curves.starts[given] + lone)
    kept = position < stops[curves.row]
    counts = np.bincount(curves.row[kept], minlength=len(curves))
    return Curves(curves.mw[kept], curves.price[kept], starts_of(counts))


def lies_below(lower: Curves, upper: Curves) -> Flags:
    """Flags the rows where `lower` is under `upper` at some MW by more than rounding. Both must rise."""
    found = np.zeros(len(lower), dtype=bool)
    rows = np.flatnonzero(lower.given & upper.given & ~_have_same_points(lower, upper))
    if len(rows):
        lower, upper = lower.take(rows), upper.take(rows)
        found[rows[lower.row[lower.price < _prices_near(upper, lower, -_ROUNDING) - _ROUNDING]]] = True
        found[rows[upper.row[upper.price > _prices_near(lower, upper, _ROUNDING) + _ROUNDING]]] = True
    return found


def _have_same_points(a: Curves, b: Curves) -> Flags:
    """Flags the rows whose two curves are identical. Most are, and this is the quick way to see it."""
    same: Flags = a.counts == b.counts
    a, b = a.keep_rows(same), b.keep_rows(same)
    same[a.starts.searchsorted(np.flatnonzero((a.mw != b.mw) | (a.price != b.price)), "right") - 1] = False
    return same


def _prices_near(curves: Curves, points: Curves, shift: float) -> Floats:
    """Returns each curve's price at the MW of `points`, by one interpolation over all rows end to end."""
    first, last = curves.starts[:-1][points.row], (curves.starts[1:] - 1)[points.row]
    low, high, mw = curves.mw[curves.starts[:-1]], curves.last_mw(), points.mw + shift
    offsets = np.cumsum(high - low + 1) - high
    along = np.minimum(mw, curves.mw[last]) + offsets[points.row]
    prices = np.interp(along, curves.mw + offsets[curves.row], curves.price)
    return np.where(mw < curves.mw[first], curves.price[first], prices)
