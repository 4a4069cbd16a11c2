"""Finds when the grid changed: at a run whose LMPs the runs before it cannot predict."""

from dataclasses import dataclass, replace

import numpy as np

from rdpa.common.arrays import Flags, Floats, Indices
from rdpa.ercot.network.spreads import ROUNDING, TYPICAL_FACTOR, TYPICAL_STEP, Forecast, Spreads

_SURPRISING = 6.0  # a mean square, in standard deviations
# In runs. A change can stay hidden while new constraints bind, or while its effects on prices cancel.
LOOK_BACK, _LOOK_AHEAD = 24, 16
_LEAST_WAVERING = 1e-5
# In runs. A short window seldom holds a change, but it must have more runs than constraints that bind.
_WINDOWS = (24, 48, 96)
_PREDICTABLE = 100.0  # a run's variance, in times that of its noise
_RUNS_A_SURPRISE, _FEW_SURPRISES = 8, 8  # with more surprises than this, the noise was set too low
_STEP_CHOICES = (TYPICAL_STEP, TYPICAL_STEP / 10)
_NEARLY_AS_LIKELY = 8.0  # in log likelihood


@dataclass(frozen=True)
class Change:
    """The grid changed just before the run `first`; or, for all that LMPs show, before any `possible` one."""

    first: int
    possible: tuple[int, ...]


@dataclass(frozen=True)
class Account:
    """What happened during a day. Runs are numbered among all the day's."""

    wavering: float  # how much a factor varies from run to run with no change of grid
    changes: tuple[Change, ...] = ()
    odd_runs: tuple[int, ...] = ()  # they fit neither the grid before them nor the one after

    def firsts(self, spreads: Spreads) -> list[int]:
        """Each change's first run, numbered as in those spreads."""
        return sorted(spreads.runs.searchsorted([each.first for each in self.changes]).tolist())

    def covariance(self, spreads: Spreads) -> Floats:
        noise = spreads.noise(self.wavering) + np.isin(spreads.runs, self.odd_runs) * _oddness(spreads)
        return spreads.covariance(dict.fromkeys(self.firsts(spreads), TYPICAL_STEP), noise)


def _oddness(spreads: Spreads) -> Floats:
    return 1 + spreads.noise(TYPICAL_FACTOR)


def account_of(spreads: Spreads) -> tuple[Spreads, Account]:
    """The spreads without their odd runs, and the changes among the rest."""
    wavering = _wavering(spreads)
    while (account := _search(spreads, wavering)) is None:
        wavering *= 4
    kept = spreads.take(~np.isin(spreads.runs, account.odd_runs))
    by_first = {int(kept.runs.searchsorted(each.first)): each for each in account.changes}
    changes = (each for first, each in sorted(by_first.items()) if 0 < first < len(kept))
    return kept, replace(account, changes=tuple(changes))


def _wavering(spreads: Spreads) -> float:
    """From runs that those just before should predict but for rounding. The worst may follow a change."""
    for length in _WINDOWS:
        windows = (
            spreads.take(slice(start, start + length)) for start in range(0, len(spreads), length // 2)
        )
        if len(found := np.concatenate([_excess_variance(each) for each in windows])) > len(spreads) / 8:
            break
    return (
        max(2 * float(np.sqrt(np.quantile(found, 0.25))), _LEAST_WAVERING) if len(found) else _LEAST_WAVERING
    )


def _excess_variance(window: Spreads) -> Floats:
    noise = window.noise(_LEAST_WAVERING)
    squares, logarithms = window.forecast(window.covariance({}, noise)).surprises()
    beyond_rounding: Floats = (squares * noise - ROUNDING**2).clip(0) / window.products.diagonal()
    return beyond_rounding[np.exp(2 * logarithms) < _PREDICTABLE * noise]


def _search(spreads: Spreads, wavering: float) -> Account | None:
    account, start = Account(wavering), 0
    for _ in range(_FEW_SURPRISES + len(spreads) // _RUNS_A_SURPRISE):
        covariance = account.covariance(spreads)
        run = _next_surprise(spreads.forecast(covariance), None, start)
        if run == len(spreads):
            return account
        account, start = _with_likeliest_cause(account, spreads, covariance, run), run + 1
    return None


def _next_surprise(forecast: Forecast, more_covariance: Floats | None, start: int) -> int:
    surprising: Flags = forecast.surprises(more_covariance)[0][start:] > _SURPRISING
    return start + int(surprising.argmax()) if surprising.any() else forecast.runs


def _with_likeliest_cause(account: Account, spreads: Spreads, covariance: Floats, run: int) -> Account:
    """A change of grid or an odd run, then or a little before; or else chance."""
    start, end = max(run - LOOK_BACK, 0), run + 1 + _LOOK_AHEAD
    forecast, window = spreads.forecast(covariance[:end, :end], start), spreads.take(slice(start, end))
    rows, last = np.arange(len(window)), run - start

    def change(first: int, size: float = TYPICAL_STEP) -> Floats:
        return window.products * size**2 * np.outer(rows >= first, rows >= first)

    def odd(row: int) -> Floats:
        return np.diag(_oddness(window) * (rows == row))

    # What neither would explain is a later event, and must not sway the choice.
    horizon = max(_next_surprise(forecast, cause(last), last + 1) for cause in (change, odd))

    def cost(more_covariance: Floats | None) -> float:
        squares, logarithms = forecast.surprises(more_covariance)
        return float((logarithms + squares / 2)[:horizon].sum())

    candidates: Indices = rows[last::-1]
    if_changed = np.array([min(cost(change(row, size)) for size in _STEP_CHOICES) for row in candidates])
    if_odd = np.array([cost(odd(row)) for row in candidates])
    runs = window.runs[candidates]
    if cost(None) <= min(if_changed.min(), if_odd.min()):
        return account
    if if_odd.min() < if_changed.min():
        return replace(account, odd_runs=(*account.odd_runs, int(runs[if_odd.argmin()])))
    possible = runs[if_changed < if_changed.min() + _NEARLY_AS_LIKELY]
    found = Change(int(runs[if_changed.argmin()]), tuple(sorted(possible.tolist())))
    return replace(account, changes=(*account.changes, found))
