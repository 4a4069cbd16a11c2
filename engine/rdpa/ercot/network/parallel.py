"""Parallel lines, whose prices cannot be told apart but whose factors are in proportion to their flows."""

from dataclasses import replace

import numpy as np

from rdpa.common.arrays import Floats
from rdpa.ercot.network.observations import Observations

_LEAST_FLOWS = 4  # different ones: any two lines are in proportion while both sit at their limits
_LEAST_SWING_MW = 2.0
_ROUNDING_MW, _MISFIT_SHARE = 0.06, 0.005  # the second is of the swing


def merge_parallel(seen: Observations) -> tuple[Observations, Floats]:
    """The day with one constraint for each parallel set; and each constraint's share of each set."""
    count = seen.flows.shape[1]
    shares, flows = np.eye(count), seen.flows.copy()
    for later in range(count):
        for first in np.flatnonzero(shares.diagonal()[:later]).tolist():
            if ratio := _ratio(flows[:, first], flows[:, later]) or float(_are_twins(seen, first, later)):
                shares[later] = ratio * shares[first]
                flows[:, first] = np.where(
                    np.isnan(flows[:, first]), flows[:, later] / ratio, flows[:, first]
                )
                break
    kept = shares.diagonal() > 0
    return replace(seen, shadow_prices=seen.shadow_prices @ shares[:, kept], flows=flows[:, kept]), shares[
        :, kept
    ]


def _ratio(first: Floats, second: Floats) -> float:
    """Of the second's flows to the first's, or 0 if they do not keep one."""
    both = ~np.isnan(first + second)
    if both.sum() < _LEAST_FLOWS:
        return 0.0
    first, second = first[both], second[both]
    if (swing := second.std()) < _LEAST_SWING_MW or len(np.unique(first)) < _LEAST_FLOWS:
        return 0.0
    ratio = float(first @ second / (first @ first))
    misfit = np.sqrt(((second - ratio * first) ** 2).mean())
    return ratio if ratio > 0 and misfit < _ROUNDING_MW + _MISFIT_SHARE * swing else 0.0


def _are_twins(seen: Observations, first: int, second: int) -> bool:
    """Lines that never leave their limits, with one flow and a price that is shared evenly or not at all."""
    both = ~np.isnan(seen.flows[:, first] + seen.flows[:, second])
    flows, prices = (each[:, [first, second]][both] for each in (seen.flows, seen.shadow_prices))
    if len(np.unique(prices.sum(axis=1))) < _LEAST_FLOWS or np.ptp(flows, axis=1).max() > _ROUNDING_MW:
        return False
    return bool(((np.ptp(prices, axis=1) < 1e-4) | (prices.min(axis=1) == 0)).all())
