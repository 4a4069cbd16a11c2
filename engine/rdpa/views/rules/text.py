"""`rdpa show`: the consolidated rule, or the history of some of its parts."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from typing import Any

from rdpa.authoring.clauses import clauses, prose, role
from rdpa.authoring.consolidated import NodeHistory, NodeVersion, consolidated_nodes, node_dict
from rdpa.common.documents.schema import FORMAT
from rdpa.rules.node import Node
from rdpa.rules.ruleset import Ruleset
from rdpa.views.kit.about import Span
from rdpa.views.kit.blocks import Block, Facts, Section, TextLine, notes_section
from rdpa.views.kit.output import CommandOutput
from rdpa.views.rules.revisions import effective_text, period_text, rules_summary, unconfirmed_notes

_MARKS = {"ercot": Span("  other ERCOT text", "dim"), "unconfirmed": Span("  UNCONFIRMED", "yellow")}
_KEY = (
    "Each part names the revision that last touched it. It is from the filings unless it is marked "
    "'other ERCOT text', or 'UNCONFIRMED' (second-hand or inferred). A step with `collect` gathers the "
    "parts that `joins` it. A part has a value for each SCED run, "
    "unless it is listed under Settlement Intervals. docs/rulesets.md explains the other keys."
)
_START = "The adder itself is the step `energy_adder`. To see one part alone, give its name or paragraph."
_PAST_TENSE = {"add": "added", "replace": "replaced", "remove": "removed"}
_HANG = 4


def rule_output(ruleset: Ruleset, histories: Sequence[NodeHistory]) -> CommandOutput:
    """The whole rule, if there are no `histories`."""
    nodes = (
        [history.now for history in histories if history.now] if histories else consolidated_nodes(ruleset)
    )
    tables = {"parts": [node_dict(node) for node in nodes]}
    if histories:
        tables["history"] = [
            _version_row(history, version) for history in histories for version in history.versions
        ]
    about = {"spec": ruleset.spec, "revisions": ruleset.revisions, "digest": ruleset.digest}
    return CommandOutput(
        lambda: _history_blocks(ruleset, histories) if histories else _rule_blocks(ruleset, nodes),
        lambda: {"format": FORMAT, "ruleset": about, **tables, "notes": rule_notes(ruleset)},
        lambda: join_clauses(tables["history" if histories else "parts"]),
        lambda: rule_notes(ruleset),
    )


def rule_notes(ruleset: Ruleset) -> list[str]:
    revisions = [ruleset.library.revisions[name] for name in ruleset.revisions]
    notes = [*ruleset.notes, *unconfirmed_notes(revisions)]
    if pending := [revision.id for revision in revisions if not (revision.effective or revision.is_bundle)]:
        notes.append(
            f"A pending revision ({', '.join(pending)}) keeps its own filing's letters and does not renumber "
            "its base, so one letter may stand for two paragraphs."
        )
    return notes


def underlined_section(title: str, blocks: Iterable[Block]) -> Section:
    return Section(Span(title, "bold underline"), list(blocks))


def node_heading(node: Node, tag: str) -> TextLine:
    name, tags = Span(node.name, "bold"), Span(f"  [{role(node)}, {tag}]", "dim")
    return TextLine([name, tags, _MARKS.get(node.mark, "")], indent=2)


def join_clauses(rows: Iterable[dict[str, Any]]) -> list[dict[str, Any]]:
    """For CSV, a node's clauses share one cell."""
    return [
        {key: "; ".join(cell) if isinstance(cell, list) else cell for key, cell in row.items()}
        for row in rows
    ]


def _node_body(node: Node, indent: int) -> Iterator[TextLine]:
    yield from (TextLine([sentence], indent) for sentence in prose(node))
    yield from (TextLine([Span(line, "cyan")], indent + 2, _HANG) for line in clauses(node))


def _node_lines(node: Node) -> list[TextLine]:
    return [node_heading(node, node.revision), *_node_body(node, 4)]


def _rule_blocks(ruleset: Ruleset, nodes: Iterable[Node]) -> Iterator[Block]:
    yield Facts([("Rules", rules_summary(ruleset)), ("Start at", _START), ("Key", _KEY)])
    for cite, paragraph in groupby(nodes, lambda node: node.cite):
        yield underlined_section(cite, _paragraph_lines(list(paragraph)))
    yield notes_section(rule_notes(ruleset))


def _paragraph_lines(nodes: Sequence[Node]) -> Iterator[TextLine]:
    """Lists what each SCED run works out, and then what each Settlement Interval does."""
    of_intervals = [node for node in nodes if node.section == "settlement"]
    of_intervals.sort(key=lambda node: node.operation == "latch")  # after the values that trip it
    yield from (line for node in nodes if node not in of_intervals for line in _node_lines(node))
    if of_intervals:
        yield TextLine([Span("For each 15-minute Settlement Interval:", "underline")], indent=2)
        yield from (line for node in of_intervals for line in _node_lines(node))


def _history_blocks(ruleset: Ruleset, histories: Sequence[NodeHistory]) -> Iterator[Block]:
    yield Facts([("Rules", rules_summary(ruleset))])
    for history in histories:
        cite = history.now.cite if history.now else "no longer in these rules"
        yield underlined_section(f"{history.name}, {cite}", _history_lines(history))


def _history_lines(history: NodeHistory) -> Iterator[TextLine]:
    if history.now:
        yield from _node_lines(history.now)
        if [version.change.node for version in history.versions] == [history.now]:
            yield TextLine([f"History: {_version_text(history.versions[0])}, and not changed since."], 2)
            return
    yield TextLine([Span("History", "bold")], 2)
    for version in history.versions:
        yield TextLine([Span(_version_text(version), "bold" if version.applied else "dim")], 4, _HANG)
        if version.change.node:
            yield from _node_body(version.change.node, 6)


def _version_text(version: NodeVersion) -> str:
    revision, node = version.revision, version.change.node
    status = ", ".join(filter(None, (revision.status, period_text(revision))))
    text = f"{_PAST_TENSE[version.change.verb]} by {revision.id}"
    text += "" if status == revision.id else f" ({status})"
    text += f" at {node.cite}" if node else ""
    return text if version.applied else f"not in these rules: {text}"


def _version_row(history: NodeHistory, version: NodeVersion) -> dict[str, Any]:
    return {
        "name": history.name,
        "revision": version.revision.id,
        "change": _PAST_TENSE[version.change.verb],
        "status": version.revision.status,
        "effective": effective_text(version.revision.effective),
        "applied": version.applied,
        **(node_dict(version.change.node) if version.change.node else {}),
    }
