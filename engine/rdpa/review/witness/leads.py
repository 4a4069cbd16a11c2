"""What two rulesets suggest putting in a case: their words and numbers, the more so near a change."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

import networkx as nx

from rdpa.review.diff import RulesDiff
from rdpa.rules.formula.names import INPUTS, RENAMED
from rdpa.rules.formula.tree import Expr
from rdpa.rules.formula.units import DATE, UNITS, Dimension
from rdpa.rules.node import Node

_COOLING = 0.6  # with each edge away from a change
_DOWNSTREAM_DISTANCE = 0.25
_LEAST_HEAT = 0.02
_FIELD_NAMES = {name: field for field, name in RENAMED.items()}


@dataclass
class Leads:
    """Heat is 1 for what a changed node mentions, and falls toward 0 with distance in the DAG."""

    fields: dict[str, float] = field(default_factory=dict)  # only those that some node reads
    words: dict[str, float] = field(default_factory=dict)  # texts, and the names of nodes
    numbers: dict[Dimension, dict[float, float]] = field(default_factory=lambda: defaultdict(dict))
    choices: dict[str, list[str]] = field(default_factory=dict)  # for each open text field
    services: dict[str, str] = field(default_factory=dict)  # each with the one whose demand it meets


def leads_of(diff: RulesDiff) -> Leads:
    leads, sides = Leads(), (diff.before, diff.after)
    heats = _heats(diff)
    nodes = [node for side in sides for node in side.composition.nodes.values()]
    for node in nodes:
        _follow(leads, node, max(heats.get(node.name, 0.0), _LEAST_HEAT))
    for change in diff.changes:
        old, new = (_words(node) if node else set() for node in (change.before, change.after))
        # Of a long list of statuses, the one that came or went matters most.
        leads.words.update(dict.fromkeys(old ^ new, 2.0))
    for name in sorted(diff.before.program.vocabularies.keys() | diff.after.program.vocabularies.keys()):
        listed = (side.program.vocabularies.get(name, frozenset()) for side in sides)
        leads.choices[name] = sorted(frozenset().union(*listed) - {""})
    leads.choices["deployment.kind"] = sorted(
        {node.name for node in nodes if node.operation == "deployments"}
    )
    leads.choices["deployment.plan"] = sorted({node.name for node in nodes if node.operation == "definition"})
    for node in (node for node in nodes if node.operation == "service"):
        leads.services[node.name] = node.settings.get("counts_toward", node.name)
    return leads


def _heats(diff: RulesDiff) -> dict[str, float]:
    """Whatever stands between a change and its first SCED decides if it counts, so that way is short."""
    graph: nx.DiGraph[str] = nx.DiGraph()
    for program in (diff.before.program, diff.after.program):
        graph.add_nodes_from(program.steps)
        for read, reader in program.graph.edges:
            is_solve = program.steps[reader].node.operation == "solve"
            graph.add_edge(read, reader, weight=1 if is_solve else _DOWNSTREAM_DISTANCE)
            graph.add_edge(reader, read, weight=2 if is_solve else 1)
    changed = {each.node.name for each in diff.changes}
    distances = nx.multi_source_dijkstra_path_length(graph, changed) if changed else {}
    return {name: _COOLING**distance for name, distance in distances.items()}


def _follow(leads: Leads, node: Node, heat: float) -> None:
    for word in (node.name, *_words(node)):
        leads.words[word] = max(leads.words.get(word, 0.0), heat)
    read = [part.value for part in _parts(node) if part.op == "name" and part.value in INPUTS]
    if node.operation == "deployments":
        read += ["deployment.contracted_mw"]
        read += ["deployment.since_start"] * ("ramp" in node.formulas)
        read += ["deployment.since_recall"] * bool({"restoration", "after_recall"} & node.formulas.keys())
    for name in (_FIELD_NAMES.get(name, name) for name in read):
        leads.fields[name] = max(leads.fields.get(name, 0.0), heat)
    for dimension, amount in _amounts(node):
        leads.numbers[dimension][amount] = max(leads.numbers[dimension].get(amount, 0.0), heat)


def _parts(node: Node) -> Iterator[Expr]:
    for formula in (*node.formulas.values(), *(value for _, value in node.dated)):
        yield from formula.walk()


def _words(node: Node) -> set[str]:
    texts = {part.value for part in _parts(node) if part.op == "text"}
    return texts.union(*(part.value for part in _parts(node) if part.op == "list"))


def _amounts(node: Node) -> Iterator[tuple[Dimension, float]]:
    for part in _parts(node):
        if part.op == "number" and part.value[0]:
            dimension, scale = UNITS[part.value[1]]
            yield dimension, part.value[0] * scale
        elif part.op == "date":
            yield DATE, part.value.toordinal()
        elif part.op == "points":
            yield from ((UNITS["MW"][0], mw) for mw, _ in part.value[0] if mw)
