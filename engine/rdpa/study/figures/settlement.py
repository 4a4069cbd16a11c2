"""Turns SCED runs into 15-minute values, weighted by seconds. Times are POSIX seconds throughout."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import polars as pl

from rdpa.common.arrays import Flags, Floats
from rdpa.common.times import LATE_RUN_SECONDS
from rdpa.study.columns import FAILED, OK

QUARTER = 900
SPARSE, PARTIAL, INCOMPLETE, GAP = "sparse", "partial", "incomplete", "gap"

_USUAL_SECONDS = 300  # between runs of SCED
_GAP_SECONDS = 1080  # longer than the wait between runs even in a disclosure with one run in 15 minutes


@dataclass(frozen=True)
class DayWithNeighbours:
    """A day's rows, each with a `time`, and the rows of the days before and after, if there are any.

    `missing` has the times, in order, of the runs that are known to have happened but have no row.
    """

    rows: pl.DataFrame
    before: pl.DataFrame | None = None
    after: pl.DataFrame | None = None
    missing: Sequence[float] = ()

    @property
    def rows_in_effect(self) -> pl.DataFrame:
        """The day's rows, and the last one of the day before, which may last past midnight."""
        if self.before is None:
            return self.rows
        return pl.concat([self.before.tail(1), self.rows], how="diagonal")

    @property
    def next_time(self) -> float:
        return np.inf if self.after is None else float(self.after["time"][0])


def durations(times: Floats, next_time: float) -> Floats:
    """Returns the seconds that each run lasts: until the next run or, before a gap, in its own interval."""
    until_next = np.diff(times, append=next_time)
    rest_of_interval = QUARTER - times % QUARTER
    before_a_gap = np.where(rest_of_interval <= LATE_RUN_SECONDS, rest_of_interval, _USUAL_SECONDS)
    return np.where(until_next <= _GAP_SECONDS, until_next, before_a_gap)


def interval_starts(day: DayWithNeighbours, midnight: float, next_midnight: float) -> Floats:
    """Returns the start of each of the day's intervals, less any before the data begin or after they end."""
    times = day.rows["time"]
    first = midnight if day.before is not None else times[0] // QUARTER * QUARTER
    end = next_midnight if day.after is not None else (times[-1] // QUARTER + 1) * QUARTER
    return np.arange(first, end, QUARTER, dtype=float)


class IntervalWeights:
    """The seconds that each row lasts in each interval."""

    def __init__(self, day: DayWithNeighbours, starts: Floats) -> None:
        self.rows = day.rows_in_effect
        times = self.rows["time"].to_numpy()
        self.durations = durations(times, day.next_time)
        ends = np.minimum(times + self.durations, starts[:, None] + QUARTER)
        self.seconds: Floats = np.maximum(ends - np.maximum(times, starts[:, None]), 0)
        missing = np.array([*day.missing, np.inf])
        next_missing = missing[missing.searchsorted(times)]
        # For each interval, whether some row lasts in it only because a later run is missing.
        self.lacks_a_run = (ends > np.maximum(next_missing, starts[:, None])).any(axis=1)

    def seconds_with(self, flags: Floats | np.ndarray) -> Floats:
        """Returns, for each interval, how long the flagged rows last in it."""
        seconds: Floats = self.seconds @ flags.astype(float)
        return seconds

    def has_any(self, flags: Flags) -> Flags:
        """Flags each interval in which a flagged row lasts."""
        return self.seconds_with(flags) > 0

    def names_in(self, column: str) -> pl.Series:
        """Gathers, for each interval, all the names that its rows list in a column."""
        by_row = [set((text or "").split()) for text in self.rows[column].to_list()]
        names = sorted(set().union(*by_row))
        found = {name: self.has_any(np.array([name in own for own in by_row])) for name in names}
        texts = (" ".join(name for name in found if found[name][at]) for at in range(len(self.seconds)))
        return pl.Series([text or None for text in texts], dtype=pl.String)

    def means(self, values: Floats, seconds: Floats) -> Floats:
        """Averages each column over `seconds` of each interval. An interval with no value is NaN."""
        with np.errstate(invalid="ignore", divide="ignore"):
            means = self.seconds @ np.nan_to_num(values) / seconds
        return np.where(self.has_any(~np.isnan(values)), means, np.nan)

    def strict_means(self, values: Floats) -> Floats:
        """Averages each column by interval, giving NaN if any row that lasts in it has no value."""
        means = self.means(np.where(np.isfinite(values), values, 0.0), self.seconds.sum(axis=1)[:, None])
        for infinity in (-np.inf, np.inf):
            means[self.has_any(values == infinity)] = infinity
        return np.where(self.has_any(np.isnan(values)), np.nan, means)


def settle(day: DayWithNeighbours, starts: Floats, figures: Sequence[str]) -> pl.DataFrame:
    """Returns a row for each interval, with its weighted figures, `status`, `covered_seconds` and marks.

    A failed run leaves its intervals blank. A service that only some of an interval's runs clear adds nothing
    in the others.
    """
    weights = IntervalWeights(day, starts)
    failed = (weights.rows["status"] == FAILED).to_numpy()
    covered, has_failure = weights.seconds_with(~failed), weights.has_any(failed)
    means = weights.means(weights.rows.select(figures).to_numpy(), covered[:, None])
    means[has_failure] = np.nan
    statuses = {
        FAILED: has_failure,
        GAP: covered == 0,
        INCOMPLETE: weights.has_any(weights.rows["incomplete"].is_not_null().to_numpy()),
        PARTIAL: covered.round(3) < QUARTER,
        SPARSE: weights.lacks_a_run | weights.has_any(weights.durations > LATE_RUN_SECONDS),
    }
    status = np.select(list(statuses.values()), list(statuses), OK)
    return pl.DataFrame(
        {
            "interval_start": starts,
            **dict(zip(figures, means.T, strict=True)),
            "status": status,
            "covered_seconds": covered.round().astype(int),
            "not_measured": weights.names_in("not_measured"),
            "moves_lmps": weights.has_any(weights.rows["moves_lmps"].fill_null(False).to_numpy()),
        },
        nan_to_null=True,
    )
