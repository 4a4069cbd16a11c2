"""`rdpa diff`: what changed between two rulesets, and a case that shows the change."""

from collections import Counter
from collections.abc import Iterator
from itertools import chain, groupby
from pathlib import Path
from typing import Any

from rdpa.authoring.clauses import clauses, role
from rdpa.authoring.diff.changes import NodeChange, RulesDiff
from rdpa.authoring.diff.price_effects import unit_heading
from rdpa.authoring.results import Diff
from rdpa.authoring.witness.search import WitnessSearch
from rdpa.common.wording import joined
from rdpa.views.kit.about import Span
from rdpa.views.kit.blocks import INSERTED, STRUCK, Block, Section, TextLine, notes_section
from rdpa.views.kit.output import CommandOutput
from rdpa.views.kit.tables import Table, number_columns
from rdpa.views.review.redline import marked_lines
from rdpa.views.rules.text import join_clauses, node_heading, underlined_section

_STYLES = {STRUCK: "red", INSERTED: "green"}


def diff_output(result: Diff, file: Path | None = None) -> CommandOutput:
    """`file` is where the search's witness was saved, if it was."""
    diff, search = result._diff, result._search
    written = f" It is written to {file}." if file else ""

    def data() -> dict[str, Any]:
        whole = result.to_dict()
        if file:
            whole["witness"]["file"] = str(file)
        return whole

    return CommandOutput(
        lambda: [*_change_blocks(diff), *(_witness_blocks(diff, search, file) if search else ())],
        data,
        lambda: join_clauses(_rows(diff)),
        lambda: [f"Witness: {search.description}{written}"] if search else [],
    )


def change_counts(diff: RulesDiff) -> str:
    counts = Counter(change.verb for change in diff.changes)
    return ", ".join(f"{number} {verb}" for verb, number in counts.items()) or "no change in meaning"


def downstream_text(diff: RulesDiff) -> str:
    later = [name for name in diff.downstream if name not in (*diff.in_one_run, *diff.reported)]
    groups = (
        ("", diff.in_one_run),
        (f"in later runs, through {joined(diff.remembered)}: ", later),
        ("reported for each 15 minutes: ", diff.reported),
    )
    texts = [lead + ", ".join(names) for lead, names in groups if names]
    return "; ".join(texts) or "none, so no price can move"


def edge_lines(diff: RulesDiff) -> list[str]:
    """Says how each step's inputs changed. An added or removed step is left out: its formula shows them."""
    lines = []
    for step in (name for name in diff.after.compiled.steps if name in diff.before.compiled.steps):
        changes = [
            f"{verb} {', '.join(inputs)}"
            for verb, edges in (("now reads", diff.edges_added), ("no longer reads", diff.edges_removed))
            if (inputs := [read for read, reader in edges if reader == step])
        ]
        if changes:
            lines.append(f"{step} {'; '.join(changes)}")
    return lines


def _change_blocks(diff: RulesDiff) -> Iterator[Block]:
    yield f"From {diff.before.spec} to {diff.after.spec}: {change_counts(diff)}."
    for cite, changes in groupby(diff.changes, lambda change: change.node.cite):
        yield underlined_section(cite, chain.from_iterable(map(_change_lines, changes)))
    yield underlined_section("Edges", (TextLine([line], indent=2, hang=4) for line in edge_lines(diff)))
    if diff.changes:
        yield Section("", [TextLine([f"Outputs downstream: {downstream_text(diff)}."], hang=2)])
    yield notes_section(list(dict.fromkeys((*diff.before.notes, *diff.after.notes))))


def _change_lines(change: NodeChange) -> Iterator[TextLine]:
    yield node_heading(change.node, change.verb)
    yield TextLine([change.node.says], indent=4)
    for sign, line in marked_lines(change, clauses):
        yield TextLine([Span(f"{sign} {line}", _STYLES.get(sign, ""))], indent=4, hang=6)


def _witness_blocks(diff: RulesDiff, search: WitnessSearch, file: Path | None) -> Iterator[Block]:
    yield underlined_section("Witness", [TextLine([search.description], indent=2)])
    if search.witness:
        rows = [[move.label, *move.texts[:2]] for move in search.witness.moves]
        yield Table(
            [unit_heading(search.witness.moves), *number_columns(diff.before.spec, diff.after.spec)], rows
        )
    if file:
        yield f"It is written to {file}. `rdpa compare` traces the difference."


def _rows(diff: RulesDiff) -> list[dict[str, Any]]:
    return [
        {
            "cite": change.node.cite,
            "name": change.node.name,
            "role": role(change.node),
            "change": change.verb,
            "before": change.before and clauses(change.before),
            "after": change.after and clauses(change.after),
        }
        for change in diff.changes
    ]
