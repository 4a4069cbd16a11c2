"""Estimates each stretch's factors from LMPs alone, by Bayesian linear regression."""

import numpy as np

from rdpa.common.arrays import Floats, Indices
from rdpa.ercot.network.fit.outages import Outage
from rdpa.ercot.network.fit.spreads import Spreads, whitening


class PriceModel:
    """A model of the factors, relative to the spreads' base, by stretch, then constraint, then node.

    They are linear in `multiples`, a flat array with an entry for each pair of outage pattern and constraint.
    """

    def __init__(self, spreads: Spreads, values: Floats, outages: list[Outage], jitter: float) -> None:
        self.outages, self._shadow_prices, self._values = outages, spreads.shadow_prices, values
        first_rows = [0, *(outage.first for outage in outages)]
        self._stretch = np.searchsorted(first_rows, np.arange(len(spreads)), "right") - 1
        self.patterns = np.concatenate([values[:0], *(outage.patterns for outage in outages)])
        counts = [len(outage.patterns) for outage in outages]
        self.first_stretch: Indices = np.repeat(np.arange(1, len(first_rows)), counts)  # by pattern
        # By stretch and pattern: whether the pattern's outage has happened.
        self._has_begun = np.arange(len(first_rows))[:, None] >= self.first_stretch
        steps = {outage.first: float(np.hypot(outage.residual_sd, outage.pattern_sd)) for outage in outages}
        whiten = whitening(spreads.covariance(steps, spreads.noise(jitter)))
        self._regress(spreads.factor_variance(steps), first_rows, whiten)
        self._build_normal_equations(whiten)

    def _regress(self, variance: Floats, first_rows: list[int], whiten: Floats) -> None:
        """Computes the gains and covariance, given the multiples. `variance` is a factor's prior, by run."""
        with_runs = np.minimum.outer(variance[first_rows], variance)  # prior covariance, by stretch and run
        cross = with_runs[:, None, :] * self._shadow_prices.T @ whiten.T
        self._gains = cross @ whiten  # by stretch, constraint and run: factors for each $ of spread
        prior = np.minimum.outer(variance[first_rows], variance[first_rows])
        # By constraint, then two stretches: the covariance of a factor's errors.
        self.covariance: Floats = prior - np.einsum("skr,tkr->kst", cross, cross)

    def _build_normal_equations(self, whiten: Floats) -> None:
        """Builds the equations `precision` @ multiples = `evidence`, which estimate the multiples."""
        count, nodes = self._shadow_prices.shape[1], self._values.shape[1]
        pattern = np.arange(len(self.patterns)).repeat(count)  # by multiple: its pattern
        tiled_prices = np.tile(self._shadow_prices, len(self.patterns))
        # By run and multiple: the shadow price that it is multiplied by.
        exposure = self._has_begun[self._stretch][:, pattern] * tiled_prices
        # By stretch, constraint and multiple: how much of its pattern the constraint's factors gain.
        direct = np.kron(self._has_begun[:, None, :], np.eye(count))
        self.sensitivity: Floats = direct - self._gains @ exposure
        # Nodes move together, so a whole pattern counts as one observation and not as one for each node.
        self._overlaps = (self.patterns @ self.patterns.T / nodes)[np.ix_(pattern, pattern)]
        design, projected = whiten @ exposure, whiten @ (self._values @ self.patterns.T) / nodes
        prior_sds = np.concatenate([np.zeros(0), *(outage.multiple_sds for outage in self.outages)])[pattern]
        self.precision: Floats = design.T @ design * self._overlaps + np.diag(prior_sds**-2)
        self.evidence: Floats = (design * projected[:, pattern]).sum(axis=0)

    def factors(self, multiples: Floats) -> Floats:
        by_pattern = multiples.reshape(len(self.patterns), self._shadow_prices.shape[1])
        return self.match_lmps((self._has_begun[:, None, :] * by_pattern.T) @ self.patterns)

    def match_lmps(self, factors: Floats) -> Floats:
        """Moves the factors as little as is needed to fit the LMPs."""
        predicted = [self._shadow_prices[self._stretch == number] @ own for number, own in enumerate(factors)]
        closer: Floats = factors + self._gains @ (self._values - np.concatenate(predicted))
        return closer

    def variance_from(self, covariance_of_multiples: Floats) -> Floats:
        """Returns the variance that error in the multiples adds to a factor, by stretch and constraint."""
        weighted = self.sensitivity @ (covariance_of_multiples * self._overlaps)
        variance: Floats = (weighted * self.sensitivity).sum(axis=2)
        return variance
