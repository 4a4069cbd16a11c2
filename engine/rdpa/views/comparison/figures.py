"""A comparison's system-wide figures, side by side: one list of rows for its tables and for its sheet."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from rdpa.analysis.compare.comparison import Comparison
from rdpa.analysis.price_figures import ANY_PRICE, IntervalVolumes, PriceFigure, all_figures, price_figures
from rdpa.common.small_figures import is_small
from rdpa.evaluate.prices import ENERGY
from rdpa.evaluate.result import Result
from rdpa.views.kit.about import About
from rdpa.views.kit.tables import CENTS, CHANGE, Cell, Column, Sheet, Table, number_columns
from rdpa.views.result.outputs import figure_format

Values = Sequence[float | None]  # one figure under each of the rules


class _Row(NamedTuple):
    title: str
    unit: str
    values: Values
    figure: PriceFigure = ANY_PRICE
    is_minor: bool = False  # only the sheet has it
    compared: Values | None = None  # what the changes are between, if that is not `values`


def labels(comparison: Comparison) -> list[str]:
    return [result.ruleset.label for result in comparison.results]


def changes(values: Values, figure: PriceFigure = ANY_PRICE) -> list[float | None]:
    before, *others = values
    return [None if before is None or after is None else figure.change(before, after) for after in others]


def value_if_absent(figure: PriceFigure, result: Result) -> float | None:
    """In a change, an output that some rules lack counts as 0, unless they give its name to another kind."""
    if not figure.is_output:
        return None
    return 0.0 if figure.step not in result.outputs or figure in price_figures(result) else None


def change_cell(figure: PriceFigure, before: float | None, after: float | None) -> Cell:
    """Is blank if the two values read the same, and is no finer than the larger of them is written."""
    if before is None or after is None or figure.text(before) == figure.text(after):
        return Cell("")
    keeps_small = figure.is_output and is_small(max(abs(before), abs(after)), figure.unit)
    return Cell(figure.change(before, after), CHANGE.keeping_small(figure.unit) if keeps_small else CHANGE)


def _price_rows(comparison: Comparison) -> Iterator[_Row]:
    results = comparison.results
    figures = [price_figures(result) for result in results]
    changed = {change.figure for difference in comparison.differences for change in difference.prices}
    yield _Row("Added to GTBD", "MW", [result.gtbd_adjustment_mw for result in results], is_minor=True)
    for figure in all_figures(figures):
        values = [own.get(figure) for own in figures]
        compared = [
            own.get(figure, value_if_absent(figure, of)) for own, of in zip(figures, results, strict=True)
        ]
        is_minor = figure.step == "mcpc" or (figure.step == "reserve_adder" and not any(values))
        yield _Row(figure.title, figure.unit, values, figure, is_minor and figure not in changed, compared)
        runs = [result.pricing for result in results]
        if figure.step == "system_lambda":
            lambdas = [run.system_lambda if run else None for run in runs]
            yield _Row("Pricing run's lambda", figure.unit, lambdas, figure, is_minor=not any(runs))
        elif figure.step == "mcpc":
            mcpcs = [run.mcpc.get(figure.product) if run else None for run in runs]
            yield _Row(f"Pricing run's {figure.title}", figure.unit, mcpcs, figure, is_minor=True)


def _dollar_rows(comparison: Comparison) -> list[_Row]:
    results = comparison.results
    prices = {"Energy adder at GTBD": [{ENERGY: result.adders[ENERGY]} for result in results]}
    if any(result.dispatch.mcpc for result in results):
        prices["Service adders at awards"] = [{**result.adders, ENERGY: 0.0} for result in results]
    changed = {change.figure.step for difference in comparison.differences for change in difference.prices}
    if changed & {"system_lambda", "reserve_adder"}:
        prices["Energy price at GTBD"] = [{ENERGY: result.prices[ENERGY]} for result in results]
    rows: list[tuple[str, Values]] = [
        (title, list(map(IntervalVolumes.dollars, comparison.volumes, paid)))
        for title, paid in prices.items()
    ]
    # Over the interval, a payment in $/h and one in $ are in the same unit, so they share a row.
    payments: dict[str, tuple[str, list[float | None]]] = {}
    for at, (result, volumes) in enumerate(zip(results, comparison.volumes, strict=True)):
        for figure, value in price_figures(result).items():
            if figure.is_output and figure.unit in ("$", "$/h"):
                unpaid = [None if figure.step in side.outputs else 0.0 for side in results]
                payments.setdefault(figure.step, (figure.title, unpaid))[1][at] = volumes.worth(figure, value)
    minutes = " or ".join(dict.fromkeys(f"{volumes.minutes:g}" for volumes in comparison.volumes))
    return [_Row(title, f"$ for {minutes} minutes", values) for title, values in (*rows, *payments.values())]


def figure_tables(comparison: Comparison) -> list[Table]:
    """The prices, the outputs and the dollars. Two sets of rules also have the change between them."""
    rows, paid = [row for row in _price_rows(comparison) if not row.is_minor], _dollar_rows(comparison)
    outputs = [row._replace(title=row.figure.label) for row in rows if row.figure.is_output]
    return [
        _table(comparison, "$/MWh", (row for row in rows if not row.figure.is_output)),
        _table(comparison, "Output", outputs),
        _table(comparison, paid[0].unit, paid),
    ]


def _table(comparison: Comparison, corner: str, rows: Iterable[_Row]) -> Table:
    has_change, lines, previous = len(comparison.results) == 2, list[list[Cell]](), None
    for title, _, values, figure, _, compared in rows:
        if previous and previous.product not in (ENERGY, "") and previous.group != figure.group:
            lines.append([])  # a gap after each group of services
        cells = [
            Cell(title, about=About(figure.step)),
            *(Cell(value, figure_format(figure)) for value in values),
        ]
        lines.append([*cells, change_cell(figure, *(compared or values))] if has_change else cells)
        previous = figure
    change = [Column("Change", CHANGE)] if has_change else []
    return Table([corner, *number_columns(*labels(comparison)), *change], lines)


def figures_sheet(comparison: Comparison) -> Sheet:
    baseline, *others = labels(comparison)
    has_outputs = any(result.outputs for result in comparison.results)
    value, change = (of.keeping_small("") if has_outputs else of for of in (CENTS, CHANGE))
    columns = [Column("Figure"), Column("Unit"), *number_columns(baseline, *others, format=value)]
    columns += [Column("Change", change, under=label) for label in others]
    rows = (
        [row.title, row.unit, *row.values, *changes(row.compared or row.values, row.figure)]
        for row in (*_price_rows(comparison), *_dollar_rows(comparison))
    )
    holds = f"System-wide prices, outputs and dollars. On every sheet, a change is from {baseline}."
    return Sheet("Prices", holds, columns, rows)
