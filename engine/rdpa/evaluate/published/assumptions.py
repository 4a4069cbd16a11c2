"""Finds the values that rest on something which only a user's table can give, and none does.

With no table of Load shed there is taken to be none, so `firm_load_shed.active` is false by assumption. What
reads it rests on that assumption too, as long as it is itself a condition, a zero or missing.
"""

from collections.abc import Iterable, Iterator
from functools import reduce
from typing import Any

import numpy as np

from rdpa.common.fields import DEPLOYMENT_FIELDS
from rdpa.evaluate.published.evaluation import RTORPA, RangeEvaluation
from rdpa.evaluate.published.functions import operation_of
from rdpa.evaluate.published.ranges import SURELY, Range
from rdpa.rules.compile.compiler import Step
from rdpa.rules.formula.names import FIELD_NAMES
from rdpa.rules.formula.operators import COMPARISONS
from rdpa.rules.formula.types import DEPLOYMENT, Axes, TypedExpr
from rdpa.rules.formula.values import is_given

RowsByReason = dict[str, Any]  # flags in the shape of a range, by a sentence that says what is assumed
_TIMES = {"since_start": "start", "since_recall": "recall"}
_SHOWN_BY_ERCOT = ("is_rmr", "contract")  # absent only where ERCOT shows that none is on line
_GIVEN_RESERVE_ADDER = (
    "The reserve adder is as ERCOT published it, and is not worked out again from the ORDC."
)


def any_of(flags: Iterable[Any]) -> Any:
    return reduce(np.logical_or, flags, np.zeros((1, 1), dtype=bool))


def merged(*several: RowsByReason) -> RowsByReason:
    """Joins the rows of each reason, and drops a reason that has none."""
    result: RowsByReason = {}
    for reason, rows in (pair for by_reason in several for pair in by_reason.items() if np.any(pair[1])):
        result[reason] = result[reason] | rows if reason in result else rows
    return result


def within(by_reason: RowsByReason, wanted: Any) -> RowsByReason:
    """Keeps only the `wanted` rows under each reason."""
    return merged({reason: rows & wanted for reason, rows in by_reason.items()})


def axes_of(step: Step) -> Axes:
    return DEPLOYMENT if step.type.kind == "deployments" else step.type.axes


def no_deployments_of(kind: str) -> str:
    return f"No table of yours lists deployments of {kind}."


class Assumptions:
    """`of(formula)` gives the assumptions that a value rests on, each with its rows.

    A step whose key is among the `published_keys` is a figure of ERCOT's, and rests on none.
    """

    def __init__(self, evaluation: RangeEvaluation, published_keys: set[str]) -> None:
        self._evaluation, self._runs, self._steps = evaluation, evaluation.runs, evaluation.compiled.steps
        self._of_formulas: dict[TypedExpr, RowsByReason] = {}
        self._of_steps: dict[str, RowsByReason] = {}
        for name, step in self._steps.items():
            self._of_steps[name] = {} if step.key in published_keys else self._of_step(step)

    def of(self, formula: TypedExpr) -> RowsByReason:
        if formula not in self._of_formulas:
            self._of_formulas[formula] = merged(self._of_formula(formula))
        return self._of_formulas[formula]

    def on_axes(self, by_reason: RowsByReason, old: Axes, new: Axes) -> RowsByReason:
        """Turns flags for the rows of some axes into flags for those of others."""

        def move(rows: Any) -> Any:
            if old == DEPLOYMENT and new != DEPLOYMENT:
                return self._evaluation.inputs.by_run(rows, old)
            rows = rows if "service" in new else rows.any(axis=1, keepdims=True)
            needs_repeating = new == DEPLOYMENT and old != DEPLOYMENT and len(rows) != 1
            return rows[self._runs.deployment_runs] if needs_repeating else rows

        return {reason: move(rows) for reason, rows in by_reason.items()}

    def overriders(self, formula: TypedExpr, position: int) -> Iterator[tuple[Any, RowsByReason]]:
        """Yields rows in which that operand cannot affect the result, with the assumptions that cause it."""
        operation, args, evaluation = operation_of(formula), formula.args, self._evaluation

        def value(arg: TypedExpr) -> Range:
            return evaluation.spread(evaluation.evaluate(arg), arg.type.axes, formula)

        def assumed(arg: TypedExpr) -> RowsByReason:
            return self.on_axes(self.of(arg), arg.type.axes, formula.type.axes)

        def decides(arg: TypedExpr) -> Any:
            return value(arg).is_true if operation == "or" else value(arg).is_zero

        if operation == "if" and position == 0:
            yield value(args[1]).fingerprint == value(args[2]).fingerprint, {}
        elif operation == "if":
            yield value(args[0]).is_false if position == 1 else value(args[0]).is_true, assumed(args[0])
        elif operation != "default":
            for other in (*args[:position], *args[position + 1 :]):
                reasons = assumed(other)
                is_assumed = any_of(reasons.values())
                if operation in ("and", "*", "or"):
                    yield decides(other) & ~(is_assumed & decides(args[position])), reasons
                if reasons:
                    is_compared = operation in (*COMPARISONS, "in", "not in")
                    yield is_assumed & (is_compared | _is_missing(value(other))), reasons

    def _of_formula(self, formula: TypedExpr) -> RowsByReason:
        axes = formula.type.axes
        if formula.op == "input":
            return self._of_field(formula.value)
        if formula.op in ("node", "part"):
            name = formula.value if formula.op == "node" else formula.value[0]
            return self.on_axes(self._of_steps[name], axes_of(self._steps[name]), axes) | self._unlisted(name)
        if operation_of(formula) == "given" and formula.args[0].value == RTORPA:
            return {_GIVEN_RESERVE_ADDER: self._evaluation.evaluate(formula).is_true}
        found = []
        for position, arg in enumerate(formula.args):
            if assumed := self.on_axes(self.of(arg), arg.type.axes, axes):
                for rows, reasons in self.overriders(formula, position):
                    assumed = within(assumed, ~rows | any_of(reasons.values()))
                found.append(assumed)
        if not any(found):
            return {}
        value = self._evaluation.evaluate(formula)
        is_switch = value.is_exact if formula.type.kind == "flag" else value.is_zero | _is_missing(value)
        return within(merged(*found), is_switch)

    def _of_step(self, step: Step) -> RowsByReason:
        node = step.node
        if node.operation == "input":
            texts, name = self._evaluation.inputs.texts_given(node), node.written_name
            lists_only_exceptions = node.settings.get("quiet") and name in self._runs.inputs
            assumes_default = "default" in step.formulas and not lists_only_exceptions
            is_blank = texts.among(("",))[:, None] & assumes_default
            if step.type.axes != DEPLOYMENT:
                is_blank &= ~self._evaluation.inputs.differs_by_resource(node)[:, None]
            return {f"The input `{name}` is not given.": is_blank}
        if node.operation == "deployments" and (when := step.formulas.get("when")):
            assumed = self.on_axes(self.of(when), when.type.axes, DEPLOYMENT)
            return within(assumed, self.uncounted_rows(step))
        if node.operation in ("value", "resources"):
            return self.of(next(iter(step.formulas.values())))
        return {}

    def directed_rows(self, category: Step) -> Any:
        """Flags the deployments that a category's formulas apply to."""
        table = self._runs.deployments
        return (table["kind"].among((category.node.written_name,)) & ~table["published"])[:, None]

    def uncounted_rows(self, category: Step) -> Any:
        """Flags the deployments that fail a category's condition."""
        return self.directed_rows(category) & self._evaluation.slot(category, "when").is_false

    def _unlisted(self, name: str) -> RowsByReason:
        kind = self._steps[name].node.written_name
        is_given = kind in self._runs.listed_kinds | self._runs.published_kinds
        is_unlisted = self._steps[name].type.kind == "deployments" and not is_given
        return {no_deployments_of(kind): np.full((1, 1), is_unlisted)}

    def _of_field(self, name: str) -> RowsByReason:
        if name == "eea_level":
            text = "Nothing gives `eea_level`, so there is taken to be no EEA."
            return {text: np.full((1, 1), name not in self._runs.listed_kinds)}
        if name.startswith("deployment."):
            field = name.removeprefix("deployment.")
            return self._of_deployment_field(_TIMES.get(field, field))
        is_absent = self._evaluation.inputs.is_taken_as_absent(name) & (name not in _SHOWN_BY_ERCOT)
        return {
            f"No table of yours gives any resource's `{FIELD_NAMES.get(name, name)}`.": is_absent[:, None]
        }

    def _of_deployment_field(self, key: str) -> RowsByReason:
        table = self._runs.deployments
        if key in ("kind", "mw", "published") or key not in DEPLOYMENT_FIELDS:
            return {}
        if DEPLOYMENT_FIELDS[key].default:
            is_absent = np.full(table.size, key not in table.columns)
        else:  # a row of the user's that has no recall has not been recalled
            is_absent = ~is_given(table[key], DEPLOYMENT) & (key != "recall")
        return {
            f"The MW that ERCOT published have no `{key}`.": table["published"][:, None],
            f"A deployment of yours has no `{key}`.": (is_absent & ~table["published"])[:, None],
        }


def _is_missing(value: Range) -> Any:
    return value.missing == SURELY
