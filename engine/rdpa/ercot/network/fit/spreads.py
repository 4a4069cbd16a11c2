"""The LMP spreads between nodes, as a Gaussian process over the day's runs.

    spread[run, node] = shadow_prices[run, :] @ factors[:, node] + noise

The prior takes each factor as normal, with a normal step added at each change of grid. A node's spreads are
then normal too, with a covariance between runs that every node shares. That one matrix serves both to fit the
factors and to test where the grid changed. "SD" is standard deviation.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from rdpa.common.arrays import Flags, Floats, Indices
from rdpa.ercot.network.fit.observations import Observations

FACTOR_SD = 0.15  # the SD of a factor, before any price is seen
STEP_SD = 0.05  # the SD of the step in a factor at a change of grid
ROUNDING_SD = 0.004  # $/MWh: the SD in a difference of two prices that are given to the cent
_ENOUGH_NODES, _MOST_GROUPS = 40, 8
_OWN_SHARE = 0.01  # the share of a node's variance that it does not have in common with other nodes

StepSds = Mapping[int, float]  # for the first row after each change of grid, the SD of the step in a factor


def whitening(covariance: Floats) -> Floats:
    """Returns the inverse Cholesky factor, which makes errors with this covariance independent, of SD 1."""
    return np.linalg.inv(np.linalg.cholesky(covariance)).astype(float, copy=False)


def inverse(matrix: Floats) -> Floats:
    return np.linalg.inv(matrix).astype(float, copy=False)


@dataclass(frozen=True)
class Spreads:
    """The spreads of each run that has both a shadow price and LMPs, with a row for each such run."""

    runs: Indices  # each row's number among all the day's runs
    shadow_prices: Floats
    base: Floats  # the mean LMP of the nodes that lack the fewest runs
    values: Floats  # by row and node: `base` less the LMP, or NaN

    @classmethod
    def of(cls, day: Observations) -> "Spreads":
        """Takes a day's spreads. Lambda is not their base, as it is the price at load, which moves."""
        priced = ~np.isnan(day.lmps) & (day.shadow_prices != 0).any(axis=1, keepdims=True)
        if not priced.any():
            return cls(np.zeros(0, dtype=np.intp), day.shadow_prices[:0], np.zeros(0), day.lmps[:0])
        usable = priced[:, priced.sum(axis=0).argmax()]
        lmps = day.lmps[usable]
        base = lmps[:, priced[usable].all(axis=0)].mean(axis=1)
        return cls(np.flatnonzero(usable), day.shadow_prices[usable], base, base[:, None] - lmps)

    def __len__(self) -> int:
        return len(self.runs)

    def take(self, rows: Flags | slice) -> "Spreads":
        return Spreads(self.runs[rows], self.shadow_prices[rows], self.base[rows], self.values[rows])

    @cached_property
    def gram(self) -> Floats:
        """The inner products of the rows' shadow prices."""
        return self.shadow_prices @ self.shadow_prices.T

    def noise(self, jitter: float) -> Floats:
        """Returns each row's noise variance, from rounding and from the jitter in factors between runs."""
        variance: Floats = ROUNDING_SD**2 + jitter**2 * self.gram.diagonal()
        return variance

    def factor_variance(self, steps: StepSds) -> Floats:
        """Returns a factor's prior variance at each row."""
        added = np.zeros(len(self))
        added[list(steps)] = np.square(list(steps.values()))
        variance: Floats = FACTOR_SD**2 + added.cumsum()
        return variance

    def covariance(self, steps: StepSds, noise: Floats) -> Floats:
        """Returns the covariance of one node's spreads between rows."""
        variance = self.factor_variance(steps)
        covariance: Floats = self.gram * np.minimum.outer(variance, variance) + np.diag(noise)
        return covariance

    @cached_property
    def groups(self) -> list[tuple[Flags, Indices]]:
        """Groups the nodes by the rows in which they have LMPs, as (rows, nodes), with most rows first."""
        known, by_pattern = ~np.isnan(self.values), dict[bytes, list[int]]()
        for node, pattern in enumerate(np.packbits(known, axis=0).T):
            by_pattern.setdefault(pattern.tobytes(), []).append(node)
        found = [(known[:, nodes[0]], np.array(nodes)) for nodes in by_pattern.values()]
        return sorted(found, key=lambda group: -int(group[0].sum()))

    @cached_property
    def _samples(self) -> list[tuple[Flags, Floats, int]]:
        """Enough groups to test a covariance on, each as (rows, compressed values, number of nodes)."""
        samples: list[tuple[Flags, Floats, int]] = []
        for runs, nodes in self.groups[:_MOST_GROUPS]:
            if runs.any() and sum(size for *_, size in samples) < _ENOUGH_NODES:
                # The likelihood needs only values @ values.T, and QR's triangle gives the same product.
                triangle = np.asarray(np.linalg.qr(self.values[runs][:, nodes].T, mode="r"))
                samples.append((runs, triangle.T, len(nodes)))
        return samples

    def forecast(self, covariance: Floats, start: int = 0) -> "Forecast":
        """Predicts the rows from `start` to the end of `covariance`, given the rows before `start`."""
        groups = []
        for runs, values, size in self._samples:
            rows = np.flatnonzero(runs[: len(covariance)])
            known, values = int(rows.searchsorted(start)), values[: len(rows), : len(rows)]
            lower = np.linalg.cholesky(covariance[np.ix_(rows, rows)])
            expected = lower[known:, :known] @ np.linalg.solve(lower[:known, :known], values[:known])
            remaining = lower[known:, known:]
            groups.append((rows[known:] - start, remaining @ remaining.T, values[known:] - expected, size))
        return Forecast(groups, len(covariance) - start)

    def fill_gaps(self, covariance: Floats) -> Floats:
        """Estimates each missing value from the node's other runs and from similar nodes."""
        values, whole = self.values.copy(), self.values[:, self.groups[0][1]]
        joint = whole @ whole.T / whole.shape[1] + _OWN_SHARE * covariance
        for runs, nodes in self.groups[1:]:
            weights = np.linalg.solve(joint[np.ix_(runs, runs)], values[np.ix_(runs, nodes)])
            values[np.ix_(~runs, nodes)] = joint[np.ix_(~runs, runs)] @ weights
        return values


@dataclass(frozen=True)
class Forecast:
    """The errors in predicting some rows of the spreads."""

    # For each group of nodes: its rows, the errors' expected covariance, the errors, and the number of nodes.
    groups: list[tuple[Indices, Floats, Floats, int]]
    runs: int

    def surprises(self, more_covariance: Floats | None = None) -> tuple[Floats, Floats]:
        """Returns each row's mean square error in SDs, and the log of its SD, given the rows before it."""
        squares, log_sds, counts = np.zeros((3, self.runs))
        for rows, covariance, errors, nodes in self.groups:
            more = 0 if more_covariance is None else more_covariance[np.ix_(rows, rows)]
            lower = np.linalg.cholesky(covariance + more)
            squares[rows] += (np.linalg.solve(lower, errors) ** 2).sum(axis=1)
            log_sds[rows] += nodes * np.log(lower.diagonal())
            counts[rows] += nodes
        return squares / counts, log_sds / counts
