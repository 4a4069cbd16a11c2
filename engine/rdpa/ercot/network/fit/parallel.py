"""Merges parallel lines. Prices cannot separate their factors, which are in proportion to their flows."""

from dataclasses import replace

import numpy as np

from rdpa.common.arrays import Floats
from rdpa.ercot.network.fit.observations import Observations

_LEAST_FLOWS = 4  # distinct flows, since any two lines are in proportion while both sit at their limits
_LEAST_SWING_MW = 2.0
_ROUNDING_MW, _MISFIT_SHARE = 0.06, 0.005  # the share is of the flow's SD


def merge_parallel(day: Observations) -> tuple[Observations, Floats]:
    """Merges each parallel set into one constraint. Also returns the matrix from sets' factors to lines'."""
    count = day.flows.shape[1]
    shares, flows = np.eye(count), day.flows.copy()
    for later in range(count):
        for first in np.flatnonzero(shares.diagonal()[:later]).tolist():
            ratio = _flow_ratio(flows[:, first], flows[:, later]) or float(_are_identical(day, first, later))
            if ratio:
                shares[later] = ratio * shares[first]
                missing = np.isnan(flows[:, first])
                flows[missing, first] = flows[missing, later] / ratio
                break
    kept = shares.diagonal() > 0
    shares = shares[:, kept]
    return replace(day, shadow_prices=day.shadow_prices @ shares, flows=flows[:, kept]), shares


def _flow_ratio(first: Floats, second: Floats) -> float:
    """Returns the ratio of the second line's flows to the first's, or 0 if it is not constant."""
    both = ~np.isnan(first + second)
    if both.sum() < _LEAST_FLOWS:
        return 0.0
    first, second = first[both], second[both]
    if (swing := second.std()) < _LEAST_SWING_MW or len(np.unique(first)) < _LEAST_FLOWS:
        return 0.0
    ratio = float(first @ second / (first @ first))
    misfit = np.sqrt(((second - ratio * first) ** 2).mean())
    return ratio if ratio > 0 and misfit < _ROUNDING_MW + _MISFIT_SHARE * swing else 0.0


def _are_identical(day: Observations, first: int, second: int) -> bool:
    """Detects twin lines at their limits: equal flows, and a shadow price split evenly or all on one."""
    both = ~np.isnan(day.flows[:, first] + day.flows[:, second])
    flows, prices = (figure[:, [first, second]][both] for figure in (day.flows, day.shadow_prices))
    if len(np.unique(prices.sum(axis=1))) < _LEAST_FLOWS or np.ptp(flows, axis=1).max() > _ROUNDING_MW:
        return False
    return bool(((np.ptp(prices, axis=1) < 1e-4) | (prices.min(axis=1) == 0)).all())
