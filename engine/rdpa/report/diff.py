"""A difference between two rulesets, and its witness, in the terminal."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from itertools import groupby
from pathlib import Path
from typing import Any

from rich.console import Console

from rdpa.common.figures import cents
from rdpa.report.redline import INSERTED, STRUCK, clause_lines
from rdpa.report.rule_text import node_heading, print_indented, print_paragraph_heading
from rdpa.report.terminal import print_notes, table
from rdpa.review.clauses import clauses, role
from rdpa.review.diff import Edge, RulesDiff
from rdpa.review.witness.search import Search

_STYLES = {STRUCK: "red", INSERTED: "green"}


def summary(diff: RulesDiff) -> str:
    counts = Counter(each.verb for each in diff.changes)
    return ", ".join(f"{count} {verb}" for verb, count in counts.items()) or "no change in meaning"


def downstream_text(diff: RulesDiff) -> str:
    return ", ".join(diff.downstream) or "none, so no price can move"


def edge_lines(diff: RulesDiff) -> list[str]:
    """Leaves out what an added or removed node reads, which its own formula shows."""
    in_both = diff.before.program.steps.keys() & diff.after.program.steps.keys()

    def by_reader(edges: Iterable[Edge]) -> dict[str, list[str]]:
        reads = defaultdict(list)
        for read, reader in edges:
            reads[reader].append(read)
        return reads

    sides = {"now reads": by_reader(diff.edges_added), "no longer reads": by_reader(diff.edges_removed)}
    lines = []
    for reader in (name for name in diff.after.program.steps if name in in_both):
        if said := [f"{verb} {', '.join(reads[reader])}" for verb, reads in sides.items() if reader in reads]:
            lines.append(f"{reader} {'; '.join(said)}")
    return lines


def print_diff(out: Console, diff: RulesDiff) -> None:
    print_indented(out, f"From {diff.before.spec} to {diff.after.spec}: {summary(diff)}.", 0)
    for cite, changes in groupby(diff.changes, lambda each: each.node.cite):
        print_paragraph_heading(out, cite)
        for change in changes:
            print_indented(out, node_heading(change.node, change.verb), 2)
            print_indented(out, change.node.says, 4)
            for sign, line in clause_lines(change):
                print_indented(out, f"{sign} {line}", 4, _STYLES.get(sign, ""), hang=6)
    if lines := edge_lines(diff):
        print_paragraph_heading(out, "Edges")
        for line in lines:
            print_indented(out, line, 2, hang=4)
    if diff.changes:
        out.print()
        print_indented(out, f"Outputs downstream: {downstream_text(diff)}.", 0, hang=2)
    print_notes(out, dict.fromkeys((*diff.before.notes, *diff.after.notes)))


def print_search(out: Console, diff: RulesDiff, search: Search, file: Path | None) -> None:
    print_paragraph_heading(out, "Witness")
    print_indented(out, search.account, 2)
    if search.witness and file:
        rows = [[gap.figure, cents(gap.before), cents(gap.after)] for gap in search.witness.gaps]
        out.print("", table(["$/MWh", diff.before.spec, diff.after.spec], rows), "", sep="\n")
        print_indented(out, f"It is written to {file}. `rdpa compare` traces the difference.", 0)


def change_rows(diff: RulesDiff) -> list[dict[str, Any]]:
    return [
        {
            "cite": each.node.cite,
            "name": each.node.name,
            "role": role(each.node),
            "change": each.verb,
            "before": each.before and clauses(each.before),
            "after": each.after and clauses(each.after),
        }
        for each in diff.changes
    ]
