"""Evaluates a checked formula over whole columns.

`live` marks the rows whose value will be used. A branch that no live row takes is never evaluated, which is
why a quiet interval or a Load shed solves no pricing run.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from rdpa.common.arrays import Labels
from rdpa.common.curves import Curves, as_curves
from rdpa.dispatch.solution import Solution
from rdpa.evaluate.steps.gaps import within
from rdpa.evaluate.steps.inputs import WHOLE_CASE, InputKey, Inputs
from rdpa.evaluate.steps.record import StepRecord
from rdpa.evaluate.steps.solve_parts import solve_part
from rdpa.rules.compile.compiler import CompiledRules
from rdpa.rules.files.library import spellings
from rdpa.rules.formula.functions import FUNCTIONS
from rdpa.rules.formula.names import ANY_CATEGORY_ACTIVE, PLACED_MW
from rdpa.rules.formula.operators import COMPARISONS, OPERATORS
from rdpa.rules.formula.tree import Expr
from rdpa.rules.formula.types import DEPLOYMENT, Axes, TypedExpr
from rdpa.rules.formula.values import any_true, if_else, is_among, is_given
from rdpa.rules.operations.categories import DeploymentCount

BranchWatcher = Callable[[Expr, bool], None]


@dataclass(slots=True)
class Formulas:
    """Evaluates formulas, and logs every read in `record`. So read only by `read`, `input` or `inputs`."""

    compiled: CompiledRules
    _inputs: Inputs
    _record_of: Callable[[str], StepRecord]
    on_branch: BranchWatcher | None
    is_true_if_missing: Callable[[TypedExpr], bool]  # for a comparison with a missing value in a live row
    record: StepRecord

    def read(self, name: str) -> Any:
        """Returns a step's value, and records that it was read."""
        source = self.record.reads[name] = self._record_of(name)
        return source.value

    def input(self, key: InputKey) -> Any:
        value = self.record.inputs[key] = self._inputs[key]
        return value

    @property
    def inputs(self) -> Inputs:
        """The whole case. A step that reads this is never reused on another case."""
        self.input(WHOLE_CASE)
        return self._inputs

    def evaluate_and_spread(self, formula: TypedExpr, axes: Axes | None = None, live: Any = True) -> Any:
        """Evaluates the formula, with a row for each member of those axes (by default, its own)."""
        value = self.evaluate(formula, live)
        if formula.type.kind == "curve":
            value = as_curves(value)
        return self.spread(value, formula.type.axes if axes is None else axes)

    def spread(self, value: Any, axes: Axes) -> Any:
        """Repeats a value until it has a row for each member of those axes."""
        if not axes:
            return value
        shape = self.input(axes)
        if isinstance(value, np.ndarray) and value.shape == shape:
            return value
        if isinstance(value, Curves):
            return value if len(value) == shape[0] else value.take(np.zeros(shape[0], dtype=np.intp))
        if isinstance(value, str):
            return Labels(np.zeros(shape, dtype=np.intp), (value,))
        return value if isinstance(value, Labels | Solution) else np.full(shape, value)

    def evaluate(self, formula: TypedExpr, live: Any = True) -> Any:
        match formula.op:
            case "node":
                return self.use(formula.value, live)
            case "constant":
                return formula.value
            case "input":
                return self._built_in(formula.value)
            case "call":
                return self._call(formula, live)
            case op if op in COMPARISONS and formula.args[0].type.kind != "text":
                return self._comparison(formula, live)
            case "if":
                return self._conditional(formula, live)
            case "and" | "or":
                return self._and_or(formula, live)
            case "part":
                return self._part(formula, live)
            case "*" if self.compiled.inputs and formula.type.kind == "number":
                return self._product(formula, live)
            case "points":
                return Curves.from_points([formula.value])
        return OPERATORS[formula.op](formula, *[self.evaluate(arg, live) for arg in formula.args])

    def use(self, name: str, live: Any = True) -> Any:
        """Returns a step's value, and records any input that is missing from its live rows."""
        source = self.record.reads[name] = self._record_of(name)
        if source.gaps:
            self.record.gaps += within(source.gaps, live)
        return source.value

    def _built_in(self, name: str) -> Any:
        if name == ANY_CATEGORY_ACTIVE:
            return bool(self.active_categories())
        if name == PLACED_MW:
            return self.placed_mw()
        return self.input(name)

    def placed_mw(self) -> Any:
        return sum(map(self.read, self.compiled.placing_steps), np.zeros(self.input(DEPLOYMENT)))

    def _product(self, formula: TypedExpr, live: Any) -> Any:
        """Multiplies two operands. A missing input does not matter where the other operand is 0."""
        before = len(self.record.gaps)
        left, right = self.evaluate(formula.args[0], live), self.evaluate(formula.args[1], live)
        product = OPERATORS["*"](formula, left, right)
        if len(self.record.gaps) == before:
            return product
        matters = np.logical_and(left != 0, right != 0)
        self.record.gaps[before:] = within(self.record.gaps[before:], matters)
        return np.where(matters, product, 0.0)[()]

    def _if_given(self, formula: TypedExpr, live: Any) -> Any:
        """Evaluates an operand that may be missing, so that an input it lacks is not an error."""
        before = len(self.record.gaps)
        value = self.evaluate(formula, live)
        if len(self.record.gaps) > before:
            self.record.gaps[before:] = within(self.record.gaps[before:], is_given(value, formula.type.axes))
        return value

    def active_categories(self) -> list[str]:
        values = ((name, self.read(name)) for name in self.compiled.sections.get("categories", ()))
        return [
            name for name, of in values if (of.active if isinstance(of, DeploymentCount) else any_true(of))
        ]

    def _call(self, formula: TypedExpr, live: Any) -> Any:
        function, args = FUNCTIONS[formula.value], formula.args
        if function.compute and function.reads_all_rows:
            axes = formula.type.axes if len(args) > 1 else None
            before = len(self.record.gaps)
            values = [self.evaluate_and_spread(arg, axes) for arg in args]
            self.record.gaps[before:] = [gap.merged() for gap in self.record.gaps[before:]]
            return function.compute(formula, *values)
        if function.compute:
            evaluate = self._if_given if formula.value == "given" else self.evaluate
            return function.compute(formula, *[evaluate(arg, live) for arg in args])
        if formula.value == "default":
            return self._first_given(formula, live)
        if formula.value == "with_products":
            by_product = self.evaluate_and_spread(args[0])
            return np.array([by_product[rows].sum(axis=0) for rows in self.compiled.product_rows.values()])
        if formula.value == "known":
            return is_among(self.evaluate(args[0]), self._known_texts(str(args[0].expr)))
        for name in self.compiled.sections.get("definitions", ()):
            self.read(name)
        return is_among(self.evaluate(args[0]), terms_that_permit(self.compiled, args[1].value))

    def _comparison(self, formula: TypedExpr, live: Any) -> Any:
        left, right = self.evaluate(formula.args[0], live), self.evaluate(formula.args[1], live)
        holds, missing = COMPARISONS[formula.op](formula, left, right), (left != left) | (right != right)
        if not any_true(_rows_where(live, missing, True)):
            return holds
        self.record.with_missing.append(formula)
        return holds | missing if self.is_true_if_missing(formula) else holds

    def _conditional(self, formula: TypedExpr, live: Any) -> Any:
        condition = self.evaluate(formula.args[0], live)
        values = []
        for side, branch in ((True, formula.args[1]), (False, formula.args[2])):
            if any_true(rows := _rows_where(live, condition, side)):
                values.append(self.evaluate(branch, rows))
                if self.on_branch:
                    self.on_branch(formula.expr, side)
        if not values:
            return False if formula.type.kind == "flag" else np.nan
        return if_else(condition, *values) if len(values) > 1 else values[0]

    def _and_or(self, formula: TypedExpr, live: Any) -> Any:
        needs_all = formula.op == "and"
        result = self.evaluate(formula.args[0], live)
        for arg in formula.args[1:]:
            undecided = _rows_where(live, result, needs_all)
            if not any_true(undecided):
                break
            more = self.evaluate(arg, undecided)
            result = result & more if needs_all else result | more
        return result

    def _first_given(self, formula: TypedExpr, live: Any) -> Any:
        result = self._if_given(formula.args[0], live)
        for arg in formula.args[1:]:
            given = is_given(result, formula.type.axes)
            missing = _rows_where(live, given, False)
            if not any_true(missing):
                break
            fallback = (self.evaluate if arg is formula.args[-1] else self._if_given)(arg, missing)
            result = if_else(given, result, fallback) if any_true(given) else fallback
        return result

    def _part(self, formula: TypedExpr, live: Any) -> Any:
        name, part = formula.value
        owner = self.read(name)
        if isinstance(owner, Solution):
            return solve_part(owner, part, self.inputs, live)
        return getattr(owner, part)

    def _known_texts(self, field: str) -> set[str]:
        parameters = self.compiled.sections.get("parameters", ())
        lists = (name for name in parameters if self.compiled.steps[name].node.settings.get("lists") == field)
        return {""}.union(*map(self.read, lists))


def terms_that_permit(compiled: CompiledRules, action: str) -> set[str]:
    terms = set()
    for name in compiled.sections.get("definitions", ()):
        definition = compiled.steps[name].node
        if definition.settings.get("permits", {}).get(action):
            terms |= spellings(definition.written_name, definition.settings)
    return terms


def _rows_where(live: Any, flags: Any, wanted: bool) -> Any:
    """Narrows the live rows to those whose flag is as wanted. A single flag skips NumPy, which is slower."""
    if not isinstance(flags, np.ndarray):
        return live if bool(flags) == wanted else False
    rows = flags if wanted else ~flags
    return rows if live is True else live & rows
