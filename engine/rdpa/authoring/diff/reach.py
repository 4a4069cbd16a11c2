"""The nodes that a change can reach, in the same run or through a `previous` or a latch."""

from collections.abc import Callable, Collection

import networkx as nx

from rdpa.rules.node import Node
from rdpa.rules.ruleset import Ruleset


def is_reported(node: Node) -> bool:
    return bool(node.settings.get("report"))


def background_nodes(ruleset: Ruleset) -> set[str]:
    """Names the built-in nodes that follow from any price: who pays, and quiet ones such as the latches."""
    revisions = ruleset.library.revisions
    nodes = (step.node for step in ruleset.compiled.steps.values())
    return {
        node.name
        for node in nodes
        if node.section in ("memory", "settlement")
        and (node.settings.get("quiet") or revisions[node.revision].is_conditional)
        and revisions[node.revision].is_built_in
    }


def reached_from(ruleset: Ruleset, names: Collection[str]) -> set[str]:
    """Names those nodes, and all that they reach at once or later.

    Any change to a price moves the amounts, and could trip a built-in latch. That would say nothing of
    the change, so a background node counts only if it is reached before a price is.
    """
    compiled = ruleset.compiled
    graph, own = compiled.graph_over_time, compiled.steps.keys() & names
    before_prices = _closure(graph, own, lambda read, _: read not in compiled.result_steps)
    background = background_nodes(ruleset)
    return _closure(graph, before_prices, lambda _, reader: reader not in background)


def _closure(graph: "nx.DiGraph[str]", names: set[str], follows: Callable[[str, str], bool]) -> set[str]:
    return set().union(*nx.bfs_layers(nx.subgraph_view(graph, filter_edge=follows), names))
