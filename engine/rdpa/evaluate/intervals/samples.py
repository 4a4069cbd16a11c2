"""What each run keeps for the 15-minute steps and for the next run, as columns of its row."""

import json
from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from typing import Any

import numpy as np
import polars as pl

from rdpa.common.arrays import Floats, Labels
from rdpa.common.errors import RdpaError
from rdpa.common.notes import Note, note_of
from rdpa.common.small_figures import DECIMALS
from rdpa.evaluate.evaluation import Evaluation
from rdpa.evaluate.notes.declared import input_notes
from rdpa.evaluate.steps.gaps import gap_refusal
from rdpa.evaluate.steps.memory import MEMORY_DECIMALS, memory_text
from rdpa.rules.formula.types import RESOURCE, SERVICE, TypedExpr
from rdpa.rules.formula.units import PRICE
from rdpa.rules.intervals.lowering import interval_rules
from rdpa.rules.intervals.plan import Sample

# Each begins the name of one of a sample's columns. A list of texts is kept as JSON, which Parquet stores
# once for all the runs that have it.
VALUE, ROWS, VALUES, TEXTS, IS_UNKNOWN = "value:", "rows:", "values:", "texts:", "unknown:"
RESOURCE_NAMES, RESOURCE_POINTS = ROWS + "resources", TEXTS + "settlement points"
# These hold a memory as text: the two that the run was handed, and the one that it hands to the next.
FROM_RUNS, FROM_INTERVALS, NEXT_MEMORY = "memory:runs", "memory:intervals", "memory:next"
_TYPES: dict[str, Any] = {
    VALUE: pl.Float64,
    **dict.fromkeys((ROWS, TEXTS, "memory:"), pl.String),
    VALUES: pl.List(pl.Float64),
    IS_UNKNOWN: pl.Boolean,
}
_SAME_WITHIN = 1.5 * 10**-DECIMALS  # for two resources' values at one node


def sample_type(column: str) -> Any:
    """Returns the type of one of these columns, or None for any other."""
    return _TYPES.get(column[: column.find(":") + 1])


def rows_column(sample: Sample) -> str:
    """Names the column that names a sample's rows. Those by resource share one."""
    return RESOURCE_NAMES if sample.axes == RESOURCE else ROWS + sample.name


class RunSamples:
    """Reads one run's samples. `notes` says why any that the rules name is missing."""

    def __init__(self, evaluation: Evaluation, nodes: Callable[[], Labels] | None = None) -> None:
        self._evaluation, self._nodes = evaluation, nodes  # which gives each resource's settlement point
        self._plan = interval_rules(evaluation.compiled)
        self.notes: list[Note] = []

    def columns(self, only_feedback: bool = False, has_disclosure: bool = True) -> dict[str, Any]:
        """Without `has_disclosure`, it leaves out what only the resources' amounts need."""
        plan, row = self._plan, dict[str, Any]({NEXT_MEMORY: self._next_memory()})
        wanted = plan.for_feedback if only_feedback else plan.wanted(bool(self._nodes), True, has_disclosure)
        samples = [sample for name, sample in plan.samples.items() if name in wanted]
        for sample in (sample for sample in samples if self._nodes or not sample.by_point):
            # A point's price was computed, so a term of it that cannot be is in a branch not taken.
            is_noted = sample.name in plan.for_settlement or sample.name in plan.for_positions
            row |= self._cells(sample, self._value(sample.formula, is_noted))
        if any(sample.axes == RESOURCE for sample in samples):
            row[RESOURCE_NAMES] = _as_json(self._evaluation.case.resources["name"])
            row |= {RESOURCE_POINTS: _as_json(self._nodes())} if self._nodes else {}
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
            return {TEXTS + name: _as_json(value)}
        if not type_.axes and not sample.by_point:
            return {VALUE + name: round(float(value), DECIMALS) if type_.unit == PRICE else float(value)}
        values = np.ravel(value).astype(float)
        values = values.round(DECIMALS) if type_.unit == PRICE else values
        if sample.by_point and self._nodes:
            is_shared = sample.is_shared and np.ptp(values) <= _SAME_WITHIN
            rows, numbers = _by_point(values, self._nodes())
            return {
                VALUE + name: float(values[0]) if is_shared else None,
                ROWS + name: json.dumps(rows),
                VALUES + name: numbers,
            }
        if type_.axes == RESOURCE:
            return {VALUES + name: pl.Series(values)}
        by_row = self._by_row(sample.formula, values)
        return {ROWS + name: json.dumps(list(by_row)), VALUES + name: list(by_row.values())}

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


def _as_json(texts: Labels) -> str:
    return _json_list(texts.codes.astype(np.intp).tobytes(), texts.values)


@lru_cache(maxsize=8)  # one run's texts are mostly the next one's
def _json_list(codes: bytes, texts: tuple[str, ...]) -> str:
    return json.dumps(Labels(np.frombuffer(codes, np.intp), texts).tolist())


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
