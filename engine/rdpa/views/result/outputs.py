"""Tables of what a result has for each resource, service or constraint, beside its system-wide prices."""

from collections.abc import Iterator, Mapping, Sequence

from rdpa.analysis.price_figures import PriceFigure, output_figure
from rdpa.common.wording import counted
from rdpa.evaluate.outputs import by_row_name, output_level, output_summary, output_unit
from rdpa.evaluate.result import Result, cut_lmps, unusual_point_prices
from rdpa.rules.compile.compiler import Step
from rdpa.views.kit.about import About
from rdpa.views.kit.tables import CENTS, Cell, CellFormat, Column, Table, number_columns

_MOST_ROWS = 10


def figure_format(figure: PriceFigure, like: CellFormat = CENTS) -> CellFormat:
    """A price goes by the cent, and a small output by its own significant figures."""
    return like.keeping_small(figure.unit) if figure.is_output else like


def declared_output_tables(result: Result, most: int | None = _MOST_ROWS) -> Iterator[Table]:
    steps, rows = [result.ruleset.compiled.steps[name] for name in result.outputs], []
    for step, value in zip(steps, result.outputs.values(), strict=True):
        figure = output_figure(step)
        title, summary = Cell(figure.title, about=About(figure.step)), output_summary(step, value)
        rows.append([title, step.node.cite, Cell(summary, figure_format(figure)), figure.unit])
    yield Table(["Output", "Paragraph", Column("Value", CENTS), "Unit"], rows)
    for level in dict.fromkeys(filter(None, map(output_level, steps))):
        yield _by_row(result, level, [step for step in steps if output_level(step) == level], most)


def output_tables(result: Result, most: int | None = _MOST_ROWS) -> Iterator[Table]:
    yield from declared_output_tables(result, most)
    lmps, capped = result.dispatch.lmp, result.dispatch.capped_lmp
    if cuts := cut_lmps(result):
        ranked = sorted(cuts, key=lambda name: -lmps[name])
        yield _by_resource("Cut by the cap", {"LMP": lmps, "Capped LMP": capped}, ranked, most)
    if unusual := unusual_point_prices(result):
        prices = {
            "Capped LMP" if cuts else "LMP": capped,
            "Settlement Point Price": result.settlement_point_prices,
        }
        ranked = sorted(unusual, key=lambda name: -abs(unusual[name]))
        yield _by_resource("Not at its LMP and adders", prices, ranked, most)


def _by_resource(
    title: str, prices: Mapping[str, Mapping[str, float]], ranked: Sequence[str], most: int | None
) -> Table:
    rows = [[name, *(column[name] for column in prices.values())] for name in ranked[:most]]
    return Table(
        [f"{title}, $/MWh", *number_columns(*prices)], rows, _more(len(ranked) - len(rows), "resource")
    )


def _by_row(result: Result, level: str, steps: Sequence[Step], most: int | None) -> Table:
    """If the rows are many, those with the largest share of some output."""
    columns = [by_row_name(result.outputs[step.node.name]) for step in steps]
    names = list(dict.fromkeys(name for column in columns for name in column))
    shown = names
    if most is not None and len(names) > most:
        totals = [sum(map(abs, column.values())) for column in columns]
        sized = [(column, total) for column, total in zip(columns, totals, strict=True) if total]
        shares = {
            name: max((abs(of.get(name, 0)) / total for of, total in sized), default=0) for name in names
        }
        shown = sorted(filter(shares.__getitem__, names), key=lambda name: -shares[name])[:most]
    headers = (
        Column(step.node.name, figure_format(output_figure(step)), output_unit(step)) for step in steps
    )
    rows = [[name, *(column.get(name) for column in columns)] for name in shown]
    return Table([level.capitalize(), *headers], rows, _more(len(names) - len(shown), level))


def _more(count: int, thing: str) -> str:
    return f"These are the largest. --format json has {counted(count, f'more {thing}')}." if count else ""
