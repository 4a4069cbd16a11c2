"""From one run to the next, a flow moves by the factors times the moves in Base Points.

Load moves flows too, and is not published by node. So each constraint's moves count only as far as they fit.
"""

from dataclasses import dataclass, replace

import numpy as np

from rdpa.common.arrays import Flags, Floats, Indices
from rdpa.ercot.network.observations import Observations
from rdpa.ercot.network.prices import PriceModel
from rdpa.ercot.network.reference import ELSEWHERE
from rdpa.ercot.network.spreads import whitening

_NOISE_CHOICES = 0.05 * 3.0 ** np.arange(7)  # MW that a flow moves for no known reason, in five minutes
_SCED_SECONDS = 300.0
_LOAD_SECONDS = 3600.0  # how long load keeps moving a flow the same way
_LONGEST_MOVE_SECONDS = 3 * 3600.0


@dataclass(frozen=True)
class Moves:
    """One constraint's moves between the runs that list it. Covariances are by move, then move."""

    constraint: int
    stretch: Indices  # of the run that each starts from
    is_jump: Flags  # it ends in the next stretch
    unexplained: Floats  # MW, with every multiple at 0
    design: Floats  # by move and multiple
    reach: Floats  # by move and node: the moves in Base Points, spread over nodes that are alike
    from_factors: Floats  # covariance
    from_load: Floats  # covariance, for a noise of 1 MW

    def covariance(self, noise: float) -> Floats:
        return self.from_factors + noise**2 * self.from_load

    def without_jumps(self) -> "Moves":
        kept = ~self.is_jump
        pairs = np.ix_(kept, kept)
        by_move = {
            name: getattr(self, name)[kept]
            for name in ("stretch", "is_jump", "unexplained", "design", "reach")
        }
        return replace(
            self, **by_move, from_factors=self.from_factors[pairs], from_load=self.from_load[pairs]
        )


def moves_of(model: PriceModel, seen: Observations, stretch: Indices, likeness: Floats) -> list[Moves]:
    """`stretch` is each run's, or -1 where that is in doubt. `likeness` is the correlation between nodes."""
    factors, found = model.factors(np.zeros(len(model.evidence))), []
    usable = (stretch >= 0) & ~np.isnan(seen.gtbd)
    # Only differences matter, and small numbers keep more digits in the products.
    injections = np.nan_to_num(seen.injections - seen.injections[usable.argmax()])
    reach = injections @ likeness
    products, on_patterns = reach @ injections.T, injections @ model.patterns.T
    for constraint, flows in enumerate(seen.flows.T):
        runs = np.flatnonzero(usable & ~np.isnan(flows))
        near = (np.diff(stretch[runs]) <= 1) & (np.diff(seen.times[runs]) <= _LONGEST_MOVE_SECONDS)
        if not near.any():
            continue
        start, end = runs[:-1][near], runs[1:][near]
        where, gtbd, by_run = (
            stretch[start],
            seen.gtbd[end] - seen.gtbd[start],
            products[end] - products[start],
        )
        from_nodes = model.covariance[constraint][np.ix_(where, where)] * (by_run[:, end] - by_run[:, start])
        from_gtbd = np.outer(gtbd, gtbd) * ELSEWHERE**2 * (1 + 0.1 * np.equal.outer(where, where))
        explained = ((injections[end] - injections[start]) * factors[where, constraint]).sum(axis=1)
        by_multiple = (on_patterns[end] - on_patterns[start]).repeat(seen.flows.shape[1], axis=1)
        found.append(
            Moves(
                constraint=constraint,
                stretch=where,
                is_jump=stretch[end] > where,
                unexplained=flows[end] - flows[start] - explained,
                design=by_multiple * model.sensitivity[where, constraint],
                reach=reach[end] - reach[start],
                from_factors=from_nodes + from_gtbd,
                from_load=_from_load(seen.times[start], seen.times[end]),
            )
        )
    return found


def _from_load(start: Floats, end: Floats) -> Floats:
    length = np.maximum((end - start) / _SCED_SECONDS, 1)
    lasting = np.exp(-np.abs(np.subtract.outer(end, end)) / _LOAD_SECONDS)
    covariance: Floats = np.diag(length) + 0.25 * np.outer(length, length) * lasting
    return covariance


def noises_of(moves: list[Moves], multiples: Floats, covariance: Floats) -> list[float]:
    """Each constraint's likeliest. A few moves can fit by luck, so the day's usual noise counts too."""
    costs, counts = np.zeros((len(moves), len(_NOISE_CHOICES))), [len(each.stretch) for each in moves]
    for row, each in enumerate(moves):
        from_multiples = each.design @ covariance @ each.design.T
        # In these directions every choice of noise has a diagonal covariance.
        whiten = whitening(each.from_load)
        variances, directions = np.linalg.eigh(whiten @ (each.from_factors + from_multiples) @ whiten.T)
        left = (each.unexplained - each.design @ multiples) @ whiten.T @ directions
        total = variances.clip(0) + _NOISE_CHOICES[:, None] ** 2
        costs[row] = (np.log(total) + left**2 / total).sum(axis=1)
    choices = np.arange(len(_NOISE_CHOICES))
    usual = np.median(costs.argmin(axis=1).repeat(counts)) if any(counts) else np.median(choices)
    return list(_NOISE_CHOICES[(costs + 2 * (choices - usual) ** 2).argmin(axis=1)].tolist())
