"""Makes factors relative to ERCOT's reference, the load.

Lambda is the mean of the LMPs, weighted by load. The weights are not published, and they drift through the
day, so they are fitted to lambda.
"""

from dataclasses import dataclass

import numpy as np

from rdpa.common.arrays import Floats, Indices
from rdpa.ercot.network.fit.observations import Observations
from rdpa.ercot.network.fit.spreads import Spreads

UNPRICED_LOAD_SD = 0.01  # the SD of the part of load's factor that no combination of priced nodes gives
_DRIFT_CHOICES = (0.0, *np.logspace(-3, -0.5, 6).tolist())  # as shares of the weights
_DRIFT_SECONDS = 6 * 3600.0


@dataclass(frozen=True)
class LoadReference:
    """Each run's load, as injections relative to the spreads' base."""

    weights: Floats  # by run and node: the injections that have the same effect on flows as a MW of load
    residual: Floats  # by run and constraint: the part of that effect that the weights leave out

    def shifts(self, factors: Floats, stretch: Indices) -> Floats:
        """Returns what to add to every node's factor, by run and constraint."""
        shifts = self.residual.copy()
        for number, of_stretch in enumerate(factors):
            shifts[stretch == number] += self.weights[stretch == number] @ of_stretch.T
        return shifts


def fit_reference(day: Observations, spreads: Spreads, values: Floats, jitter: float) -> LoadReference:
    """Regresses lambda on `values`, the spreads with their gaps filled, at the likeliest rate of drift."""
    above_base = day.system_lambda[spreads.runs] - spreads.base
    known, nodes = ~np.isnan(above_base), values.shape[1]
    spreads, values, above_base = spreads.take(known), values[known], above_base[known]
    steady = values @ values.T / nodes + UNPRICED_LOAD_SD**2 * spreads.gram
    time_correlation = np.exp(-np.abs(np.subtract.outer(day.times, day.times[spreads.runs])) / _DRIFT_SECONDS)

    def covariance(drift: float) -> Floats:
        drifting: Floats = steady * (1 + drift**2 * time_correlation[spreads.runs])
        return drifting + np.diag(spreads.noise(jitter))

    def cost(drift: float) -> float:
        lower = np.linalg.cholesky(covariance(drift))
        return float(np.log(lower.diagonal()).sum() + (np.linalg.solve(lower, above_base) ** 2).sum() / 2)

    drift = min(_DRIFT_CHOICES, key=cost)
    by_run = (1 + drift**2 * time_correlation) * np.linalg.solve(covariance(drift), above_base)
    return LoadReference(by_run @ values / nodes, UNPRICED_LOAD_SD**2 * by_run @ spreads.shadow_prices)
