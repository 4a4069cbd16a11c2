"""`rdpa review`: the one document that its page, its Markdown and its Word file all show."""

from collections.abc import Iterator, Sequence

from rdpa.authoring.check.finding import Finding
from rdpa.authoring.consolidated import in_paragraph_order, written_nodes
from rdpa.authoring.diff.changes import NodeChange
from rdpa.authoring.diff.dag import changes_dag
from rdpa.authoring.diff.price_effects import PriceMove
from rdpa.authoring.review import names
from rdpa.authoring.review.parts import ReadingEffects, ReviewParts
from rdpa.case.examples import PREFIX
from rdpa.common.grouping import grouped
from rdpa.common.wording import counted, listed, rules_name
from rdpa.views.kit.about import About
from rdpa.views.kit.blocks import Block, Bullets, Code, Document, Drawing, Facts, Section
from rdpa.views.kit.tables import Column, Table, number_columns
from rdpa.views.review.backcast import backcast_section
from rdpa.views.review.diff import downstream_text, edge_lines
from rdpa.views.review.opening import input_facts, opening, synthetic_text
from rdpa.views.review.redline import redline_changes, redline_of
from rdpa.views.review.worked_examples import examples_section
from rdpa.views.rules.graph import to_mermaid, to_svg
from rdpa.views.rules.revisions import rules_summary
from rdpa.views.rules.text import rule_notes

_CLASH = "conflict"
_MOST_MOVES_A_CASE = 4
_MOVE_HEADERS = (Column("Figure"), *number_columns("Without", "With", "Change"))
_REDLINE_KEY = (
    "Each entry is one provision of the rule as it is modelled: a sentence, and then its name and formula. "
    "The sentences are the model's, and not the Protocols' own words."
)


def review_document(review: ReviewParts) -> Document:
    summary = opening(review)  # first, so that an unfit replay is refused before the slower parts run
    redline = list(map(redline_of, redline_changes(review.diff)))
    touched = [switch for switch in review.readings if _is_touched(switch, review)]
    untouched = [switch for switch in review.readings if switch not in touched]
    no_reading = "None of the model's readings of unclear text is about what it changes."
    sections = [
        Section("Summary", [*summary, Section("Made from", [input_facts(review)])]),
        Section("Redline", [_REDLINE_KEY, *redline] if redline else ["No text or formula changes."]),
        examples_section(review),
        Section("Price effects", list(_effects(review))),
        *([backcast_section(review.backcast)] if review.backcast else []),
        Section("Findings", list(_findings(review))),
        Section("Readings", _readings(touched, review) or [no_reading]),
        Section("Appendix", list(_appendix(review, untouched))),
    ]
    name, last = names.subject_name(review), review.revisions[-1]
    return Document("review", f"{name}: {last.title}" if name == rules_name(last.id) else name, sections)


def _effects(review: ReviewParts) -> Iterator[Block]:
    rows = []
    for effect in review.effects:
        shown, case = effect.moves[:_MOST_MOVES_A_CASE], rules_name(effect.case.removeprefix(PREFIX))
        rows += [["" if index else case, *_move_row(move)] for index, move in enumerate(shown)]
        if more := len(effect.moves) - len(shown):
            rows.append(["", f"and {more} more", "", "", ""])
    priced = [effect for effect in review.effects if not effect.refusal]
    yield (
        "The sample cases and the revision's own examples are priced without the revision and with it. "
        f"They are {synthetic_text(review)}. In {sum(not effect.moves for effect in priced)} of the "
        f"{len(priced)} that could be priced, no adder, price, LMP or output moves by a cent."
    )
    yield Table(["Case", *_MOVE_HEADERS], rows)
    by_cause = grouped(
        (
            names.without_folders(effect.refusal.replace("`", "'"), review),
            rules_name(effect.case.removeprefix(PREFIX)),
        )
        for effect in review.effects
        if effect.refusal
    )
    yield Bullets([f"Not priced: {listed(cases)}. {cause}" for cause, cases in by_cause.items()])


def _move_row(move: PriceMove) -> list[str]:
    return [names.figure_label(move.figure, move.unit), *move.texts]


def _findings(review: ReviewParts) -> Iterator[Block]:
    flaws = "" if review.findings else "The check finds no flaw."
    has_clash = any(finding.code == _CLASH for finding in review.findings)
    if lead := f"{flaws} {'' if has_clash else 'It conflicts with no other pending revision.'}".strip():
        yield lead
    for finding in sorted(
        review.findings, key=lambda finding: (not finding.fails, finding.acknowledged is not None)
    ):
        yield _finding(finding, review)


def _finding(finding: Finding, review: ReviewParts) -> Section:
    is_open = finding.acknowledged is None
    advice = ("What to do", finding.hint) if is_open else ("Its author says", finding.acknowledged)
    pairs = (("Finding", finding.cause), advice, ("Where", finding.place))
    facts = Facts([(label, names.without_folders(text, review)) for label, text in pairs if text])
    return Section(
        f"{finding.severity.capitalize() if is_open else 'Acknowledged'}: {finding.code}",
        [facts],
        About(location=finding.place),
    )


def _is_touched(switch: ReadingEffects, review: ReviewParts) -> bool:
    """Whether the revision changes the reading's paragraph, or a node that reads it."""
    reading = switch.reading
    readers = review.diff.after.compiled.graph_over_time[reading.name]
    return any(
        change.node.cite == reading.cite or change.node.name in readers for change in review.diff.changes
    )


def _readings(readings: Sequence[ReadingEffects], review: ReviewParts) -> list[Block]:
    key = (
        "Where the text is unclear, the model takes one reading, and a switch takes the other. Worth is what "
        "that switch alone does to the sample cases, and to any example that sets it."
    )
    return [key, *map(_reading, readings)] if readings else []


def _reading(switch: ReadingEffects) -> Section:
    node = switch.reading
    taken, other = (str(value).lower() for value in (switch.default, not switch.default))
    facts = [
        ("Question", node.says),
        ("Reading taken", node.settings.get(f"if_{taken}", taken)),
        ("Other reading", node.settings.get(f"if_{other}", other)),
        ("Worth", _largest_effect_text(switch)),
        ("To switch", f"--set {node.name}={other}"),
    ]
    return Section(
        f"{node.cite}, from {rules_name(node.revision)}", [Facts(facts)], About(node.name, node.place)
    )


def _largest_effect_text(switch: ReadingEffects) -> str:
    moved = [(effect.case, move) for effect in switch.effects for move in effect.moves]
    if not moved:
        return "Nothing on these cases."
    case, move = max(moved, key=lambda pair: pair[1].size)
    return (
        f"Up to {names.amount(move.size, move.unit)}: the {names.figure_name(move.figure)[0]} goes from "
        f"{move.texts[0]} to {move.texts[1]} in {names.case_name(case)}. "
        f"It moves {counted(len(dict(moved)), 'case')}."
    )


def _appendix(review: ReviewParts, other_readings: Sequence[ReadingEffects]) -> Iterator[Block]:
    diff, dag = review.diff, changes_dag(review.diff)
    facts = [
        ("Revised rules", rules_summary(diff.after)),
        ("Base", rules_summary(diff.before)),
        ("Outputs downstream", downstream_text(diff)),
    ]
    notes = [names.without_folders(note, review) for note in rule_notes(diff.after)]
    yield "This part is for those who check or rerun the model."
    yield Section("The rules compared", [Facts(facts), Bullets(notes)])
    yield Section("Coverage", list(_coverage(review)))
    yield Section("Witness", list(_witness(review)))
    caption = "An arrow runs from a step to one that reads it. Each box links to its text."
    drawing = Drawing(lambda: to_svg(dag, linked=True), caption, to_mermaid(dag))
    yield Section("The steps that it reaches", [drawing, Bullets(edge_lines(diff))])
    unchanged = dag.nodes.keys() - {change.node.name for change in redline_changes(diff)}
    nodes = in_paragraph_order(node for name, node in written_nodes(diff.after).items() if name in unchanged)
    yield Section("Unchanged steps around it", [redline_of(NodeChange("unchanged", n, n, n)) for n in nodes])
    yield Section("Other readings", _readings(other_readings, review))


def _coverage(review: ReviewParts) -> Iterator[Block]:
    for run in (run for run in review.examples if run.results):
        yield f"The examples of {run.revision} cover {run.coverage}."
        points = (", ".join(filter(None, (point.node, point.branch))) for point in run.coverage.uncovered)
        yield Bullets([f"Not covered: {point}" for point in points])


def _witness(review: ReviewParts) -> Iterator[Block]:
    meaning = "A witness is a small synthetic case that the two rules price differently."
    yield f"{meaning} {review.search.description}"
    if witness := review.search.witness:
        yield Table(_MOVE_HEADERS, list(map(_move_row, witness.moves)))
        yield Code(witness.text, "yaml")
