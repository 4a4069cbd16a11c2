"""Finds the low-rank shape of each change of grid.

When a line goes out, every constraint's factors gain a multiple of one pattern over nodes. Up to scale, the
pattern is the line's own shift factors, and the multiple is the line outage distribution factor. Constraints
that bind on both sides of the change reveal the pattern, which then carries the others across it.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from rdpa.common.arrays import Floats
from rdpa.ercot.network.fit.changes import GridHistory
from rdpa.ercot.network.fit.spreads import STEP_SD, Spreads, whitening

_MOST_PATTERNS = 3  # lines can go out together, and a contingency alters the pattern
_MOST_MULTIPLES = 1500  # in a day, to bound the time: with more, only the clearest patterns are kept
_ENOUGH_COMBINATIONS = 3  # if this many are revealed and show no pattern, the change is taken to be small
_CLEAR = 10.0  # the least singular value of a pattern, in SDs of the noise
_REVEALED = 25.0  # the least ratio of a step's prior variance to the variance that prices leave in it
_RESIDUAL_SD_CHOICES = STEP_SD * np.logspace(-4, 0, 17)


@dataclass(frozen=True)
class Outage:
    first: int  # the first row of the spreads after it
    patterns: Floats  # by pattern, then node; each has a root mean square of 1
    multiple_sds: Floats  # by pattern: the prior SD of its multiples
    residual_sd: float  # the SD of the step in a factor that the patterns leave out
    pattern_sd: float  # the SD of the step that comes from error in the patterns

    @classmethod
    def without_patterns(cls, first: int, values: Floats) -> "Outage":
        return cls(first, values[:0], np.zeros(0), STEP_SD, 0.0)


class _StepSvd(NamedTuple):
    """The SVD of a step in the factors, within the combinations of constraints that prices reveal."""

    combinations: Floats  # the left singular vectors: by combination, then pattern
    sizes: Floats  # the singular values, in SDs of the noise
    patterns: Floats  # the right singular vectors: by pattern, then node
    strengths: Floats  # by combination: the effect on prices of a step of 1, in SDs of the noise


def outages_of(spreads: Spreads, values: Floats, history: GridHistory) -> list[Outage]:
    """Describes each change of grid as an outage. `values` are the spreads with their gaps filled."""
    first_rows, noise = history.first_rows(spreads), spreads.noise(history.jitter)
    steps = []
    for first in first_rows:
        others = {other: STEP_SD for other in first_rows if other != first}
        steps.append(_step_svd(spreads, values, first, spreads.covariance(others, noise)))
    sizes = sorted((size for step in steps for size in step.sizes[:_MOST_PATTERNS].tolist()), reverse=True)
    least = max([_CLEAR, *sizes[_MOST_MULTIPLES // spreads.shadow_prices.shape[1] :]])
    return [_outage(first, step, least) for first, step in zip(first_rows, steps, strict=True)]


def _step_svd(spreads: Spreads, values: Floats, first: int, covariance_without: Floats) -> _StepSvd:
    after = spreads.shadow_prices * (np.arange(len(spreads)) >= first)[:, None]
    whiten = whitening(covariance_without)
    directions, strengths, _ = np.linalg.svd(whiten @ after, full_matrices=False)
    revealed = (strengths * STEP_SD) ** 2 > _REVEALED
    projected = directions[:, revealed].T @ whiten @ values / np.sqrt(values.shape[1])
    combinations, sizes, patterns = np.linalg.svd(projected, full_matrices=False)
    return _StepSvd(combinations, sizes, patterns * np.sqrt(values.shape[1]), strengths[revealed])


def _outage(first: int, step: _StepSvd, least_size: float) -> Outage:
    combinations, sizes, patterns, strengths = step
    count = min(int((sizes > least_size).sum()), _MOST_PATTERNS)
    if not count and len(sizes) < _ENOUGH_COMBINATIONS:
        return Outage.without_patterns(first, patterns)
    # The patterns take up the strongest combinations, so only the others show what the patterns leave out.
    unexplained = ((combinations[count:, count:] * sizes[count:]) ** 2).sum(axis=1)
    residual_sd = _likeliest_residual_sd(unexplained, strengths[count:])
    multiples = STEP_SD * np.sqrt(sizes[:count] / sizes[0])
    return Outage(first, patterns[:count], multiples, residual_sd, STEP_SD / 4 / max(sizes[0], _CLEAR))


def _likeliest_residual_sd(mean_squares: Floats, strengths: Floats) -> float:
    variance = 1 + np.outer(_RESIDUAL_SD_CHOICES, strengths) ** 2
    return float(_RESIDUAL_SD_CHOICES[(np.log(variance) + mean_squares / variance).sum(axis=1).argmin()])
