"""Tables of what a result has for each resource, service or constraint, beside its system-wide prices."""

from collections.abc import Iterator, Mapping, Sequence

from rdpa.analysis.price_figures import output_figure
from rdpa.common.wording import cents, counted
from rdpa.evaluate.outputs import by_row_name, output_level, output_summary, output_unit
from rdpa.evaluate.result import Result, cut_lmps, unusual_point_prices
from rdpa.rules.compile.compiler import Step
from rdpa.views.kit.blocks import Block, TableBlock

_MOST_ROWS = 10


def output_tables(result: Result, most: int | None = _MOST_ROWS) -> Iterator[Block]:
    steps = [result.ruleset.compiled.steps[name] for name in result.outputs]
    if steps:
        rows = [
            [figure.title, step.node.cite, figure.text(output_summary(step, value)), figure.unit]
            for step, figure, value in zip(
                steps, map(output_figure, steps), result.outputs.values(), strict=True
            )
        ]
        yield TableBlock(["Output", "Paragraph", "Value", "Unit"], rows, text_columns=2)
    for level in dict.fromkeys(filter(None, map(output_level, steps))):
        yield from _by_row(result, level, [step for step in steps if output_level(step) == level], most)
    lmps, capped = result.dispatch.lmp, result.dispatch.capped_lmp
    if cuts := cut_lmps(result):
        ranked = sorted(cuts, key=lambda name: -lmps[name])
        yield from _by_resource("Cut by the cap", {"LMP": lmps, "Capped LMP": capped}, ranked, most)
    if unusual := unusual_point_prices(result):
        prices = {
            "Capped LMP" if cuts else "LMP": capped,
            "Settlement Point Price": result.settlement_point_prices,
        }
        ranked = sorted(unusual, key=lambda name: -abs(unusual[name]))
        yield from _by_resource("Not at its LMP and adders", prices, ranked, most)


def _by_resource(
    title: str, prices: Mapping[str, Mapping[str, float]], ranked: Sequence[str], most: int | None
) -> Iterator[Block]:
    rows = [[name, *(cents(each[name]) for each in prices.values())] for name in ranked[:most]]
    yield TableBlock([f"{title}, $/MWh", *prices], rows)
    yield from _more(len(ranked) - len(rows), "resource")


def _by_row(result: Result, level: str, steps: Sequence[Step], most: int | None) -> Iterator[Block]:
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
    if shown:
        headers = (f"{step.node.name}\n{output_unit(step)}".strip() for step in steps)
        figures = list(zip(map(output_figure, steps), columns, strict=True))
        rows = [[name, *(figure.text(column.get(name)) for figure, column in figures)] for name in shown]
        yield TableBlock([level.capitalize(), *headers], rows)
        yield from _more(len(names) - len(shown), level)


def _more(count: int, thing: str) -> Iterator[Block]:
    if count:
        yield f"These are the largest. --format json has {counted(count, f'more {thing}')}."
