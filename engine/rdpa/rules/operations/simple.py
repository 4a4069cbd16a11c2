"""Operations whose value is that of their one formula, and definitions, which have none."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from rdpa.rules.formula.operands import need_unit
from rdpa.rules.formula.types import NUMERIC, SCALAR, Type, TypedExpr
from rdpa.rules.node import Node
from rdpa.rules.operations.base import Operation, Slot, flag_slot


def _of_one_formula(name: str, key: str, slot: Slot, section: str = "steps") -> Operation:
    def gives(node: Node, formulas: Mapping[str, TypedExpr], _: Sequence[TypedExpr]) -> Type:
        need_unit(formulas[key], node.unit)
        found = formulas[key].type
        # A bare 0 has no unit of its own, so it takes the node's.
        return replace(found, unit=node.unit) if node.unit and found.kind == "number" else found

    return Operation(name, {key: slot}, gives, lambda step: step.value(key), section)


PARAMETER = _of_one_formula("parameter", "value", Slot(axes=SCALAR), "parameters")
READING = _of_one_formula("reading", "value", flag_slot(SCALAR), "readings")
VALUE = _of_one_formula("value", "value", Slot((*NUMERIC, "flag", "run")))
NOTE = _of_one_formula("note", "when", flag_slot(None))
REFUSE = _of_one_formula("refuse", "when", flag_slot(None))
DEFINITION = Operation("definition", {}, Type("text"), lambda step: step.node.name, "definitions")
