"""Chooses the part of the step DAG to draw, since the whole DAG has too many nodes to read."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import TypeAlias

import networkx as nx

from rdpa.authoring.clauses import is_result
from rdpa.authoring.diff.changes import REMOVED, RulesDiff
from rdpa.authoring.diff.reach import background_nodes, is_reported, reached_from
from rdpa.common.errors import RdpaError
from rdpa.rules.compile.graph import with_ancestors
from rdpa.rules.node import Node
from rdpa.rules.ruleset import Ruleset

FOCUS = "focus"
_MOST_WITH_NEIGHBOURS = 10
_StepGraph: TypeAlias = "nx.DiGraph[str]"


@dataclass(frozen=True)
class Dag:
    """The nodes and edges to draw."""

    title: str
    nodes: Mapping[str, Node]  # each after all that it reads
    edges: Mapping[tuple[str, str], bool]  # true where it is direct, false where it runs through hidden nodes
    marks: Mapping[str, str]  # FOCUS, or how the node changed
    hidden: int  # how many nodes are left out
    delayed: Collection[tuple[str, str]]  # the edges into a `previous` or a latch, which may lead backward


def ruleset_dag(ruleset: Ruleset, focus: Collection[str] = (), everything: bool = False) -> Dag:
    """Chooses the nodes around `focus`, or by default the paths from each category to the prices."""
    nodes = {name: step.node for name, step in ruleset.compiled.steps.items()}
    if gone := [name for name in focus if name not in nodes]:
        by = ruleset.composition.history[gone[0]][-1].revision
        raise RdpaError(f"{by} removed '{gone[0]}'.", "Draw rules that are older than that.")
    marks = dict.fromkeys(focus, FOCUS)
    return _prune(ruleset.spec, ruleset, ruleset.compiled.graph, nodes, marks, everything)


def changes_dag(diff: RulesDiff, everything: bool = False) -> Dag:
    """Chooses the new rules' nodes around what changed, and puts removed nodes back in their old places."""
    graph = nx.DiGraph(diff.after.compiled.graph)
    nodes = {name: step.node for name, step in diff.after.compiled.steps.items()}
    removed = {change.node.name: change.node for change in diff.changes if change.verb == REMOVED}
    graph.add_nodes_from(removed)
    for source, target in (edge for edge in diff.edges_removed if diff.before.compiled.graph.has_edge(*edge)):
        # An old edge is left out if it would make a cycle with the new edges.
        if {source, target} & removed.keys() and not nx.has_path(graph, target, source):
            graph.add_edge(source, target)
    marks = {change.node.name: change.verb for change in diff.changes}
    title = f"{diff.after.label} against {diff.before.label}"
    return _prune(title, diff.after, graph, nodes | removed, marks, everything)


def _prune(
    title: str,
    ruleset: Ruleset,
    graph: _StepGraph,
    nodes: Mapping[str, Node],
    marks: Mapping[str, str],
    everything: bool,
) -> Dag:
    delayed = [
        edge for edge in ruleset.compiled.graph_over_time.edges if not ruleset.compiled.graph.has_edge(*edge)
    ]
    over_time = nx.DiGraph(graph)
    over_time.add_edges_from(delayed)
    # A removed node is in no ruleset's graph, so what it reached starts from its old readers.
    removed = (name for name, mark in marks.items() if mark == REMOVED)
    reached = reached_from(ruleset, {*marks, *(reader for name in removed for reader in graph[name])})
    if not marks:
        kept = set(graph) if everything else _categories_to_outputs(graph, nodes) | _over_time(ruleset)
    elif everything:
        read = {source for source, target in delayed if target in marks}
        kept = {*with_ancestors(graph, {*marks, *read}), *reached}
    else:
        kept = _neighbourhood(over_time, nodes, marks, reached)
    position = {name: index for index, name in enumerate(nodes)}
    drawn, nearest = _bridge_hidden(graph, sorted(kept, key=position.__getitem__, reverse=True))
    sources = (
        (sorted({read} if read in kept else nearest[read]), target)
        for read, target in delayed
        if target in kept
    )
    later = dict.fromkeys((source, target) for own, target in sources for source in own)
    needed = drawn if everything else nx.transitive_reduction(drawn)
    # Depth first, so that the steps of one chain are laid out together.
    order = nx.dfs_postorder_nodes(_with_forward_edges(drawn, later).reverse())
    few_marks = marks.keys() if len(marks) <= _MOST_WITH_NEIGHBOURS else set()
    edges = {
        edge: graph.has_edge(*edge)
        for edge in sorted(drawn.edges, key=lambda edge: (position[edge[0]], position[edge[1]]))
        if needed.has_edge(*edge) or (graph.has_edge(*edge) and few_marks & set(edge))
    }
    shown, hidden = {name: nodes[name] for name in order}, len(graph) - len(kept)
    return Dag(title, shown, edges, marks, hidden, [edge for edge in later if edge not in edges])


def _with_forward_edges(graph: _StepGraph, delayed: Collection[tuple[str, str]]) -> _StepGraph:
    """Adds each delayed edge that makes no cycle, so that only the others are drawn backward."""
    joined = nx.DiGraph(graph) if delayed else graph
    for source, target in delayed:
        if not nx.has_path(joined, target, source):
            joined.add_edge(source, target)
    return joined


def _downstream(graph: _StepGraph, names: Collection[str]) -> set[str]:
    return set().union(*(nx.descendants(graph, name) for name in names))


def _categories_to_outputs(graph: _StepGraph, nodes: Mapping[str, Node]) -> set[str]:
    categories = {name for name, node in nodes.items() if node.section == "categories"}
    outputs = {name for name, node in nodes.items() if is_result(node)}
    return categories | outputs | (_downstream(graph, categories) & with_ancestors(graph, outputs))


def _is_landmark(node: Node) -> bool:
    return is_result(node) or is_reported(node) or node.operation in ("solve", "previous", "latch")


def _over_time(ruleset: Ruleset) -> set[str]:
    """Keeps each `previous`, latch and reported value, with the 15-minute values that they rest on."""
    steps, graph = ruleset.compiled.steps, ruleset.compiled.graph_over_time
    timed = {name for name, step in steps.items() if step.node.section in ("memory", "settlement")}
    ends = {name for name in timed - background_nodes(ruleset) if _is_landmark(steps[name].node)}
    return with_ancestors(graph.subgraph(timed), ends)


def _neighbourhood(
    graph: _StepGraph, nodes: Mapping[str, Node], marked: Collection[str], reached: set[str]
) -> set[str]:
    """Keeps the marked nodes, their neighbours if they are few, and the SCEDs and outputs that they reach."""
    kept = {name for name in reached if _is_landmark(nodes[name])}
    for name in marked if len(marked) <= _MOST_WITH_NEIGHBOURS else ():
        kept.update(nx.all_neighbors(graph, name))
    return kept.union(marked)


def _bridge_hidden(graph: _StepGraph, kept: list[str]) -> tuple[_StepGraph, dict[str, set[str]]]:
    """Joins two kept nodes wherever one leads to the other with no kept node between.

    It also returns, for every node, the kept nodes that lead to it so.
    """
    drawn: _StepGraph = nx.DiGraph()
    drawn.add_nodes_from(kept)
    nearest: dict[str, set[str]] = {}
    for name in nx.topological_sort(graph):
        reads = ({read} if read in drawn else nearest[read] for read in graph.predecessors(name))
        nearest[name] = set().union(*reads)
        if name in drawn:
            drawn.add_edges_from((source, name) for source in sorted(nearest[name]))
    return drawn, nearest
