"""Each reported value over a whole replay, in figures that grow a block of days at a time."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any

import numpy as np

from rdpa.common.arrays import Floats
from rdpa.common.basis import NEEDS_OFFERS
from rdpa.common.small_figures import change_of, kept
from rdpa.common.times import from_seconds
from rdpa.evaluate.calendar import SECONDS_AN_HOUR
from rdpa.evaluate.intervals.marks import OK, STATUSES
from rdpa.evaluate.intervals.values import IntervalValues
from rdpa.evaluate.intervals.weights import QUARTER
from rdpa.evaluate.outputs import adds_up, output_level, reported_unit
from rdpa.rules.compile.compiler import Step
from rdpa.rules.formula.units import MINUTES
from rdpa.rules.intervals.amounts import amount_names
from rdpa.study.columns import LISTED_RUNS
from rdpa.study.figures.over_time import HIGHEST, LAST, MEAN, TIME_TRUE, TOTAL, figure_of
from rdpa.study.figures.reported_values import ReportedTable
from rdpa.study.figures.totals import Totals, priced_different_runs

HOURS_AN_INTERVAL = QUARTER / SECONDS_AN_HOUR
Measure = tuple[str, str, str | None, str]


@dataclass(frozen=True)
class RowFigure:
    name: str
    value: float
    intervals: int  # in which the row has a value


@dataclass(frozen=True)
class ValueTotal:
    """One reported value under one SPEC. `of` is what its rows are, or None for a single value.

    `value` is its `figure` over the `intervals` that have a value, which start from `first` to `last`. A time
    true is in hours, and counts where any row is true. If it `adds_rows`, that figure, `lowest` and `highest`
    are of the rows' sum. Otherwise the last two are of any row, as is a highest, and the others are a mean of
    the rows. `change` is from the first rules. An interval has the worst of its rows' `statuses`.
    """

    rules: str
    name: str
    of: str | None
    unit: str
    figure: str
    value: float | None
    lowest: float | None
    highest: float | None
    change: float | None
    adds_rows: bool
    largest: list[RowFigure]
    intervals: int
    first: datetime | None
    last: datetime | None
    statuses: dict[str, int]
    quiet: bool
    is_amount: bool  # the summary also has it by party, and is shown from there

    @property
    def measure(self) -> Measure:
        """Rules may give one name to different things, which must stay apart."""
        return self.name, self.unit, self.of, self.figure

    @property
    def figure_unit(self) -> str:
        return "hours" if self.figure == TIME_TRUE else self.unit

    @property
    def is_ever_nonzero(self) -> bool:
        return bool(self.lowest or self.highest or self.largest)


def compared_values(values: Sequence[ValueTotal], totals: Sequence[Totals]) -> list[ValueTotal]:
    """Keeps those under `totals`, and sets each change from the first of them where the two are alike.

    Rules that lack a value have a total of 0, but no other figure. A quiet value is left out if it is never
    other than 0 under any of them. The amounts come last.
    """
    first, by_rules = totals[0], {own.rules: own for own in totals}
    values = [value for rules in by_rules for value in values if value.rules == rules]
    values.sort(key=lambda value: value.is_amount)
    shown = {value.measure for value in values if value.is_ever_nonzero or not value.quiet}
    firsts = {value.measure: value for value in values if value.rules == first.rules}
    names = {value.name for value in firsts.values()}

    def change(new: ValueTotal) -> float | None:
        own, old = by_rules[new.rules], firsts.get(new.measure)
        if own is first or new.value is None or NEEDS_OFFERS in new.statuses:
            return None
        if priced_different_runs(first, own):
            return None
        if old is None:
            return new.value if new.figure == TOTAL and new.name not in names else None
        if old.value is None or NEEDS_OFFERS in old.statuses or old.intervals != new.intervals:
            return None
        return change_of(old.value, new.value, new.unit)

    return [replace(value, change=change(value)) for value in values if value.measure in shown]


class _Columns:
    """The count, sum, extremes and last value of named columns, which are NaN where they have no value."""

    def __init__(self) -> None:
        self.places: dict[str, int] = {}
        self._figures = np.zeros((5, 0))

    def add(self, names: Sequence[str], table: Floats) -> None:
        at = [self.places.setdefault(name, len(self.places)) for name in names]
        new = np.full((5, len(self.places) - self._figures.shape[1]), np.nan)
        new[:2] = 0
        self._figures = np.hstack([self._figures, new])
        (counts, sums, lowest, highest, last), is_known = self._figures[:, at], ~np.isnan(table)
        latest = table[len(table) - 1 - is_known[::-1].argmax(axis=0), np.arange(len(at))]
        self._figures[:, at] = (
            counts + is_known.sum(axis=0),
            sums + np.nansum(table, axis=0),
            np.fmin(lowest, np.fmin.reduce(table, axis=0)),
            np.fmax(highest, np.fmax.reduce(table, axis=0)),
            np.where(np.isnan(latest), last, latest),
        )

    @property
    def counts(self) -> Any:
        return self._figures[0]

    @property
    def extremes(self) -> Any:
        return self._figures[2:4]

    def figures(self, figure: str) -> Any:
        counts, sums, _, highest, last = self._figures
        by_figure = {TOTAL: sums, TIME_TRUE: sums * HOURS_AN_INTERVAL, MEAN: sums / np.maximum(counts, 1)}
        return (by_figure | {LAST: last, HIGHEST: highest})[figure]


class _Sums:
    def __init__(self, step: Step, measure: Measure, is_amount: bool) -> None:
        self._is_amount = is_amount
        self._measure, self._is_quiet = measure, bool(step.node.settings.get("quiet"))
        self._adds_rows = bool(step.type.axes) and (adds_up(step) or step.type.unit == MINUTES)
        self._whole, self._rows, self._statuses = _Columns(), _Columns(), Counter[str]()
        self._span: list[float] = []

    def add(self, starts: Floats, rows: Sequence[str], table: ReportedTable) -> None:
        figures = np.where(table.is_listed, table.figures, np.nan)
        counts, sums = (~np.isnan(figures)).sum(axis=1), np.nansum(figures, axis=1)
        is_condition, is_known = self._measure[-1] == TIME_TRUE, counts > 0
        if is_condition or self._adds_rows:
            is_known |= ~table.is_listed.any(axis=1)  # a sum of no rows is 0
        if is_condition:
            sums = np.minimum(sums, 1)
        elif not self._adds_rows:
            sums = sums / np.maximum(counts, 1)
        self._whole.add([""], np.where(is_known, sums, np.nan)[:, None])
        self._rows.add(rows, figures)
        if len(known := starts[is_known]):
            self._span = [*(self._span or known)[:1], known[-1]]
        marks = np.where(table.is_listed, table.statuses, OK).max(axis=1)[
            is_known | table.is_listed.any(axis=1)
        ]
        for status, count in zip(STATUSES, np.bincount(marks), strict=False):
            self._statuses[status] += int(count)

    def total(self, rules: str) -> ValueTotal:
        (name, unit, of, figure), intervals = self._measure, int(self._whole.counts[0])
        largest_part = np.nanmax(np.abs(self._rows.extremes), initial=0)
        value = lowest = highest = None
        if intervals:
            lows, highs = (self._whole if self._adds_rows or figure == TIME_TRUE else self._rows).extremes
            lowest, highest = (kept(end, unit, largest_part) for end in (np.nanmin(lows), np.nanmax(highs)))
            value = highest if figure == HIGHEST else kept(self._whole.figures(figure)[0], unit, largest_part)
        by_row = zip(self._rows.places, self._rows.figures(figure), self._rows.counts, strict=True)
        rows = [RowFigure(row, kept(own, unit), int(count)) for row, own, count in by_row if count and of]
        largest = sorted((row for row in rows if row.value), key=lambda row: (-abs(row.value), row.name))
        first, last = map(from_seconds, self._span) if self._span else (None, None)
        return ValueTotal(
            *(rules, name, of, unit, figure, value, lowest, highest),
            change=None,
            adds_rows=self._adds_rows,
            largest=largest[:LISTED_RUNS],
            intervals=intervals,
            first=first,
            last=last,
            statuses={status: self._statuses[status] for status in STATUSES if self._statuses[status]},
            quiet=self._is_quiet,
            is_amount=self._is_amount,
        )


class ValueCollector:
    """It must be given each SPEC's intervals in time order."""

    def __init__(self) -> None:
        self._sums: dict[tuple[str, Measure], _Sums] = {}

    def add(self, rules: str, values: IntervalValues, table: ReportedTable) -> None:
        step = table.step
        measure = (
            step.node.name,
            reported_unit(step),
            output_level(step) or None,
            figure_of(step, values.steps),
        )
        if (rules, measure) not in self._sums:
            self._sums[rules, measure] = _Sums(step, measure, step.node.name in amount_names(values.steps))
        self._sums[rules, measure].add(values.starts, values.rows(step.type.axes), table)

    def totals(self, of_energy: Sequence[Totals]) -> list[ValueTotal]:
        return compared_values([sums.total(rules) for (rules, _), sums in self._sums.items()], of_energy)
