"""Refines the fit with flows, which reveal outages' multiples and the factors of seldom-binding lines."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from rdpa.common.arrays import Floats, Indices
from rdpa.ercot.network.fit.jumps import FlowJumps, update_with_jumps
from rdpa.ercot.network.fit.moves import FlowMoves, fit_noises, moves_of
from rdpa.ercot.network.fit.observations import Observations
from rdpa.ercot.network.fit.prices import PriceModel
from rdpa.ercot.network.fit.spreads import FACTOR_SD, inverse

_WELL_KNOWN_VARIANCE = (0.1 * FACTOR_SD) ** 2
# An update that removes less than this share of a variance is scaled down: a guess that makes a constraint
# bind in error does more harm than no guess.
_ENOUGH_REDUCTION = 2 / 3


class _WeightedMoves(NamedTuple):
    """One constraint's moves, with the noise in them."""

    every: FlowMoves
    within: FlowMoves  # without the jumps between stretches
    noise: float  # MW
    weight: Floats  # the inverse of the covariance of `within`


def refine_with_flows(model: PriceModel, day: Observations, stretch: Indices) -> tuple[Floats, Floats]:
    """Returns the factors, and their variance by stretch and constraint. `stretch` is -1 where in doubt."""
    covariance = inverse(model.precision)
    multiples = covariance @ model.evidence
    variance = model.covariance.diagonal(axis1=1, axis2=2).T.copy()
    correlation = _node_correlation(model, multiples, variance + model.variance_from(covariance))
    every = moves_of(model, day, stretch, correlation)
    within = [moves.without_jumps() for moves in every]
    weighted = [
        _WeightedMoves(whole, part, noise, inverse(part.covariance(noise)))
        for whole, part, noise in zip(every, within, fit_noises(within, multiples, covariance), strict=True)
    ]
    multiples, covariance = _fit_multiples(model, day, weighted)
    factors = model.factors(multiples)
    for _, moves, _, weight in weighted:
        cross, before = model.covariance[moves.constraint][:, moves.stretch], variance[:, moves.constraint]
        update = (cross * (weight @ (moves.unexplained - moves.design @ multiples))) @ moves.correlated_mw
        overlaps = weight * (moves.correlated_mw @ moves.correlated_mw.T) / len(correlation)
        reduction = ((cross @ overlaps) * cross).sum(axis=1)
        scale = np.divide(reduction, _ENOUGH_REDUCTION * before, out=np.zeros(len(before)), where=before > 0)
        factors[:, moves.constraint] += scale.clip(0, 1)[:, None] * update
        variance[:, moves.constraint] -= reduction
    return model.match_lmps(factors), variance.clip(0) + model.variance_from(covariance).clip(0)


def _node_correlation(model: PriceModel, multiples: Floats, variance: Floats) -> Floats:
    """Estimates the prior correlation between nodes, for the factors of a poorly known constraint.

    It is mostly a kernel on how far apart two nodes' known factors are, and partly those factors' products.
    """
    factors, best, column = model.factors(multiples), variance.argmin(axis=0), np.arange(variance.shape[1])
    is_well_known = variance[best, column] < _WELL_KNOWN_VARIANCE
    known = np.concatenate([factors[best, column][is_well_known], model.patterns])
    known = known[known.any(axis=1)]
    known = known / np.sqrt((known**2).mean(axis=1, keepdims=True))
    gram = known.T @ known / max(len(known), 1)
    distance = np.sqrt((gram.diagonal()[:, None] + gram.diagonal() - 2 * gram).clip(0))
    correlation: Floats = 0.89 * np.exp(-2 * distance) + 0.1 * gram + 0.01 * np.eye(len(gram))
    return correlation


def _fit_multiples(
    model: PriceModel, day: Observations, weighted: list[_WeightedMoves]
) -> tuple[Floats, Floats]:
    """Estimates the outages' multiples and their covariance, from LMPs and flows together."""
    precision, evidence = model.precision.copy(), model.evidence.copy()
    for _, moves, _, weight in weighted:
        weighted_design = moves.design.T @ weight
        precision += weighted_design @ moves.design
        evidence += weighted_design @ moves.unexplained
    covariance = inverse(precision)
    multiples = covariance @ evidence
    for jumps in _flow_jumps(model, day, weighted):
        multiples, covariance = update_with_jumps(multiples, covariance, jumps)
    return multiples, covariance


def _flow_jumps(model: PriceModel, day: Observations, weighted: list[_WeightedMoves]) -> Iterator[FlowJumps]:
    """Yields the jumps in flow at each change of grid, net of the move predicted without that change."""
    found: dict[int, list[tuple[int, float, float, Floats]]] = {}
    for every, within, noise, weight in weighted:
        covariance, others = every.covariance(noise), ~every.is_jump
        for row in np.flatnonzero(every.is_jump).tolist():
            gain = covariance[row, others] @ weight
            mw = every.unexplained[row] - gain @ within.unexplained
            variance = max(covariance[row, row] - gain @ covariance[row, others], noise**2)
            design = every.design[row] - gain @ within.design
            found.setdefault(int(every.stretch[row]), []).append((every.constraint, mw, variance, design))
    # Errors in the whole fleet's factors move a flow about as far as those in a tenth of it, all one way.
    fleet_mw = np.fmax.reduce(day.gtbd, initial=0) / 10
    for before, rows in sorted(found.items()):
        constraints, mw, variance, design = map(np.array, zip(*rows, strict=True))
        if (patterns := np.flatnonzero(model.first_stretch == before + 1)).size:
            variance += (model.outages[before].residual_sd * fleet_mw) ** 2
            yield FlowJumps(mw, variance, design, constraints[:, None] + patterns * day.flows.shape[1])
