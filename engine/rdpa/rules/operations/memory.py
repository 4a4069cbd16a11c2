"""`previous` and `latch`, the two ways in which a run depends on what came before it.

Neither is worked out from its formulas in the run itself. A replay hands the run its value, and one case can
give it as it gives an input.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from rdpa.rules.formula.operands import need_kind, need_unit, shared_unit
from rdpa.rules.formula.types import SCALAR, Type, TypedExpr
from rdpa.rules.formula.units import MINUTES, PLAIN
from rdpa.rules.node import Node
from rdpa.rules.operations.base import Operation, Slot, StepContext, flag_slot, number_slot
from rdpa.rules.operations.settlement import need_named_rows


def previous_type(node: Node, formulas: Mapping[str, TypedExpr], _: Sequence[TypedExpr] = ()) -> Type:
    """Gives the type of whichever of its two formulas are known, with the rows and unit that it declares."""
    known = [formula for formula in formulas.values() if formula.type.kind != "missing"]
    is_flag = bool(known) and known[0].type.kind == "flag"
    axes = frozenset({node.settings["of"]} - {"case"}) if "of" in node.settings else SCALAR
    for formula in known:
        need_kind(formula, "flag" if is_flag else "number")
        need_unit(formula, node.unit)
        axes |= formula.type.axes
        need_named_rows(replace(formula, type=replace(formula.type, axes=axes)), "`previous`")
    if is_flag:
        return Type("flag", None, axes)
    return Type("number", node.unit or shared_unit(known), axes)


def _handed_over(step: StepContext) -> Any:
    values, is_given = step.remembered()
    if np.all(is_given) or "at_first" not in step.node.formulas:
        return values
    return np.where(is_given, values, step.value("at_first", rows=np.logical_not(is_given)))[()]


def as_input(node: Node, type_: Type) -> Node:
    """Returns the declaration of an input by which a case could give this node's value."""
    settings = {"type": "condition" if type_.kind == "flag" else "number", "of": "case"}
    if type_.kind == "number":
        settings["unit"] = node.settings.get("unit") or (
            str(type_.unit) if (type_.unit or PLAIN).is_named else ""
        )
    if "resource" in type_.axes:
        settings["of"] = "resource"
    return replace(node, operation="input", formulas={}, settings=settings)


_VALUE = Slot(("number", "flag", "missing"))
PREVIOUS = Operation(
    "previous",
    {"previous": _VALUE, "at_first": _VALUE},
    previous_type,
    _handed_over,
    "memory",
    delayed=("previous",),
)
LATCH = Operation(
    "latch",
    {"when": flag_slot(SCALAR), "for": number_slot(MINUTES), "renewed_while": flag_slot(SCALAR)},
    Type("flag"),
    _handed_over,
    "settlement",
    delayed=("when", "for", "renewed_while"),
)
