"""The shape of each change of grid.

A line that goes out adds a multiple of one pattern, its own factors, to every constraint's. Constraints that
bind on both sides of the change reveal the pattern, which then carries the others across it.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from rdpa.common.arrays import Floats
from rdpa.ercot.network.changes import Account
from rdpa.ercot.network.spreads import TYPICAL_STEP, Spreads, whitening

_MOST_PATTERNS = 3  # lines can go out together, and a contingency alters the pattern
_MOST_MULTIPLES = 1500  # in a day, to bound the time: with more, only the clearest patterns are kept
_ENOUGH_BLENDS = 3  # to take a change that prices do not show as a small one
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


class _Step(NamedTuple):
    """A change in the factors, as far as prices reveal it: its singular values and vectors."""

    blends: Floats  # by revealed blend of constraints, then pattern
    sizes: Floats  # in times the noise
    patterns: Floats
    strengths: Floats  # how many times the noise a step of 1 in each blend would be


def outages_of(spreads: Spreads, values: Floats, account: Account) -> list[Outage]:
    """`values` are the spreads with their gaps filled."""
    firsts, noise = account.firsts(spreads), spreads.noise(account.wavering)
    steps = []
    for first in firsts:
        others = {other: TYPICAL_STEP for other in firsts if other != first}
        steps.append(_step(spreads, values, first, spreads.covariance(others, noise)))
    sizes = sorted((size for each in steps for size in each.sizes[:_MOST_PATTERNS].tolist()), reverse=True)
    least = max([_CLEAR, *sizes[_MOST_MULTIPLES // spreads.shadow_prices.shape[1] :]])
    return [_outage(first, step, least) for first, step in zip(firsts, steps, strict=True)]


def _step(spreads: Spreads, values: Floats, first: int, covariance_without: Floats) -> _Step:
    after = spreads.shadow_prices * (np.arange(len(spreads)) >= first)[:, None]
    whiten = whitening(covariance_without)
    directions, strengths, _ = np.linalg.svd(whiten @ after, full_matrices=False)
    revealed = (strengths * TYPICAL_STEP) ** 2 > _REVEALED
    seen = directions[:, revealed].T @ whiten @ values / np.sqrt(values.shape[1])
    blends, sizes, patterns = np.linalg.svd(seen, full_matrices=False)
    return _Step(blends, sizes, patterns * np.sqrt(values.shape[1]), strengths[revealed])


def _outage(first: int, step: _Step, least_size: float) -> Outage:
    blends, sizes, patterns, strengths = step
    count = min(int((sizes > least_size).sum()), _MOST_PATTERNS)
    if not count and len(sizes) < _ENOUGH_BLENDS:
        return Outage.shapeless(first, patterns)
    # The patterns take up the strongest blends, so only the others show what they leave out.
    unexplained = ((blends[count:, count:] * sizes[count:]) ** 2).sum(axis=1)
    rest = _likeliest_rest(unexplained, strengths[count:])
    multiples = TYPICAL_STEP * np.sqrt(sizes[:count] / sizes[0])
    return Outage(first, patterns[:count], multiples, rest, TYPICAL_STEP / 4 / max(sizes[0], _CLEAR))


def _likeliest_rest(mean_squares: Floats, strengths: Floats) -> float:
    variance = 1 + np.outer(_REST_CHOICES, strengths) ** 2
    return float(_REST_CHOICES[(np.log(variance) + mean_squares / variance).sum(axis=1).argmin()])
