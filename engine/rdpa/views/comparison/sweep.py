"""`rdpa sweep`: prices over the varied input, as the terminal, the page and the workbook all show them."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime
from itertools import pairwise
from typing import Any

from rdpa.analysis.price_figures import PriceFigure, all_figures
from rdpa.analysis.sweep.run import Sweep
from rdpa.common.wording import cents, clock, counted, listed
from rdpa.views.kit.blocks import Alert, Block, Detail, Document, Facts, Headline, Section, notes_section
from rdpa.views.kit.output import CommandOutput
from rdpa.views.kit.tables import CENTS, PLAIN, TIME, WHOLE, Column, Plot, Series, Sheet, Table, notes_sheet
from rdpa.views.result.outputs import figure_format
from rdpa.views.result.prices import case_fact, override_facts
from rdpa.views.rules.sources import case_source_facts


def sweep_output(sweep: Sweep) -> CommandOutput:
    return CommandOutput(lambda: sweep_document(sweep).blocks, sweep.to_dict, sweep.rows, sweep.notes)


def sweep_document(sweep: Sweep) -> Document:
    plots, notes = _plots(sweep), [*_rule_changes(sweep), *sweep.notes()]
    main = _main_figure(plots)
    rulesets = [line[0].ruleset for line in sweep.lines]
    fixed = {name: value for ruleset in rulesets for name, value in ruleset.overrides.items()}
    fixed.pop(sweep.variation.name, None)
    facts = [case_fact(sweep.case), ("Rules", ", ".join(ruleset.label for ruleset in rulesets))]
    blocks: list[Block] = [
        Headline(_headline(sweep, main, plots[main])),
        *map(Alert, _unmeasured_notes(sweep)),
        Facts([*facts, *override_facts(fixed), *case_source_facts(sweep.case, rulesets)]),
        plots[main],
        Detail(lambda: (plot for figure, plot in plots.items() if figure != main)),
        Section("Prices, $/MWh", [_table(plots)]),
        notes_section(notes),
    ]
    title = f"Prices over a range of {sweep.variation.name}"
    return Document(
        "sweep", title, blocks, sweep.case.is_synthetic, lambda: [_sheet(sweep), notes_sheet(notes)]
    )


def _varied_column(sweep: Sweep) -> Column:
    name, unit, values = sweep.variation.name, sweep.variation.unit, sweep.variation.values
    if isinstance(values[0], datetime):
        return Column("Time", TIME)
    for step in filter(None, (line[0].ruleset.compiled.steps.get(name) for line in sweep.lines)):
        unit = unit or step.node.settings.get("unit", "")
    return Column(name, WHOLE if all(value == round(value) for value in values) else PLAIN, unit)


def _plots(sweep: Sweep) -> dict[PriceFigure, Plot]:
    """Lambda, energy's adder and price, MCPCs that differ by SPEC, other adders unless 0, and outputs."""
    plots, axis = {}, _varied_column(sweep)
    for figure in all_figures([point.figures for line in sweep.lines for point in line]):
        series = [
            Series(line[0].ruleset.label, [point.figures.get(figure) for point in line])
            for line in sweep.lines
        ]
        if _is_worth_showing(figure, series):
            plots[figure] = Plot(figure.title, figure.unit, axis, sweep.variation.values, series)
    return plots


def _is_worth_showing(figure: PriceFigure, series: Sequence[Series]) -> bool:
    if figure.step == "mcpc":
        return len({tuple(map(cents, line.values)) for line in series}) > 1
    if figure.step in ("reserve_adder", "service_adder"):
        return any(any(line.values) for line in series)
    return figure.step != "service_price"


def _extremes(plot: Plot) -> tuple[float, float]:
    values = [value for series in plot.series for value in series.values if value is not None]
    return min(values), max(values)


def _main_figure(plots: Mapping[PriceFigure, Plot]) -> PriceFigure:
    """The energy adder; or, if only other adders or outputs move, the first of them."""
    figures = [figure for figure in plots if figure.group in ("adders", "outputs")]
    return next((figure for figure in figures if figure.has_moved(*_extremes(plots[figure]))), figures[0])


def _headline(sweep: Sweep, figure: PriceFigure, plot: Plot) -> str:
    first, last = (plot.axis.format.text(plot.points[at]) for at in (0, -1))
    lowest, highest = map(figure.text, _extremes(plot))
    span = f"stays at {lowest}" if lowest == highest else f"lies between {lowest} and {highest}"
    return (
        f"One SCED run, priced at {counted(len(plot.points), 'value')} of {sweep.variation.name}, "
        f"from {first} to {f'{last} {plot.axis.unit}'.strip()}. "
        f"{figure.title} {f'{span} {figure.unit}'.strip()}."
    )


def _table(plots: Mapping[PriceFigure, Plot]) -> Table:
    """A figure that is the same under all of the rules has one column."""
    first = next(iter(plots.values()))
    columns: list[tuple[Column, Sequence[Any]]] = [(first.axis, first.points)]
    for figure, plot in plots.items():
        column = Column(figure.label, figure_format(figure))
        is_shared = len({tuple(map(figure.text, series.values)) for series in plot.series}) == 1
        if len(plot.series) == 1 or (is_shared and figure.step != "energy_adder"):
            columns.append((column, plot.series[0].values))
        elif figure.step != "energy_price":  # it follows from the columns before it
            priced = (series for series in plot.series if set(series.values) != {None})
            columns += [(column._replace(under=series.name), series.values) for series in priced]
    return Table((column for column, _ in columns), zip(*(values for _, values in columns), strict=True))


def _sheet(sweep: Sweep) -> Sheet:
    points = [point for at_value in zip(*sweep.lines, strict=True) for point in at_value]
    system_lambda, *others = all_figures(point.figures for point in points)
    columns = [
        *(_varied_column(sweep), Column("Rules"), Column("Added to GTBD", CENTS, "MW")),
        *(Column(title, CENTS, "$/MWh") for title in (system_lambda.title, "Pricing run's lambda")),
        *(Column(figure.title, figure_format(figure), figure.unit) for figure in others),
    ]
    rows = (
        [
            *(point.value, point.ruleset.label, point.result["gtbd_adjustment_mw"]),
            *(point.figures[system_lambda], (point.result["pricing"] or {}).get("system_lambda")),
            *map(point.figures.get, others),
        ]
        for point in points
    )
    holds = "A row for each value and each of the rules. A blank is a figure that they do not give there."
    return Sheet("Sweep", holds, columns, rows, frozen=2)


def _unmeasured_notes(sweep: Sweep) -> Iterator[str]:
    for line in sweep.lines:
        if points := [point for point in line if point.unmeasured.nodes]:
            names = list(dict.fromkeys(name for point in points for name in point.unmeasured.nodes))
            yield (
                f"Under {line[0].ruleset.label}, the change to {listed(names)} is not measured at "
                f"{len(points):,} of {counted(len(line), 'value')}. The notes say why."
            )


def _rule_changes(sweep: Sweep) -> Iterator[str]:
    for before, after in (pair for line in sweep.lines for pair in pairwise(line)):
        old, new = before.ruleset, after.ruleset
        if isinstance(after.value, datetime) and old.digest != new.digest:
            changes = [f"gains {name}" for name in new.revisions if name not in old.revisions]
            changes += [f"loses {name}" for name in old.revisions if name not in new.revisions]
            what = ", ".join(changes) or "has new values of dated parameters"
            yield f"By {clock(after.value)}, {new.label} {what}."
