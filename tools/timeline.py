"""Writes docs/timeline.md from the rulesets' dates.

Run `python tools/timeline.py` after changing one. A test fails while the page is out of date.
"""

from collections.abc import Iterator
from datetime import datetime
from itertools import groupby, pairwise
from pathlib import Path

from markdown_table import markdown_table

from rdpa.authoring.lineage import own_nodes
from rdpa.common.files import write_atomically
from rdpa.common.wording import date_or_minute
from rdpa.rules.files.library import load_library
from rdpa.rules.files.revision import Revision
from rdpa.views.rules.revisions import by_date, checked_text

PAGE = Path(__file__).resolve().parent.parent / "docs" / "timeline.md"

_EARLIER_RULE = "before-"  # such a ruleset begins with the adder itself, so only its end is a change
_OPENING = """\
# Timeline

What changed on each date, in Central Prevailing Time. `python tools/timeline.py` makes this page from the
rulesets.

`nprr626` is the rule of mid-2020. Each `before-` ruleset gives an earlier form of one part of it, from the
adder's start until that part changed. A `*` marks something [unconfirmed](#unconfirmed)."""
_UNCONFIRMED = """\
## Unconfirmed

A result has a note if it falls where one of these dates is in doubt, and has something that the change
affects. `rulesets/unconfirmed-dates.yaml` gives each span. A run later than the last edition checked
has a note too."""


def page_text() -> str:
    library = load_library()
    revisions = by_date(library.revisions.values())
    files = (*revisions, *library.in_order(library.parameter_files))
    events = sorted((event for file in files for event in _events(file)), key=lambda event: event[0])
    dated = [
        (date_or_minute(time) if index == 0 else "", change, rule)
        for time, at_once in groupby(events, lambda event: event[0])
        for index, (_, change, rule) in enumerate(at_once)
    ]
    undated = [
        (_name(revision), revision.status, revision.title) for revision in revisions if not revision.effective
    ]
    doubts = [f"- `{revision.id}`: {revision.unconfirmed}" for revision in revisions if revision.unconfirmed]
    blocks = [
        _OPENING,
        checked_text(library.checked) if library.checked else "",
        markdown_table(("Date", "Change", "Rule"), dated),
        "## With no date",
        "No date chooses these. Name one, or add it with `+`.",
        markdown_table(("Revision", "Status", "Rule"), undated),
        _UNCONFIRMED,
        "\n".join(doubts),
    ]
    return "\n\n".join(blocks) + "\n"


def _events(revision: Revision) -> Iterator[tuple[datetime, str, str]]:
    if revision.effective and not revision.id.startswith(_EARLIER_RULE):
        yield revision.effective, f"{_name(revision)} begins", revision.title
    if revision.until:
        yield revision.until, f"{_name(revision)} ends", f"Until now: {revision.title}"
    for node in own_nodes(revision).values():
        for (_, old), (start, new) in pairwise(node.dated):
            if start:
                mark = "\\*" * (node.mark == "unconfirmed")
                yield start, f"`{node.name}`{mark} goes from {old} to {new}", node.says


def _name(revision: Revision) -> str:
    return f"`{revision.id}`" + "\\*" * bool(revision.unconfirmed)


if __name__ == "__main__":
    write_atomically(PAGE, page_text())
