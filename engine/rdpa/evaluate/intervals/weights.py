"""The seconds that each SCED run lasts in each 15-minute interval. Times are POSIX seconds throughout."""

from collections.abc import Container
from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np
import polars as pl

from rdpa.common.arrays import Flags, Floats, Indices, numbers_between
from rdpa.common.times import LATE_RUN_SECONDS, midnight, next_midnight, split_by_day

QUARTER = 900

_USUAL_SECONDS = 300  # between runs of SCED
GAP_SECONDS = 1080  # longer than the wait between runs even in a disclosure with one run in 15 minutes


@dataclass(frozen=True)
class Timeline:
    """Some days' rows in order of their `time`, led by any earlier row that may last past midnight.

    `missing` has the times, in order, of the runs that are known to have happened but have no row.
    """

    rows: pl.DataFrame
    next_time: float  # of the first row after these days
    missing: Floats

    @classmethod
    def of(
        cls, rows: pl.DataFrame, before: pl.DataFrame | None, after: pl.DataFrame | None, missing: Floats
    ) -> "Timeline":
        in_effect = rows if before is None else pl.concat([before.tail(1), rows], how="diagonal")
        return cls(in_effect, np.inf if after is None else float(after["time"][0]), missing)


def durations(times: Floats, next_time: float) -> Floats:
    """Returns the seconds that each run lasts: until the next run or, before a gap, in its own interval."""
    until_next = np.diff(times, append=next_time)
    rest_of_interval = QUARTER - times % QUARTER
    before_a_gap = np.where(rest_of_interval <= LATE_RUN_SECONDS, rest_of_interval, _USUAL_SECONDS)
    return np.where(until_next <= GAP_SECONDS, until_next, before_a_gap)


def interval_starts(times: Floats, days: Container[date]) -> Floats:
    """Returns the start of each interval of these runs' days.

    `days` are all that have runs. Beside any other day, the intervals stop where the runs do.
    """
    starts = []
    for day, own in split_by_day(times):
        first, last = times[own][[0, -1]] // QUARTER * QUARTER
        first = midnight(day) if day - timedelta(1) in days else first
        end = next_midnight(day) if day + timedelta(1) in days else last + QUARTER
        starts.append(np.arange(first, end, QUARTER, dtype=float))
    return np.concatenate(starts)


class IntervalWeights:
    """The seconds that each row lasts in each interval, kept only for the pairs that overlap."""

    def __init__(self, timeline: Timeline, starts: Floats) -> None:
        self._timeline, self.rows, self.starts = timeline, timeline.rows, starts
        self.times = times = self.rows["time"].to_numpy()
        self.durations = durations(times, timeline.next_time)
        ends = times + self.durations
        self._row, self._interval = numbers_between(
            starts.searchsorted(times - QUARTER, "right"), starts.searchsorted(ends)
        )
        begin = np.maximum(times[self._row], starts[self._interval])
        end = np.minimum(ends[self._row], starts[self._interval] + QUARTER)
        self._seconds = end - begin
        self._firsts = np.flatnonzero(np.diff(self._interval, prepend=-1))
        self.covered = self._sums(self._seconds)
        missing = np.append(timeline.missing, np.inf)
        # For each interval, whether some row lasts in it only because a later run is missing.
        self.lacks_a_run = self._sums(end > missing[missing.searchsorted(times)][self._row]) > 0

    def within(self, intervals: slice) -> "IntervalWeights":
        starts = self.starts[intervals]
        return self if len(starts) == len(self.starts) else IntervalWeights(self._timeline, starts)

    def _sums(self, by_pair: np.ndarray) -> Floats:
        sums = np.zeros((len(self.starts), *by_pair.shape[1:]))
        sums[self._interval[self._firsts]] = np.add.reduceat(by_pair, self._firsts, axis=0, dtype=float)
        return sums

    def weighted_sums(self, values: np.ndarray) -> Floats:
        """Adds up, for each interval, each row's value or values times its seconds there."""
        return self._sums((values[self._row].T * self._seconds).T)

    def has_any(self, flags: Flags) -> Flags:
        """Flags each interval in which a flagged row lasts."""
        return self._sums(flags[self._row]) > 0

    def means(self, values: Floats) -> Floats:
        """Averages one or more columns by interval, giving NaN if any row that lasts in it has no value."""
        with np.errstate(invalid="ignore"):
            return np.asarray((self.weighted_sums(values).T / self.covered).T)

    def spreads(self, values: Floats) -> Floats:
        """Adds up the sizes of the steps that a column takes from row to row in each interval."""
        return self._sums(abs(np.diff(values, prepend=values[0]))[self._row])

    def greatest(self, values: np.ndarray) -> np.ndarray:
        """Returns, for each interval, the greatest value of the rows that last in it, or 0 if none does."""
        found = np.zeros((len(self.starts), *values.shape[1:]), values.dtype)
        found[self._interval[self._firsts]] = np.maximum.reduceat(values[self._row], self._firsts, axis=0)
        return found

    def longest_rows(self) -> Indices:
        """Returns the row that lasts longest in each interval, or 0 if none lasts in it."""
        longest = np.lexsort((-self._seconds, self._interval))[self._firsts]
        rows = np.zeros(len(self.starts), np.intp)
        rows[self._interval[longest]] = self._row[longest]
        return rows

    def names_in(self, column: str) -> pl.Series:
        """Gathers, for each interval, all the names that its rows list in a column."""
        texts = pl.Series([None], dtype=pl.String).new_from_index(0, len(self.starts))
        lists = self.rows[column]
        for name in sorted({name for text in lists.drop_nulls().unique() for name in text.split()}):
            is_named = lists.is_in([text for text in lists.drop_nulls().unique() if name in text.split()])
            own = pl.when(pl.Series(self.has_any(is_named.fill_null(False).to_numpy()))).then(pl.lit(name))
            texts = pl.select(pl.concat_str(texts, own, separator=" ", ignore_nulls=True)).to_series()
        return texts.replace("", None)
