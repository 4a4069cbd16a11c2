"""Declares the operations whose value is that of their one formula, and definitions, which have none."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from rdpa.rules.formula.operands import need_number, need_unit
from rdpa.rules.formula.types import NUMERIC, SCALAR, Type, TypedExpr
from rdpa.rules.node import Node
from rdpa.rules.operations.base import Operation, Slot, StepContext, flag_slot


def _type_of(key: str, node: Node, formulas: Mapping[str, TypedExpr], _: Sequence[TypedExpr]) -> Type:
    need_unit(formulas[key], node.unit)
    found = formulas[key].type
    # A bare 0 has no unit of its own, so it takes the node's.
    return replace(found, unit=node.unit) if node.unit and found.kind == "number" else found


def _of_one_formula(name: str, key: str, slot: Slot, section: str = "steps") -> Operation:
    return Operation(name, {key: slot}, partial(_type_of, key), lambda step: step.value(key), section)


def _parameter_type(node: Node, formulas: Mapping[str, TypedExpr], members: Sequence[TypedExpr]) -> Type:
    found = _type_of("value", node, formulas, members)
    if "at_most" in formulas:
        need_number(formulas["value"])
        need_unit(formulas["at_most"], found.unit)
    return found


def _parameter_value(step: StepContext) -> Any:
    value = step.value("value")
    return np.fmin(value, step.value("at_most")) if "at_most" in step.node.formulas else value


_PARAMETER_SLOTS = {"value": Slot(axes=SCALAR), "at_most": Slot(("number", "missing"), axes=SCALAR)}
PARAMETER = Operation("parameter", _PARAMETER_SLOTS, _parameter_type, _parameter_value, "parameters")
READING = _of_one_formula("reading", "value", flag_slot(SCALAR), "readings")
VALUE = _of_one_formula("value", "value", Slot((*NUMERIC, "flag", "run")))
NOTE = _of_one_formula("note", "when", flag_slot(None))
REFUSE = _of_one_formula("refuse", "when", flag_slot(None))
DEFINITION = Operation("definition", {}, Type("text"), lambda step: step.node.name, "definitions")
