"""The one evaluator, over many intervals at once. It adds only the marks, and an axis for time."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any, cast

import numpy as np

from rdpa.common.arrays import Floats
from rdpa.common.curves import Curves
from rdpa.evaluate.calendar import calendar_field
from rdpa.evaluate.intervals.marks import ABSENT, MISSING, OK, UNKNOWN, Marked, along_time, marked_if
from rdpa.evaluate.steps.formulas import BranchWatcher, Formulas
from rdpa.evaluate.steps.inputs import Inputs
from rdpa.evaluate.steps.record import StepRecord
from rdpa.evaluate.steps.step_on_case import StepOnCase
from rdpa.rules.compile.compiler import CompiledRules
from rdpa.rules.formula.functions import FUNCTIONS
from rdpa.rules.formula.operators import COMPARISONS
from rdpa.rules.formula.types import CONSTRAINT, RESOURCE, SERVICE, Axes, TypedExpr
from rdpa.rules.operations import OPERATIONS

ShapeOf = Callable[[Axes], tuple[int, ...]]


class Constants(dict[str, StepRecord]):
    """The parameters, and the steps that read nothing else, each worked out when it is first read."""

    def __init__(self, compiled: CompiledRules) -> None:
        self.compiled = compiled

    def __missing__(self, name: str) -> StepRecord:
        step, record = self.compiled.steps[name], StepRecord()
        formulas = Formulas(self.compiled, cast(Inputs, {}), self.__getitem__, None, lambda _: False, record)
        compute = OPERATIONS[step.node.operation].compute
        record.value = compute and compute(StepOnCase(formulas, step))
        return self.setdefault(name, record)


class IntervalFormulas(Formulas):
    """Evaluates formulas at those `times`. `find` gives a name's value, or None if it is a constant."""

    def __init__(
        self,
        constants: Constants,
        find: Callable[[str], Marked | None],
        times: Floats,
        shape_of: ShapeOf,
        on_branch: BranchWatcher | None = None,
    ) -> None:
        super().__init__(
            constants.compiled,
            cast(Inputs, {}),
            constants.__getitem__,
            on_branch,
            lambda _: False,
            StepRecord(),
        )
        self._find, self._times, self._shape_of = find, times, shape_of
        self._marks: Any = OK

    def marked(self, formula: TypedExpr, live: Any = True) -> Marked:
        """Returns the formula's value, with the worst mark of what it read. An unknown value is blank."""
        outer, self._marks = self._marks, OK
        with np.errstate(all="ignore"):
            value = self.evaluate(formula, live)
        marks, self._marks = self._marks, outer
        if np.max(marks) >= UNKNOWN:
            value = np.where(marks >= UNKNOWN, False if formula.type.kind == "flag" else np.nan, value)
        return Marked(value, marks)

    def _mark(self, marks: Any, live: Any) -> None:
        if np.any(marks):
            self._marks = np.maximum(self._marks, marks if live is True else marked_if(live, marks))

    def use(self, name: str, live: Any = True) -> Any:
        if (found := self._find(name)) is None:
            return super().use(name, live)
        self._mark(found.marks, live)
        return found.value

    def _built_in(self, name: str) -> Any:
        return along_time(calendar_field(name, self._times))

    def _comparison(self, formula: TypedExpr, live: Any) -> Any:
        left, right = (self.evaluate(arg, live) for arg in formula.args)
        self._mark(marked_if(np.isnan(left) | np.isnan(right), MISSING), live)
        return COMPARISONS[formula.op](formula, left, right)

    def _if_given(self, formula: TypedExpr, live: Any) -> Any:
        value, marks = (
            self.marked(formula, live) if formula.type.kind != "curve" else Marked(self.evaluate(formula))
        )
        self._mark(marked_if(marks < ABSENT, marks), True)
        return value

    def _call(self, formula: TypedExpr, live: Any) -> Any:
        function = FUNCTIONS[formula.value]
        as_if_by_resource = replace(formula, type=replace(formula.type, axes=RESOURCE))
        if function.compute and function.reads_all_rows:
            return self._reduced(formula, partial(function.compute, as_if_by_resource), live)
        if function.compute and formula.type.kind == "number" and ("curve" in function.arguments):
            operands = [self.evaluate(arg, live) for arg in formula.args]
            shape = np.broadcast_shapes(
                (1,), *(np.shape(of) for of in operands if not isinstance(of, Curves))
            )
            flat = (of if isinstance(of, Curves) else np.broadcast_to(of, shape).ravel() for of in operands)
            return np.reshape(function.compute(as_if_by_resource, *flat), shape)
        return super()._call(formula, live)

    def _reduced(self, formula: TypedExpr, reduce: Callable[[Any], Any], live: Any) -> Any:
        """Applies a function such as `sum` in each interval, to the rows that the interval has."""
        rows = formula.args[0]
        value, marks = self.marked(rows).spread(self._shape_of(rows.type.axes))
        is_absent = marks >= ABSENT
        nothing = np.nan if formula.value.startswith(("lowest", "highest")) else value.dtype.type(0)
        value, marks = np.where(is_absent, nothing, value), marked_if(~is_absent, marks)
        kept = self._shape_of(formula.type.axes)
        axis = 1 if (rows.type.axes - formula.type.axes) & (SERVICE | CONSTRAINT) else 2
        self._mark(marks.max(axis=axis, keepdims=True), live)
        table = np.moveaxis(value, axis, 0).reshape(value.shape[axis], -1)
        return np.reshape(reduce(table.T if formula.value.endswith("_over_resources") else table), kept)
