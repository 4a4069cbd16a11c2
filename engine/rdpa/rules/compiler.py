"""Composed nodes to a checked, immutable program."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass, replace
from types import MappingProxyType

import networkx as nx

from rdpa.common.errors import Place, RdpaError, suggest
from rdpa.rules.faults import raise_any
from rdpa.rules.formula.check import Scope, Unchecked, check
from rdpa.rules.formula.names import INPUTS
from rdpa.rules.formula.signatures import need_unit, shaped
from rdpa.rules.formula.tree import Expr, Source
from rdpa.rules.formula.types import SCALAR, Type, Typed
from rdpa.rules.formula.units import UNITS
from rdpa.rules.graph import break_cycles, build_graph, reading_order, with_inherited_inputs
from rdpa.rules.node import BROKEN, Node
from rdpa.rules.operations import COLLECTS, OPERATIONS, OUTPUTS, SERVICE_OUTPUTS, Slot


@dataclass(frozen=True, eq=False)
class Step:
    """A checked node."""

    node: Node
    formulas: Mapping[str, Typed]
    type: Type
    members: tuple[str, ...]  # the nodes that join it
    key: str  # equal in two programs only if it, and all that it reads, mean the same


@dataclass(frozen=True, eq=False)
class Program:
    steps: Mapping[str, Step]  # each after all that it reads
    graph: "nx.DiGraph[str]"
    sections: Mapping[str, tuple[str, ...]]  # names, in the order that they were added
    vocabularies: Mapping[str, frozenset[str]]
    digest: str


def compile_nodes(composed: Mapping[str, Node], earlier: tuple[RdpaError, ...], place: Place) -> Program:
    """Takes nodes whose parameters are settled. Raises a RulesetError with every fault, `earlier` first."""
    faults = list(earlier)
    nodes = with_inherited_inputs(composed, faults)
    graph = build_graph(nodes)
    break_cycles(graph, nodes, faults)
    types: dict[str, Type | None] = dict.fromkeys(nodes)
    scope = Scope(types, _vocabularies(nodes, faults), _actions(nodes), faults)
    steps: dict[str, Step] = {}
    services = [name for name, node in nodes.items() if node.section == "services"]
    for name in reading_order(graph, nodes):
        node = nodes[name]
        reads = sorted(graph.predecessors(name))
        members = tuple(read for read in reads if nodes[read].settings.get("joins") == name)
        try:
            formulas, kind = _check_node(node, [nodes[member] for member in members], nodes, scope)
        except Unchecked:
            continue
        except RdpaError as fault:
            faults.append(fault)
            continue
        types[name] = kind
        read_keys = [steps[read].key for read in reads if read in steps]
        # A value for each service is laid out in the order that the services were added.
        layout = services if _goes_by_service(node, formulas, kind) else []
        steps[name] = Step(
            node, MappingProxyType(formulas), kind, members, _hash(name, node.meaning, *read_keys, *layout)
        )
    needless = () if any("demand" in node.formulas for node in nodes.values()) else SERVICE_OUTPUTS
    if lacking := [name for name in OUTPUTS if name not in nodes and name not in needless]:
        hint = "A revision needs a base: name one under `extends`, as in `extends: nprr1311`."
        if nodes.keys().isdisjoint(OUTPUTS):  # with no base, all its names are unknown too
            faults = [fault for fault in faults if fault.code != "unknown-name"]
        faults.insert(
            0, RdpaError(f"These rules have no step '{lacking[0]}'.", hint, place, "missing-output")
        )
    raise_any(faults)
    sections: dict[str, tuple[str, ...]] = {}
    for name, node in nodes.items():
        sections[node.section] = (*sections.get(node.section, ()), name)
    digest = "sha256:" + _hash(*(f"{name} {nodes[name].meaning}" for name in sorted(nodes)))
    frozen = MappingProxyType(steps), nx.freeze(graph), MappingProxyType(sections)
    return Program(*frozen, MappingProxyType(scope.vocabularies), digest)


def _goes_by_service(node: Node, formulas: Mapping[str, Typed], kind: Type) -> bool:
    """Whether it, a part of its formulas, or a slot that they fill has a row for each service."""
    slots = (OPERATIONS[node.operation].slots[slot].axes for slot in formulas)
    parts = (part.type.axes for formula in formulas.values() for part in formula.walk())
    return any("service" in (axes or ()) for axes in (kind.axes, *slots, *parts))


def _hash(*parts: str) -> str:
    return hashlib.sha256("\n".join(parts).encode()).hexdigest()


def _vocabularies(nodes: Mapping[str, Node], faults: list[RdpaError]) -> dict[str, frozenset[str]]:
    services = frozenset(name for name, node in nodes.items() if node.section == "services")
    vocabularies = {"service.name": services} if services else {}
    open_fields = [
        name for name, read in INPUTS.items() if read.type.kind == "text" and not read.type.choices
    ]
    for node in nodes.values():
        field = node.settings.get("lists")
        value = node.formulas.get("value")
        if field is None or node.operation == BROKEN:
            continue
        if field not in open_fields or value is None or value.op != "list":
            hint = f"`lists` goes with a list of texts, and names one of: {', '.join(open_fields)}."
            faults.append(node.fault("bad-value", f"'{node.name}' cannot list '{field}'.", hint))
        else:
            vocabularies[field] = vocabularies.get(field, frozenset({""})) | value.value
    return vocabularies


def _actions(nodes: Mapping[str, Node]) -> frozenset[str]:
    return frozenset(action for node in nodes.values() for action in node.settings.get("permits", ()))


def _as_formula(node: Node, kind: Type) -> Typed:
    return Typed("node", (), node.name, kind, Expr("name", (), node.name, Source(node.name, node.place)))


def _check_node(
    node: Node, members: list[Node], nodes: Mapping[str, Node], scope: Scope
) -> tuple[dict[str, Typed], Type]:
    if node.operation == BROKEN:
        raise Unchecked
    operation = OPERATIONS[node.operation]
    formulas = {}
    for slot, expr in node.formulas.items():
        try:
            typed = check(expr, scope)
            operation.slots[slot].check(typed)
            formulas[slot] = typed
        except Unchecked:
            continue
        except RdpaError as fault:
            scope.faults.append(fault)
    _check_references(node, nodes)
    if len(formulas) < len(node.formulas):
        raise Unchecked
    unit = UNITS[node.settings["unit"]][0] if "unit" in node.settings else None
    if node.operation == "collect":
        kind = _collected(node, Slot((COLLECTS[node.settings["collect"]],), unit), members, scope)
    elif "when" in formulas and node.section == "steps":
        kind = formulas["when"].type
    elif operation.gives:
        kind = operation.gives
    else:
        need_unit(formulas["value"], unit)
        kind = formulas["value"].type
        # A parameter that is 0 today still has its unit.
        kind = replace(kind, unit=unit) if unit and kind.kind == "number" else kind
    if node.name in OUTPUTS:
        OUTPUTS[node.name].check(_as_formula(node, kind))
    return formulas, kind


def _check_references(node: Node, nodes: Mapping[str, Node]) -> None:
    collectors = [name for name, other in nodes.items() if other.operation in ("collect", BROKEN)]
    if (joins := node.settings.get("joins")) and joins not in collectors:
        cause = f"'{node.name}' joins '{joins}', which is no collecting step of these rules."
        raise node.fault("unknown-name", cause, suggest(joins, collectors))
    if whole := node.settings.get("counts_toward"):
        bought = [name for name, other in nodes.items() if other.section == "services"]
        bought = [name for name in bought if "counts_toward" not in nodes[name].settings]
        if whole not in bought:
            raise node.fault(
                "unknown-name", f"'{whole}' is no service with a demand curve.", suggest(whole, bought)
            )
    if (field := node.settings.get("field")) and field not in INPUTS:
        raise node.fault("unknown-name", f"A case has no field '{field}'.", suggest(field, INPUTS))


def _collected(node: Node, slot: Slot, members: list[Node], scope: Scope) -> Type:
    if slot.kinds == ("number",) and slot.unit is None:
        raise node.fault(
            "missing-key", f"'{node.name}' sums numbers of no stated unit.", "Add one, as in `unit: MW`."
        )
    joined = []
    for member in members:
        if kind := scope.nodes[member.name]:
            joined.append(_as_formula(member, kind))
            slot.check(joined[-1])
    whole = _as_formula(node, Type(slot.kinds[0], slot.unit, SCALAR))
    return shaped(whole.expr, whole.type.kind, slot.unit, joined)
