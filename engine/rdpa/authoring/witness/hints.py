"""The fields, words and numbers that two rulesets mention, each weighted by its nearness to a change."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

import networkx as nx

from rdpa.authoring.diff.changes import RulesDiff
from rdpa.authoring.diff.reach import background_nodes
from rdpa.common.fields import INPUTS_PREFIX, Field, FieldType
from rdpa.rules.formula.names import FIELD_NAMES, INPUTS
from rdpa.rules.formula.tree import Expr
from rdpa.rules.formula.units import DATE, UNITS, Dimension
from rdpa.rules.node import Node
from rdpa.rules.ruleset import Ruleset

_DECAY = 0.6  # with each edge away from a change
_DOWNSTREAM_DISTANCE = 0.25
_LEAST_WEIGHT = 0.02
_FIELD_TYPES: dict[str, FieldType] = {"number": "number", "condition": "flag", "text": "text"}


class SearchHints:
    """What the search should try most often.

    A weight is 1 for what a changed node mentions, and falls toward 0 with distance in the DAG.
    """

    def __init__(self, diff: RulesDiff) -> None:
        self.fields: dict[str, float] = {}  # only fields that some node reads
        self.words: dict[str, float] = {}  # texts, and the names of nodes
        self.numbers: dict[Dimension, dict[float, float]] = defaultdict(dict)
        sides, weights = (diff.before, diff.after), _node_weights(diff)
        nodes = [
            node for side in sides for node in side.composition.nodes.values() if _can_matter(side, node)
        ]
        for node in nodes:
            self._add_mentions(node, max(weights.get(node.name, 0.0), _LEAST_WEIGHT))
        for change in diff.changes:
            old, new = (_words(node) if node else set() for node in (change.before, change.after))
            # In a long list of statuses, the status that was added or removed matters most.
            self.words.update(dict.fromkeys(old ^ new, 2.0))
        self.choices: dict[str, list[str]] = {}  # for each open text field
        for name, words in (entry for side in sides for entry in side.compiled.vocabularies.items()):
            self.choices[name] = sorted({*self.choices.get(name, ()), *words} - {""})
        for name, operation in (("deployment.kind", "deployments"), ("deployment.plan", "definition")):
            self.choices[name] = sorted({node.written_name for node in nodes if node.operation == operation})
        # Each service, with the service whose demand it meets.
        services = (node for node in nodes if node.operation == "service")
        self.services = {
            node.written_name: node.settings.get("counts_toward", node.written_name) for node in services
        }
        # By what each is `of`: the declared inputs as fields, and those that have no default.
        self.inputs: dict[str, dict[str, Field]] = defaultdict(dict)
        self.required: set[str] = set()
        declared = [node for node in nodes if node.operation == "input"]
        for node in (*declared, *_memory_as_inputs(diff)):
            field = _as_field(node)
            self.inputs[node.settings["of"]][field.name] = field
            self.fields[field.name] = max(weights.get(node.name, 0.0), _LEAST_WEIGHT)
            self.choices[field.name] = sorted(
                {word for reader in nodes for word in _words_in_reader(reader, node)}
            )
            if node in declared and "default" not in node.formulas:
                self.required.add(field.name)
        reads_places = (part.value.endswith(".deployment_lmp") for part in _all_names(nodes))
        self.has_places = any(side.compiled.placing_steps for side in sides) or any(reads_places)

    def _add_mentions(self, node: Node, weight: float) -> None:
        for word in (node.name, *_words(node)):
            self.words[word] = max(self.words.get(word, 0.0), weight)
        for name in _fields(node):
            self.fields[name] = max(self.fields.get(name, 0.0), weight)
        for dimension, amount in _amounts(node):
            self.numbers[dimension][amount] = max(self.numbers[dimension].get(amount, 0.0), weight)


def _can_matter(ruleset: Ruleset, node: Node) -> bool:
    """Leaves out an input, a parameter or a settlement value that no step of a run reads."""
    compiled = ruleset.compiled
    if node.section not in ("inputs", "parameters", "settlement"):
        return True
    return any(compiled.steps[name].node.section != "settlement" for name in compiled.downstream(node.name))


def _memory_as_inputs(diff: RulesDiff) -> Iterator[Node]:
    """Yields the declarations by which a case stands in for its past."""
    for side in (diff.before, diff.after):
        unrelated = background_nodes(side) - {*diff.remembered}
        yield from (step.as_input for name, step in side.compiled.remembered.items() if name not in unrelated)


def _as_field(node: Node) -> Field:
    settings, unit = node.settings, node.settings.get("unit", "")
    type_ = "date" if unit == "date" else _FIELD_TYPES[settings["type"]]
    choices = tuple(map(str, settings.get("choices", ())))
    most = min(settings.get("most", 1), 1) if settings.get("share") else settings.get("most")
    name = INPUTS_PREFIX + node.written_name
    return Field(name, type_, "", unit, "", choices, settings.get("least"), most)


def _all_names(nodes: Iterable[Node]) -> Iterator[Expr]:
    return (part for node in nodes for part in _parts(node) if part.op == "name")


def _node_weights(diff: RulesDiff) -> dict[str, float]:
    """Weights each node by its distance from a change.

    The steps between a change and its first SCED decide whether the change matters, so they count as near.
    """
    graph: nx.DiGraph[str] = nx.DiGraph()
    for compiled in (diff.before.compiled, diff.after.compiled):
        graph.add_nodes_from(compiled.steps)
        for read, reader in compiled.graph.edges:
            is_solve = compiled.steps[reader].node.operation == "solve"
            graph.add_edge(read, reader, weight=1 if is_solve else _DOWNSTREAM_DISTANCE)
            graph.add_edge(reader, read, weight=2 if is_solve else 1)
    changed = {change.node.name for change in diff.changes}
    distances = nx.multi_source_dijkstra_path_length(graph, changed) if changed else {}
    return {name: _DECAY**distance for name, distance in distances.items()}


def _fields(node: Node) -> Iterator[str]:
    for part in _parts(node):
        if part.op == "name" and part.value in INPUTS:
            yield FIELD_NAMES.get(part.value, part.value)
    if node.operation == "deployments":
        yield "deployment.contracted_mw"
        if "ramp" in node.formulas:
            yield "deployment.since_start"
        if "restoration" in node.formulas or "after_recall" in node.formulas:
            yield "deployment.since_recall"


def _parts(node: Node) -> Iterator[Expr]:
    for formula in (*node.formulas.values(), *(value for _, value in node.dated)):
        yield from formula.walk()


def _words(node: Node) -> set[str]:
    texts = {part.value for part in _parts(node) if part.op == "text"}
    return texts.union(*(part.value for part in _parts(node) if part.op == "list"))


def _words_in_reader(node: Node, declared: Node) -> set[str]:
    """Gives the node's words if it reads that input, since they are likely values of the input."""
    return _words(node) if any(part.value == declared.name for part in _all_names([node])) else set()


def _amounts(node: Node) -> Iterator[tuple[Dimension, float]]:
    for part in _parts(node):
        if part.op == "number" and part.value[0]:
            dimension, scale = UNITS[part.value[1]]
            yield dimension, part.value[0] * scale
        elif part.op == "date":
            yield DATE, part.value.toordinal()
        elif part.op == "points":
            yield from ((UNITS["MW"][0], mw) for mw, _ in part.value[0] if mw)
