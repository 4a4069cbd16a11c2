"""When a line goes out, each flow jumps by its constraint's multiple times the MW that the line carried."""

from dataclasses import dataclass

import numpy as np

from rdpa.common.arrays import Floats, Indices

_TYPICAL_CARRIED = 1e4  # MW for a multiple of 1, in a pattern whose root mean square is 1
_MISFIT_CHOICES = (0.002, 0.02, 0.1, 0.5, 2.0)  # as shares of the typical jump
_ROUNDS = 4


@dataclass(frozen=True)
class Jumps:
    """At one change of grid, for the constraints that are listed on both sides of it."""

    mw: Floats  # beyond what Base Points explain, with every multiple at 0
    variance: Floats
    design: Floats  # by jump and multiple: what the moves in Base Points add
    multiples: Indices  # by jump and pattern: where its multiple stands among them all


def with_jumps(multiples: Floats, covariance: Floats, jumps: Jumps) -> tuple[Floats, Floats]:
    """A better estimate and its covariance. The MW carried are unknown too, so this is not linear."""
    trials = (_updated(multiples, covariance, jumps, share) for share in _MISFIT_CHOICES)
    _, better, gain, shared = min(trials, key=lambda trial: trial[0])
    return better, covariance - gain @ shared


def _updated(
    multiples: Floats, covariance: Floats, jumps: Jumps, share: float
) -> tuple[float, Floats, Floats, Floats]:
    """By Gauss and Newton's method. First comes minus twice the log likelihood."""
    noise = np.diag(jumps.variance + share**2 * (jumps.mw**2).mean())
    better, rows = multiples, np.arange(len(jumps.mw))[:, None]
    carried = np.linalg.lstsq(better[jumps.multiples], jumps.mw - jumps.design @ better, rcond=0.05)[0]
    for _ in range(_ROUNDS):
        own, design = better[jumps.multiples], jumps.design.copy()
        design[rows, jumps.multiples] += carried
        shared = design @ covariance
        spread = shared @ design.T + _TYPICAL_CARRIED**2 * own @ own.T + noise
        left = jumps.mw - design @ multiples + own @ carried
        weights = np.linalg.solve(spread, left)
        better, carried = multiples + weights @ shared, _TYPICAL_CARRIED**2 * weights @ own
    return (
        float(np.linalg.slogdet(spread)[1] + left @ weights),
        better,
        np.linalg.solve(spread, shared).T,
        shared,
    )
