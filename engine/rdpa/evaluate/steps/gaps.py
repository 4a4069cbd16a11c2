"""Tracks the rows in which a declared input is missing. The case is refused only if such a row is used."""

from dataclasses import dataclass, replace
from difflib import get_close_matches
from typing import Any

import numpy as np

from rdpa.case.model import Case
from rdpa.common.errors import RdpaError
from rdpa.evaluate.steps.inputs import Inputs
from rdpa.rules.compile.compiler import CompiledRules
from rdpa.rules.formula.values import any_true
from rdpa.rules.node import Node

_TABLES = {"case": "a table of inputs", "resource": "your resource facts", "deployment": "your deployments"}


@dataclass(frozen=True)
class MissingInput:
    input: str
    rows: Any  # the rows of the value at hand that lack it
    summed_rows: Any = None  # once a function such as `sum` has merged rows: those that lacked it before

    @property
    def is_by_row(self) -> bool:
        return self.summed_rows is None and np.ndim(self.rows) > 0

    def merged(self) -> "MissingInput":
        return MissingInput(self.input, True, self.rows) if self.is_by_row else self


def within(gaps: list[MissingInput], live: Any) -> list[MissingInput]:
    """Keeps the missing inputs that affect a live row."""
    return [
        replace(gap, rows=gap.rows & live) if gap.is_by_row else gap
        for gap in gaps
        if any_true(gap.rows & live)
    ]


def distinct(gaps: list[MissingInput]) -> list[MissingInput]:
    """Drops repeats, which would double at each step that reads the one before it twice."""

    def key(gap: MissingInput) -> tuple[object, ...]:
        masks = (rows for rows in (gap.rows, gap.summed_rows) if rows is not None)
        return gap.input, *((np.shape(rows), np.asarray(rows).tobytes()) for rows in masks)

    return list({key(gap): gap for gap in gaps}.values())


def why_not_in_files(node: Node, case: Case) -> str:
    """Returns a sentence on why the reports do not give the input, or '' if the case is not from reports."""
    if case.input_columns is None:
        return ""
    if node.written_name in case.input_columns:
        return " Its column has a blank cell, or no row that applies."
    headers = dict.fromkeys((node.settings.get("column", node.written_name), node.written_name))
    return f" No file that can give it has a column {' or '.join(map(repr, headers))}."


def gap_refusal(gap: MissingInput, reader: str, compiled: CompiledRules, inputs: Inputs) -> RdpaError:
    step, cite = compiled.steps[gap.input], compiled.steps[reader].node.cite
    axes, name = step.type.axes, step.node.written_name
    rows = np.asarray(gap.rows if gap.summed_rows is None else gap.summed_rows)
    row = int(np.argmax(rows.any(axis=0) if rows.ndim > 1 else rows))
    whose = f" for {inputs.row_name(axes, row)}" if axes else ""
    unit = f" ({step.node.settings['unit']})" if "unit" in step.node.settings else ""
    cause = f"The step '{reader}' ({cite}) needs the input `{name}`{unit}{whose}, which is not given."
    owner = f"that {step.node.settings['of']}" if axes else "the case"
    hint = f"Give {owner} `inputs: {{{name}: VALUE}}`, pass --input {name}=VALUE, or declare a `default`."
    if inputs.case.input_columns is not None:
        cause += why_not_in_files(step.node, inputs.case)
        table = _TABLES[step.node.settings["of"]]
        hint = f"Give it in a column `{name}` of {table}, pass --input {name}=VALUE, or declare a `default`."
    undeclared = [given for given in inputs.case.input_names if given not in compiled.steps]
    for near in get_close_matches(name, undeclared, n=1):
        hint = f"Is `{near}` a misspelling of it? {hint}"
    place = inputs.case.place(*(inputs.path(axes, row) if axes else ("inputs",)))
    return RdpaError(cause, hint, place)._with_details(whose)
