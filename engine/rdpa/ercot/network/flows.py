"""What flows add to LMPs: the size of each outage's effect, and factors for constraints that seldom bind."""

from collections.abc import Iterator

import numpy as np

from rdpa.common.arrays import Floats, Indices
from rdpa.ercot.network.jumps import Jumps, with_jumps
from rdpa.ercot.network.moves import Moves, moves_of, noises_of
from rdpa.ercot.network.observations import Observations
from rdpa.ercot.network.prices import PriceModel
from rdpa.ercot.network.spreads import TYPICAL_FACTOR

_WELL_KNOWN = (0.1 * TYPICAL_FACTOR) ** 2


def with_flows(model: PriceModel, seen: Observations, stretch: Indices) -> tuple[Floats, Floats]:
    """The factors, and their variance by stretch and constraint. `stretch` is each run's, or -1 if in doubt."""
    covariance = np.linalg.inv(model.precision)
    multiples = covariance @ model.evidence
    variance = model.covariance.diagonal(axis1=1, axis2=2).T.copy()
    likeness = _likeness(model, model.factors(multiples), variance + model.variance_from(covariance))
    all_moves = moves_of(model, seen, stretch, likeness)
    moves = [each.without_jumps() for each in all_moves]
    noises = noises_of(moves, multiples, covariance)
    weights = [np.linalg.inv(each.covariance(noise)) for each, noise in zip(moves, noises, strict=True)]

    weighted = [each.design.T @ weight for each, weight in zip(moves, weights, strict=True)]
    pairs = list(zip(weighted, moves, strict=True))
    covariance = np.linalg.inv(model.precision + sum(own @ each.design for own, each in pairs))
    multiples = covariance @ (model.evidence + sum(own @ each.unexplained for own, each in pairs))
    for jumps in _jumps(model, seen, all_moves, noises, weights):
        multiples, covariance = with_jumps(multiples, covariance, jumps)

    factors = model.factors(multiples)
    for each, weight in zip(moves, weights, strict=True):
        shared = model.covariance[each.constraint][:, each.stretch]
        factors[:, each.constraint] += (
            shared * (weight @ (each.unexplained - each.design @ multiples))
        ) @ each.reach
        learnt = weight * (each.reach @ each.reach.T) / len(likeness)
        variance[:, each.constraint] -= ((shared @ learnt) * shared).sum(axis=1)
    return model.reconciled(factors), variance.clip(0) + model.variance_from(covariance).clip(0)


def _likeness(model: PriceModel, factors: Floats, variance: Floats) -> Floats:
    """The correlation between nodes that an unknown constraint's factors should have, from the known ones.

    Half of it makes them a blend of those, and half makes them alike at nodes where those are alike.
    """
    best, each = variance.argmin(axis=0), np.arange(variance.shape[1])
    known = np.concatenate([factors[best, each][variance[best, each] < _WELL_KNOWN], model.patterns])
    known = known[known.any(axis=1)]
    known = known / np.sqrt((known**2).mean(axis=1, keepdims=True))
    products = known.T @ known / max(len(known), 1)
    distance = np.sqrt((products.diagonal()[:, None] + products.diagonal() - 2 * products).clip(0))
    likeness: Floats = 0.5 * products + 0.49 * np.exp(-distance) + 0.01 * np.eye(len(products))
    return likeness


def _jumps(
    model: PriceModel, seen: Observations, moves: list[Moves], noises: list[float], weights: list[Floats]
) -> Iterator[Jumps]:
    """Each is net of what its constraint's other moves say that it would have been with no change."""
    found: dict[int, list[tuple[int, float, float, Floats]]] = {}
    for each, noise, weight in zip(moves, noises, weights, strict=True):
        covariance, others = each.covariance(noise), ~each.is_jump
        for row in np.flatnonzero(each.is_jump).tolist():
            blend = covariance[row, others] @ weight
            mw = each.unexplained[row] - blend @ each.unexplained[others]
            variance = max(covariance[row, row] - blend @ covariance[row, others], noise**2)
            design = each.design[row] - blend @ each.design[others]
            found.setdefault(int(each.stretch[row]), []).append((each.constraint, mw, variance, design))
    # An error in the factors of a whole fleet moves a flow about as far as one in a tenth of it, all one way.
    fleet_mw = np.nanmax(seen.gtbd, initial=0) / 10
    for before, rows in sorted(found.items()):
        constraints, mw, variance, design = map(np.array, zip(*rows, strict=True))
        if (patterns := np.flatnonzero(model.began == before + 1)).size:
            variance += (model.outages[before].rest * fleet_mw) ** 2
            yield Jumps(mw, variance, design, constraints[:, None] + patterns * seen.flows.shape[1])
