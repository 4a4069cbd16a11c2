"""Equations for the factors from flows: between runs, a flow moves by factors @ the moves in Base Points.

Load moves flows too, but is not published by node. So it is treated as noise, sized for each constraint.
"""

from dataclasses import dataclass, replace

import numpy as np

from rdpa.common.arrays import Flags, Floats, Indices
from rdpa.ercot.network.fit.observations import Observations
from rdpa.ercot.network.fit.prices import PriceModel
from rdpa.ercot.network.fit.reference import UNPRICED_LOAD_SD
from rdpa.ercot.network.fit.spreads import whitening

_NOISE_CHOICES = 0.05 * 3.0 ** np.arange(7)  # MW that a flow moves for no known reason, in five minutes
_SCED_SECONDS = 300.0
_LOAD_SECONDS = 3600.0  # how long load keeps moving a flow the same way
_LONGEST_MOVE_SECONDS = 3 * 3600.0


@dataclass(frozen=True)
class FlowMoves:
    """One constraint's moves between the runs that list it. Covariances are by move, then move."""

    constraint: int
    stretch: Indices  # of the run that each starts from
    is_jump: Flags  # true if the move ends in the next stretch
    unexplained: Floats  # MW that the factors from LMPs do not explain, with every multiple at 0
    design: Floats  # by move and multiple: the MW that a multiple of 1 adds
    correlated_mw: Floats  # by move and node: the moves in Base Points, times the correlation between nodes
    from_factors: Floats  # the covariance of `unexplained` that comes from error in the factors
    from_load: Floats  # the covariance that comes from load, for a noise of 1 MW

    def covariance(self, noise: float) -> Floats:
        return self.from_factors + noise**2 * self.from_load

    def without_jumps(self) -> "FlowMoves":
        kept = ~self.is_jump
        pairs = np.ix_(kept, kept)
        names = ("stretch", "is_jump", "unexplained", "design", "correlated_mw")
        rows = {name: getattr(self, name)[kept] for name in names}
        return replace(self, **rows, from_factors=self.from_factors[pairs], from_load=self.from_load[pairs])


def moves_of(model: PriceModel, day: Observations, stretch: Indices, correlation: Floats) -> list[FlowMoves]:
    """Lists each constraint's moves. A run's `stretch` is -1 if in doubt. `correlation` is of nodes."""
    factors, found = model.factors(np.zeros(len(model.evidence))), []
    usable = (stretch >= 0) & ~np.isnan(day.gtbd)
    # Only differences matter, and small numbers keep more digits in the products.
    injections = np.nan_to_num(day.injections - day.injections[usable.argmax()])
    correlated_mw = injections @ correlation
    gram, on_patterns = correlated_mw @ injections.T, injections @ model.patterns.T
    for constraint, flows in enumerate(day.flows.T):
        runs = np.flatnonzero(usable & ~np.isnan(flows))
        near = (np.diff(stretch[runs]) <= 1) & (np.diff(day.times[runs]) <= _LONGEST_MOVE_SECONDS)
        if not near.any():
            continue
        start, end = runs[:-1][near], runs[1:][near]
        where, gtbd = stretch[start], day.gtbd[end] - day.gtbd[start]
        by_run = gram[end] - gram[start]
        from_nodes = model.covariance[constraint][np.ix_(where, where)] * (by_run[:, end] - by_run[:, start])
        from_gtbd = np.outer(gtbd, gtbd) * UNPRICED_LOAD_SD**2 * (1 + 0.1 * np.equal.outer(where, where))
        explained = ((injections[end] - injections[start]) * factors[where, constraint]).sum(axis=1)
        by_multiple = (on_patterns[end] - on_patterns[start]).repeat(day.flows.shape[1], axis=1)
        found.append(
            FlowMoves(
                constraint=constraint,
                stretch=where,
                is_jump=stretch[end] > where,
                unexplained=flows[end] - flows[start] - explained,
                design=by_multiple * model.sensitivity[where, constraint],
                correlated_mw=correlated_mw[end] - correlated_mw[start],
                from_factors=from_nodes + from_gtbd,
                from_load=_load_covariance(day.times[start], day.times[end]),
            )
        )
    return found


def _load_covariance(start: Floats, end: Floats) -> Floats:
    length = np.maximum((end - start) / _SCED_SECONDS, 1)
    lasting = np.exp(-np.abs(np.subtract.outer(end, end)) / _LOAD_SECONDS)
    covariance: Floats = np.diag(length) + 0.25 * np.outer(length, length) * lasting
    return covariance


def fit_noises(moves: list[FlowMoves], multiples: Floats, covariance: Floats) -> list[float]:
    """Estimates each constraint's noise in MW. It leans to the median, as few moves can fit by luck."""
    costs, counts = np.zeros((len(moves), len(_NOISE_CHOICES))), [len(line.stretch) for line in moves]
    for row, line in enumerate(moves):
        from_multiples = line.design @ covariance @ line.design.T
        # In these directions every choice of noise has a diagonal covariance.
        whiten = whitening(line.from_load)
        variances, directions = np.linalg.eigh(whiten @ (line.from_factors + from_multiples) @ whiten.T)
        residuals = (line.unexplained - line.design @ multiples) @ whiten.T @ directions
        total = variances.clip(0) + _NOISE_CHOICES[:, None] ** 2
        costs[row] = (np.log(total) + residuals**2 / total).sum(axis=1)
    choices = np.arange(len(_NOISE_CHOICES))
    usual = np.median(costs.argmin(axis=1).repeat(counts)) if any(counts) else np.median(choices)
    return list(_NOISE_CHOICES[(costs + 2 * (choices - usual) ** 2).argmin(axis=1)].tolist())
