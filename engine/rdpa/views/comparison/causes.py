"""Why some rules differ from a comparison's baseline: the steps, each revision's part, and the rows."""

from collections.abc import Iterator, Sequence

from rdpa.analysis.compare.causes import Cause
from rdpa.analysis.compare.comparison import BaselineDifference, Comparison, PriceChange, RowChanges
from rdpa.analysis.past import OVER_TIME_CODES
from rdpa.common.wording import listed
from rdpa.evaluate.result import Result
from rdpa.views.comparison.figures import change_cell, value_if_absent
from rdpa.views.kit.blocks import Block, Card, Section
from rdpa.views.kit.tables import CHANGE, Column, Sheet, Table, number_columns
from rdpa.views.result.outputs import figure_format
from rdpa.views.result.trace import node_card

_MOST_RESOURCES, _MOST_FIGURES, _LONGEST_LABEL = 10, 8, 20
_TAGS = {
    "added": "new",
    "removed": "removed",
    "set": "given with --set",
    "dated": "dated",
    "handed": "handed by the replay",
}
_BASE, _INTERACTION = "Dated values or the base", "Interaction"
_OWN_EFFECTS = "An own effect is what one revision does alone. Interaction is what acting together adds."


def difference_section(baseline: Result, difference: BaselineDifference) -> Section:
    old, new = baseline.ruleset.label, difference.result.ruleset.label
    if not difference.differs:
        is_same = baseline.ruleset.digest == difference.result.ruleset.digest
        why = (
            "They are the same rules." if is_same else "They differ, but in no price, LMP or Base Point here."
        )
        title = (
            f"The effect of {new} is not measured"
            if difference.not_measured
            else f"{new} gives the same as {old}"
        )
        return Section(title, [why, *_own_effects(difference)])
    labels = (old, new) if max(len(old), len(new)) <= _LONGEST_LABEL else ("Baseline", "Compared")
    cards = [_cause_card(cause, titles, labels, new) for cause, titles in causes_in_order(difference)]
    tables = [_rows_table(baseline, difference.result, rows) for rows in difference.resources]
    return Section(f"Why {new} differs from {old}", [*_own_effects(difference), *cards, *tables])


def no_change_text(difference: BaselineDifference) -> str:
    label = difference.result.ruleset.label
    if difference.not_measured:
        return f"{label} moves no price here, but its effect is not measured."
    if any(note.code in OVER_TIME_CODES for note in difference.result._notes):
        return f"{label} changes no price. One run cannot show what it does over time: see the notes."
    return f"{label} changes no price."


def causes_in_order(difference: BaselineDifference) -> list[tuple[Cause, list[str]]]:
    """Each cause and the titles of the figures that it moves, with each revision's causes together."""
    moved: dict[str, tuple[Cause, list[str]]] = {}
    for change in difference.changes:
        for cause in change.causes:
            titles = moved.setdefault(cause.node.name, (cause, []))[1]
            if isinstance(change, RowChanges):
                titles.append(rows_title(change))
            elif change.figure.group != "prices" or not titles:  # a final price follows from its parts
                titles.append(change.figure.title)
    revisions = list(dict.fromkeys(cause.revision for cause, _ in moved.values()))
    return sorted(moved.values(), key=lambda pair: revisions.index(pair[0].revision))


def rows_title(change: RowChanges) -> str:
    return change.title if change.figure.is_output else f"{change.title}s"


def _cause_card(cause: Cause, titles: Sequence[str], labels: tuple[str, str], rules: str) -> Card:
    values = (cause.baseline_value, cause.value)
    sides = zip(("Value", "Value") if None in values else labels, values, strict=True)
    pairs = [
        *((label, value) for label, value in sides if value),
        ("Moves", listed(list(dict.fromkeys(titles)), _MOST_FIGURES)),
    ]
    how = [_TAGS[cause.change]] if cause.change in _TAGS else []
    return node_card(cause.node, pairs, [cause.revision, *how], rules)


def _parts_of_changes(difference: BaselineDifference) -> list[tuple[PriceChange, dict[str, float]]]:
    """Splits each change into what each revision does alone, what the base does, and their interaction."""
    return [
        (change, {**split.revisions, _BASE: split.base, _INTERACTION: split.interaction})
        for change in difference.prices
        if (split := change.split) and change.figure.group != "prices"  # a final price follows from its parts
    ]


def _own_effects(difference: BaselineDifference) -> Iterator[Block]:
    if not (splits := _parts_of_changes(difference)):
        return

    def moves_a_figure(part: str) -> bool:
        starts = ((change.figure, change.baseline_value or 0.0, parts[part]) for change, parts in splits)
        return any(figure.has_moved(start, start + effect) for figure, start, effect in starts)

    shown = [part for part in splits[0][1] if part == _INTERACTION or moves_a_figure(part)]
    idle = [part for part in splits[0][1] if part not in (*shown, _BASE)]
    columns = (Column(change.figure.label, figure_format(change.figure, CHANGE)) for change, _ in splits)
    rows = [[part, *(parts[part] for _, parts in splits)] for part in shown]
    rows.append(["In all", *(change.change for change, _ in splits)])
    no_effect = f" No effect alone: {', '.join(idle)}." if idle else ""
    yield Table(["Own effect, $/MWh", *columns], rows, _OWN_EFFECTS + no_effect)


def _rows_table(baseline: Result, result: Result, changes: RowChanges) -> Table:
    """The resources, or an output's other rows, that change most."""
    figure, names = changes.figure, list(changes.changes)
    is_comparable = not figure.is_output or None not in (
        value_if_absent(figure, side) for side in (baseline, result)
    )
    rows = [
        [
            name,
            changes.before.get(name),
            changes.after.get(name),
            change_cell(figure, *changes.pair(name)) if is_comparable else "",
        ]
        for name in names[:_MOST_RESOURCES]
    ]
    sides = number_columns(baseline.ruleset.label, result.ruleset.label, format=figure_format(figure))
    corner = ", ".join(filter(None, (changes.title, changes.unit)))
    more = f"{len(names) - len(rows):,} more, none larger." if names[len(rows) :] else ""
    return Table([corner, *sides, Column("Change", CHANGE)], rows, more)


def cause_sheets(comparison: Comparison) -> Iterator[Sheet]:
    differences = [(difference.result.ruleset.label, difference) for difference in comparison.differences]
    columns = [*map(Column, ("Rules", "Step", "Paragraph", "Revision", "Change", "Mark"))]
    columns += [Column(title, wraps_at=28) for title in ("Says", "Baseline's value", "Value", "Moves")]
    causes = (
        [
            *(rules, cause.node.name, cause.node.cite, cause.revision, cause.change, cause.node.mark),
            *(cause.node.says, cause.baseline_value, cause.value, ", ".join(moved)),
        ]
        for rules, difference in differences
        for cause, moved in causes_in_order(difference)
    )
    yield Sheet("Causes", "The steps of the rule that make each difference.", columns, causes, frozen=2)
    has_outputs = any(result.outputs for result in comparison.results)
    own_effect = Column("Own effect", CHANGE.keeping_small("") if has_outputs else CHANGE)
    effects = (
        [rules, change.figure.title, part, effect, change.figure.unit]
        for rules, difference in differences
        for change, parts in _parts_of_changes(difference)
        for part, effect in parts.items()
        if effect
    )
    holds = "What each stacked revision does alone, if anything. A figure's rows add up to its change."
    yield Sheet(
        "Own effects",
        holds,
        [*map(Column, ("Rules", "Figure", "Revision")), own_effect, Column("Unit")],
        effects,
    )
