"""What LMPs say of the factors in each stretch of runs between two changes of grid."""

import numpy as np

from rdpa.common.arrays import Floats, Indices
from rdpa.ercot.network.outages import Outage
from rdpa.ercot.network.spreads import Spreads, whitening


class PriceModel:
    """Factors here are relative to the spreads' base, by stretch, then constraint, then node.

    They are linear in the `multiples`: a flat array with one for each outage's pattern and constraint.
    """

    def __init__(self, spreads: Spreads, values: Floats, outages: list[Outage], wavering: float) -> None:
        self._shadow_prices, self._values = spreads.shadow_prices, values
        steps, firsts = (
            {each.first: float(np.hypot(each.rest, each.blur)) for each in outages},
            [0, *(each.first for each in outages)],
        )
        self._stretch = np.searchsorted(firsts, np.arange(len(spreads)), "right") - 1
        self.patterns = np.concatenate([values[:0], *(each.patterns for each in outages)])
        self.outages = outages
        self._overlaps = self.patterns @ self.patterns.T / values.shape[1]
        began = np.repeat(np.arange(1, len(firsts)), [len(each.patterns) for each in outages])
        self.began: Indices = began  # the first stretch that has each pattern
        self._has_begun = np.arange(len(firsts))[:, None] >= began  # by stretch, then pattern

        whiten = whitening(spreads.covariance(steps, spreads.noise(wavering)))
        variance = spreads.factor_variance(steps)
        shared = np.minimum.outer(variance[firsts], variance)[:, None, :] * spreads.shadow_prices.T @ whiten.T
        self._gains = shared @ whiten  # by stretch, constraint and run: factors for each $ of spread
        before = np.minimum.outer(variance[firsts], variance[firsts])
        # By constraint, then two stretches: the covariance of a factor's errors, were the multiples known.
        self.covariance: Floats = before - np.einsum("skr,tkr->kst", shared, shared)

        count = spreads.shadow_prices.shape[1]
        exposure = np.kron(self._has_begun[self._stretch], np.ones(count)) * np.tile(
            self._shadow_prices, len(began)
        )
        # By stretch, constraint and multiple: how much of its pattern the constraint's factors gain.
        self.sensitivity: Floats = (
            np.kron(self._has_begun[:, None, :], np.eye(count)) - self._gains @ exposure
        )
        # Nodes move together, so a whole pattern counts as one observation and not as one for each node.
        design, pattern = whiten @ exposure, np.arange(len(began)).repeat(count)
        typical = np.concatenate([np.zeros(0), *(each.typical_multiples for each in outages)])[pattern]
        self._by_multiple = self._overlaps[np.ix_(pattern, pattern)]
        self.precision: Floats = design.T @ design * self._by_multiple + np.diag(typical**-2)
        self.evidence: Floats = (design * (whiten @ (values @ self.patterns.T))[:, pattern]).sum(
            axis=0
        ) / values.shape[1]

    def factors(self, multiples: Floats) -> Floats:
        by_pattern = multiples.reshape(len(self.patterns), self._shadow_prices.shape[1])
        return self.reconciled((self._has_begun[:, None, :] * by_pattern.T) @ self.patterns)

    def reconciled(self, factors: Floats) -> Floats:
        """Those factors, moved as little as will make them fit the LMPs."""
        closer: Floats = factors + self._gains @ (self._values - self.spreads_from(factors))
        return closer

    def spreads_from(self, factors: Floats) -> Floats:
        return np.concatenate(
            [self._shadow_prices[self._stretch == n] @ each for n, each in enumerate(factors)]
        )

    def variance_from(self, covariance_of_multiples: Floats) -> Floats:
        """By stretch and constraint, in a typical node's factor."""
        spread = self.sensitivity @ (covariance_of_multiples * self._by_multiple)
        variance: Floats = (spread * self.sensitivity).sum(axis=2)
        return variance
