"""The figures of a comparison on the published basis, each a single number or two bounds."""

from collections.abc import Iterator
from typing import NamedTuple

from rdpa.analysis.compare.comparison import BaselineDifference
from rdpa.analysis.price_figures import ANY_PRICE, PriceFigure, all_figures
from rdpa.analysis.published.comparison import BoundedChange, PublishedComparison, bounded_change
from rdpa.common.bounds import ZERO, Bounds
from rdpa.common.wording import listed
from rdpa.views.comparison.causes import no_change_text
from rdpa.views.comparison.figures import labels
from rdpa.views.kit.about import About
from rdpa.views.kit.blocks import Tiles
from rdpa.views.kit.tables import CENTS, CHANGE, Cell, Column, Sheet, Table, number_columns
from rdpa.views.result.published import basis_phrase, figure_cell, price_text


class _Row(NamedTuple):
    title: str
    unit: str
    values: list[Bounds | None]  # under each of the rules; None if they have no such figure
    changes: list[Bounds]  # under each but the baseline
    figure: PriceFigure = ANY_PRICE


def published_answer(comparison: PublishedComparison) -> str:
    changes = " ".join(map(_what_changes, comparison.differences))
    return f"{basis_phrase(comparison.results[0]._case)}, {changes}"


def _what_changes(difference: BaselineDifference) -> str:
    label, moves, possible_moves = difference.result.ruleset.label, [], []
    changes = [change for change in difference.prices if isinstance(change, BoundedChange)]
    parts = [change for change in changes if change.figure.group != "prices"] or changes
    for change in sorted(parts, key=lambda change: change.figure.group != "adders"):
        title, bounds = change.figure.title, change.bounds
        amount = "" if change.figure.is_output else price_text(bounds, signed=True)
        if bounds.value is not None:
            moves.append(f"{title} {amount}".strip())
        else:
            possible_moves.append(f"{title} by {amount}" if amount and not bounds.is_unknown else title)
    lists = (("changes", moves), ("may change", possible_moves))
    if sentences := [f"{label} {verb}: {listed(texts)}." for verb, texts in lists if texts]:
        return " ".join(sentences)
    return no_change_text(difference)


def adder_tiles(comparison: PublishedComparison) -> Tiles:
    adders = (price_text(result._run.figure("energy_adder")) for result in comparison.results)
    return Tiles(
        [(label, text, "Energy adder") for label, text in zip(labels(comparison), adders, strict=True)]
    )


def _rows(comparison: PublishedComparison) -> Iterator[_Row]:
    baseline, *others = results = comparison.results
    for figure in all_figures(result._figures for result in results):
        changes = [bounded_change(baseline, result, figure) for result in others]
        yield _Row(figure.title, figure.unit, [own._figures.get(figure) for own in results], changes, figure)
    adder = next(figure for figure in baseline._figures if figure.step == "energy_adder")
    if comparison.load_mw is not None:
        yield _Row(
            "Energy adder over the load",
            f"$ for {comparison.volumes[0].minutes:g} minutes",
            [comparison._dollars(result, result._figures[adder]) for result in results],
            [comparison._dollars(result, bounded_change(baseline, result, adder)) for result in others],
        )


def bounded_tables(comparison: PublishedComparison) -> Iterator[Table]:
    """The prices, the outputs and the dollars. A figure that is unknown and unchanged is left out."""
    by_corner: dict[str, list[list[Cell]]] = {}
    for title, unit, values, changes, figure in _rows(comparison):
        is_unchanged = all(change == ZERO for change in changes)
        is_unknown = all(not value or value.value is None for value in values)
        is_idle = figure.step == "reserve_adder" and all(value == ZERO for value in values)
        if not (is_unchanged and (is_idle or (is_unknown and figure.step in ("mcpc", "service_price")))):
            cells = [Cell(figure.label if figure.is_output else title, about=About(figure.step))]
            cells += (figure_cell(value, figure) if value else Cell(None) for value in values)
            cells += (Cell("") if move == ZERO else figure_cell(move, figure, CHANGE) for move in changes)
            by_corner.setdefault("Output" if figure.is_output else unit, []).append(cells)
    _, *others = names = labels(comparison)
    change_columns = [Column("Change", CHANGE, under=label if len(others) > 1 else "") for label in others]
    no_load = "For dollars, add the load: `system_load_mw` in a table of inputs, or NP6-345-CD."
    for corner, rows in by_corner.items():
        caption = no_load if corner == "$/MWh" and comparison.load_mw is None else ""
        yield Table([corner, *number_columns(*names), *change_columns], rows, caption)


def bounded_sheet(comparison: PublishedComparison) -> Sheet:
    has_outputs = any(result.outputs for result in comparison.results)
    amount, change = (CENTS.keeping_small(""), CHANGE.keeping_small("")) if has_outputs else (CENTS, CHANGE)
    columns = [*map(Column, ("Figure", "Unit", "Rules", "Basis"))]
    columns += number_columns("Value", "Low", "High", format=amount)
    columns += number_columns("Change", "Change, low", "Change, high", format=change)
    rows = (
        [
            row.title,
            row.unit,
            result.ruleset.label,
            result.basis,
            value.value,
            *value.ends,
            moved.value,
            *moved.ends,
        ]
        for row in _rows(comparison)
        for result, value, moved in zip(comparison.results, row.values, [Bounds(), *row.changes], strict=True)
        if value
    )
    holds = f"Prices, outputs and dollars, blank if unknown. A change is from {labels(comparison)[0]}."
    return Sheet("Prices", holds, columns, rows)
