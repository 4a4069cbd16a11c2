"""`rdpa compare`: the prices side by side, and the cause of each difference."""

from collections.abc import Iterable, Iterator, Sequence
from functools import partial

from rdpa.analysis.compare.causes import Cause
from rdpa.analysis.compare.comparison import (
    BaselineDifference,
    Comparison,
    PriceChange,
    RowChanges,
    comparison_rows,
)
from rdpa.analysis.price_figures import ANY_PRICE, IntervalVolumes, PriceFigure, all_figures, price_figures
from rdpa.common.wording import ABSENT, dollars, listed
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
    moves = list(dict.fromkeys(moves))
    if difference.not_measured and not moves:
        return f"{difference.result.ruleset.label} moves no price here, but its effect is not measured."
    return f"{difference.result.ruleset.label} changes{': ' + listed(moves) if moves else ' no price'}."


def _by_rules(results: Sequence[Result], texts: Sequence[Sequence[str]]) -> list[str]:
    """Each distinct text once. A text that only some results have is prefixed with their SPECs."""
    lines = []
    for text in dict.fromkeys(text for each in texts for text in each):
        specs = [result.ruleset.label for result, each in zip(results, texts, strict=True) if text in each]
        lines.append(text if len(specs) == len(results) else f"{', '.join(specs)}: {text}")
    return lines


def figure_changes(figure: PriceFigure, comparison: Comparison) -> list[float | None]:
    """Each result's change from the baseline. See `comparable`."""
    pairs = (comparable(figure, comparison.results[0], result) for result in comparison.results[1:])
    return [figure.change(*pair) if pair else None for pair in pairs]


def comparable(figure: PriceFigure, *sides: Result) -> list[float]:
    """The figure in each result, if they can be compared. An output is 0 where there is none of its name."""
    values = [
        price_figures(side).get(figure, 0.0 if figure.is_output and figure.step not in side.outputs else None)
        for side in sides
    ]
    return [] if None in values else [value or 0.0 for value in values]


def _table_by_rules(comparison: Comparison, corner: str, rows: Sequence[_FigureRow]) -> TableBlock:
    lines = [_line(ANY_PRICE, title, values, values) if values else [] for title, values in rows]
    return _with_headers(comparison, corner, lines)


def _with_headers(comparison: Comparison, corner: str, lines: Sequence[Sequence[str]]) -> TableBlock:
    headers = [corner, *(result.ruleset.label for result in comparison.results)]
    return TableBlock([*headers, "Change"] if len(comparison.results) == 2 else headers, lines)


def _line(
    figure: PriceFigure, title: str, values: Sequence[float | None], compared: Sequence[float | None]
) -> list[str]:
    """Two results also have their change, which is that of `compared`."""
    line = [title, *map(figure.text, values)]
    if len(values) != 2:
        return line
    before, after = compared or (None, None)
    if before is None or after is None or figure.text(before) == figure.text(after):
        return [*line, ""]
    return [*line, figure.change_text(before, after)]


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
    lines = [
        _line(
            figure,
            figure.label,
            [own.get(figure) for own in figures],
            comparable(figure, *comparison.results),
        )
        for figure in outputs
    ]
    if lines:
        yield _with_headers(comparison, "Output", lines)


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
    return [*rows, *_payment_rows(comparison)]


def _payment_rows(comparison: Comparison) -> Iterable[_FigureRow]:
    """Over the interval, a payment in $/h and one in $ are in the same unit, so they share a row."""
    rows: dict[str, tuple[str, list[float | None]]] = {}
    for at, (result, volumes) in enumerate(zip(comparison.results, comparison.volumes, strict=True)):
        for figure, value in price_figures(result).items():
            if figure.is_output and figure.unit in ("$", "$/h"):
                unpaid = [None if figure.step in side.outputs else 0.0 for side in comparison.results]
                rows.setdefault(figure.step, (figure.title, unpaid))[1][at] = volumes.worth(figure, value)
    return rows.values()


def dollars_unit(comparison: Comparison) -> str:
    minutes = " or ".join(dict.fromkeys(f"{each.minutes:g}" for each in comparison.volumes))
    return f"$ for {minutes} minutes"


def _difference_section(baseline: Result, difference: BaselineDifference) -> Section:
    old, new = baseline.ruleset.label, difference.result.ruleset.label
    same = baseline.ruleset.digest == difference.result.ruleset.digest
    caveat = unmeasured_caveat(difference)
    if not difference.differs:
        why = "They are the same rules." if same else "They differ, but in no price, LMP or Base Point here."
        title = f"The effect of {new} is not measured" if caveat else f"{new} gives the same as {old}"
        return Section(title, [why, *caveat, *_own_effects(difference)])
    labels = (old, new) if max(len(old), len(new)) <= _LONGEST_LABEL else ("Baseline", "Compared")
    cards = [_cause_card(cause, titles, labels) for cause, titles in causes_in_order(difference)]
    blocks = [*caveat, *_own_effects(difference), *cards, *_row_tables(baseline, difference)]
    return Section(f"Why {new} differs from {old}", blocks)


def unmeasured_caveat(difference: BaselineDifference) -> list[str]:
    names = difference.not_measured
    return [f"The change to {listed(names)} is not measured here. The notes say why."] if names else []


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
    pairs = [
        *((label, value) for label, value in sides if value),
        ("Moves", listed(list(dict.fromkeys(titles)), _MOST_FIGURES)),
    ]
    how = [_TAGS[cause.change]] if cause.change in _TAGS else []
    return node_card(cause.node, pairs, [cause.revision, *how])


def _own_effects(difference: BaselineDifference) -> Iterator[Block]:
    """Splits each change into what each revision does alone, and their interaction."""
    changes = [each for each in difference.prices if each.figure.group != "prices" and each.split]
    splits = [each.split for each in changes if each.split]
    if not splits:
        return
    parts = {name: [split.revisions[name] for split in splits] for name in splits[0].revisions}

    def moves_any(effects: Sequence[float]) -> bool:
        starts = ((change.figure, change.baseline_value or 0.0) for change in changes)
        return any(
            figure.has_moved(start, start + effect)
            for (figure, start), effect in zip(starts, effects, strict=True)
        )

    idle = [name for name, values in parts.items() if not moves_any(values)]
    rows = [(name, values) for name, values in parts.items() if name not in idle]
    if moves_any([split.base for split in splits]):
        rows.append(("The base and its dates", [split.base for split in splits]))
    rows.append(("Interaction", [split.interaction for split in splits]))
    rows.append(("In all", [each.change for each in changes]))
    headers = ["Own effect, $/MWh", *(each.figure.label for each in changes)]
    cells = [
        [
            name,
            *(change.figure.text(value, signed=True) for change, value in zip(changes, values, strict=True)),
        ]
        for name, values in rows
    ]
    yield TableBlock(headers, cells)
    if idle:
        yield f"No effect alone: {', '.join(idle)}."


def _row_tables(baseline: Result, difference: BaselineDifference) -> Iterator[Block]:
    for each in difference.resources:
        names = list(each.changes)
        is_comparable = not each.figure.is_output or comparable(each.figure, baseline, difference.result)
        rows = [
            [
                name,
                each.figure.text(each.before.get(name)),
                each.figure.text(each.after.get(name)),
                each.figure.change_text(*each.pair(name)) if is_comparable else "",
            ]
            for name in names[:_MOST_RESOURCES]
        ]
        if len(names) > _MOST_RESOURCES:
            rows.append([f"{len(names) - _MOST_RESOURCES:,} more, none larger", *[ABSENT] * 3])
        corner = ", ".join(filter(None, (each.title, each.unit)))
        yield TableBlock([corner, baseline.ruleset.label, difference.result.ruleset.label, "Change"], rows)
