"""The ways from runs to intervals: a mean, an accumulation, and an input that is given by interval."""

from functools import cached_property
from typing import Any

import numpy as np
import polars as pl

from rdpa.evaluate.intervals.marks import (
    ABSENT,
    FAILED,
    GAP,
    INCOMPLETE,
    NEARLY_WHOLE,
    PARTIAL,
    SPARSE,
    UNKNOWN,
    UNLISTED,
    Marked,
    along_time,
    marked_if,
)
from rdpa.evaluate.intervals.weights import QUARTER, IntervalWeights

_NEARLY_WHOLE_SECONDS = QUARTER - 60


class Means:
    """Averages values that have a row for each of the `weights`' runs."""

    def __init__(self, weights: IntervalWeights) -> None:
        self.weights = weights

    @cached_property
    def marks(self) -> Any:
        """Marks each interval for what its runs lack, whatever the value."""
        weights, rows = self.weights, self.weights.rows
        by_run = np.zeros(rows.height, np.int8)
        if "incomplete" in rows:
            by_run[rows["incomplete"].is_not_null().to_numpy()] = INCOMPLETE
        if "status" in rows:
            by_run[rows.select(pl.col("status").ne_missing("ok")).to_series().to_numpy()] = UNKNOWN + FAILED
        marks = np.maximum(weights.greatest(by_run), marked_if(weights.lacks_a_run, SPARSE))
        return along_time(np.maximum(marks, marked_if(weights.covered == 0, UNKNOWN + GAP)))

    def weighted(self, by_run: Marked) -> tuple[Marked, Any]:
        """Returns the mean over the runs that list each row, and the seconds that those runs last."""
        weights, is_listed = self.weights, by_run.marks < UNLISTED
        if is_listed.all():
            seconds, sums = along_time(weights.covered), weights.weighted_sums(by_run.value)
        else:
            seconds, sums = (
                weights.weighted_sums(np.where(is_listed, of, 0.0)) for of in (1.0, by_run.value)
            )
        short = np.select(
            [seconds == 0, seconds < _NEARLY_WHOLE_SECONDS, seconds.round(3) < QUARTER],
            [ABSENT, PARTIAL, NEARLY_WHOLE],
        )
        marks = short.astype(np.int8)
        if (own := marked_if(is_listed, by_run.marks)).any():
            marks = np.maximum(marks, weights.greatest(own))
        marks = np.where(self.marks >= UNKNOWN, self.marks, np.maximum(marks, self.marks))
        with np.errstate(invalid="ignore"):
            return Marked(np.where(marks >= UNKNOWN, np.nan, sums / seconds), marks), seconds

    def held(self, by_run: Marked) -> tuple[Marked, bool]:
        """Returns the value of the runs that begin in each interval, and whether they ever disagree.

        The run before does not count, though it lasts a few seconds into the interval. Where there is no
        one value, the mean stands in.
        """
        starts, times = self.weights.starts, self.weights.times
        firsts, ends = times.searchsorted(starts), times.searchsorted(starts + QUARTER)
        firsts, is_empty = np.minimum(firsts, len(times) - 1), along_time(firsts == ends)
        later, earlier = by_run.value[1:], by_run.value[:-1]
        is_step = (later != earlier) & ~(np.isnan(later) & np.isnan(earlier))
        steps = np.concatenate([np.zeros_like(by_run.value[:1]), np.cumsum(is_step, axis=0)])
        varies = steps[np.maximum(ends - 1, firsts)] > steps[firsts]
        first = Marked(by_run.value[firsts], by_run.marks[firsts])
        if not (takes_mean := is_empty | varies | (first.marks >= UNKNOWN)).any():
            return first, False
        mean, _ = self.weighted(by_run)
        either = Marked(*(np.where(takes_mean, *pair) for pair in zip(mean, first, strict=True)))
        return either, bool((varies & (mean.marks < UNKNOWN)).any())
