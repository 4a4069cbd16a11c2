"""`collect` combines the steps that join it, so that a revision can add a term and replace nothing."""

from collections.abc import Mapping, Sequence
from functools import reduce
from typing import Any

import numpy as np

from rdpa.rules.formula.operands import row_type
from rdpa.rules.formula.types import Kind, Type, TypedExpr
from rdpa.rules.formula.values import Compute
from rdpa.rules.node import Node
from rdpa.rules.operations.base import Operation, Slot, StepContext

# Each way to collect: the kind that it takes and gives, how two values combine, and the value of no members.
_WAYS: dict[str, tuple[Kind, Compute, Any]] = {
    "any": ("flag", np.logical_or, False),
    "all": ("flag", np.logical_and, True),
    "sum": ("number", np.add, 0.0),
    "offers": ("offers", tuple.__add__, ()),
    "limits": ("limits", tuple.__add__, ()),
}


def _collected_type(node: Node, _: Mapping[str, TypedExpr], members: Sequence[TypedExpr]) -> Type:
    kind = _WAYS[node.settings["collect"]][0]
    if kind == "number" and node.unit is None:
        cause = f"'{node.name}' has `collect: sum`, but no `unit`."
        raise node.fault("missing-key", cause, "Add one, as in `unit: MW`.")
    for member in members:
        Slot((kind,), node.unit).check(member)
    return row_type(node.as_formula(Type(kind)).expr, kind, node.unit, members)


def _collect(step: StepContext) -> Any:
    _, combine, empty = _WAYS[step.node.settings["collect"]]
    return reduce(combine, step.members(), empty)


COLLECT = Operation("collect", {}, _collected_type, _collect)
