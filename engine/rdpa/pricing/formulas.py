"""Evaluates a checked formula over whole columns.

`live` marks the rows whose value will be used. A branch that no live row takes is never evaluated, which is
how a quiet interval or a Load shed comes to solve no pricing run.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from rdpa.common.arrays import Labels
from rdpa.common.curves import Curves
from rdpa.dispatch.solution import Solution
from rdpa.pricing.functions import OVER_ROWS, ROW_BY_ROW, choose
from rdpa.pricing.inputs import Inputs
from rdpa.pricing.values import Deployed, as_curves, is_among, is_given, some
from rdpa.rules.compiler import Program
from rdpa.rules.formula.names import ANY_CATEGORY_ACTIVE
from rdpa.rules.formula.tree import Expr
from rdpa.rules.formula.types import Axes, Typed
from rdpa.rules.library import spellings

BranchWatcher = Callable[[Expr, bool], None]
OnMissing = Callable[[Typed], bool]
"""Is told of a comparison with a missing value in a live row, and says whether to take it as true."""

_COMPARISONS = frozenset({"<", "<=", ">", ">=", "==", "!="})


class Formulas:
    def __init__(
        self,
        program: Program,
        inputs: Inputs,
        read: Callable[[str], Any],
        on_branch: BranchWatcher | None,
        on_missing: OnMissing,
    ) -> None:
        self.program = program
        self.inputs = inputs
        self.read = read
        self._on_branch = on_branch
        self._on_missing = on_missing

    def whole(self, formula: Typed, axes: Axes | None = None, live: Any = True) -> Any:
        """The value, with a row for each member of the axes (by default, its own)."""
        value = self.evaluate(formula, live)
        if formula.type.kind == "curve":
            value = as_curves(value)
        return self.spread(value, formula.type.axes if axes is None else axes)

    def spread(self, value: Any, axes: Axes) -> Any:
        if not axes:
            return value
        shape = self.inputs.shapes[axes]
        if isinstance(value, Curves):
            return value if len(value) == shape[0] else value.take(np.zeros(shape[0], dtype=np.intp))
        if isinstance(value, str):
            return Labels(np.zeros(shape, dtype=np.intp), (value,))
        if isinstance(value, Labels | Solution) or getattr(value, "shape", ()) == shape:
            return value
        return np.full(shape, value)

    def evaluate(self, formula: Typed, live: Any = True) -> Any:
        name = formula.value if formula.op == "call" else formula.op
        match name:
            case "constant":
                return formula.value
            case "node":
                return self.read(formula.value)
            case "input":
                is_derived = formula.value == ANY_CATEGORY_ACTIVE
                return bool(self.active_categories()) if is_derived else self.inputs[formula.value]
            case _ if name in _COMPARISONS and formula.args[0].type.kind != "text":
                return self._comparison(formula, live)
            case _ if name in ROW_BY_ROW:
                return ROW_BY_ROW[name](formula, *[self.evaluate(arg, live) for arg in formula.args])
            case "if":
                return self._choice(formula, live)
            case "and" | "or":
                return self._logic(formula, live)
            case "default":
                return self._first_given(formula, live)
            case "part":
                return self._part(*formula.value)
            case "points":
                return Curves.from_points([formula.value])
            case "known":
                return is_among(self.evaluate(formula.args[0]), self._listed(str(formula.args[0].expr)))
            case "permits":
                return is_among(self.evaluate(formula.args[0]), self._permitting(formula.args[1].value))
        axes = formula.type.axes if len(formula.args) > 1 else None
        return OVER_ROWS[name](formula, *[self.whole(arg, axes) for arg in formula.args])

    def active_categories(self) -> list[str]:
        values = ((name, self.read(name)) for name in self.program.sections.get("categories", ()))
        return [
            name for name, value in values if (value.active if isinstance(value, Deployed) else some(value))
        ]

    def _comparison(self, formula: Typed, live: Any) -> Any:
        left, right = (self.evaluate(arg, live) for arg in formula.args)
        holds, lacking = ROW_BY_ROW[formula.op](formula, left, right), (left != left) | (right != right)
        return holds | lacking if some(live & lacking) and self._on_missing(formula) else holds

    def _choice(self, formula: Typed, live: Any) -> Any:
        condition = self.evaluate(formula.args[0], live)
        sides = ((True, live & condition), (False, live & np.logical_not(condition)))
        values = []
        for (side, rows), branch in zip(sides, formula.args[1:], strict=True):
            if some(rows):
                values.append(self.evaluate(branch, rows))
                if self._on_branch:
                    self._on_branch(formula.expr, side)
        if not values:
            return False if formula.type.kind == "flag" else np.nan
        return choose(condition, *values) if len(values) > 1 else values[0]

    def _logic(self, formula: Typed, live: Any) -> Any:
        needs_all = formula.op == "and"
        result = self.evaluate(formula.args[0], live)
        for arg in formula.args[1:]:
            undecided = live & (result if needs_all else np.logical_not(result))
            if not some(undecided):
                break
            more = self.evaluate(arg, undecided)
            result = result & more if needs_all else result | more
        return result

    def _first_given(self, formula: Typed, live: Any) -> Any:
        result = self.evaluate(formula.args[0], live)
        for arg in formula.args[1:]:
            given = is_given(result, formula.type.axes)
            lacking = live & np.logical_not(given)
            if not some(lacking):
                break
            fallback = self.evaluate(arg, lacking)
            result = choose(given, result, fallback) if some(given) else fallback
        return result

    def _part(self, name: str, part: str) -> Any:
        whole = self.read(name)
        if part == "mcpc":
            cleared = whole.sced.services.names if whole.sced.services else ()
            prices = dict(zip(cleared, whole.mcpc, strict=True))
            return np.array([prices.get(service, np.nan) for service in self.inputs.services]).reshape(-1, 1)
        return whole.base_points if part == "base_point" else getattr(whole, part)

    def _listed(self, field: str) -> set[str]:
        parameters = self.program.sections.get("parameters", ())
        lists = (name for name in parameters if self.program.steps[name].node.settings.get("lists") == field)
        return {""}.union(*map(self.read, lists))

    def _permitting(self, action: str) -> set[str]:
        terms = set()
        for name in self.program.sections.get("definitions", ()):
            definition = self.program.steps[self.read(name)].node.settings
            if definition.get("permits", {}).get(action):
                terms |= spellings(name, definition)
        return terms
