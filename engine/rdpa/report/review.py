"""What a review says, stated once for its page and for Markdown."""

import os
from collections.abc import Iterator, Sequence

from rdpa.common.figures import cents, counted
from rdpa.common.shipped import shipped
from rdpa.report.diff import downstream_text, summary
from rdpa.report.outline import Block, Bullets, Card, Facts, Grid, Section, notes_section
from rdpa.report.result import rules_summary
from rdpa.report.revisions import period_text
from rdpa.report.rule_text import rule_notes
from rdpa.review.clauses import prose
from rdpa.review.dossier import Dossier, Switch
from rdpa.review.effects import Effect
from rdpa.review.examples import ExampleResult, ExampleRun
from rdpa.review.finding import Finding
from rdpa.review.gaps import Gap

_CLASH = "conflict"
_MOST_GAPS_A_CASE = 4


def title(dossier: Dossier) -> str:
    *others, last = dossier.revisions
    return f"{last.id}: {last.title}" if last.includes or not others else dossier.diff.after.spec


def tiles(dossier: Dossier) -> list[tuple[str, str, str]]:
    results = [result for run in dossier.examples for result in run.results]
    failed = sum(not result.passed for result in results)
    faults = sum(finding.fails for finding in dossier.findings)
    known = sum(finding.acknowledged is not None for finding in dossier.findings)
    moved = sum(bool(effect.gaps) for effect in dossier.effects)
    witness = dossier.search.witness
    return [
        ("Changes", str(len(dossier.diff.changes)), f"({summary(dossier.diff)})"),
        ("Faults", str(faults), f"with {counted(known, 'acknowledged finding')}" if known else "found"),
        (
            "Examples",
            f"{len(results) - failed} of {len(results)}",
            f"pass; {failed} FAIL" if failed else "pass",
        ),
        ("Prices move in", f"{moved} of {len(dossier.effects)}", "shipped and embedded cases"),
        (
            "Witness",
            "found" if witness else "none",
            f"with {counted(witness.resources, 'resource')}"
            if witness
            else f"in {dossier.search.tried:,} random cases",
        ),
    ]


def verdict(dossier: Dossier) -> list[tuple[str, str]]:
    """The tiles, as lines."""
    return [(label, f"{figure} {detail}") for label, figure, detail in tiles(dossier)]


def standing(dossier: Dossier) -> Section:
    rows = [
        [each.id, each.status, period_text(each) or "no date", each.source or "not stated"]
        for each in dossier.revisions
    ]
    facts = [
        ("Rules", rules_summary(dossier.diff.after)),
        ("Base", rules_summary(dossier.diff.before)),
        ("Outputs downstream", downstream_text(dossier.diff)),
    ]
    return Section("Status", [Grid(["Revision", "Status", "Effective", "Source"], rows, 4), Facts(facts)])


def evidence(dossier: Dossier) -> list[Section]:
    """The sections between the DAG and the witness's case."""
    clashes = [finding for finding in dossier.findings if finding.code == _CLASH]
    others = [finding for finding in dossier.findings if finding.code != _CLASH]
    sides = ["Base", "Revised"]
    witness = dossier.search.witness
    return [
        Section("Findings", [*_findings(others)] or ["The check finds no flaw."]),
        Section(
            "Clashes", [*_findings(clashes)] or ["It stands together with every other pending revision."]
        ),
        Section("Readings", list(_readings(dossier))),
        Section("Examples and coverage", [block for run in dossier.examples for block in _examples(run)]),
        Section("Price effects", list(_effects(dossier.effects, sides))),
        Section(
            "Witness",
            [dossier.search.account]
            + ([Grid(["$/MWh", *sides, "Change"], list(map(_gap_row, witness.gaps)))] if witness else []),
        ),
    ]


def closing(dossier: Dossier) -> Section:
    return notes_section(rule_notes(dossier.diff.after))


def _portable(text: object) -> str:
    """A review is sent to others, who have rdpa in some other folder."""
    return str(text).replace(f"{shipped('rulesets').parent}{os.sep}", "")


def _findings(findings: Sequence[Finding]) -> Iterator[Block]:
    for finding in sorted(findings, key=lambda each: not each.fails):
        is_open = finding.acknowledged is None
        pairs = [("What to do", finding.hint) if is_open else ("Its author says", finding.acknowledged)]
        said = [(label, _portable(text)) for label, text in (*pairs, ("Where", finding.place)) if text]
        yield Card(
            finding.code, [finding.severity if is_open else "acknowledged"], _portable(finding.cause), said
        )


def _readings(dossier: Dossier) -> Iterator[Block]:
    yield (
        "Where the text is unclear, a switch takes the other reading. Each is worth what turning it, alone, "
        f"does to the {len(dossier.effects)} cases under Price effects, and to any example that sets it."
    )
    for switch in dossier.switches:
        node, (says, *sides) = switch.reading, prose(switch.reading)
        pairs = [(lead, text) for lead, _, text in (side.partition(": ") for side in sides)]
        tags = [node.cite, node.revision, f"default {str(switch.default).lower()}"]
        yield Card(node.name, tags, says, [*pairs, ("Worth", _worth(switch))])


def _worth(switch: Switch) -> str:
    moved = [(effect.case, gap) for effect in switch.effects for gap in effect.gaps]
    if not moved:
        return "Nothing on these cases."
    case, gap = max(moved, key=lambda each: each[1].size)
    return (
        f"Up to ${cents(gap.size)}/MWh: {gap.figure} goes from {cents(gap.before)} to {cents(gap.after)} "
        f"in {case}. It moves {counted(len(dict(moved)), 'case')}."
    )


def _examples(run: ExampleRun) -> Iterator[Block]:
    if not run.results:
        yield f"{run.revision} has no examples."
        return
    yield f"The examples of {run.revision} cover {run.coverage}."
    rows = [[str(number), result.name, _outcome(result)] for number, result in enumerate(run.results, 1)]
    yield Grid(["No.", "Example", "Result"], rows, 3)
    if points := run.coverage.uncovered:
        yield Bullets(
            [f"Not covered: {', '.join(filter(None, (each.node, each.branch)))}" for each in points]
        )


def _outcome(result: ExampleResult) -> str:
    wrong = (f"{c.path} is {c.actual}, not {c.expected}" for c in result.comparisons if not c.passed)
    return "pass" if result.passed else _portable(f"FAIL: {result.error or '; '.join(wrong)}")


def _effects(effects: Sequence[Effect], sides: Sequence[str]) -> Iterator[Block]:
    rows = []
    for effect in effects:
        shown = effect.gaps[:_MOST_GAPS_A_CASE]
        rows += [["" if index else effect.case, *_gap_row(gap)] for index, gap in enumerate(shown)]
        if more := len(effect.gaps) - len(shown):
            rows.append(["", f"and {more} more", "", "", ""])
    still = sum(not (effect.gaps or effect.refusal) for effect in effects)
    yield (
        "The shipped cases and the revision's own examples are priced under both rules; all are synthetic. "
        f"In {still} of the {len(effects)}, no adder, price or LMP moves by a cent."
    )
    if rows:
        yield Grid(["Case", "$/MWh", *sides, "Change"], rows, 2)
    if refusals := [f"{effect.case} is not priced. {effect.refusal}" for effect in effects if effect.refusal]:
        yield Bullets(refusals)


def _gap_row(gap: Gap) -> list[str]:
    return [gap.figure, cents(gap.before), cents(gap.after), cents(gap.after - gap.before, signed=True)]
