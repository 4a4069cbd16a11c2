"""Gives an operation its step's formulas and the case's fields."""

from typing import Any

import numpy as np

from rdpa.common.arrays import Labels
from rdpa.common.errors import SourceLocation
from rdpa.evaluate.steps.formulas import Formulas
from rdpa.evaluate.steps.gaps import MissingInput, distinct, gap_refusal, within
from rdpa.evaluate.steps.memory import Remembered
from rdpa.evaluate.steps.missing import refuse_unless_finite
from rdpa.rules.compile.compiler import Step
from rdpa.rules.formula.types import SCALAR, Axes
from rdpa.rules.operations import OPERATIONS
from rdpa.rules.operations.declared import input_axes, read_given


class StepOnCase:
    """Implements `StepContext`, where each method is described."""

    def __init__(self, formulas: Formulas, step: Step, as_input: bool = False) -> None:
        self.formulas, self.step, self.node = formulas, step, step.as_input if as_input else step.node

    def value(self, slot: str, axes: Axes | None = None, rows: Any = True) -> Any:
        value = self.formulas.evaluate_and_spread(self.step.formulas[slot], axes, rows)
        self._refuse_gaps()
        return value

    def finite(self, slot: str, axes: Axes = SCALAR, rows: Any = True) -> Any:
        value = self.value(slot, axes, rows)
        refuse_unless_finite(self.formulas, self.step, slot, value, axes, rows)
        return value

    def input(self, name: str) -> Any:
        return self.formulas.input(name)

    def remembered(self) -> tuple[Any, Any]:
        axes, declared = self.step.type.axes, StepOnCase(self.formulas, self.step, as_input=True)
        values, is_given = self.formulas.input(Remembered(self.node.name, axes))
        texts, parsed = read_given(declared)
        if texts.values != ("",):  # what the user gives wins
            rows = slice(None) if input_axes(declared.node) else 0
            is_own = ~texts.among(("",))[rows]
            values = np.where(is_own, np.array(parsed, dtype=float)[texts.codes][rows], values)[()]
            is_given = is_given + is_own
        return values > 0 if self.step.type.kind == "flag" else values, is_given > 0

    def members(self) -> list[Any]:
        steps, values = self.formulas.compiled.steps, []
        for name in self.step.members:
            value = self.formulas.use(name)
            values.append(value.sum() if OPERATIONS[steps[name].node.operation].joins_as_total else value)
        self._refuse_gaps()
        return values

    def given_texts(self, axes: Axes) -> Labels:
        texts: Labels = self.formulas.input((self.node.written_name, axes))
        return texts

    def place_of_given(self, axes: Axes, row: int) -> SourceLocation:
        return self.formulas.inputs.place_of_given(self.node.written_name, axes, row)

    def lack(self, rows: Any) -> None:
        self.formulas.record.gaps += within([MissingInput(self.node.name, rows)], True)

    def _refuse_gaps(self) -> None:
        """Refuses a missing input, unless the step is a plain value whose readers may skip those rows."""
        formulas, operation = self.formulas, self.node.operation
        if not formulas.record.gaps:
            return
        formulas.record.gaps = distinct(formulas.record.gaps)
        for gap in formulas.record.gaps:
            is_result = self.node.name in formulas.compiled.result_steps
            is_plain = operation in ("value", "collect") and not is_result
            if operation != "input" and not (is_plain and gap.is_by_row):
                raise gap_refusal(gap, self.node.name, formulas.compiled, formulas.inputs)
