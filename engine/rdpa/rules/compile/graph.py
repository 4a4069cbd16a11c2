"""The step DAG. Each edge runs from a node to a node that reads it, and comes from the formulas."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from types import MappingProxyType

import networkx as nx

from rdpa.common.errors import RdpaError, suggest
from rdpa.rules.compile.name_clashes import built_in_names
from rdpa.rules.formula.functions import FUNCTIONS
from rdpa.rules.formula.names import ANY_CATEGORY_ACTIVE, INPUTS, PLACED_MW
from rdpa.rules.formula.tree import Expr, Source
from rdpa.rules.node import BROKEN, Node
from rdpa.rules.operations import OPERATIONS
from rdpa.rules.operations.categories import SHAPE_OF
from rdpa.rules.operations.demand import ADD_AT_PLACE
from rdpa.rules.operations.solve import PROXY_SLOTS, SCED_SLOTS, SERVICE_SLOTS


def with_inherited_formulas(nodes: Mapping[str, Node], faults: list[RdpaError]) -> dict[str, Node]:
    """Completes each solve from the solve that it is `like`, and each category with the usual shapes."""
    complete, renamed = dict(nodes), built_in_names(nodes)
    for name, node in nodes.items():
        if node.operation == "deployments":
            complete[name] = _with_usual_shapes(node, renamed)
        elif node.operation == "solve":
            try:
                complete[name] = _inherit(node, nodes)
            except RdpaError as fault:
                faults.append(fault)
                complete[name] = replace(node, operation=BROKEN)
    return complete


def _with_usual_shapes(node: Node, renamed: Mapping[str, str]) -> Node:
    """Gives a category the parameters `ramp_shape` and `restoration_shape`, unless it has its own."""
    usual = {}
    for shape in (shape for period, shape in SHAPE_OF.items() if period in node.formulas):
        usual[shape] = Expr("name", (), shape, Source(shape, node.place), renamed_to=renamed.get(shape, ""))
    return replace(node, formulas=MappingProxyType({**usual, **node.formulas})) if usual else node


def _inherit(node: Node, nodes: Mapping[str, Node]) -> Node:
    formulas, chain = dict(node.formulas), [node]
    while like := chain[-1].settings.get("like"):
        if like in nodes and nodes[like].operation == BROKEN:
            return replace(node, operation=BROKEN)
        if like not in nodes or nodes[like].operation != "solve":
            solves = [name for name, other in nodes.items() if other.operation == "solve"]
            raise chain[-1].fault("unknown-name", f"There is no solve named '{like}'.", suggest(like, solves))
        if nodes[like] in chain:
            cause = f"Following `like` from '{like}' leads back to '{like}'."
            raise node.fault(
                "cycle", cause, "Remove `like` from one of those solves, and write out its keys."
            )
        chain.append(nodes[like])
        formulas = {**nodes[like].formulas, **formulas}
    needed = [*SCED_SLOTS, *(SERVICE_SLOTS if formulas.keys() & SERVICE_SLOTS else ())]
    needed += PROXY_SLOTS if formulas.keys() & PROXY_SLOTS else ()
    if lacking := [slot for slot in needed if slot not in formulas]:
        hint = "Add them, or make it `like` a solve that has them."
        raise node.fault("missing-key", f"The solve '{node.name}' lacks {', '.join(lacking)}.", hint)
    return replace(node, formulas=MappingProxyType(formulas))


def build_graph(nodes: Mapping[str, Node]) -> "nx.DiGraph[str]":
    graph: nx.DiGraph[str] = nx.DiGraph()
    graph.add_nodes_from(nodes)
    for name, node in nodes.items():
        graph.add_edges_from((read, name) for read in sorted(reads_of(node, nodes)))
        if node.settings.get("joins") in nodes:
            graph.add_edge(name, node.settings["joins"])
    return graph


def reads_of(node: Node, nodes: Mapping[str, Node], delayed: bool = False) -> set[str]:
    """Names the nodes that a node reads at once, or else those that act on it only in later runs."""
    reads, sections = set(), set()
    later = OPERATIONS[node.operation].delayed if node.operation != BROKEN else ()
    formulas = (formula for slot, formula in node.formulas.items() if (slot in later) == delayed)
    for expr in (part for formula in formulas for part in _parts_read(formula)):
        if expr.op == "call" and expr.value == "permits":
            sections.add("definitions")
        elif expr.op == "call" and expr.value == "known":
            fields = {str(arg) for arg in expr.args}
            reads |= {name for name, other in nodes.items() if other.settings.get("lists") in fields}
        elif expr.op != "name":
            continue
        elif expr.value == ANY_CATEGORY_ACTIVE:
            sections.add("categories")
        elif expr.value == PLACED_MW:
            reads |= {name for name, other in nodes.items() if other.operation == ADD_AT_PLACE.name}
        elif expr.value in INPUTS and "service" in INPUTS[expr.value].type.axes:
            if node.section != "services":  # the rows are known before any service is worked out
                sections.add("services")
        else:
            reads.add(expr.node_name)
    if "demand" in node.formulas and not delayed:
        sections.add("services")
    if sections:
        reads |= {name for name, other in nodes.items() if other.section in sections}
    return reads & nodes.keys()


def _parts_read(expr: Expr) -> Iterator[Expr]:
    """Skips a call to an unknown function, which has its own fault. `previous(energy_adder)` is no cycle."""
    if expr.op != "call" or expr.value in FUNCTIONS:
        yield expr
        for arg in expr.args:
            yield from _parts_read(arg)


def with_ancestors(graph: "nx.DiGraph[str]", names: Iterable[str]) -> set[str]:
    """Names those nodes, and each node that they read, directly or not."""
    return set().union(*nx.bfs_layers(graph.reverse(copy=False), list(names)))


def break_cycles(graph: "nx.DiGraph[str]", nodes: dict[str, Node], faults: list[RdpaError]) -> None:
    """Reports each cycle at its newest node and marks that node broken, so that the rest can be checked."""
    hint = (
        "A step can read only what is worked out before it; to adjust a value, replace its whole formula. "
        "To read its value in the run before, add a `previous` under `memory`."
    )
    while not nx.is_directed_acyclic_graph(graph):
        cycle = [edge[0] for edge in nx.find_cycle(graph)]
        revisions = list(dict.fromkeys(node.revision for node in nodes.values()))
        newest = max(cycle, key=lambda name: revisions.index(nodes[name].revision))
        turn = cycle.index(newest)
        loop = " reads ".join(reversed([*cycle[turn:], *cycle[:turn], newest]))
        faults.append(nodes[newest].fault("cycle", f"'{newest}' depends on itself: {loop}.", hint))
        nodes[newest] = replace(nodes[newest], operation=BROKEN)
        graph.remove_edges_from(list(graph.in_edges(newest)))
