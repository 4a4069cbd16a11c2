"""Makes factors relative to ERCOT's reference, the load.

Lambda is the mean of the LMPs, weighted by load. The weights are not published, and they drift through the
day, so they are fitted to lambda.
"""

from dataclasses import dataclass

import numpy as np

from rdpa.common.arrays import Floats, Indices
from rdpa.ercot.network.observations import Observations
from rdpa.ercot.network.spreads import Spreads

ELSEWHERE = 0.01  # the typical factor of load that no blend of the priced nodes stands for
_DRIFT_CHOICES = (0.0, *np.logspace(-3, -0.5, 6).tolist())  # as shares of the weights
_DRIFT_SECONDS = 6 * 3600.0


@dataclass(frozen=True)
class Reference:
    """Where each run's load is, against the spreads' base."""

    weights: Floats  # by run and node: the injections that have the same effect on flows as a MW of load
    elsewhere: Floats  # by run and constraint: the effect that those leave out

    def shifts(self, factors: Floats, stretch: Indices) -> Floats:
        """By run and constraint, what to add to every node's factor."""
        shifts = self.elsewhere.copy()
        for number, each in enumerate(factors):
            shifts[stretch == number] += self.weights[stretch == number] @ each.T
        return shifts


def reference_of(seen: Observations, spreads: Spreads, values: Floats, wavering: float) -> Reference:
    """`values` are the spreads with their gaps filled."""
    above_base = seen.system_lambda[spreads.runs] - spreads.base
    known, nodes = ~np.isnan(above_base), values.shape[1]
    spreads, values, above_base = spreads.take(known), values[known], above_base[known]
    steady = values @ values.T / nodes + ELSEWHERE**2 * spreads.products
    nearness = np.exp(-np.abs(np.subtract.outer(seen.times, seen.times[spreads.runs])) / _DRIFT_SECONDS)

    def covariance(drift: float) -> Floats:
        total: Floats = steady * (1 + drift**2 * nearness[spreads.runs]) + np.diag(spreads.noise(wavering))
        return total

    def cost(drift: float) -> float:
        lower = np.linalg.cholesky(covariance(drift))
        return float(np.log(lower.diagonal()).sum() + (np.linalg.solve(lower, above_base) ** 2).sum() / 2)

    drift = min(_DRIFT_CHOICES, key=cost)
    by_run = (1 + drift**2 * nearness) * np.linalg.solve(covariance(drift), above_base)
    return Reference(by_run @ values / nodes, ELSEWHERE**2 * by_run @ spreads.shadow_prices)
