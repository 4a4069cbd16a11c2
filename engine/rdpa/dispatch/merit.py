"""The exact solution of a program whose only row is the power balance."""

from bisect import bisect_left

import numpy as np

from rdpa.common.arrays import Floats
from rdpa.dispatch.program import Point, Program
from rdpa.dispatch.segments import Segments

_ROUNDING_MW = 1e-9


def merit_order(program: Program) -> Point:
    """Meets the first row, a plain sum, at least cost. Any other row is ignored, and has no price."""
    summed = np.zeros(len(program.low), dtype=bool)
    summed[program.matrix.variable[program.matrix.row == 0]] = True
    offers = program.segments if summed.all() else program.segments.take(summed[program.segments.variable])
    needed = program.rhs[0] - program.low @ summed
    duals = np.zeros(len(program.rhs))
    duals[0] = _clearing_price(offers, needed, program.hair[0])
    return Point(program.low + offers.total(_fill(offers, needed, duals[0]), len(summed)), duals)


def _clearing_price(offers: Segments, needed: float, hair: float) -> float:
    """The hair picks the stretch of the supply curve; the price is read off it without the hair."""

    def supply(price: float) -> float:
        return float(offers.share_at(price) @ offers.width)

    kinks = np.sort(np.concatenate([offers.first, offers.last[offers.sloped]]))
    at = min(bisect_left(kinks, needed + hair + _ROUNDING_MW, key=supply), len(kinks) - 1)
    upper, lower = kinks.item(at), kinks.item(max(at - 1, 0))
    bottom = supply(lower)
    top = supply(upper) - offers.width[offers.last == upper] @ ~offers.sloped[offers.last == upper]
    if at == 0 or needed + hair + _ROUNDING_MW > top:
        return upper
    return float(lower + (upper - lower) * max(needed - bottom, 0) / (top - bottom))


def _fill(offers: Segments, needed: float, price: float) -> Floats:
    taken = offers.share_at(price) * offers.width
    tied = np.flatnonzero(offers.tied_at(price))
    if len(tied):
        taken[tied] = 0
        share = (needed - taken.sum()) / offers.width[tied].sum()
        taken[tied] = min(max(share, 0), 1) * offers.width[tied]
    return taken
