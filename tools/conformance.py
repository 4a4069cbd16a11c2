"""Writes docs/conformance.md from the rulesets' citations and rulesets/conformance/paragraphs.yaml.

Run `python tools/conformance.py` after changing either. A test fails while the page is out of date.
"""

from collections.abc import Iterable, Iterator, Mapping
from itertools import groupby
from pathlib import Path
from typing import Any

from markdown_table import markdown_table

from rdpa.authoring.consolidated import consolidated_nodes, in_paragraph_order, is_in_paragraph
from rdpa.authoring.lineage import own_nodes
from rdpa.common.documents.document import read_document
from rdpa.common.files import write_atomically
from rdpa.rules.files.revision import NOT_MODELLED, WHAT_IF
from rdpa.rules.node import Node
from rdpa.rules.ruleset import Ruleset, choose_rules
from rdpa.views.rules.revisions import by_date

ROOT = Path(__file__).resolve().parent.parent
PARAGRAPHS = ROOT / "rulesets" / "conformance" / "paragraphs.yaml"
PAGE = ROOT / "docs" / "conformance.md"

_OPENING = """\
# Conformance

Each paragraph of Sections 6.5.7.3.1 and 4.4.9.4.1, with the nodes of `{rules}` that carry it out, or why it
needs none. A node marked † is unconfirmed: second-hand or inferred. The wording is ours, not ERCOT's.
`python tools/conformance.py` makes this page from the rulesets. To read a paragraph's formulas and history:

```sh
rdpa show {rules} "6.5.7.3.1(2)(p)"
```"""
_LATER = """\
## Later revisions

A pending revision keeps the letters of its own filing, and does not renumber its base. So one letter may
stand for a paragraph above and for another here. Only the nodes that cite these two sections are listed."""


def page_text(data: Mapping[str, Any]) -> str:
    ruleset = choose_rules(data["rules"]).at()
    nodes = {node.name: node for node in consolidated_nodes(ruleset)}
    blocks = [_OPENING.format(rules=data["rules"])]
    for number, section in data["sections"].items():
        blocks += [f"## {number}: {section['title']}", f"Lettered as in {section['source']}."]
        headers = ("Paragraph", "Subject", "Nodes, or why there are none")
        blocks.append(markdown_table(headers, _section_rows(number, section["paragraphs"], nodes)))
    blocks += [_LATER, markdown_table(("Revision", "Paragraphs and their nodes"), _later_rows(ruleset, data))]
    return "\n\n".join(blocks) + "\n"


def _section_rows(
    number: str, paragraphs: Mapping[str, Any], nodes: Mapping[str, Node]
) -> Iterator[tuple[str, ...]]:
    for node in nodes.values():
        if is_in_paragraph(node.cite, number) and node.cite.removeprefix(number) not in paragraphs:
            raise ValueError(f"{node.name} cites {node.cite}, which {PARAGRAPHS.name} does not list")
    for letters, entry in paragraphs.items():
        parts = [node for node in nodes.values() if node.cite == number + letters]
        parts += [nodes[name] for name in entry.get("also", ())]
        if not parts and "no_step" not in entry:
            raise ValueError(f"{number}{letters} has no step, and {PARAGRAPHS.name} does not say why")
        yield letters, entry["about"], ". ".join(filter(None, (_names(parts), entry.get("no_step"))))


def _later_rows(ruleset: Ruleset, data: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    """Yields a row for each later revision that changes either section, and then one for all the others."""
    others = []
    for revision in by_date(ruleset.library.revisions.values()):
        if (
            revision.id in ruleset.revisions
            or revision.status in ("expired", NOT_MODELLED, WHAT_IF)
            or revision.includes
        ):
            continue
        own = in_paragraph_order(own_nodes(revision).values())
        cited = [
            node for node in own if any(is_in_paragraph(node.cite, number) for number in data["sections"])
        ]
        sentences = [f"{cite}: {_names(parts)}." for cite, parts in groupby(cited, lambda node: node.cite)]
        if revision.id in data["remarks"]:
            sentences.append(data["remarks"][revision.id])
        if sentences:
            yield f"`{revision.id}`", "<br>".join(sentences)
        else:
            others.append(f"`{revision.id}`")
    yield ", ".join(others), "They change neither section."


def _names(nodes: Iterable[Node]) -> str:
    return ", ".join(f"`{node.name}`{'†' * (node.mark == 'unconfirmed')}" for node in nodes)


if __name__ == "__main__":
    write_atomically(PAGE, page_text(read_document(PARAGRAPHS).data))
