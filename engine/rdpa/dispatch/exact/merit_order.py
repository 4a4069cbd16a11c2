"""Solves exactly, by merit order, a program whose only row is the power balance."""

from bisect import bisect_left

import numpy as np

from rdpa.common.arrays import Floats
from rdpa.dispatch.model.program import ConvexProgram, PrimalDual
from rdpa.dispatch.model.segments import Segments

_ROUNDING_MW = 1e-9
_NEGLIGIBLE_MW = 1e-8
_FEW_SEGMENTS = 200
_USUAL_PRICES = (-256, 768)  # $/MWh; only speed depends on these


def merit_order(program: ConvexProgram) -> tuple[Floats, PrimalDual]:
    """Returns the price of the one row, which sums the variables, and a least-cost dispatch."""
    offers, needed = program.segments, program.rhs[0] - program.low.sum()
    price = unperturbed_price = clearing_price(offers, needed, program.perturbation[0])
    taken = _fill(offers, needed, price)
    if abs(needed - taken.sum()) > _NEGLIGIBLE_MW:
        # A kink lies within the perturbation, or a slope is so flat that the price's last digit moves MW.
        unperturbed_price = clearing_price(offers, needed, 0.0)
        taken = _fill(offers, needed, unperturbed_price)
        sliding = np.flatnonzero(offers.sloped & (taken > 0) & (taken < offers.width))
        mw_per_dollar = 1 / offers.slope[sliding]
        taken[sliding] += (needed - taken.sum()) * mw_per_dollar / mw_per_dollar.sum()
    mw = program.low + offers.total(taken, len(program.low))
    return np.array([price]), PrimalDual(mw, np.array([unperturbed_price]))


def clearing_price(offers: Segments, needed: float, perturbation: float) -> float:
    """Finds the price at which the offers give `needed` MW. Only offers near a rough estimate are sorted."""
    if len(offers) > _FEW_SEGMENTS:
        dollars = (offers.mean_price.clip(*_USUAL_PRICES) - _USUAL_PRICES[0]).astype(np.intp)
        rough = np.bincount(dollars, offers.width).cumsum().searchsorted(needed) + _USUAL_PRICES[0] + 0.5
        for reach in (1, 8, 64):
            cheap = offers.last < rough - reach
            near = offers.take(np.flatnonzero(~cheap & (offers.first <= rough + reach)))
            rest = needed - float((offers.width * cheap).sum())
            if 0 <= rest + perturbation < near.width.sum() - perturbation:
                price = _exact_price(near, rest, perturbation)
                if abs(price - rough) < reach:
                    return price
    return _exact_price(offers, needed, perturbation)


def _exact_price(offers: Segments, needed: float, perturbation: float) -> float:
    """Reads the price at `needed` MW off the supply curve. The perturbation only picks which piece."""

    def supply(price: float) -> float:
        return float(offers.share_at(price) @ offers.width)

    kinks, sought = np.sort(np.concatenate([offers.first, offers.last])), needed + perturbation + _ROUNDING_MW
    at = min(bisect_left(kinks, sought, key=supply), len(kinks) - 1)
    upper, lower = float(kinks[at]), float(kinks[max(at - 1, 0)])
    bottom = supply(lower)
    top = supply(upper) - offers.width @ ((offers.last == upper) & ~offers.sloped)
    if at == 0 or sought > top:
        return upper
    return float(lower + (upper - lower) * max(needed - bottom, 0) / (top - bottom))


def _fill(offers: Segments, needed: float, price: float) -> Floats:
    """Returns the MW taken from each offer at the price. Tied offers share what is left."""
    taken = offers.share_at(price) * offers.width
    tied = np.flatnonzero(offers.tied_at(price))
    if len(tied):
        taken[tied] = 0
        share = (needed - taken.sum()) / offers.width[tied].sum()
        taken[tied] = min(max(share, 0), 1) * offers.width[tied]
    return taken
