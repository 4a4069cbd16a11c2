"""Totals over a window, since the start of a period, or by a text."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from rdpa.common.arrays import Flags, Floats, Indices, positions
from rdpa.evaluate.intervals.marks import (
    ABSENT,
    GAP,
    MISSING,
    OK,
    PARTIAL,
    UNKNOWN,
    Marked,
    inherited,
    marked_if,
)
from rdpa.evaluate.intervals.weights import QUARTER
from rdpa.rules.formula.types import Type

_DECIMALS = 9  # so that a window which has emptied is exactly 0


@dataclass(frozen=True)
class History:
    """The intervals that a total may still count. Arrays have a column for each row, and NaN for no value."""

    type: Type
    rows: Sequence[str]
    starts: Floats
    values: Floats
    marks: Any
    period: str | None = None  # of a total with `since`

    def reaching(self, earliest: float) -> "History":
        """Marks what a shorter window has already let go, if a longer one needs it."""
        if earliest > (before := self.starts[0] - QUARTER):
            return self
        return replace(
            self,
            starts=np.insert(self.starts, 0, before),
            values=np.insert(self.values, 0, np.nan, axis=0),
            marks=np.insert(self.marks, 0, PARTIAL, axis=0),
        )

    def with_rows(self, rows: Sequence[str]) -> "History":
        """A new row has the past of the first, which stands for any row."""
        columns = np.maximum(positions(rows, self.rows), 0)
        return replace(self, rows=rows, values=self.values[:, columns], marks=self.marks[:, columns])


def no_history(type_: Type, rows: Sequence[str], first: float, opening: Any, since: float) -> History:
    """Stands for all before the first interval, which is `opening` if that is given and otherwise unknown."""
    values = np.broadcast_to(np.ravel(opening), (1, len(rows))).astype(float)
    # An opening balance counts even if the data begin with the period.
    start = max(first - QUARTER, since - 0.5) if np.isfinite(values).any() else first - QUARTER
    return History(type_, rows, np.array([start]), values, marked_if(np.isnan(values), PARTIAL))


def running_totals(
    history: History, starts: Floats, terms: Marked, earliest: Floats, is_rolling: bool
) -> tuple[Marked, History]:
    """Adds up, for each interval, the terms of those that start from its `earliest` to its own start.

    A term with no value is left out, and marks the total. Arrays are by interval and row.
    """
    is_missing = np.isnan(terms.value) & (terms.marks < UNKNOWN)
    marks = np.maximum(inherited(terms.marks), marked_if(is_missing, MISSING))
    marks = marked_if(terms.marks < ABSENT, marks)
    all_starts, values, marks = _with_gaps(history, starts, terms.value.astype(float), marks)
    firsts, ends = all_starts.searchsorted(earliest - 0.5), all_starts.searchsorted(starts, "right")

    def in_window(counted: Any) -> Any:
        sums = np.concatenate(
            [np.zeros_like(counted[:1], dtype=float), np.cumsum(counted, axis=0, dtype=float)]
        )
        return sums[ends] - sums[firsts]

    totals = in_window(np.where(np.isfinite(values), values, 0.0)).round(_DECIMALS) + 0.0
    worst = np.zeros(totals.shape, np.int8)
    for level in np.flatnonzero(np.bincount(marks.ravel())[1:]) + 1:
        worst[in_window(marks == level) > 0] = level
    if np.isinf(values).any():
        totals += sum(np.where(in_window(values == end) > 0, end, 0.0) for end in (np.inf, -np.inf))
    if (is_blank := in_window(~np.isnan(values)) == 0).any():
        is_unknown = (worst > MISSING) & (in_window(marks == MISSING) == 0)
        if_blank = np.where(terms.marks >= ABSENT, ABSENT, marked_if(is_unknown, worst + UNKNOWN))
        totals, worst = (
            np.where(is_blank, np.nan, totals),
            np.where(is_blank, if_blank, worst).astype(np.int8),
        )
    kept = slice(min(firsts[-1], len(all_starts) - 1), None)
    after = replace(history, starts=all_starts[kept], values=values[kept], marks=marks[kept])
    return Marked(totals, worst), after if is_rolling else _as_one_interval(after)


def _with_gaps(history: History, starts: Floats, values: Floats, marks: Any) -> tuple[Floats, Floats, Any]:
    """Joins the intervals to the history. The last one of any days that are left out is marked as a gap."""
    holes = np.flatnonzero(np.diff(starts, prepend=history.starts[-1]) > QUARTER)
    return (
        np.concatenate([history.starts, np.insert(starts, holes, starts[holes] - QUARTER)]),
        np.concatenate([history.values, np.insert(values, holes, np.nan, axis=0)]),
        np.concatenate([history.marks, np.insert(marks, holes, GAP, axis=0)]),
    )


def _as_one_interval(history: History) -> History:
    """Keeps only the sum, so that a total since the year began takes no more memory than one of a day."""
    values = np.where(np.isnan(history.values).all(axis=0), np.nan, np.nansum(history.values, axis=0))
    marks = history.marks.max(axis=0)
    is_only_missing = np.isnan(values) & (history.marks == MISSING).any(axis=0)
    marks = np.where(is_only_missing, MISSING, marks).astype(np.int8)
    return replace(history, starts=history.starts[-1:], values=values[None], marks=marks[None])


def totals_by_group(terms: Marked, groups: Indices, is_open: Flags) -> Marked:
    """Adds up each interval's resources or positions by their group, of which 0 is none.

    `is_open` flags the groups that a resource can belong to, which a portfolio's are not.
    """
    count = len(is_open)
    is_present, shape = terms.marks < ABSENT, (len(groups), count)
    cells, marks = (groups + count * np.arange(len(groups))[:, None])[is_present], np.full(shape, -1, np.int8)
    totals = np.bincount(cells, terms.value[is_present], marks.size).astype(float).reshape(shape)
    np.maximum.at(marks.reshape(-1), cells, terms.marks[is_present].astype(np.int8))
    # What is not known of a resource with no group could belong to any.
    in_doubt = np.maximum(marks[:, :1], marked_if(totals[:, :1] != 0, PARTIAL))
    in_doubt = np.where(is_open, in_doubt, OK)
    marks = np.where(in_doubt >= UNKNOWN, in_doubt, np.where(marks < OK, ABSENT, np.maximum(marks, in_doubt)))
    marks[:, 0] = np.where(in_doubt[:, 0] >= UNKNOWN, in_doubt[:, 0], ABSENT)
    return Marked(np.where(marks >= UNKNOWN, np.nan, totals), marks.astype(np.int8))
