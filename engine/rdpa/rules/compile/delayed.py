"""Checks the formulas of `previous` and latches, which may read the very steps that read them."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import networkx as nx

from rdpa.common.errors import RdpaError
from rdpa.rules.compile.check_node import check_node
from rdpa.rules.compile.graph import reads_of
from rdpa.rules.faults import AlreadyReported, recording
from rdpa.rules.formula.check import Scope, check
from rdpa.rules.formula.types import POINT, POSITION, SCALAR, Type, TypedExpr
from rdpa.rules.node import BROKEN, Node
from rdpa.rules.operations import OPERATIONS, RESULT_STEPS
from rdpa.rules.operations.memory import PREVIOUS, previous_type

# The rows that are known only once every run is priced: what they come from, and the way round.
_AFTER_THE_RUNS = {
    POINT: (
        "ERCOT's LMPs by settlement point",
        "Use a mean by resource, such as `mean: capped_lmp`, which has rdpa's own LMPs.",
    ),
    POSITION: (
        "positions, which a user's portfolio can change",
        "Use a mean by resource, or its total by `qse`.",
    ),
}


def previous_types(
    order: Sequence[str], nodes: Mapping[str, Node], graph: "nx.DiGraph[str]", scope: Scope
) -> dict[str, Type]:
    """Finds the type of each `previous`. It starts as that of `at_first`, and is tried until it holds.

    Faults are left for the main check to report.
    """
    memory = [node for node in nodes.values() if node.operation == PREVIOUS.name]
    types = {name: _type_known_beforehand(node) for name, node in nodes.items()} if memory else {}
    needed = {node.name for node in memory}
    pending = [
        read for node in memory for delayed in (False, True) for read in reads_of(node, nodes, delayed)
    ]
    while pending:
        if (name := pending.pop()) not in needed and not types[name]:
            needed.add(name)
            pending += graph.pred[name]
    found: dict[str, Type] = {}
    trial = replace(scope, nodes=types, faults=[])
    for _ in range(len(memory) + 1):
        for name in (name for name in order if name in needed):
            members = [read for read in graph.pred[name] if nodes[read].settings.get("joins") == name]
            with recording(trial.faults):
                types[name] = found.get(name) or check_node(nodes[name], members, nodes, trial)[1]
        before = dict(found)
        for node in memory:
            with recording(trial.faults):
                formulas = {slot: check(formula, trial) for slot, formula in node.formulas.items()}
                found[node.name] = previous_type(node, formulas)
        if found == before:
            break
    return found


def _type_known_beforehand(node: Node) -> Type | None:
    if node.operation == BROKEN:
        return None
    if isinstance(gives := OPERATIONS[node.operation].gives, Type):
        return gives
    slot = RESULT_STEPS.get(node.written_name) if node.section == "steps" else None
    return Type(slot.kinds[0], slot.unit, slot.axes or SCALAR) if slot else None


def check_delayed(
    node: Node, formulas: Mapping[str, TypedExpr], type_: Type, scope: Scope
) -> dict[str, TypedExpr]:
    """Returns the node's delayed formulas, checked. `formulas` are its others."""
    operation, delayed = OPERATIONS[node.operation], {}
    slots = [slot for slot in operation.delayed if slot in node.formulas]
    for slot in slots:
        with recording(scope.faults):
            typed = check(node.formulas[slot], scope)
            operation.slots[slot].check(typed)
            delayed[slot] = typed
    if len(delayed) < len(slots):
        raise AlreadyReported
    if operation is PREVIOUS and (found := previous_type(node, {**delayed, **formulas})) != type_:
        cause = f"'{node.name}' depends on itself, and is read as {type_}, but its formula is {found}."
        raise node.fault("wrong-type", cause, "Give it a `unit`, and an `of` if it has rows.")
    return delayed


def rows_that_reach_runs(
    nodes: Mapping[str, Node], types: Mapping[str, Type | None], graph: "nx.DiGraph[str]"
) -> Iterator[RdpaError]:
    """Refuses a `previous` or a latch that depends on a value by settlement point or by position."""
    for axes, (source, hint) in _AFTER_THE_RUNS.items():
        by_row = [name for name, type_ in types.items() if type_ and type_.axes >= axes]
        resting = {name for layer in nx.bfs_layers(graph, by_row) for name in layer}
        for node in nodes.values() if resting else ():
            if read := sorted(resting & reads_of(node, nodes, delayed=True)):
                cause = f"'{read[0]}' rests on {source}, so no run's price can depend on it."
                yield node.fault("wrong-clock", cause, hint)
