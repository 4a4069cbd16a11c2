"""How LMPs differ between nodes, and how likely that is under a given account of the day.

A node's spreads are the shadow prices times its factors, plus noise. If the factors are normal random numbers
that take a step at each change of grid, the spreads are normal too, with one covariance between runs that
every node shares. Fitting and testing both come down to that matrix.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from rdpa.common.arrays import Flags, Floats, Indices
from rdpa.ercot.network.observations import Observations

TYPICAL_FACTOR = 0.15
TYPICAL_STEP = 0.05  # of a factor, at a change of grid
ROUNDING = 0.004  # $/MWh: the typical error in a difference of two prices that are given to the cent
_ENOUGH_NODES, _MOST_GROUPS = 40, 8
_OWN_SHARE = 0.01  # of a node's variance; the rest it has in common with other nodes

Steps = Mapping[int, float]
"""For the first run after each change of grid, the typical size of the step in a factor."""


def whitening(covariance: Floats) -> Floats:
    """The matrix that turns errors with that covariance into unrelated ones of size 1."""
    return np.linalg.inv(np.linalg.cholesky(covariance)).astype(float, copy=False)


def inverse(matrix: Floats) -> Floats:
    return np.linalg.inv(matrix).astype(float, copy=False)


@dataclass(frozen=True)
class Spreads:
    """The runs that have both a shadow price and LMPs. `values` are `base` less each node's LMP, or NaN."""

    runs: Indices  # their numbers among all the day's runs
    shadow_prices: Floats
    base: Floats  # the mean LMP of the nodes that lack the fewest runs
    values: Floats

    @classmethod
    def of(cls, seen: Observations) -> "Spreads":
        """Lambda is not the base: it is the price at ERCOT's load, which moves about during the day."""
        priced = ~np.isnan(seen.lmps) & (seen.shadow_prices != 0).any(axis=1, keepdims=True)
        if not priced.any():
            return cls(np.zeros(0, dtype=np.intp), seen.shadow_prices[:0], np.zeros(0), seen.lmps[:0])
        usable = priced[:, priced.sum(axis=0).argmax()]
        lmps = seen.lmps[usable]
        base = lmps[:, priced[usable].all(axis=0)].mean(axis=1)
        return cls(np.flatnonzero(usable), seen.shadow_prices[usable], base, base[:, None] - lmps)

    def __len__(self) -> int:
        return len(self.runs)

    def take(self, rows: Flags | slice) -> "Spreads":
        return Spreads(self.runs[rows], self.shadow_prices[rows], self.base[rows], self.values[rows])

    @cached_property
    def products(self) -> Floats:
        return self.shadow_prices @ self.shadow_prices.T

    def noise(self, wavering: float) -> Floats:
        """Each run's variance, where a factor wavers by that much from run to run."""
        variance: Floats = ROUNDING**2 + wavering**2 * self.products.diagonal()
        return variance

    def factor_variance(self, steps: Steps) -> Floats:
        """At each run, before any price is seen."""
        added = np.zeros(len(self))
        added[list(steps)] = np.square(list(steps.values()))
        variance: Floats = TYPICAL_FACTOR**2 + added.cumsum()
        return variance

    def covariance(self, steps: Steps, noise: Floats) -> Floats:
        variance = self.factor_variance(steps)
        covariance: Floats = self.products * np.minimum.outer(variance, variance) + np.diag(noise)
        return covariance

    @cached_property
    def groups(self) -> list[tuple[Flags, Indices]]:
        """Nodes that have prices in the same runs, as those runs and those nodes. The fullest come first."""
        known, by_pattern = ~np.isnan(self.values), dict[bytes, list[int]]()
        for node, pattern in enumerate(np.packbits(known, axis=0).T):
            by_pattern.setdefault(pattern.tobytes(), []).append(node)
        found = [(known[:, nodes[0]], np.array(nodes)) for nodes in by_pattern.values()]
        return sorted(found, key=lambda group: -int(group[0].sum()))

    @cached_property
    def _samples(self) -> list[tuple[Flags, Floats, int]]:
        """Enough groups to judge a covariance by: their runs, a stand-in for their values, and their size."""
        samples: list[tuple[Flags, Floats, int]] = []
        for runs, nodes in self.groups[:_MOST_GROUPS]:
            if runs.any() and sum(size for *_, size in samples) < _ENOUGH_NODES:
                # Only the products between runs matter, and the triangle has the same ones.
                triangle = np.asarray(np.linalg.qr(self.values[runs][:, nodes].T, mode="r"))
                samples.append((runs, triangle.T, len(nodes)))
        return samples

    def forecast(self, covariance: Floats, start: int = 0) -> "Forecast":
        """Of the runs from `start` on, given those before. A smaller matrix covers only the first runs."""
        parts = []
        for runs, values, size in self._samples:
            rows = np.flatnonzero(runs[: len(covariance)])
            known, values = int(rows.searchsorted(start)), values[: len(rows), : len(rows)]
            lower = np.linalg.cholesky(covariance[np.ix_(rows, rows)])
            expected = lower[known:, :known] @ np.linalg.solve(lower[:known, :known], values[:known])
            left = lower[known:, known:]
            parts.append(_Part(rows[known:] - start, left @ left.T, values[known:] - expected, size))
        return Forecast(parts, len(covariance) - start)

    def filled(self, covariance: Floats) -> Floats:
        """The values, with each gap estimated from the node's other runs and from nodes that are like it."""
        values, whole = self.values.copy(), self.values[:, self.groups[0][1]]
        likeness = whole @ whole.T / whole.shape[1] + _OWN_SHARE * covariance
        for runs, nodes in self.groups[1:]:
            weights = np.linalg.solve(likeness[np.ix_(runs, runs)], values[np.ix_(runs, nodes)])
            values[np.ix_(~runs, nodes)] = likeness[np.ix_(~runs, runs)] @ weights
        return values


class _Part(NamedTuple):
    rows: Indices
    covariance: Floats
    errors: Floats
    nodes: int


@dataclass(frozen=True)
class Forecast:
    """How far some runs are from what was expected, and how far they should be, for each group of nodes."""

    parts: list[_Part]
    runs: int

    def surprises(self, more_covariance: Floats | None = None) -> tuple[Floats, Floats]:
        """For each run, given those before it: the mean square of its errors, in standard deviations; and
        the logarithm of that deviation."""
        squares, logarithms, counts = np.zeros((3, self.runs))
        for rows, covariance, errors, nodes in self.parts:
            more = 0 if more_covariance is None else more_covariance[np.ix_(rows, rows)]
            lower = np.linalg.cholesky(covariance + more)
            squares[rows] += (np.linalg.solve(lower, errors) ** 2).sum(axis=1)
            logarithms[rows] += nodes * np.log(lower.diagonal())
            counts[rows] += nodes
        return squares / counts, logarithms / counts
