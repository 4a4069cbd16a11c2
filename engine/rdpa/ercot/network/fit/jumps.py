"""Updates the fit from the jumps in flow at a change of grid.

When a line goes out, each flow jumps by its constraint's multiple times the MW that the line carried.
"""

from dataclasses import dataclass

import numpy as np

from rdpa.common.arrays import Floats, Indices

_CARRIED_SD = 1e4  # MW for a multiple of 1, in a pattern whose root mean square is 1
_MISFIT_CHOICES = (0.002, 0.02, 0.1, 0.5, 2.0)  # as shares of the typical jump
_ROUNDS = 4


@dataclass(frozen=True)
class FlowJumps:
    """The jumps in flow at one change of grid, for the constraints that are listed on both sides of it."""

    mw: Floats  # beyond what Base Points explain, with every multiple at 0
    variance: Floats
    design: Floats  # by jump and multiple: what the moves in Base Points add
    multiples: Indices  # by jump and pattern: the index of its multiple


def update_with_jumps(multiples: Floats, covariance: Floats, jumps: FlowJumps) -> tuple[Floats, Floats]:
    """Updates the multiples and their covariance, with the likeliest allowance for misfit."""
    trials = (_kalman_update(multiples, covariance, jumps, share) for share in _MISFIT_CHOICES)
    _, updated, gain, cross = min(trials, key=lambda trial: trial[0])
    return updated, covariance - gain @ cross


def _kalman_update(
    multiples: Floats, covariance: Floats, jumps: FlowJumps, share: float
) -> tuple[float, Floats, Floats, Floats]:
    """Makes a Kalman update, iterated by Gauss-Newton since the MW that the line carried are unknown too.

    Returns -2 log likelihood, the new multiples, the gain, and the jumps' covariance with the multiples.
    """
    noise = np.diag(jumps.variance + share**2 * (jumps.mw**2).mean())
    updated, rows = multiples, np.arange(len(jumps.mw))[:, None]
    carried = np.linalg.lstsq(updated[jumps.multiples], jumps.mw - jumps.design @ updated, rcond=0.05)[0]
    for _ in range(_ROUNDS):
        own, design = updated[jumps.multiples], jumps.design.copy()
        design[rows, jumps.multiples] += carried
        cross = design @ covariance
        total_covariance = cross @ design.T + _CARRIED_SD**2 * own @ own.T + noise
        residuals = jumps.mw - design @ multiples + own @ carried
        weights = np.linalg.solve(total_covariance, residuals)
        updated, carried = multiples + weights @ cross, _CARRIED_SD**2 * weights @ own
    cost = float(np.linalg.slogdet(total_covariance)[1] + residuals @ weights)
    return cost, updated, np.linalg.solve(total_covariance, cross).T, cross
