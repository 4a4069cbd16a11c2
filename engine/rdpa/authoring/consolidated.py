"""The consolidated rule, with every revision applied, and the history of each of its nodes."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from rdpa.authoring.clauses import clauses, prose, role
from rdpa.common.errors import RdpaError, suggest
from rdpa.common.fields import CASE_FIELDS
from rdpa.common.text import command_line, fold
from rdpa.rules.files.revision import Change, Revision
from rdpa.rules.node import BROKEN, Node, paragraph_order
from rdpa.rules.ruleset import Ruleset


@dataclass(frozen=True)
class NodeVersion:
    """What one revision did to a node."""

    revision: Revision
    change: Change
    applied: bool  # false for a revision that the SPEC leaves out


@dataclass(frozen=True)
class NodeHistory:
    name: str
    now: Node | None  # None if it has been removed
    versions: tuple[NodeVersion, ...]


def written_nodes(ruleset: Ruleset, settled: bool = False) -> dict[str, Node]:
    """Gives each node as it is written, but with any value that was set.

    A dated parameter lists all its values, unless `settled` is true or the SPEC has a date.
    """
    settled = settled or ruleset.chosen_by.pinned is not None
    nodes = dict(ruleset.composition.nodes)
    with_one_value = [*ruleset.overrides, *(name for name, node in nodes.items() if node.dated and settled)]
    return nodes | {name: ruleset.compiled.steps[name].node for name in with_one_value}


def paragraph_rank(node: Node) -> tuple[Any, ...]:
    """Sorts nodes by their paragraph. Those that cite something other than the Protocols come last."""
    return not node.cite[:1].isdigit(), paragraph_order(node.cite), node.cite


def in_paragraph_order(nodes: Iterable[Node]) -> list[Node]:
    return sorted(nodes, key=paragraph_rank)


def consolidated_nodes(ruleset: Ruleset) -> list[Node]:
    """Lists the nodes in paragraph order. Within a paragraph, each comes after the nodes that it reads."""
    nodes = written_nodes(ruleset)
    return in_paragraph_order(nodes[name] for name in ruleset.compiled.steps)


def is_in_paragraph(cite: str, paragraph: str) -> bool:
    """Whether a citation is that paragraph or part of it. A bare (2)(p) matches in any section."""
    (section, labels), (wanted_section, wanted) = paragraph_order(cite), paragraph_order(paragraph.lower())
    if not (wanted_section or wanted):
        return fold(cite) == fold(paragraph)
    return wanted_section in ((), section) and labels[: len(wanted)] == wanted


def parts_named(ruleset: Ruleset, part: str) -> list[str]:
    """Finds the names of the nodes that `part` refers to, which is a node's name or a paragraph."""
    if fold(part) in ruleset.composition.history:
        return [fold(part)]
    nodes = consolidated_nodes(ruleset)
    paragraph = re.sub(r"^(\d+)(?=\()", r"(\1)", part.strip())  # people say 2(p) for (2)(p)
    if found := [node.name for node in nodes if is_in_paragraph(node.cite, paragraph)]:
        return found
    hint = suggest(part, [*ruleset.composition.history, *(node.cite for node in nodes)])
    for revision in ruleset.library.revisions.values():
        if any((verb, name) == ("add", fold(part)) for verb, _, name, _ in revision.entries()):
            hint = f"It comes with {revision.id}."
    if fold(part) in CASE_FIELDS:
        hint = "It is a field of the case, which docs/case-format.md describes."
    cause = f"The rules {ruleset.spec} have no name or paragraph '{part}'."
    raise RdpaError(cause, f"{hint} `{command_line('rdpa', 'show', ruleset.spec)}` lists every part.")


def histories(ruleset: Ruleset, part: str) -> list[NodeHistory]:
    nodes, names = written_nodes(ruleset), parts_named(ruleset, part)
    return [NodeHistory(name, nodes.get(name), tuple(_versions(ruleset, name))) for name in names]


def _versions(ruleset: Ruleset, name: str) -> Iterator[NodeVersion]:
    library = ruleset.library
    for change in ruleset.composition.history[name]:
        yield NodeVersion(library.revisions[change.revision], change, applied=True)
    left_out = library.revisions.keys() - {*ruleset.revisions, *library.parameter_files}
    for revision in library.in_order(left_out):
        for change in revision.patch.changes:
            if change.name == name and not (change.node and change.node.operation == BROKEN):
                yield NodeVersion(revision, change, applied=False)


def node_dict(node: Node) -> dict[str, Any]:
    return {
        "name": node.name,
        "role": role(node),
        "cite": node.cite,
        "revision": node.revision,
        "mark": node.mark,
        "says": " ".join(prose(node)),
        "clauses": clauses(node),
    }
