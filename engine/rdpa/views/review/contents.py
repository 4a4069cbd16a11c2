"""`rdpa review`: the contents that its page and its Markdown share."""

import os
from collections.abc import Iterator, Mapping, Sequence

from rdpa.common.package import shipped_folder
from rdpa.common.wording import cents, counted, listed
from rdpa.review.check.finding import Finding
from rdpa.review.clauses import prose
from rdpa.review.diff.price_effects import CaseEffect, PriceMove, unit_heading
from rdpa.review.examples.run import ExampleResult, ExampleRun
from rdpa.review.full_review import ReadingEffects, Review
from rdpa.views.kit.blocks import Block, Bullets, Card, Facts, Section, TableBlock
from rdpa.views.review.diff import change_counts, downstream_text
from rdpa.views.rules.revisions import period_text, rules_summary

_CLASH = "conflict"
_MOST_MOVES_A_CASE = 4
_MOVE_HEADERS = ("Base", "Revised", "Change")


def review_title(review: Review) -> str:
    *others, last = review.revisions
    return f"{last.id}: {last.title}" if last.includes or not others else review.diff.after.spec


def review_tiles(review: Review) -> list[tuple[str, str, str]]:
    results = [result for run in review.examples for result in run.results]
    failed = sum(not result.passed for result in results)
    faults = sum(finding.fails for finding in review.findings)
    accepted = sum(finding.acknowledged is not None for finding in review.findings)
    moved = sum(bool(effect.moves) for effect in review.effects)
    what = (
        "Prices or outputs"
        if any(move.output for each in review.effects for move in each.moves)
        else "Prices"
    )
    refused = len(review.effects) - (priced := _priced(review.effects))
    unpriced = f"; {refused} more could not be priced" if refused else ""
    witness = review.search.witness
    size = witness and f"with {counted(witness.resources, 'resource')}"
    passes = f"{len(results) - failed} of {len(results)}"
    return [
        ("Changes", str(len(review.diff.changes)), f"({change_counts(review.diff)})"),
        ("Faults", str(faults), f"with {counted(accepted, 'acknowledged finding')}" if accepted else "found"),
        ("Examples", passes, f"pass; {failed} FAIL" if failed else "pass"),
        (f"{what} move in", f"{moved} of {priced}", f"shipped and embedded cases{unpriced}"),
        ("Witness", "found" if witness else "none", size or f"in {review.search.tried:,} random cases"),
    ]


def headline_facts(review: Review) -> list[tuple[str, str]]:
    """The page's tiles, as a label and a text each."""
    return [(label, f"{figure} {detail}") for label, figure, detail in review_tiles(review)]


def status_section(review: Review) -> Section:
    rows = [
        [each.id, each.status, period_text(each) or "no date", each.source or "not stated"]
        for each in review.revisions
    ]
    facts = [
        ("Rules", rules_summary(review.diff.after)),
        ("Base", rules_summary(review.diff.before)),
        ("Outputs downstream", downstream_text(review.diff)),
    ]
    table = TableBlock(["Revision", "Status", "Effective", "Source"], rows, text_columns=4)
    return Section("Status", [table, Facts(facts)])


def evidence_sections(review: Review) -> list[Section]:
    """The sections between the DAG and the witness's case."""
    clashes = [finding for finding in review.findings if finding.code == _CLASH]
    others = [finding for finding in review.findings if finding.code != _CLASH]
    witness = review.search.witness
    found = witness.moves if witness else ()
    moves = [TableBlock([unit_heading(found), *_MOVE_HEADERS], list(map(_move_row, found)))] if found else []
    return [
        Section("Findings", [*_findings(others)] or ["The check finds no flaw."]),
        Section("Clashes", [*_findings(clashes)] or ["It conflicts with no other pending revision."]),
        Section("Readings", list(_readings(review))),
        Section("Examples and coverage", [block for run in review.examples for block in _examples(run)]),
        Section("Price effects", list(_effects(review.effects, review.inputs))),
        Section("Witness", [review.search.description, *moves]),
    ]


def _short_paths(text: object) -> str:
    """Removes rdpa's install folder from paths, since a review is sent to other people."""
    return str(text).replace(f"{shipped_folder('rulesets').parent}{os.sep}", "")


def _findings(findings: Sequence[Finding]) -> Iterator[Block]:
    for finding in sorted(findings, key=lambda each: not each.fails):
        is_open = finding.acknowledged is None
        advice = ("What to do", finding.hint) if is_open else ("Its author says", finding.acknowledged)
        facts = [(label, _short_paths(text)) for label, text in (advice, ("Where", finding.place)) if text]
        tag = finding.severity if is_open else "acknowledged"
        yield Card(finding.code, [tag], _short_paths(finding.cause), facts)


def _readings(review: Review) -> Iterator[Block]:
    yield (
        "Where the text is unclear, a switch takes the other reading. Worth is the effect of that switch "
        f"alone on the {_priced(review.effects)} cases under Price effects, and on any example that sets it."
    )
    for switch in review.readings:
        node, (says, *sides) = switch.reading, prose(switch.reading)
        pairs = [(lead, text) for lead, _, text in (side.partition(": ") for side in sides)]
        tags = [node.cite, node.revision, f"default {str(switch.default).lower()}"]
        yield Card(node.name, tags, says, [*pairs, ("Worth", _largest_effect_text(switch))])


def _largest_effect_text(switch: ReadingEffects) -> str:
    moved = [(effect.case, move) for effect in switch.effects for move in effect.moves]
    if not moved:
        return "Nothing on these cases."
    case, move = max(moved, key=lambda each: each[1].size)
    size = (
        f"${cents(move.size)}{move.unit[1:]}" if move.unit[:1] == "$" else f"{cents(move.size)} {move.unit}"
    )
    return (
        f"Up to {size.strip()}: {move.figure} goes from {cents(move.before)} to {cents(move.after)} "
        f"in {case}. It moves {counted(len(dict(moved)), 'case')}."
    )


def _examples(run: ExampleRun) -> Iterator[Block]:
    if not run.results:
        yield f"{run.revision} has no examples."
        return
    yield f"The examples of {run.revision} cover {run.coverage}."
    rows = [[str(number), result.name, _pass_or_fail(result)] for number, result in enumerate(run.results, 1)]
    yield TableBlock(["No.", "Example", "Result"], rows, text_columns=3)
    if points := [", ".join(filter(None, (each.node, each.branch))) for each in run.coverage.uncovered]:
        yield Bullets([f"Not covered: {point}" for point in points])


def _pass_or_fail(result: ExampleResult) -> str:
    wrong = (f"{c.path} is {c.actual}, not {c.expected}" for c in result.checked_values if not c.passed)
    return "pass" if result.passed else _short_paths(f"FAIL: {result.error or '; '.join(wrong)}")


def _priced(effects: Sequence[CaseEffect]) -> int:
    return sum(not effect.refusal for effect in effects)


def _effects(effects: Sequence[CaseEffect], inputs: Mapping[str, str]) -> Iterator[Block]:
    rows = []
    for effect in effects:
        shown = effect.moves[:_MOST_MOVES_A_CASE]
        rows += [["" if index else effect.case, *_move_row(move)] for index, move in enumerate(shown)]
        if more := len(effect.moves) - len(shown):
            rows.append(["", f"and {more} more", "", "", ""])
    unmoved = sum(not (effect.moves or effect.refusal) for effect in effects)
    yield (
        "The shipped cases and the revision's own examples are priced under both rules; all are synthetic. "
        f"In {unmoved} of the {_priced(effects)}, no adder, price, LMP or output moves by a cent."
    )
    if inputs:
        yield f"The shipped cases are given {', '.join(f'{name} = {text}' for name, text in inputs.items())}."
    if rows:
        heading = unit_heading(move for effect in effects for move in effect.moves)
        yield TableBlock(["Case", heading, *_MOVE_HEADERS], rows, text_columns=2)
    by_cause: dict[str, list[str]] = {}
    for effect in (each for each in effects if each.refusal):
        by_cause.setdefault(effect.refusal.replace("`", "'"), []).append(effect.case)
    if by_cause:
        yield Bullets(
            [
                f"{listed(cases)} {'is' if len(cases) == 1 else 'are'} not priced. {cause}"
                for cause, cases in by_cause.items()
            ]
        )


def _move_row(move: PriceMove) -> list[str]:
    return [move.label, cents(move.before), cents(move.after), cents(move.after - move.before, signed=True)]
