"""The shape of each change of grid.

A line that goes out adds a multiple of one pattern, its own factors, to every constraint's. Constraints that
bind on both sides of the change reveal the pattern, which then carries the others across it.
"""

from dataclasses import dataclass

import numpy as np

from rdpa.common.arrays import Floats
from rdpa.ercot.network.changes import Account
from rdpa.ercot.network.spreads import TYPICAL_STEP, Spreads

_MOST_PATTERNS = 3  # lines can go out together, and a contingency alters the pattern
_CLEAR = 10.0  # how many times the noise a pattern must be
_REVEALED = 25.0  # a step is revealed where prices leave under one part in this many of its variance
_REST_CHOICES = TYPICAL_STEP * np.logspace(-4, 0, 17)


@dataclass(frozen=True)
class Outage:
    first: int  # the first run after it, numbered as in the spreads
    patterns: Floats  # by pattern, then node; each has a root mean square of 1
    typical_multiples: Floats
    rest: float  # the typical step in a factor that the patterns leave out
    blur: float  # the same, for the error in the patterns themselves

    @classmethod
    def shapeless(cls, first: int, values: Floats) -> "Outage":
        return cls(first, values[:0], np.zeros(0), TYPICAL_STEP, 0.0)


def outages_of(spreads: Spreads, values: Floats, account: Account) -> list[Outage]:
    """`values` are the spreads with their gaps filled."""
    firsts, noise = account.firsts(spreads), spreads.noise(account.wavering)
    others = ({other: TYPICAL_STEP for other in firsts if other != first} for first in firsts)
    return [
        _outage(spreads, values, first, spreads.covariance(steps, noise))
        for first, steps in zip(firsts, others, strict=True)
    ]


def _outage(spreads: Spreads, values: Floats, first: int, covariance_without: Floats) -> Outage:
    after = spreads.shadow_prices * (np.arange(len(spreads)) >= first)[:, None]
    lower = np.linalg.cholesky(covariance_without)
    directions, strengths, _ = np.linalg.svd(np.linalg.solve(lower, after), full_matrices=False)
    revealed = (strengths * TYPICAL_STEP) ** 2 > _REVEALED
    # Each row is the step in one blend of constraints, times its strength, plus noise of size 1.
    steps, strengths = np.linalg.solve(lower.T, directions[:, revealed]).T @ values, strengths[revealed]
    blends, sizes, patterns = np.linalg.svd(steps / np.sqrt(values.shape[1]), full_matrices=False)
    count = min(int((sizes > _CLEAR).sum()), _MOST_PATTERNS)
    if not count:
        return Outage.shapeless(first, values)
    unexplained = ((blends[:, count:] * sizes[count:]) ** 2).sum(axis=1)
    rest = _likeliest_rest(unexplained[count:], strengths[count:])
    multiples = TYPICAL_STEP * np.sqrt(sizes[:count] / sizes[0])
    return Outage(
        first, patterns[:count] * np.sqrt(values.shape[1]), multiples, rest, TYPICAL_STEP / 4 / sizes[0]
    )


def _likeliest_rest(mean_squares: Floats, strengths: Floats) -> float:
    variance = 1 + np.outer(_REST_CHOICES, strengths) ** 2
    return float(_REST_CHOICES[(np.log(variance) + mean_squares / variance).sum(axis=1).argmin()])
