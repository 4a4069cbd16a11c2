"""The consolidated rule, and the history of its parts, in the terminal."""

from collections.abc import Iterable, Sequence
from itertools import groupby
from typing import Any

from rich.console import Console
from rich.text import Text

from rdpa.report.result import rules_summary
from rdpa.report.revisions import effective_text, period_text
from rdpa.report.terminal import labelled, plain, print_notes
from rdpa.review.clauses import clauses, prose, role
from rdpa.review.consolidated import History, Version, node_dict
from rdpa.rules.node import Node
from rdpa.rules.ruleset import Ruleset

_MARKS = {"ercot": "other ERCOT text", "unconfirmed": "UNCONFIRMED"}
_PAST = {"add": "added", "replace": "replaced", "remove": "removed"}
_HANG = 4


def print_indented(out: Console, text: str | Text, indent: int, style: str = "", hang: int = 0) -> None:
    """Wraps it without padding, so that output in a file has no trailing blanks."""
    lines = plain(text, style).wrap(out, max(out.width - indent - hang, 20), overflow="fold")
    for index, line in enumerate(lines):
        line.rstrip()
        out.print(Text(" " * (indent + (hang if index else 0))) + line, soft_wrap=True)


def print_paragraph_heading(out: Console, cite: str) -> None:
    out.print()
    print_indented(out, cite, 0, "bold underline")


def node_heading(node: Node, *about: str) -> Text:
    heading = Text.assemble(plain(node.name, "bold"), plain(f"  [{', '.join((role(node), *about))}]", "dim"))
    if node.mark in _MARKS:
        heading.append(f"  {_MARKS[node.mark]}", "yellow" if node.mark == "unconfirmed" else "dim")
    return heading


def _print_body(out: Console, node: Node, indent: int) -> None:
    for sentence in prose(node):
        print_indented(out, sentence, indent)
    for line in clauses(node):
        print_indented(out, line, indent + 2, "cyan", _HANG)


def print_rule(out: Console, ruleset: Ruleset, nodes: Iterable[Node]) -> None:
    key = (
        "Each part names the revision that last touched it. It is from the filings unless it is marked "
        f"'{_MARKS['ercot']}', or '{_MARKS['unconfirmed']}' (second-hand or inferred)."
    )
    out.print(labelled([("Rules", rules_summary(ruleset)), ("Key", key)]))
    for cite, paragraph in groupby(nodes, lambda node: node.cite):
        print_paragraph_heading(out, cite)
        for node in paragraph:
            print_indented(out, node_heading(node, node.revision), 2)
            _print_body(out, node, 4)
    print_notes(out, rule_notes(ruleset))


def rule_notes(ruleset: Ruleset) -> list[str]:
    revisions = [ruleset.library.revisions[each] for each in ruleset.revisions]
    notes = [*ruleset.notes, *(f"{each.id}: {each.unconfirmed}" for each in revisions if each.unconfirmed)]
    if pending := [each.id for each in revisions if not (each.effective or each.includes)]:
        notes.append(
            f"A pending revision ({', '.join(pending)}) keeps its own filing's letters and does not renumber "
            "its base, so one letter may stand for two paragraphs."
        )
    return notes


def print_histories(out: Console, ruleset: Ruleset, histories: Sequence[History]) -> None:
    out.print(labelled([("Rules", rules_summary(ruleset))]))
    for history in histories:
        now = history.now
        print_paragraph_heading(out, f"{history.name}, {now.cite if now else 'no longer in these rules'}")
        if now:
            print_indented(out, node_heading(now, now.revision), 2)
            _print_body(out, now, 4)
        if now and [version.change.node for version in history.versions] == [now]:
            print_indented(out, f"History: {_event(history.versions[0])}, and not changed since.", 2)
            continue
        print_indented(out, "History", 2, "bold")
        for version in history.versions:
            print_indented(out, _event(version), 4, "bold" if version.applied else "dim", _HANG)
            if version.change.node:
                _print_body(out, version.change.node, 6)


def _event(version: Version) -> str:
    revision, node = version.revision, version.change.node
    standing = ", ".join(filter(None, (revision.status, period_text(revision))))
    event = f"{_PAST[version.change.verb]} by {revision.id}"
    event += "" if standing == revision.id else f" ({standing})"
    event += f" at {node.cite}" if node else ""
    return event if version.applied else f"not in these rules: {event}"


def history_rows(histories: Iterable[History]) -> list[dict[str, Any]]:
    return [
        {
            "name": history.name,
            "revision": version.revision.id,
            "change": _PAST[version.change.verb],
            "status": version.revision.status,
            "effective": effective_text(version.revision.effective),
            "applied": version.applied,
            **(node_dict(version.change.node) if version.change.node else {}),
        }
        for history in histories
        for version in history.versions
    ]


def flat(rows: Iterable[dict[str, Any]]) -> list[dict[str, Any]]:
    """For CSV, a node's clauses share one cell."""
    return [
        {key: "; ".join(cell) if isinstance(cell, list) else cell for key, cell in row.items()}
        for row in rows
    ]
