"""`rdpa compare`: the prices side by side, and the cause of each difference."""

from collections.abc import Iterator, Sequence
from functools import partial

from rdpa.analysis.compare.causes import Cause
from rdpa.analysis.compare.comparison import (
    BaselineDifference,
    Comparison,
    PriceChange,
    RowChanges,
    comparison_rows,
)
from rdpa.analysis.price_figures import NEGLIGIBLE, IntervalVolumes, PriceFigure, all_figures, price_figures
from rdpa.common.wording import ABSENT, cents, dollars, listed
from rdpa.evaluate.prices import ENERGY
from rdpa.evaluate.result import Result
from rdpa.views.kit.blocks import Block, Card, Facts, Section, TableBlock, notes_section
from rdpa.views.kit.output import CommandOutput
from rdpa.views.result.prices import case_fact, override_facts
from rdpa.views.result.trace import node_card

_FigureRow = tuple[str, Sequence[float | None]]  # a title, and a value for each result

_MOST_RESOURCES, _MOST_FIGURES, _LONGEST_LABEL = 10, 8, 20
_TAGS = {"added": "new", "removed": "removed", "set": "given with --set", "dated": "dated"}


def comparison_output(comparison: Comparison) -> CommandOutput:
    notes = partial(comparison_notes, comparison)
    return CommandOutput(
        lambda: [*side_by_side(comparison), *cause_sections(comparison), notes_section(notes())],
        comparison.to_dict,
        lambda: comparison_rows(comparison),
        notes,
    )


def side_by_side(comparison: Comparison) -> list[Block]:
    paid = _table_by_rules(comparison, dollars_unit(comparison), dollar_rows(comparison))
    return [Facts(comparison_facts(comparison)), _prices(comparison), *_outputs(comparison), paid]


def comparison_facts(comparison: Comparison) -> list[tuple[str, str]]:
    results = comparison.results
    active = _by_rules(results, [[", ".join(each.active_categories) or "no category"] for each in results])
    overrides = {name: value for result in results for name, value in result.ruleset.overrides.items()}
    return [case_fact(comparison.case), ("Active", "\n".join(active)), *override_facts(overrides)]


def cause_sections(comparison: Comparison) -> list[Section]:
    return [_difference_section(comparison.results[0], difference) for difference in comparison.differences]


def comparison_notes(comparison: Comparison) -> list[str]:
    notes = _by_rules(comparison.results, [result.notes for result in comparison.results])
    return [*notes, *(note for difference in comparison.differences for note in difference.notes)]


def price_changes(difference: BaselineDifference) -> list[PriceChange]:
    """The changed figures, adders first. Leaves out final prices, and services that only one side clears."""
    parts = [
        each for each in difference.prices if each.figure.group in ("dispatch", "adders") and each.causes
    ]
    cleared = [each for each in parts if None not in (each.baseline_value, each.value)]
    return sorted(cleared, key=lambda each: each.figure.group != "adders")


def what_changes(difference: BaselineDifference) -> str:
    moves = [f"{each.figure.title} {dollars(each.change, signed=True)}" for each in price_changes(difference)]
    moves += [each.figure.title for each in difference.prices if each.figure.is_output and each.causes]
    moves += map(rows_title, difference.resources)
    if any(
        None in (each.baseline_value, each.value) for each in difference.prices if not each.figure.is_output
    ):
        moves.append("which services are cleared")
    return f"{difference.result.ruleset.label} changes{': ' + listed(moves) if moves else ' no price'}."


def _by_rules(results: Sequence[Result], texts: Sequence[Sequence[str]]) -> list[str]:
    """Each distinct text once. A text that only some results have is prefixed with their SPECs."""
    lines = []
    for text in dict.fromkeys(text for each in texts for text in each):
        specs = [result.ruleset.label for result, each in zip(results, texts, strict=True) if text in each]
        lines.append(text if len(specs) == len(results) else f"{', '.join(specs)}: {text}")
    return lines


def _table_by_rules(
    comparison: Comparison, corner: str, rows: Sequence[_FigureRow], absent: float | None = None
) -> TableBlock:
    """`absent` is what a figure that some rules lack counts as in the change, if anything."""
    headers = [corner, *(result.ruleset.label for result in comparison.results)]
    has_change = len(comparison.results) == 2
    lines = []
    for title, values in rows:
        change = (
            [_change_text(*(absent if x is None else x for x in values))] if values and has_change else []
        )
        lines.append([title, *map(cents, values), *change] if values else [])
    return TableBlock([*headers, "Change"] if has_change else headers, lines)


def _change_text(before: float | None, after: float | None) -> str:
    if before is None or after is None or cents(before) == cents(after):
        return ""
    return cents(after - before, signed=True)


def _prices(comparison: Comparison) -> TableBlock:
    figures = [price_figures(result) for result in comparison.results]
    changed = {change.figure for difference in comparison.differences for change in difference.prices}
    rows: list[_FigureRow] = []
    previous: PriceFigure | None = None
    for figure in (each for each in all_figures(figures) if not each.is_output):
        values = [each.get(figure) for each in figures]
        is_minor = figure.step == "mcpc" or (figure.step == "reserve_adder" and not any(values))
        if is_minor and figure not in changed:
            continue
        if previous and previous.product != ENERGY and previous.group != figure.group:
            rows.append(("", ()))
        rows.append((figure.title, values))
        previous = figure
        if figure.step == "system_lambda" and any(result.pricing for result in comparison.results):
            rows.append(("Pricing run's lambda", pricing_lambdas(comparison)))
    return _table_by_rules(comparison, "$/MWh", rows)


def pricing_lambdas(comparison: Comparison) -> list[float | None]:
    return [each.pricing.system_lambda if each.pricing else None for each in comparison.results]


def _outputs(comparison: Comparison) -> Iterator[TableBlock]:
    figures = [price_figures(result) for result in comparison.results]
    outputs = (figure for figure in all_figures(figures) if figure.is_output)
    if rows := [(figure.label, [each.get(figure) for each in figures]) for figure in outputs]:
        yield _table_by_rules(comparison, "Output", rows, absent=0.0)


def dollar_rows(comparison: Comparison) -> Sequence[_FigureRow]:
    results = comparison.results
    prices = {"Energy adder at GTBD": [{ENERGY: each.adders[ENERGY]} for each in results]}
    if any(each.dispatch.mcpc for each in results):
        prices["Service adders at awards"] = [{**each.adders, ENERGY: 0.0} for each in results]
    changed = {change.figure.step for difference in comparison.differences for change in difference.prices}
    if changed & {"system_lambda", "reserve_adder"}:
        prices["Energy price at GTBD"] = [{ENERGY: each.prices[ENERGY]} for each in results]
    rows = [
        (title, list(map(IntervalVolumes.dollars, comparison.volumes, paid)))
        for title, paid in prices.items()
    ]
    figures = [price_figures(result) for result in results]
    for figure in (each for each in all_figures(figures) if each.is_output and each.unit in ("$", "$/h")):
        sides = zip(comparison.volumes, figures, strict=True)
        rows.append((figure.title, [volumes.worth(figure, own.get(figure, 0.0)) for volumes, own in sides]))
    return rows


def dollars_unit(comparison: Comparison) -> str:
    minutes = " or ".join(dict.fromkeys(f"{each.minutes:g}" for each in comparison.volumes))
    return f"$ for {minutes} minutes"


def _difference_section(baseline: Result, difference: BaselineDifference) -> Section:
    old, new = baseline.ruleset.label, difference.result.ruleset.label
    same = baseline.ruleset.digest == difference.result.ruleset.digest
    caveat = unmeasured_caveat(baseline, difference)
    if not difference.differs:
        why = "They are the same rules." if same else "They differ, but in no price, LMP or Base Point here."
        return Section(f"{new} gives the same as {old}", [why, *caveat, *_own_effects(difference)])
    labels = (old, new) if max(len(old), len(new)) <= _LONGEST_LABEL else ("Baseline", "Compared")
    cards = [_cause_card(cause, titles, labels) for cause, titles in causes_in_order(difference)]
    blocks = [*caveat, *_own_effects(difference), *cards, *_row_tables(baseline, difference)]
    return Section(f"Why {new} differs from {old}", blocks)


def unmeasured_caveat(baseline: Result, difference: BaselineDifference) -> list[str]:
    names = list(dict.fromkeys(baseline._unmeasured + difference.result._unmeasured))
    if not names or baseline.ruleset.digest == difference.result.ruleset.digest:
        return []
    return [f"The change to {listed(names)} is not measured here. The notes say why."]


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
    return sorted(moved.values(), key=lambda each: revisions.index(each[0].revision))


def rows_title(change: RowChanges) -> str:
    return change.title if change.path.startswith("outputs.") else f"{change.title}s"


def _cause_card(cause: Cause, titles: Sequence[str], labels: tuple[str, str]) -> Card:
    values = (cause.baseline_value, cause.value)
    sides = zip(("Value", "Value") if None in values else labels, values, strict=True)
    pairs = [*((label, value) for label, value in sides if value), ("Moves", listed(titles, _MOST_FIGURES))]
    how = [_TAGS[cause.change]] if cause.change in _TAGS else []
    return node_card(cause.node, pairs, [cause.revision, *how])


def _own_effects(difference: BaselineDifference) -> Iterator[Block]:
    """Splits each change into what each revision does alone, and their interaction."""
    changes = [each for each in difference.prices if each.figure.group != "prices" and each.split]
    splits = [each.split for each in changes if each.split]
    if not splits:
        return
    parts = {name: [split.revisions[name] for split in splits] for name in splits[0].revisions}
    idle = [name for name, values in parts.items() if max(map(abs, values)) < NEGLIGIBLE]
    rows = [(name, values) for name, values in parts.items() if name not in idle]
    if any(abs(split.base) >= NEGLIGIBLE for split in splits):
        rows.append(("The base and its dates", [split.base for split in splits]))
    rows.append(("Interaction", [split.interaction for split in splits]))
    rows.append(("In all", [each.change for each in changes]))
    headers = ["Own effect, $/MWh", *(each.figure.label for each in changes)]
    cells = [[name, *(cents(value, signed=True) for value in values)] for name, values in rows]
    yield TableBlock(headers, cells)
    if idle:
        yield f"No effect alone: {', '.join(idle)}."


def _row_tables(baseline: Result, difference: BaselineDifference) -> Iterator[Block]:
    for each in difference.resources:
        names = list(each.changes)
        rows = [
            [
                name,
                cents(each.before.get(name)),
                cents(each.after.get(name)),
                cents(each.changes[name], signed=True),
            ]
            for name in names[:_MOST_RESOURCES]
        ]
        if len(names) > _MOST_RESOURCES:
            rows.append([f"{len(names) - _MOST_RESOURCES:,} more, none larger", *[ABSENT] * 3])
        corner = ", ".join(filter(None, (each.title, each.unit)))
        yield TableBlock([corner, baseline.ruleset.label, difference.result.ruleset.label, "Change"], rows)
