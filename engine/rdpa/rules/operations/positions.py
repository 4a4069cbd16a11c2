"""The `position` operation: a quantity for each thing that is settled, whichever source tells of it.

A position is a resource of the disclosure, a QSE's rows at one settlement point in a user's portfolio, or all
other load.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from rdpa.rules.formula.operands import need_unit, shared_unit
from rdpa.rules.formula.types import POSITION, RESOURCE, SCALAR, SERVICE, Kind, Type, TypedExpr
from rdpa.rules.formula.units import PLAIN
from rdpa.rules.node import Node
from rdpa.rules.operations.base import Operation, Slot
from rdpa.rules.operations.settlement import no_value_in_a_run

QSE = "qse"  # the input that names a resource's QSE
AT_POINT = "at_point"
_EACH_SERVICE = "SERVICE"  # in a column's name
_ONLY_WITH_A_COLUMN = ("if_blank", "least", "most")


def portfolio_columns(node: Node, services: Iterable[str]) -> dict[str, str]:
    """Maps each of a portfolio's columns that the node reads to its service, or to ''."""
    column = node.settings.get("column", "")
    if _EACH_SERVICE in column:
        return {column.replace(_EACH_SERVICE, service): service for service in services}
    return {column: ""} if column else {}


def _position_type(node: Node, formulas: Mapping[str, TypedExpr], _: Sequence[TypedExpr]) -> Type:
    column = node.settings.get("column", "")
    if AT_POINT in formulas and (column or len(formulas) > 1):
        cause = (
            f"'{node.name}' has `{AT_POINT}`, which gives every position its value, and another source too."
        )
        raise node.fault("bad-value", cause, "Make two nodes of it, and join them with default(...).")
    for key in node.settings.keys() & _ONLY_WITH_A_COLUMN if not column else ():
        raise node.fault("bad-value", f"`{key}` goes only with `column`.", "Remove it, or name a column.")
    unit = node.unit or (PLAIN if column else shared_unit(list(formulas.values())))
    for formula in formulas.values():
        need_unit(formula, unit)
    found = Type("number", unit, POSITION)
    return replace(found, axes=POSITION | SERVICE) if _EACH_SERVICE in column else found


_NUMBER: tuple[Kind, ...] = ("number", "missing")
_SLOTS = {
    "of_resource": Slot(_NUMBER, None, RESOURCE),
    "of_load": Slot(_NUMBER, None, SCALAR),
    AT_POINT: Slot(_NUMBER, None, RESOURCE),
}
POSITION_VALUE = Operation("position", _SLOTS, _position_type, no_value_in_a_run, "settlement")
