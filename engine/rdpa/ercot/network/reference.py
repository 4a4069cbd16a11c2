"""Makes factors relative to ERCOT's reference, the load.

Lambda is the mean of the LMPs, weighted by load. The weights are not published, and they drift through the day,
so they are fitted to lambda.
"""

import numpy as np

from rdpa.common.arrays import Floats, Indices
from rdpa.ercot.network.observations import Observations
from rdpa.ercot.network.spreads import Spreads

_DRIFT_CHOICES = (0.0, *np.logspace(-3, -0.5, 6).tolist())  # as shares of the weights
_DRIFT_SECONDS = 6 * 3600.0
_ELSEWHERE = 0.01  # the typical factor of load that no blend of the priced nodes stands for


def shifts_to_load(
    seen: Observations, spreads: Spreads, factors: Floats, stretch: Indices, wavering: float
) -> Floats:
    """By run and constraint, what to add to every node's factor."""
    above_base = seen.system_lambda[spreads.runs] - spreads.base
    spreads, above_base = spreads.take(~np.isnan(above_base)), above_base[~np.isnan(above_base)]
    prices, nodes = spreads.shadow_prices, factors.shape[2]
    fitted = np.zeros((len(spreads), nodes))
    for number, each in enumerate(factors):
        fitted[stretch[spreads.runs] == number] = prices[stretch[spreads.runs] == number] @ each
    steady = fitted @ fitted.T / nodes + _ELSEWHERE**2 * spreads.products
    nearness = np.exp(-np.abs(np.subtract.outer(seen.times, seen.times[spreads.runs])) / _DRIFT_SECONDS)

    def covariance(drift: float) -> Floats:
        return steady * (1 + drift**2 * nearness[spreads.runs]) + np.diag(spreads.noise(wavering))

    def cost(drift: float) -> float:
        lower = np.linalg.cholesky(covariance(drift))
        return float(np.log(lower.diagonal()).sum() + (np.linalg.solve(lower, above_base) ** 2).sum() / 2)

    drift = min(_DRIFT_CHOICES, key=cost)
    by_run = (1 + drift**2 * nearness) * np.linalg.solve(covariance(drift), above_base)
    weights, shifts = by_run @ fitted / nodes, _ELSEWHERE**2 * by_run @ prices
    for number, each in enumerate(factors):
        shifts[stretch == number] += weights[stretch == number] @ each.T
    return shifts
