"""Finds the changes of grid topology from LMPs.

A run is a "surprise" if the runs before it fail to predict its spreads. Each surprise is attributed to the
likeliest of three causes: a change of grid, one outlying run, or chance.
"""

from dataclasses import dataclass, replace

import numpy as np

from rdpa.common.arrays import Flags, Floats, Indices
from rdpa.ercot.network.fit.spreads import FACTOR_SD, ROUNDING_SD, STEP_SD, Forecast, Spreads

_SURPRISING = 6.0  # a run is a surprise if the mean square of its errors, in SDs, is above this
# In runs. A change can stay hidden while new constraints bind, or while its effects on prices cancel.
LOOK_BACK, _LOOK_AHEAD = 24, 16
_LEAST_JITTER = 1e-5
# In runs. A short window seldom holds a change, but it must have more runs than constraints that bind.
_WINDOWS = (24, 48, 96)
_PREDICTABLE = 100.0  # the most that a run's forecast variance may be, as a multiple of its noise
_RUNS_PER_SURPRISE, _FEW_SURPRISES = 8, 8  # with more surprises than this, the noise was set too low
_STEP_CHOICES = (STEP_SD, STEP_SD / 10)
_NEARLY_AS_LIKELY = 8.0  # in log likelihood


@dataclass(frozen=True)
class GridChange:
    """A change of grid, most likely just before the run `first`, but perhaps before any `possible` run."""

    first: int
    possible: tuple[int, ...]


@dataclass(frozen=True)
class GridHistory:
    """How the grid behaved during a day. Runs are numbered among all the day's."""

    jitter: float  # the SD of a factor from run to run, with no change of grid
    changes: tuple[GridChange, ...] = ()
    outliers: tuple[int, ...] = ()  # runs that fit neither the grid before them nor the one after

    def first_rows(self, spreads: Spreads) -> list[int]:
        """Returns, for each change, the first row of `spreads` after it."""
        return sorted(spreads.runs.searchsorted([change.first for change in self.changes]).tolist())

    def stretches(self, runs: int) -> Indices:
        """Returns, for each of the day's runs, how many changes came before it."""
        return np.searchsorted([change.first for change in self.changes], np.arange(runs), "right")

    def covariance(self, spreads: Spreads) -> Floats:
        noise = spreads.noise(self.jitter) + np.isin(spreads.runs, self.outliers) * _outlier_variance(spreads)
        return spreads.covariance(dict.fromkeys(self.first_rows(spreads), STEP_SD), noise)


def _outlier_variance(spreads: Spreads) -> Floats:
    """Returns enough added variance that a row has no influence on the fit."""
    return 1 + spreads.noise(FACTOR_SD)


def find_grid_changes(spreads: Spreads) -> tuple[Spreads, GridHistory]:
    """Returns the spreads without their outliers, and the changes of grid among the remaining runs."""
    jitter = _estimate_jitter(spreads)
    while (history := _explain_surprises(spreads, jitter)) is None:
        jitter *= 4
    kept = spreads.take(~np.isin(spreads.runs, history.outliers))
    by_first = {int(kept.runs.searchsorted(change.first)): change for change in history.changes}
    changes = (change for first, change in sorted(by_first.items()) if 0 < first < len(kept))
    return kept, replace(history, changes=tuple(changes))


def _estimate_jitter(spreads: Spreads) -> float:
    """Estimates the jitter from predictable runs. A low quantile leaves out the runs just after a change."""
    for length in _WINDOWS:
        starts = range(0, len(spreads), length // 2)
        excess = np.concatenate([_excess_variance(spreads.take(slice(at, at + length))) for at in starts])
        if len(excess) > len(spreads) / 8:
            break
    return max(2 * float(np.sqrt(np.quantile(excess, 0.25))) if len(excess) else 0.0, _LEAST_JITTER)


def _excess_variance(window: Spreads) -> Floats:
    """Returns, for each predictable row, the variance in factors that explains its error beyond rounding."""
    noise = window.noise(_LEAST_JITTER)
    squares, log_sds = window.forecast(window.covariance({}, noise)).surprises()
    beyond_rounding: Floats = (squares * noise - ROUNDING_SD**2).clip(0) / window.gram.diagonal()
    return beyond_rounding[np.exp(2 * log_sds) < _PREDICTABLE * noise]


def _explain_surprises(spreads: Spreads, jitter: float) -> GridHistory | None:
    """Explains each surprise in turn. Gives None if there are too many for this jitter to be right."""
    history, start = GridHistory(jitter), 0
    for _ in range(_FEW_SURPRISES + len(spreads) // _RUNS_PER_SURPRISE):
        covariance = history.covariance(spreads)
        run = _next_surprise(spreads.forecast(covariance), None, start)
        if run == len(spreads):
            return history
        history, start = _add_cause(history, spreads, covariance, run), run + 1
    return None


def _next_surprise(forecast: Forecast, more_covariance: Floats | None, start: int) -> int:
    surprising: Flags = forecast.surprises(more_covariance)[0][start:] > _SURPRISING
    return start + int(surprising.argmax()) if surprising.any() else forecast.runs


def _add_cause(history: GridHistory, spreads: Spreads, covariance: Floats, run: int) -> GridHistory:
    """Adds a change of grid or an outlier, at the row `run` or a little before, unless chance is likelier."""
    start, end = max(run - LOOK_BACK, 0), run + 1 + _LOOK_AHEAD
    forecast, window = spreads.forecast(covariance[:end, :end], start), spreads.take(slice(start, end))
    rows, last = np.arange(len(window)), run - start

    def change(first: int, size: float = STEP_SD) -> Floats:
        return window.gram * size**2 * np.outer(rows >= first, rows >= first)

    def outlier(row: int) -> Floats:
        return np.diag(_outlier_variance(window) * (rows == row))

    # A later surprise that neither cause explains is another event, so the comparison stops short of it.
    horizon = max(_next_surprise(forecast, cause(last), last + 1) for cause in (change, outlier))

    def cost(more_covariance: Floats | None) -> float:
        """Returns the negative log likelihood for one node."""
        squares, log_sds = forecast.surprises(more_covariance)
        return float((log_sds + squares / 2)[:horizon].sum())

    candidates: Indices = rows[last::-1]
    if_changed = np.array([min(cost(change(row, size)) for size in _STEP_CHOICES) for row in candidates])
    if_outlier = np.array([cost(outlier(row)) for row in candidates])
    runs = window.runs[candidates]
    if cost(None) <= min(if_changed.min(), if_outlier.min()):
        return history
    if if_outlier.min() < if_changed.min():
        return replace(history, outliers=(*history.outliers, int(runs[if_outlier.argmin()])))
    possible = runs[if_changed < if_changed.min() + _NEARLY_AS_LIKELY]
    found = GridChange(int(runs[if_changed.argmin()]), tuple(sorted(possible.tolist())))
    return replace(history, changes=(*history.changes, found))
