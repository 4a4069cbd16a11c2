"""`rdpa compare`: the one document that the terminal, the page, the workbook and a notebook all show."""

from collections.abc import Iterable, Iterator
from functools import partial

from rdpa.analysis.compare.comparison import BaselineDifference, Comparison, PriceChange
from rdpa.analysis.explain.explanation import runs_of
from rdpa.analysis.price_figures import price_figures
from rdpa.analysis.published.comparison import PublishedComparison
from rdpa.common.grouping import grouped
from rdpa.common.wording import ABSENT, dollars, listed
from rdpa.evaluate.prices import ENERGY
from rdpa.views.comparison.causes import (
    cause_sheets,
    causes_in_order,
    difference_section,
    no_change_text,
    rows_title,
)
from rdpa.views.comparison.figures import figure_tables, figures_sheet, labels
from rdpa.views.comparison.published import adder_tiles, bounded_sheet, bounded_tables, published_answer
from rdpa.views.comparison.row_sheets import row_sheets
from rdpa.views.kit.blocks import (
    Alert,
    Block,
    Detail,
    Document,
    Facts,
    Headline,
    Section,
    Tiles,
    notes_section,
)
from rdpa.views.kit.output import CommandOutput
from rdpa.views.kit.tables import Column, Plot, Series, Sheet, notes_sheet
from rdpa.views.result.prices import case_fact, note_span, override_facts
from rdpa.views.result.published import active_text, alerts_of, basis_text
from rdpa.views.rules.revisions import rules_summary
from rdpa.views.rules.sources import case_source_facts, rules_phrase

_MOST_LOCAL_PRICES = 4


def comparison_output(comparison: Comparison) -> CommandOutput:
    rows, notes = comparison._rows, partial(_all_notes, comparison)
    return CommandOutput(lambda: comparison_document(comparison).blocks, comparison.to_dict, rows, notes)


def comparison_document(comparison: Comparison) -> Document:
    baseline, *others = labels(comparison)
    alerts, notes = list(_alerts(comparison)), _notes(comparison)
    reasons = [difference_section(comparison.results[0], difference) for difference in comparison.differences]
    figures: list[Block]
    if isinstance(comparison, PublishedComparison):
        answer, alerts = published_answer(comparison), [*alerts_of(comparison.results), *alerts]
        figures = [adder_tiles(comparison), _facts(comparison), *bounded_tables(comparison)]
        figures += (
            reason for reason, own in zip(reasons, comparison.differences, strict=True) if own.differs
        )
    else:
        answer = " ".join(map(_what_changes, comparison.differences))
        figures = [_tiles(comparison), _facts(comparison), *figure_tables(comparison)]
        figures += [_changes_plot(comparison), *reasons, Detail(partial(_supply_sections, comparison))]
    blocks = [Headline(answer), *map(Alert, alerts), *figures, notes_section(notes)]

    def sheets() -> Iterator[Sheet]:
        if isinstance(comparison, PublishedComparison):
            yield from (bounded_sheet(comparison), next(cause_sheets(comparison)))
        else:
            yield from (figures_sheet(comparison), *row_sheets(comparison), *cause_sheets(comparison))
        rules = ([rules_summary(result.ruleset)] for result in comparison.results)
        yield Sheet(
            "Rules", "The revisions of each SPEC, and its digest.", [Column("Rules", wraps_at=120)], rules, 0
        )
        yield notes_sheet([*alerts, *notes])

    title = f"{listed(others)} against {rules_phrase(baseline)}"
    return Document("compare", title, blocks, comparison.case.is_synthetic, sheets)


def _price_changes(difference: BaselineDifference) -> list[PriceChange]:
    """The changed figures, adders first. Leaves out final prices, and services that only one side clears."""
    parts = [change for change in difference.prices if change.figure.group in ("dispatch", "adders")]
    cleared = [
        change for change in parts if change.causes and None not in (change.baseline_value, change.value)
    ]
    return sorted(cleared, key=lambda change: change.figure.group != "adders")


def _what_changes(difference: BaselineDifference) -> str:
    label, prices = difference.result.ruleset.label, difference.prices
    moves = [
        f"{change.figure.title} {dollars(change.change, signed=True)}"
        for change in _price_changes(difference)
    ]
    moves += [change.figure.title for change in prices if change.figure.is_output and change.causes]
    moves += map(rows_title, difference.resources)
    if any(None in (change.baseline_value, change.value) for change in prices if not change.figure.is_output):
        moves.append("the set of services that SCED clears")
    if moves:
        return f"{label} changes: {listed(list(dict.fromkeys(moves)))}."
    return no_change_text(difference)


def _alerts(comparison: Comparison) -> Iterator[str]:
    for difference in (difference for difference in comparison.differences if difference.not_measured):
        label, names = difference.result.ruleset.label, listed(difference.not_measured)
        yield f"Under {label}, the change to {names} is not measured here, or only in part. See the notes."
    nodes = (cause.node for difference in comparison.differences for cause, _ in causes_in_order(difference))
    if unconfirmed := list(dict.fromkeys(node.name for node in nodes if node.mark == "unconfirmed")):
        yield f"A change rests on what is unconfirmed: {listed(unconfirmed)}."


def _tiles(comparison: Comparison) -> Tiles:
    """The energy adder of each result; or, if only other prices move, the first of them."""
    figures = [price_figures(result) for result in comparison.results]
    moved = [change.figure for difference in comparison.differences for change in _price_changes(difference)]
    adder = next(figure for figure in figures[0] if figure.step == "energy_adder")
    shown = adder if adder in moved or not moved else moved[0]
    texts = (dollars(own[shown]) if shown in own else ABSENT for own in figures)
    return Tiles([(label, text, shown.title) for label, text in zip(labels(comparison), texts, strict=True)])


def _facts(comparison: Comparison) -> Facts:
    rulesets = [result.ruleset for result in comparison.results]
    if isinstance(comparison, PublishedComparison):
        by_rules = {
            "Active": map(active_text, comparison.results),
            "Basis": map(basis_text, comparison.results),
        }
        facts = [(title, _by_rules(comparison, texts)) for title, texts in by_rules.items()]
    else:
        active = (", ".join(result.active_categories) or "no category" for result in comparison.results)
        facts = [("Active", _by_rules(comparison, active))]
    overrides = {name: value for ruleset in rulesets for name, value in ruleset.overrides.items()}
    sources = case_source_facts(comparison.case, rulesets)
    return Facts([case_fact(comparison.case), *facts, *override_facts(overrides), *sources])


def _by_rules(comparison: Comparison, texts: Iterable[str]) -> str:
    """Gives each text once, after the rules that it is of unless that is all of them."""
    by_text = grouped(zip(texts, labels(comparison), strict=True))
    lines = (f"{', '.join(rules)}: {text}" if len(by_text) > 1 else text for text, rules in by_text.items())
    return "\n".join(lines)


def _all_notes(comparison: Comparison) -> list[str]:
    alerts = alerts_of(comparison.results) if isinstance(comparison, PublishedComparison) else ()
    return [*alerts, *_notes(comparison)]


def _notes(comparison: Comparison) -> list[str]:
    """Each kind of note once, after the rules that it applies to unless that is all of them."""
    lines: list[str] = []
    for group in comparison._note_groups:
        first, *others = group.rules
        if group.varies:
            likewise = f" The like holds under {', '.join(others)}." if others else ""
            lines.append(note_span(group.note, f"{first}: {group.note.text}{likewise}"))
        else:
            is_everywhere = set(group.rules) == set(labels(comparison))
            scope = "" if is_everywhere else f"{', '.join(group.rules)}: "
            lines.append(note_span(group.note, scope + group.note.text))
    return lines


def _changes_plot(comparison: Comparison) -> Plot:
    """The change in each system-wide price, and in the few local prices that move most."""
    baseline, *others = labels(comparison)
    prices: dict[str, dict[int, float]] = {"Energy adder": {}}
    local: dict[str, dict[int, float]] = {}
    for index, difference in enumerate(comparison.differences):
        for change in _price_changes(difference):
            prices.setdefault(change.figure.title, {})[index] = change.change
        for rows in (rows for rows in difference.resources if rows.unit == "$/MWh"):
            for name, amount in rows.changes.items():
                local.setdefault(f"{rows.title} at {name}", {})[index] = amount
    largest = sorted(local, key=lambda name: -max(map(abs, local[name].values())))[:_MOST_LOCAL_PRICES]
    bars = prices | {name: local[name] for name in largest}
    series = [
        Series(label, [bar.get(index, 0.0) for bar in bars.values()]) for index, label in enumerate(others)
    ]
    caption = (
        f"Of {len(local):,} local prices that move, these move most." if len(local) > len(largest) else ""
    )
    return Plot(f"The change from {baseline}", "$/MWh", Column("Price"), list(bars), series, caption)


def _supply_sections(comparison: Comparison) -> Iterator[Section]:
    """Rulesets that share their runs and their adder share a chart."""
    from rdpa.views.result.supply_chart import supply_chart  # Matplotlib is slow to import

    alike = grouped(
        ((*runs_of(result).values(), result.adders[ENERGY], result.prices[ENERGY]), result)
        for result in comparison.results
    )
    for index, group in enumerate(alike.values()):
        names = ", ".join(rules_phrase(result.ruleset.label) for result in group)
        yield Section(f"Supply curves under {names}", [supply_chart(f"supply{index}", group[0])])
