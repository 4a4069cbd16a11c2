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
        self.outages, self._shadow_prices, self._values = outages, spreads.shadow_prices, values
        firsts = [0, *(each.first for each in outages)]
        self._stretch = np.searchsorted(firsts, np.arange(len(spreads)), "right") - 1
        self.patterns = np.concatenate([values[:0], *(each.patterns for each in outages)])
        # For each pattern, the first stretch that has it.
        self.began: Indices = np.repeat(np.arange(1, len(firsts)), [len(each.patterns) for each in outages])
        self._has_begun = np.arange(len(firsts))[:, None] >= self.began  # by stretch, then pattern
        steps = {each.first: float(np.hypot(each.rest, each.blur)) for each in outages}
        whiten = whitening(spreads.covariance(steps, spreads.noise(wavering)))
        self._regress(spreads.factor_variance(steps), firsts, whiten)
        self._weigh_multiples(whiten)

    def _regress(self, variance: Floats, firsts: list[int], whiten: Floats) -> None:
        """As if the multiples were known. `variance` is a factor's at each run, before any price is seen."""
        shared = np.minimum.outer(variance[firsts], variance)[:, None, :] * self._shadow_prices.T @ whiten.T
        self._gains = shared @ whiten  # by stretch, constraint and run: factors for each $ of spread
        before = np.minimum.outer(variance[firsts], variance[firsts])
        # By constraint, then two stretches: the covariance of a factor's errors.
        self.covariance: Floats = before - np.einsum("skr,tkr->kst", shared, shared)

    def _weigh_multiples(self, whiten: Floats) -> None:
        """Their normal equations, `precision` x multiples = `evidence`, from LMPs alone."""
        count, nodes = self._shadow_prices.shape[1], self._values.shape[1]
        pattern = np.arange(len(self.patterns)).repeat(count)  # each multiple's
        # By run and multiple: the shadow price that it is multiplied by.
        exposure = self._has_begun[self._stretch][:, pattern] * np.tile(
            self._shadow_prices, len(self.patterns)
        )
        # By stretch, constraint and multiple: how much of its pattern the constraint's factors gain.
        direct = np.kron(self._has_begun[:, None, :], np.eye(count))
        self.sensitivity: Floats = direct - self._gains @ exposure
        # Nodes move together, so a whole pattern counts as one observation and not as one for each node.
        self._overlaps = (self.patterns @ self.patterns.T / nodes)[np.ix_(pattern, pattern)]
        design, observed = whiten @ exposure, whiten @ (self._values @ self.patterns.T) / nodes
        typical = np.concatenate([np.zeros(0), *(each.typical_multiples for each in self.outages)])[pattern]
        self.precision: Floats = design.T @ design * self._overlaps + np.diag(typical**-2)
        self.evidence: Floats = (design * observed[:, pattern]).sum(axis=0)

    def factors(self, multiples: Floats) -> Floats:
        by_pattern = multiples.reshape(len(self.patterns), self._shadow_prices.shape[1])
        return self.reconciled((self._has_begun[:, None, :] * by_pattern.T) @ self.patterns)

    def reconciled(self, factors: Floats) -> Floats:
        """Those factors, moved as little as will make them fit the LMPs."""
        closer: Floats = factors + self._gains @ (self._values - self._spreads_from(factors))
        return closer

    def _spreads_from(self, factors: Floats) -> Floats:
        return np.concatenate(
            [self._shadow_prices[self._stretch == n] @ each for n, each in enumerate(factors)]
        )

    def variance_from(self, covariance_of_multiples: Floats) -> Floats:
        """By stretch and constraint, in a typical node's factor."""
        spread = self.sensitivity @ (covariance_of_multiples * self._overlaps)
        variance: Floats = (spread * self.sensitivity).sum(axis=2)
        return variance
