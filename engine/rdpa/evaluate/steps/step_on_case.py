"""Gives an operation its step's formulas and the case's fields."""

from typing import Any

from rdpa.evaluate.steps.formulas import Formulas
from rdpa.evaluate.steps.missing import refuse_unless_finite
from rdpa.rules.compile.compiler import Step
from rdpa.rules.formula.types import SCALAR, Axes


class StepOnCase:
    """Implements `StepContext`, where each method is described."""

    def __init__(self, formulas: Formulas, step: Step) -> None:
        self.formulas, self.step, self.node = formulas, step, step.node

    def value(self, slot: str, axes: Axes | None = None, rows: Any = True) -> Any:
        return self.formulas.evaluate_and_spread(self.step.formulas[slot], axes, rows)

    def finite(self, slot: str, axes: Axes = SCALAR, rows: Any = True) -> Any:
        value = self.value(slot, axes, rows)
        refuse_unless_finite(self.formulas, self.step, slot, value, axes, rows)
        return value

    def input(self, name: str) -> Any:
        return self.formulas.inputs[name]

    def members(self) -> list[Any]:
        return [self.formulas.read(name) for name in self.step.members]
