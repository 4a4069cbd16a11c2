"""Chooses the part of the step DAG to draw, since the whole DAG has too many nodes to read."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import TypeAlias

import networkx as nx

from rdpa.authoring.clauses import is_result
from rdpa.authoring.diff.changes import REMOVED, RulesDiff
from rdpa.common.errors import RdpaError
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


def ruleset_dag(ruleset: Ruleset, focus: Collection[str] = (), everything: bool = False) -> Dag:
    """Chooses the nodes around `focus`, or by default the paths from each category to the prices."""
    nodes = {name: step.node for name, step in ruleset.compiled.steps.items()}
    if gone := [name for name in focus if name not in nodes]:
        by = ruleset.composition.history[gone[0]][-1].revision
        raise RdpaError(f"{by} removed '{gone[0]}'.", "Draw rules that are older than that.")
    return _prune(ruleset.spec, ruleset.compiled.graph, nodes, dict.fromkeys(focus, FOCUS), everything)


def changes_dag(diff: RulesDiff, everything: bool = False) -> Dag:
    """Chooses the new rules' nodes around what changed, and puts removed nodes back in their old places."""
    graph = nx.DiGraph(diff.after.compiled.graph)
    nodes = {name: step.node for name, step in diff.after.compiled.steps.items()}
    removed = {change.node.name: change.node for change in diff.changes if change.verb == REMOVED}
    graph.add_nodes_from(removed)
    for source, target in diff.edges_removed:
        # An old edge is left out if it would make a cycle with the new edges.
        if {source, target} & removed.keys() and not nx.has_path(graph, target, source):
            graph.add_edge(source, target)
    marks = {change.node.name: change.verb for change in diff.changes}
    return _prune(
        f"{diff.after.label} against {diff.before.label}", graph, nodes | removed, marks, everything
    )


def _prune(
    title: str, graph: _StepGraph, nodes: Mapping[str, Node], marks: Mapping[str, str], everything: bool
) -> Dag:
    if everything:
        kept = {*marks, *_upstream(graph, marks), *_downstream(graph, marks)} if marks else set(graph)
    else:
        kept = _neighbourhood(graph, nodes, marks) if marks else _categories_to_outputs(graph, nodes)
    position = {name: index for index, name in enumerate(nodes)}
    drawn = _bridge_hidden(graph, sorted(kept, key=position.__getitem__, reverse=True))
    needed = drawn if everything else nx.transitive_reduction(drawn)
    # Depth first, so that the steps of one chain are laid out together.
    order = nx.dfs_postorder_nodes(drawn.reverse())
    few_marks = marks.keys() if len(marks) <= _MOST_WITH_NEIGHBOURS else set()
    edges = {
        edge: graph.has_edge(*edge)
        for edge in sorted(drawn.edges, key=lambda edge: (position[edge[0]], position[edge[1]]))
        if needed.has_edge(*edge) or (graph.has_edge(*edge) and few_marks & set(edge))
    }
    return Dag(title, {name: nodes[name] for name in order}, edges, marks, len(graph) - len(kept))


def _upstream(graph: _StepGraph, names: Collection[str]) -> set[str]:
    return set().union(*(nx.ancestors(graph, name) for name in names))


def _downstream(graph: _StepGraph, names: Collection[str]) -> set[str]:
    return set().union(*(nx.descendants(graph, name) for name in names))


def _categories_to_outputs(graph: _StepGraph, nodes: Mapping[str, Node]) -> set[str]:
    categories = {name for name, node in nodes.items() if node.section == "categories"}
    outputs = {name for name, node in nodes.items() if is_result(node)}
    return categories | outputs | (_downstream(graph, categories) & _upstream(graph, outputs))


def _neighbourhood(graph: _StepGraph, nodes: Mapping[str, Node], marked: Collection[str]) -> set[str]:
    """Keeps the marked nodes, their neighbours if they are few, and the SCEDs and outputs that they reach."""
    reached = (nodes[name] for name in _downstream(graph, marked))
    kept = {node.name for node in reached if is_result(node) or node.operation == "solve"}
    for name in marked if len(marked) <= _MOST_WITH_NEIGHBOURS else ():
        kept.update(nx.all_neighbors(graph, name))
    return kept.union(marked)


def _bridge_hidden(graph: _StepGraph, kept: list[str]) -> _StepGraph:
    """Joins two kept nodes wherever one leads to the other with no kept node between."""
    drawn: _StepGraph = nx.DiGraph()
    drawn.add_nodes_from(kept)
    nearest: dict[str, set[str]] = {}
    for name in nx.topological_sort(graph):
        reads = ({read} if read in drawn else nearest[read] for read in graph.predecessors(name))
        nearest[name] = set().union(*reads)
        if name in drawn:
            drawn.add_edges_from((source, name) for source in sorted(nearest[name]))
    return drawn
