"""Checks one node's formulas and the names in its keys, and gives it a type."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from rdpa.common.errors import suggest
from rdpa.rules.compile.name_clashes import built_in_names
from rdpa.rules.faults import AlreadyReported, recording
from rdpa.rules.formula.check import Scope, check
from rdpa.rules.formula.names import INPUTS
from rdpa.rules.formula.types import SCALAR, Type, TypedExpr
from rdpa.rules.node import BROKEN, Node
from rdpa.rules.operations import OPERATIONS, RESULT_STEPS


def check_node(
    node: Node, members: Sequence[str], nodes: Mapping[str, Node], scope: Scope
) -> tuple[dict[str, TypedExpr], Type]:
    """Returns the node's checked formulas, but for any that are delayed, and its type."""
    if node.operation == BROKEN:
        raise AlreadyReported
    operation = OPERATIONS[node.operation]
    formulas = {}
    at_once = {slot: expr for slot, expr in node.formulas.items() if slot not in operation.delayed}
    for slot, expr in at_once.items():
        with recording(scope.faults):
            typed = check(expr, scope)
            operation.slots[slot].check(typed)
            formulas[slot] = typed
    _check_references(node, nodes)
    if len(formulas) < len(at_once):
        raise AlreadyReported
    joined = [_as_member(nodes[name], type_) for name in members if (type_ := scope.nodes[name])]
    gives = operation.gives if isinstance(operation.gives, Type) else operation.gives(node, formulas, joined)
    if node.written_name in RESULT_STEPS and built_in_names(nodes).get(node.name, node.name) == node.name:
        RESULT_STEPS[node.written_name].check(node.as_formula(gives))
    return formulas, gives


def _as_member(node: Node, type_: Type) -> TypedExpr:
    return node.as_formula(
        replace(type_, axes=SCALAR) if OPERATIONS[node.operation].joins_as_total else type_
    )


def _check_references(node: Node, nodes: Mapping[str, Node]) -> None:
    if joins := node.settings.get("joins"):
        collectors = [name for name, other in nodes.items() if other.operation in ("collect", BROKEN)]
        if joins not in collectors:
            cause = f"'{node.name}' joins '{joins}', but these rules have no `collect` step of that name."
            raise node.fault("unknown-name", cause, suggest(joins, collectors))
    if whole := node.settings.get("counts_toward"):
        services = (other for other in nodes.values() if other.section == "services")
        bought = [service.written_name for service in services if "counts_toward" not in service.settings]
        if whole not in bought:
            cause = f"`counts_toward` names '{whole}', which is not a service with its own demand curve."
            raise node.fault("unknown-name", cause, suggest(whole, bought))
    if (field := node.settings.get("field")) and field not in INPUTS:
        raise node.fault("unknown-name", f"A case has no field '{field}'.", suggest(field, INPUTS))
