"""Checks composed nodes, and compiles them into an immutable DAG of steps."""

import hashlib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from types import MappingProxyType

import networkx as nx

from rdpa.common.errors import RdpaError, SourceLocation
from rdpa.common.grouping import grouped
from rdpa.rules.compile.check_node import check_node
from rdpa.rules.compile.clocks import (
    Clocks,
    break_mixed_clocks,
    need_whole_intervals,
    refuse_what_needs_a_run,
)
from rdpa.rules.compile.delayed import check_delayed, previous_types, rows_that_reach_runs
from rdpa.rules.compile.graph import break_cycles, build_graph, reads_of, with_inherited_formulas
from rdpa.rules.compile.name_clashes import built_in_names
from rdpa.rules.faults import raise_any, recording
from rdpa.rules.formula.check import Scope
from rdpa.rules.formula.names import INPUTS, PLACED_MW
from rdpa.rules.formula.types import Type, TypedExpr
from rdpa.rules.node import BROKEN, Node, paragraph_order
from rdpa.rules.operations import COMMON_RESULT_STEPS, OPERATIONS, RESULT_STEPS, SERVICE_RESULT_STEPS
from rdpa.rules.operations.demand import ADD_AT_PLACE
from rdpa.rules.operations.memory import as_input


@dataclass(frozen=True, eq=False)
class Step:
    """A checked node."""

    node: Node
    formulas: Mapping[str, TypedExpr]
    type: Type
    members: tuple[str, ...]  # the nodes that join it
    key: str  # equal in two rulesets only if the step, and all that it reads, mean the same
    # The formulas of a `previous` or a latch that act only on later runs. They are no edges, and in no key.
    delayed: Mapping[str, TypedExpr] = field(default_factory=dict)

    @cached_property
    def as_input(self) -> Node:
        """The declaration by which a case gives its value, if it is an input, a `previous` or a latch."""
        return self.node if self.node.operation == "input" else as_input(self.node, self.type)

    @cached_property
    def nesting(self) -> int:
        """How many levels its deepest formula has."""
        levels, parts = 0, list(self.formulas.values())
        while parts:
            levels, parts = levels + 1, [arg for part in parts for arg in part.args]
        return levels


@dataclass(frozen=True, eq=False)
class CompiledRules:
    steps: Mapping[str, Step]  # each after all that it reads, and otherwise in paragraph order
    graph: "nx.DiGraph[str]"
    sections: Mapping[str, tuple[str, ...]]  # names, in the order that they were added
    vocabularies: Mapping[str, frozenset[str]]  # the texts that these rules list for a field
    digest: str
    clocks: Clocks
    _downstream: dict[str, frozenset[str]] = field(default_factory=dict, init=False, repr=False)

    def downstream(self, name: str) -> frozenset[str]:
        """Returns the steps that read this one, directly or not."""
        if name not in self._downstream:
            self._downstream[name] = frozenset(nx.descendants(self.graph, name))
        return self._downstream[name]

    @cached_property
    def graph_over_time(self) -> "nx.DiGraph[str]":
        """The graph with the edges into each `previous` and latch too, which are `delayed`. It has cycles."""
        graph, nodes = nx.DiGraph(self.graph), {name: step.node for name, step in self.steps.items()}
        for step in self.remembered.values():
            reads = sorted(reads_of(step.node, nodes, delayed=True) - set(self.graph.pred[step.node.name]))
            graph.add_edges_from(((read, step.node.name) for read in reads), delayed=True)
        nx.freeze(graph)
        return graph

    def built_in(self, name: str) -> str:
        """Returns the name that a built-in node has here, where a draft's node may have taken its own."""
        return self._renamed.get(name, name)

    @cached_property
    def _renamed(self) -> dict[str, str]:
        return built_in_names({name: step.node for name, step in self.steps.items()})

    @cached_property
    def result_steps(self) -> tuple[str, ...]:
        """All that a result is read from: the steps that any rules have, and then the declared outputs."""
        fixed = (self.built_in(name) for name in RESULT_STEPS)
        return (*(name for name in fixed if name in self.steps), *self.outputs)

    @cached_property
    def inputs(self) -> dict[str, Step]:
        """The declared inputs, by the names under which a case gives them."""
        return self._by_written_name("inputs", "input")

    @cached_property
    def remembered(self) -> dict[str, Step]:
        """Each `previous` and latch: what a replay hands a run, and one case may give as an input."""
        return {name: step for name, step in self.steps.items() if step.delayed}

    @cached_property
    def inputs_and_memory(self) -> dict[str, Step]:
        """All that a case can give under `inputs`."""
        return self.inputs | self.remembered

    @cached_property
    def services(self) -> Mapping[str, Step]:
        """The services, by the names under which a case gives them, in the order of their rows."""
        return self._by_written_name("services", "service")

    @cached_property
    def priced_services(self) -> list[str]:
        """Leaves out a product that counts toward another service, since it has no price of its own."""
        return [name for name, step in self.services.items() if "counts_toward" not in step.node.settings]

    @cached_property
    def product_rows(self) -> dict[str, list[int]]:
        """The rows that are paid each service's price: its own, and its products'. A product has none."""
        paid_as = [step.node.settings.get("counts_toward", name) for name, step in self.services.items()]
        return {name: [row for row, whole in enumerate(paid_as) if whole == name] for name in self.services}

    @cached_property
    def kinds(self) -> Mapping[str, Step]:
        """The category that counts each kind of deployment."""
        return self._by_written_name("categories", "deployments")

    def _by_written_name(self, section: str, operation: str) -> dict[str, Step]:
        steps = (self.steps[name] for name in self.sections.get(section, ()))
        return {step.node.written_name: step for step in steps if step.node.operation == operation}

    @property
    def outputs(self) -> tuple[str, ...]:
        return self.sections.get("outputs", ())

    def of_operation(self, operation: str) -> Sequence[Step]:
        return self._by_operation.get(operation, ())

    @cached_property
    def _by_operation(self) -> dict[str, list[Step]]:
        return grouped((step.node.operation, step) for step in self.steps.values())

    @cached_property
    def placing_steps(self) -> tuple[str, ...]:
        return tuple(step.node.name for step in self.of_operation(ADD_AT_PLACE.name))


def compile_nodes(
    composed: Mapping[str, Node],
    earlier: Sequence[RdpaError],
    place: SourceLocation,
    base_that_adds: Callable[[str], str | None],
) -> CompiledRules:
    """Compiles nodes whose parameters each have one value, or raises every fault, with `earlier` first."""
    faults = list(earlier)
    nodes = with_inherited_formulas(composed, faults)
    clocks = break_mixed_clocks(nodes, faults)
    graph = build_graph(nodes)
    break_cycles(graph, nodes, faults)
    by_section = grouped((node.section, name) for name, node in nodes.items())
    sections = {section: tuple(names) for section, names in by_section.items()}
    services = [nodes[name].written_name for name in sections.get("services", ())]
    types: dict[str, Type | None] = dict.fromkeys(nodes)
    actions = frozenset(action for node in nodes.values() for action in node.settings.get("permits", ()))
    scope = Scope(
        types, _vocabularies(nodes, services, faults), actions, faults, base_that_adds=base_that_adds
    )
    steps: dict[str, Step] = {}
    order = list(nx.lexicographical_topological_sort(graph, lambda key: paragraph_order(nodes[key].cite)))
    of_previous = previous_types(order, nodes, graph, scope)
    for name in order:
        node = nodes[name]
        reads = sorted(graph.predecessors(name))
        members = tuple(read for read in reads if nodes[read].settings.get("joins") == name)
        found_before = len(faults)
        with recording(faults):
            formulas, type_ = check_node(node, members, nodes, scope)
            type_ = of_previous.get(name, type_)
            types[name] = type_
            # Rows for services are in the order that the services were added, so that order joins the key.
            row_order = services if _has_service_rows(node, formulas, type_) else ()
            own = (_identity(node), str(type_)) if name in of_previous else (_identity(node),)
            key = _hash(*own, *(steps[read].key for read in reads if read in steps), *row_order)
            steps[name] = Step(node, MappingProxyType(formulas), type_, members, key)
        faults[found_before:] = map(node.blame, faults[found_before:])
    _add_delayed_formulas(steps, scope)
    faults += rows_that_reach_runs(nodes, types, graph)
    optional = () if any("demand" in node.formulas for node in nodes.values()) else SERVICE_RESULT_STEPS
    written = {node.written_name for node in nodes.values()}
    if absent := [name for name in RESULT_STEPS if name not in written and name not in optional]:
        hint = "A revision needs a base: name one under `extends`, as in `extends: nprr1311`."
        if written & RESULT_STEPS.keys() <= {*COMMON_RESULT_STEPS}:  # no base, hence each unknown name too
            faults = [fault for fault in faults if fault.code != "unknown-name"]
        faults.insert(0, RdpaError(f"These rules have no step '{absent[0]}'.", hint, place, "missing-output"))
    faults += _places_never_solved(nodes)
    raise_any(faults)
    digest = "sha256:" + _hash(*(_identity(nodes[name]) for name in sorted(nodes)))
    frozen = MappingProxyType(steps), nx.freeze(graph), MappingProxyType(sections)
    return CompiledRules(*frozen, MappingProxyType(scope.vocabularies), digest, clocks)


def _add_delayed_formulas(steps: dict[str, Step], scope: Scope) -> None:
    """Checks what needs every node's type: the delayed formulas, and the length of each window and latch."""
    fixed = {
        name: step.formulas["value"]
        for name, step in steps.items()
        if step.node.operation in ("parameter", "value") and len(step.formulas) == 1
    }
    for name, step in steps.items():
        found_before = len(scope.faults)
        with recording(scope.faults):
            if delayed := check_delayed(step.node, step.formulas, step.type, scope):
                steps[name] = replace(step, delayed=MappingProxyType(delayed))
            if step.node.section == "settlement":
                refuse_what_needs_a_run(step.node, formulas := {**step.formulas, **delayed})
                for key in formulas.keys() & {"over", "for"}:
                    need_whole_intervals(key, formulas[key], fixed)
        scope.faults[found_before:] = map(step.node.blame, scope.faults[found_before:])


def _places_never_solved(nodes: Mapping[str, Node]) -> list[RdpaError]:
    if any("placed_load" in node.formulas or node.operation == BROKEN for node in nodes.values()):
        return []
    hint = f"Give the pricing run's first solve the key `placed_load: {PLACED_MW}`."
    return [
        node.fault("missing-key", f"'{name}' adds MW at a place, but no solve takes them there.", hint)
        for name, node in nodes.items()
        if node.operation == ADD_AT_PLACE.name
    ]


def _has_service_rows(node: Node, formulas: Mapping[str, TypedExpr], type_: Type) -> bool:
    """Says whether the node's value, a part of its formulas, or a slot has a row for each service."""
    slots = (OPERATIONS[node.operation].slots[slot].axes for slot in formulas)
    parts = (part.type.axes for formula in formulas.values() for part in formula.walk())
    return any("service" in (axes or ()) for axes in (type_.axes, *slots, *parts))


def _identity(node: Node) -> str:
    """Joins the node's name and meaning to the positions of the names that mean a renamed node."""
    parts = (part for slot in sorted(node.formulas) for part in node.formulas[slot].walk())
    renamed = (str(position) for position, part in enumerate(parts) if part.renamed_to)
    return " ".join((node.name, node.meaning, *renamed))


def _hash(*parts: str) -> str:
    return hashlib.sha256("\n".join(parts).encode()).hexdigest()


def _vocabularies(
    nodes: Mapping[str, Node], services: Sequence[str], faults: list[RdpaError]
) -> dict[str, frozenset[str]]:
    vocabularies = {"service.name": frozenset(services)} if services else {}
    open_fields = [name for name, of in INPUTS.items() if of.type.kind == "text" and not of.type.choices]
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
