"""The long table of the settlement values that the rules report."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import polars as pl

from rdpa.evaluate.intervals.marks import ABSENT, MISSING, OK, STATUSES, UNKNOWN
from rdpa.evaluate.intervals.values import IntervalValues
from rdpa.evaluate.outputs import reported_unit
from rdpa.rules.compile.compiler import Step
from rdpa.rules.operations.declared import unit_size
from rdpa.study.columns import kept_column

VALUES = "settlement_values"  # the table's name
VALUE_ROWS: dict[str, Any] = {
    "interval_start": pl.Float64,
    **dict.fromkeys(("rules", "name", "row"), pl.String),
    "value": pl.Float64,
    **dict.fromkeys(("unit", "status"), pl.String),
}


class ReportedTable(NamedTuple):
    """A step's figures in its own unit, their marks, and which of them it has, each by interval and row."""

    step: Step
    figures: Any
    statuses: Any
    is_listed: Any


def reported_tables(values: IntervalValues) -> Iterator[ReportedTable]:
    """Yields each revision's reported values in the order in which it has them."""
    steps = (step for step in values.steps.values() if step.node.settings.get("report"))
    for step in sorted(steps, key=lambda step: (step.node.revision, step.node.place.line or 0)):
        yield reported_table(values, step)


def reported_table(values: IntervalValues, step: Step) -> ReportedTable:
    figures, marks = values[step.node.name]
    figures = np.where((marks < UNKNOWN) & np.isfinite(figures), figures / unit_size(step.node), np.nan)
    is_listed = marks < ABSENT
    if step.type.axes:  # where no row is known, the first stands for all
        is_listed[:, 1:] &= ~((marks[:, 1:] >= UNKNOWN) & (marks[:, :1] >= UNKNOWN) & is_listed[:, :1])
        is_listed[:, 0] &= (marks[:, 0] >= UNKNOWN) & np.isnan(figures[:, 1:]).all(axis=1)
    statuses = np.maximum(marks % UNKNOWN, np.where(np.isnan(figures), MISSING, OK))
    return ReportedTable(step, figures, statuses, is_listed)


def value_rows(rules: str, values: IntervalValues, table: ReportedTable) -> Iterator[pl.DataFrame]:
    """Yields a reported value's rows, if it has any. A 0 is left out unless it is marked."""
    step, figures, statuses, is_listed = table
    least_mark = MISSING + 1 if step.node.settings.get("quiet") else OK + 1
    intervals, rows = at = np.nonzero(is_listed & ((np.nan_to_num(figures) != 0) | (statuses >= least_mark)))
    if not len(intervals):
        return
    unit, value = reported_unit(step), pl.lit(pl.Series(figures[at], nan_to_null=True))
    yield pl.select(
        interval_start=pl.Series(values.starts[intervals]),
        rules=pl.lit(rules),
        name=pl.lit(step.node.name),
        row=pl.Series([row or None for row in values.rows(step.type.axes)], dtype=pl.String).gather(rows),
        value=kept_column(value, unit),
        unit=pl.lit(unit or None, pl.String),
        status=pl.Series(STATUSES).gather(statuses[at]),
    )
