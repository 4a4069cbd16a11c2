"""The operations that have a value for each 15 minutes. `evaluate.intervals` computes them."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NoReturn

from rdpa.rules.formula.operands import need_axes, need_kind, need_unit
from rdpa.rules.formula.types import (
    CONSTRAINT,
    POINT,
    POSITION,
    RESOURCE,
    SCALAR,
    SERVICE,
    Axes,
    Type,
    TypedExpr,
)
from rdpa.rules.formula.units import DATE, DOLLARS, MINUTES, PLAIN
from rdpa.rules.node import Node
from rdpa.rules.operations.base import Operation, Slot, StepContext, flag_slot, number_slot

INTERVAL_MINUTES = 15
BY_POINT = "settlement_point"  # the one value of a mean's `by`
_NO_PARTIES = RESOURCE | SERVICE | CONSTRAINT | POINT | POSITION


def need_named_rows(formula: TypedExpr, key: str) -> None:
    """Refuses rows that cannot be matched by name from one run to the next."""
    if len(formula.type.axes) > 1 or "deployment" in formula.type.axes:
        cause = f"'{formula.expr}' is {formula.type}."
        hint = f"{key} takes one value, or one per resource, service or constraint. Total it with sum(...)."
        raise formula.expr.fault("wrong-shape", cause, hint)


def _number_under(node: Node, formulas: Mapping[str, TypedExpr]) -> TypedExpr:
    formula, key = formulas["value"], f"`{node.operation}`"
    if formula.type.kind == "flag":
        counted = f"{INTERVAL_MINUTES} minutes" if node.operation == "total" else "1"
        cause = f"'{formula.expr}' is a condition, and {key} takes a number."
        raise formula.expr.fault("wrong-type", cause, f"Write `{counted} if CONDITION else 0`.")
    need_kind(formula, "number")
    if formula.type.unit == DATE:
        raise formula.expr.fault("wrong-unit", f"{key} cannot take a date.", "Compare it with another date.")
    need_named_rows(formula, key)
    return formula


def _in_declared_unit(node: Node, formula: TypedExpr, found: Type) -> Type:
    is_by_party = len(found.axes) == 1 and found.axes.isdisjoint(_NO_PARTIES)
    if "amount" in node.settings and not (is_by_party and (node.unit or found.unit) == DOLLARS):
        cause = f"'{node.name}' is {found}, and an `amount` is in $ for each party, such as a QSE."
        hint = "Make it a `total` of dollars by position, with `by: qse`. Or leave `amount` out."
        raise node.fault("wrong-shape", cause, hint)
    if found.kind == "flag":
        return found
    if node.unit and found.unit not in (None, node.unit) and found.unit and found.unit.is_named:
        cause = f"'{node.name}' has `unit: {node.settings['unit']}`, but it is {found}."
        fix = f"write `unit: {found.unit}`" if str(found.unit) else "leave `unit` out"
        raise formula.expr.fault("wrong-unit", cause, f"If the formula is right, {fix}.")
    need_unit(replace(formula, type=found), node.unit)
    return Type("number", node.unit or found.unit, found.axes)


def _weighted_type(node: Node, formulas: Mapping[str, TypedExpr], _: Sequence[TypedExpr]) -> Type:
    formula = _number_under(node, formulas)
    unit, axes = formula.type.unit, formula.type.axes
    if "by" in node.settings:
        need_axes(formula, RESOURCE)
        axes = POINT
    if node.operation == "accumulate":
        unit = unit * MINUTES if unit else None
    return _in_declared_unit(node, formula, Type("number", unit, axes))


def _value_type(node: Node, formulas: Mapping[str, TypedExpr], _: Sequence[TypedExpr]) -> Type:
    if node.settings.get("report"):
        need_named_rows(formulas["value"], "`report`")
    return _in_declared_unit(node, formulas["value"], formulas["value"].type)


def _note_type(node: Node, formulas: Mapping[str, TypedExpr], _: Sequence[TypedExpr]) -> Type:
    axes = POSITION if "label" in node.settings else SCALAR
    need_axes(formulas["when"], axes)
    return Type("flag", None, axes)


def _total_type(node: Node, formulas: Mapping[str, TypedExpr], _: Sequence[TypedExpr]) -> Type:
    formula = _number_under(node, formulas)
    axes = _axes_of_groups(formula, formulas["by"]) if "by" in formulas else formula.type.axes
    found = _in_declared_unit(node, formula, Type("number", formula.type.unit, axes))
    if opening := formulas.get("opening"):
        Slot(("number", "missing"), found.unit or PLAIN, axes).check(opening)
    return found


def _axes_of_groups(formula: TypedExpr, text: TypedExpr) -> Axes:
    if (text.type.kind, text.type.axes) != ("text", RESOURCE):
        cause = f"'{text.expr}' is {text.type}, and `by` takes a text for each resource."
        hint = "Name one, such as `qse`, `technology`, `kind`, or an input with `type: text`."
        raise text.expr.fault("wrong-shape" if text.type.kind == "text" else "wrong-type", cause, hint)
    if formula.type.axes not in (RESOURCE, POSITION):
        cause = (
            f"'{formula.expr}' is {formula.type}, and `by` adds up a number for each resource or position."
        )
        raise formula.expr.fault("wrong-shape", cause, "Leave out `by`, or total a value by resource.")
    name = str(text.expr)
    return frozenset({f"{name} group" if name in (*RESOURCE, *POINT, *POSITION) else name})


def no_value_in_a_run(step: StepContext) -> NoReturn:
    cause = f"'{step.node.name}' has a value for each 15 minutes, and one SCED run has none."
    raise step.node.fault(
        "wrong-clock", cause, "A replay works it out, and so does an example with a `series`."
    )


_ANY = {"value": Slot()}
_TOTAL_SLOTS = {
    **_ANY,
    "over": number_slot(MINUTES),
    "opening": Slot(),
    "by": Slot(("text", "number", "flag")),
}
MEAN, ACCUMULATE = (
    Operation(name, _ANY, _weighted_type, no_value_in_a_run, "settlement") for name in ("mean", "accumulate")
)
TOTAL = Operation("total", _TOTAL_SLOTS, _total_type, no_value_in_a_run, "settlement")
INTERVAL_VALUE = Operation(
    "interval_value", {"value": Slot(("number", "flag"))}, _value_type, no_value_in_a_run, "settlement"
)
INTERVAL_NOTE = Operation(
    "interval_note", {"when": flag_slot(None)}, _note_type, no_value_in_a_run, "settlement"
)
