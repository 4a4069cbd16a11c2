"""What each run keeps for the 15-minute steps and for the next run, as columns of its row."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import polars as pl

from rdpa.common.arrays import Floats, Labels
from rdpa.common.errors import RdpaError
from rdpa.common.notes import Note, note_of
from rdpa.common.small_figures import DECIMALS
from rdpa.evaluate.evaluation import Evaluation
from rdpa.evaluate.intervals.marks import ABSENT, ANY_ROW, NEEDS_OFFERS, UNKNOWN, UNLISTED, Marked, marked_if
from rdpa.evaluate.notes.declared import input_notes
from rdpa.evaluate.steps.gaps import gap_refusal
from rdpa.evaluate.steps.memory import MEMORY_DECIMALS, memory_text
from rdpa.rules.formula.types import RESOURCE, SERVICE, TypedExpr
from rdpa.rules.formula.units import PRICE
from rdpa.rules.intervals.lowering import interval_rules
from rdpa.rules.intervals.plan import Sample

# Each begins the name of one of a sample's columns.
VALUE, ROWS, VALUES, TEXTS, IS_UNKNOWN = "value:", "rows:", "values:", "texts:", "unknown:"
# These hold a memory as text: the two that the run was handed, and the one that it hands to the next.
FROM_RUNS, FROM_INTERVALS, NEXT_MEMORY = "memory:runs", "memory:intervals", "memory:next"
_TYPES: dict[str, Any] = {
    VALUE: pl.Float64,
    **dict.fromkeys((ROWS, TEXTS), pl.List(pl.String)),
    VALUES: pl.List(pl.Float64),
    IS_UNKNOWN: pl.Boolean,
    "memory:": pl.String,
}
_SAME_WITHIN = 1.5 * 10**-DECIMALS  # for two resources' values at one node


def sample_type(column: str) -> Any:
    """Returns the type of one of these columns, or None for any other."""
    return _TYPES.get(column[: column.find(":") + 1])


class RunSamples:
    """Reads one run's samples. `notes` says why any that the rules name is missing."""

    def __init__(self, evaluation: Evaluation, nodes: Callable[[], Labels] | None = None) -> None:
        self._evaluation, self._nodes = evaluation, nodes  # which gives each resource's settlement point
        self._plan = interval_rules(evaluation.compiled)
        self.notes: list[Note] = []

    def columns(self, only_feedback: bool = False) -> dict[str, Any]:
        plan, row = self._plan, {NEXT_MEMORY: self._next_memory()}
        for name, sample in plan.samples.items():
            if (not only_feedback or name in plan.for_feedback) and (self._nodes or not sample.by_point):
                # A point's price was computed, so a term of it that cannot be is in a branch not taken.
                row |= self._cells(sample, self._value(sample.formula, name in plan.for_settlement))
        if not only_feedback and not plan.noted_inputs.isdisjoint(self._evaluation.needed()):
            self.notes += input_notes(self._evaluation)
        return row

    def _value(self, formula: TypedExpr, is_noted: bool = True) -> Any:
        formulas, errors = self._evaluation.formulas, []
        try:
            with np.errstate(all="ignore"):
                value = formulas.evaluate_and_spread(formula)
        except RdpaError as error:
            value = formulas.spread("" if formula.type.kind == "text" else np.nan, formula.type.axes)
            errors.append(error)
        for gap in formulas.record.gaps:
            value = value if formula.type.kind == "text" else np.where(gap.rows, np.nan, value)
            errors.append(gap_refusal(gap, gap.input, formulas.compiled, self._evaluation.inputs))
        if errors and is_noted:
            self.notes.append(note_of(errors[0], "sample-missing", " What reads it over time is missing."))
        return value

    def _cells(self, sample: Sample, value: Any) -> dict[str, Any]:
        name, type_ = sample.name, sample.formula.type
        if type_.kind == "text":
            return {ROWS + name: self._evaluation.inputs.row_names(RESOURCE), TEXTS + name: value.tolist()}
        if not type_.axes and not sample.by_point:
            return {VALUE + name: round(float(value), DECIMALS) if type_.unit == PRICE else float(value)}
        values = np.ravel(value).astype(float)
        values = values.round(DECIMALS) if type_.unit == PRICE else values
        if sample.by_point and self._nodes:
            is_shared = sample.is_shared and np.ptp(values) <= _SAME_WITHIN
            rows, numbers = _by_point(values, self._nodes())
            return {
                VALUE + name: float(values[0]) if is_shared else None,
                ROWS + name: rows,
                VALUES + name: numbers,
            }
        by_row = self._by_row(sample.formula, values)
        return {ROWS + name: list(by_row), VALUES + name: list(by_row.values())}

    def _by_row(self, formula: TypedExpr, values: Floats) -> dict[str, float]:
        """Names the rows. A service with no value was not cleared, and is left out."""
        pairs = zip(self._evaluation.inputs.row_names(formula.type.axes), values.tolist(), strict=True)
        return {row: value for row, value in pairs if value == value or formula.type.axes != SERVICE}

    def _next_memory(self) -> str | None:
        memory: dict[str, Any] = {}
        for name, step in self._plan.previous_of_runs.items():
            formula = step.delayed["previous"]
            values = np.ravel(self._value(formula)).astype(float).round(MEMORY_DECIMALS) + 0.0
            if not formula.type.axes:
                memory[name] = float(values[0])
            elif by_row := self._by_row(formula, values):
                memory[name] = by_row
        return memory_text(memory)


def _by_point(values: Floats, nodes: Labels) -> tuple[list[str], list[float]]:
    """Returns the settlement points whose resources agree on a value, and those values."""
    lowest, highest = np.full((2, len(nodes.values)), np.nan)
    np.fmin.at(lowest, nodes.codes, values)
    np.fmax.at(highest, nodes.codes, values)
    agree = ~(highest > lowest + _SAME_WITHIN)
    agreed = [code for code in np.unique(nodes.codes).tolist() if agree[code] and nodes.values[code]]
    return [nodes.values[code] for code in agreed], lowest[agreed].tolist()


def samples_frame(rows: Sequence[Mapping[str, Any]]) -> pl.DataFrame:
    """Builds a table of runs with just their `time`, `status` and samples."""
    names = dict.fromkeys(name for row in rows for name in row if sample_type(name))
    schema = {"time": pl.Float64, "status": pl.String, **{name: sample_type(name) for name in names}}
    return pl.DataFrame({name: [row.get(name) for row in rows] for name in schema}, schema)


def texts_in(runs: pl.DataFrame, columns: Iterable[str]) -> set[str]:
    """Gathers the texts in those of these columns of lists that the runs have."""
    found = (runs[name].explode().unique().drop_nulls() for name in columns if name in runs)
    return {text for texts in found for text in texts}


def read_sample(
    sample: Sample, runs: pl.DataFrame, rows: Sequence[str], groups: Sequence[str] = ()
) -> Marked:
    """Returns a sample by run and row. A text is given as its position in `groups`."""
    name, shape = sample.name, (runs.height, len(rows))
    values, marks = np.full(shape, np.nan), np.full(shape, UNLISTED, np.int8)
    named = slice(1 if sample.axes else 0, None)
    if sample.by_point and ROWS + name in runs:
        marks[runs[ROWS + name].is_not_null().to_numpy()] = ABSENT
    if VALUE + name in runs:
        is_given = runs[VALUE + name].is_not_null().to_numpy()
        values[:, named] = runs[VALUE + name].to_numpy()[:, None]
        marks[is_given, named] = 0
    if ROWS + name in runs:
        cells = runs.select(row=ROWS + name, value=(TEXTS if groups else VALUES) + name).with_row_index("run")
        cells = cells.filter(pl.col("row").list.len() > 0).explode("row", "value")
        value = _position(pl.col("value"), groups) if groups else pl.col("value")
        cells = cells.select("run", _position(pl.col("row"), rows), value).drop_nulls()
        at = cells["run"].to_numpy(), cells["row"].to_numpy()
        values[at], marks[at] = cells["value"].to_numpy(), 0
    if IS_UNKNOWN + name in runs:
        is_unknown = runs[IS_UNKNOWN + name].fill_null(False).to_numpy()[:, None]
        marks = np.where(is_unknown, marked_if(True, UNKNOWN + NEEDS_OFFERS), marks)
    return Marked(values, marks)


def _position(texts: pl.Expr, among: Sequence[str]) -> pl.Expr:
    return texts.cast(pl.Enum(among), strict=False).to_physical().cast(pl.Int64)


def axis_of(names: Iterable[str]) -> list[str]:
    return sorted({ANY_ROW, *names})
