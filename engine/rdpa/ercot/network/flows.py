"""What flows add to LMPs: the size of each outage's effect, and factors for constraints that seldom bind."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from rdpa.common.arrays import Floats, Indices
from rdpa.ercot.network.jumps import Jumps, with_jumps
from rdpa.ercot.network.moves import Moves, moves_of, noises_of
from rdpa.ercot.network.observations import Observations
from rdpa.ercot.network.prices import PriceModel
from rdpa.ercot.network.spreads import TYPICAL_FACTOR, inverse

_WELL_KNOWN = (0.1 * TYPICAL_FACTOR) ** 2
_ENOUGH_LEARNT = 2 / 3  # of a variance. With less, a guess that binds in error does more harm than no guess


class _Weighed(NamedTuple):
    """One constraint's moves, with the noise in them."""

    every: Moves
    within: Moves  # those that stay within a stretch
    noise: float
    weight: Floats  # the inverse of their covariance


def with_flows(model: PriceModel, seen: Observations, stretch: Indices) -> tuple[Floats, Floats]:
    """The factors, and their variance by stretch and constraint. A run's `stretch` is -1 if in doubt."""
    covariance = inverse(model.precision)
    multiples = covariance @ model.evidence
    variance = model.covariance.diagonal(axis1=1, axis2=2).T.copy()
    likeness = _likeness(model, model.factors(multiples), variance + model.variance_from(covariance))
    every = moves_of(model, seen, stretch, likeness)
    within = [each.without_jumps() for each in every]
    weighed = [
        _Weighed(whole, part, noise, inverse(part.covariance(noise)))
        for whole, part, noise in zip(every, within, noises_of(within, multiples, covariance), strict=True)
    ]
    multiples, covariance = _multiples(model, seen, weighed)
    factors = model.factors(multiples)
    for _, moves, _, weight in weighed:
        shared, before = model.covariance[moves.constraint][:, moves.stretch], variance[:, moves.constraint]
        step = (shared * (weight @ (moves.unexplained - moves.design @ multiples))) @ moves.reach
        overlaps = weight * (moves.reach @ moves.reach.T) / len(likeness)
        learnt = ((shared @ overlaps) * shared).sum(axis=1)
        trust = np.divide(learnt, _ENOUGH_LEARNT * before, out=np.zeros(len(learnt)), where=before > 0)
        factors[:, moves.constraint] += trust.clip(0, 1)[:, None] * step
        variance[:, moves.constraint] -= learnt
    return model.reconciled(factors), variance.clip(0) + model.variance_from(covariance).clip(0)


def _likeness(model: PriceModel, factors: Floats, variance: Floats) -> Floats:
    """The correlation between nodes that an unknown constraint's factors should have.

    Mostly they are alike at nodes where the known ones are alike. In part they are a blend of the known ones.
    """
    best, each = variance.argmin(axis=0), np.arange(variance.shape[1])
    known = np.concatenate([factors[best, each][variance[best, each] < _WELL_KNOWN], model.patterns])
    known = known[known.any(axis=1)]
    known = known / np.sqrt((known**2).mean(axis=1, keepdims=True))
    products = known.T @ known / max(len(known), 1)
    distance = np.sqrt((products.diagonal()[:, None] + products.diagonal() - 2 * products).clip(0))
    likeness: Floats = 0.89 * np.exp(-2 * distance) + 0.1 * products + 0.01 * np.eye(len(products))
    return likeness


def _multiples(model: PriceModel, seen: Observations, weighed: list[_Weighed]) -> tuple[Floats, Floats]:
    """And their covariance, from LMPs and flows together."""
    precision, evidence = model.precision.copy(), model.evidence.copy()
    for _, moves, _, weight in weighed:
        weighted = moves.design.T @ weight
        precision += weighted @ moves.design
        evidence += weighted @ moves.unexplained
    covariance = inverse(precision)
    multiples = covariance @ evidence
    for jumps in _jumps(model, seen, weighed):
        multiples, covariance = with_jumps(multiples, covariance, jumps)
    return multiples, covariance


def _jumps(model: PriceModel, seen: Observations, weighed: list[_Weighed]) -> Iterator[Jumps]:
    """Each is net of what its constraint's other moves say that it would have been with no change."""
    found: dict[int, list[tuple[int, float, float, Floats]]] = {}
    for every, within, noise, weight in weighed:
        covariance, others = every.covariance(noise), ~every.is_jump
        for row in np.flatnonzero(every.is_jump).tolist():
            blend = covariance[row, others] @ weight
            mw = every.unexplained[row] - blend @ within.unexplained
            variance = max(covariance[row, row] - blend @ covariance[row, others], noise**2)
            design = every.design[row] - blend @ within.design
            found.setdefault(int(every.stretch[row]), []).append((every.constraint, mw, variance, design))
    # Errors in the whole fleet's factors move a flow about as far as those in a tenth of it, all one way.
    fleet_mw = np.fmax.reduce(seen.gtbd, initial=0) / 10
    for before, rows in sorted(found.items()):
        constraints, mw, variance, design = map(np.array, zip(*rows, strict=True))
        if (patterns := np.flatnonzero(model.began == before + 1)).size:
            variance += (model.outages[before].rest * fleet_mw) ** 2
            yield Jumps(mw, variance, design, constraints[:, None] + patterns * seen.flows.shape[1])
