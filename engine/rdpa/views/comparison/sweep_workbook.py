"""The workbook of `rdpa sweep`."""

from collections.abc import Sequence
from datetime import datetime

from rdpa.analysis.price_figures import PriceFigure, all_figures
from rdpa.analysis.sweep.run import Sweep, value_label
from rdpa.common.wording import clock, counted
from rdpa.views.comparison.sweep import (
    Series,
    series_to_show,
    sweep_facts,
    sweep_notes,
    unmeasured_caveats,
    varied_unit,
)
from rdpa.views.kit.blocks import Facts
from rdpa.views.kit.sheets import (
    CENTS,
    PLAIN,
    TIME,
    WHOLE,
    Column,
    Figures,
    Plot,
    Table,
    Warnings,
    Workbook,
    first_few,
    notes_table,
    table_of,
)
from rdpa.views.rules.sources import case_source_facts


def sweep_workbook(sweep: Sweep) -> Workbook:
    shown, notes = series_to_show(sweep), sweep_notes(sweep)
    labels = [line[0].ruleset.label for line in sweep.lines]
    figure = _figure_to_draw(shown)
    lines = list(zip(labels, shown[figure], strict=True))
    sources = case_source_facts(sweep.case, (line[0].ruleset for line in sweep.lines))
    return Workbook(
        f"Prices over a range of {sweep.variation.name}",
        sweep.case.is_synthetic,
        [
            _lead(sweep, figure, shown[figure]),
            Warnings(list(unmeasured_caveats(sweep))),
            Facts([*sources, *sweep_facts(sweep).pairs]),
            _ranges({figure: shown[figure]}, labels),
        ],
        Plot(figure.title, figure.unit, _varied(sweep), sweep.variation.values, lines),
        [
            Warnings(first_few(notes, "Notes")),
            _ranges({each: lines for each, lines in shown.items() if each != figure}, labels),
        ],
        [_prices(sweep), notes_table(notes)],
    )


def _extremes(lines: Sequence[Series]) -> tuple[float, float] | tuple[None, None]:
    values = [value for line in lines for value in line if value is not None]
    return (min(values), max(values)) if values else (None, None)


def _figure_to_draw(shown: dict[PriceFigure, list[Series]]) -> PriceFigure:
    """The energy adder; or, if only other adders or outputs move, the first of them."""
    figures = [figure for figure in shown if figure.group in ("adders", "outputs")]
    for figure in figures:
        lowest, highest = _extremes(shown[figure])
        if figure.has_moved(lowest or 0, highest or 0):
            return figure
    return figures[0]


def _lead(sweep: Sweep, figure: PriceFigure, lines: Sequence[Series]) -> str:
    values, unit = sweep.variation.values, varied_unit(sweep)
    first, last = map(clock if isinstance(values[0], datetime) else value_label, (values[0], values[-1]))
    lowest, highest = map(figure.text, _extremes(lines))
    span = f"stays at {lowest}" if lowest == highest else f"lies between {lowest} and {highest}"
    return (
        f"One SCED run, priced at {counted(len(values), 'value')} of {sweep.variation.name}, "
        f"from {first} to {f'{last} {unit}'.strip()}. {figure.title} {f'{span} {figure.unit}'.strip()}."
    )


def _varied(sweep: Sweep) -> Column:
    values = sweep.variation.values
    if isinstance(values[0], datetime):
        return Column("Time", TIME)
    is_whole = all(value == round(value) for value in values)
    return Column(sweep.variation.name, WHOLE if is_whole else PLAIN, varied_unit(sweep))


def _ranges(shown: dict[PriceFigure, list[Series]], labels: Sequence[str]) -> Figures:
    titles = ("At the first value", "At the last value", "Lowest", "Highest")
    rows = [
        (label, figure.title, figure.unit, line[0], line[-1], *_extremes([line]))
        for figure, lines in shown.items()
        for label, line in zip(labels, lines, strict=True)
    ]
    small = any(figure.is_output for figure in shown)
    return Figures(
        [
            *map(Column, ("Rules", "Figure", "Unit")),
            *(Column(title, CENTS, may_be_small=small) for title in titles),
        ],
        rows,
    )


def _prices(sweep: Sweep) -> Table:
    points = [point for at_value in zip(*sweep.lines, strict=True) for point in at_value]
    system_lambda, *others = all_figures(point.figures for point in points)
    columns = [
        *(_varied(sweep), Column("Rules"), Column("Added to GTBD", CENTS, "MW")),
        *(Column(title, CENTS, "$/MWh") for title in (system_lambda.title, "Pricing run's lambda")),
        *(Column(figure.title, CENTS, figure.unit, may_be_small=figure.is_output) for figure in others),
    ]
    rows = (
        [
            *(point.value, point.ruleset.label, point.result["gtbd_adjustment_mw"]),
            *(point.figures[system_lambda], (point.result["pricing"] or {}).get("system_lambda")),
            *map(point.figures.get, others),
        ]
        for point in points
    )
    about = "A row for each value and each of the rules. A blank is a figure that they do not give there."
    return table_of("Sweep", about, columns, rows, frozen=2)
