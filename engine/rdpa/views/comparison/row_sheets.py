"""A comparison's sheets with a row for each resource, service and constraint."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from rdpa.analysis.compare.comparison import Comparison
from rdpa.analysis.price_figures import ANY_PRICE, PriceFigure, all_figures, price_figures
from rdpa.evaluate.outputs import by_row_name
from rdpa.evaluate.result import cut_lmps
from rdpa.views.comparison.figures import changes, labels, value_if_absent
from rdpa.views.kit.tables import CHANGE, Column, Sheet
from rdpa.views.result.outputs import figure_format


class _Quantity(NamedTuple):
    title: str
    unit: str
    sides: Sequence[Mapping[str, float]]  # under each of the rules, its value for each row
    figure: PriceFigure = ANY_PRICE  # how it is rounded


def row_sheets(comparison: Comparison) -> Iterator[Sheet]:
    results = comparison.results

    def of_run(title: str, unit: str, run: str, field: str) -> _Quantity:
        return _Quantity(title, unit, [getattr(getattr(result, run), field, {}) for result in results])

    resources = [
        of_run("Base Point", "MW", "dispatch", "base_points"),
        of_run("LMP", "$/MWh", "dispatch", "lmp"),
        *([of_run("Capped LMP", "$/MWh", "dispatch", "capped_lmp")] if any(map(cut_lmps, results)) else []),
        _Quantity("Settlement Point Price", "$/MWh", [result.settlement_point_prices for result in results]),
        of_run("Pricing run's Base Point", "MW", "pricing", "base_points"),
        of_run("Pricing run's LMP", "$/MWh", "pricing", "lmp"),
    ]
    constraints = [
        of_run("Shadow price", "$/MWh", "dispatch", "shadow_prices"),
        of_run("Flow", "MW", "dispatch", "flows"),
        of_run("Pricing run's shadow price", "$/MWh", "pricing", "shadow_prices"),
        of_run("Pricing run's flow", "MW", "pricing", "flows"),
    ]
    for level, quantities in (("resource", resources), ("service", []), ("constraint", constraints)):
        every = (*quantities, *_outputs(comparison, level))
        yield _sheet(comparison, level, [quantity for quantity in every if any(quantity.sides)])


def _outputs(comparison: Comparison, level: str) -> Iterator[_Quantity]:
    owners = [(result, price_figures(result)) for result in comparison.results]
    for figure in all_figures(own for _, own in owners):
        if figure.is_output and figure.product == level:
            sides = [
                by_row_name(result.outputs[figure.step]) if figure in own else {} for result, own in owners
            ]
            yield _Quantity(figure.step, figure.unit, sides, figure)


def _sheet(comparison: Comparison, level: str, quantities: Sequence[_Quantity]) -> Sheet:
    names = (name for quantity in quantities for side in quantity.sides for name in side)
    rows: dict[str, list[float | None]] = {name: [] for name in names}
    columns, rules = [Column(level.capitalize())], labels(comparison)
    for title, unit, sides, figure in quantities:
        columns += [Column(title, figure_format(figure), unit, label) for label in rules]
        columns += [
            Column(f"{title} change", figure_format(figure, CHANGE), unit, label) for label in rules[1:]
        ]
        absent = [value_if_absent(figure, result) for result in comparison.results]
        for name, row in rows.items():
            compared = [side.get(name, default) for side, default in zip(sides, absent, strict=True)]
            row += [*(side.get(name) for side in sides), *changes(compared, figure)]
    holds = f"Each {level} under each of the rules. A blank is a figure that those rules do not give."
    return Sheet(f"By {level}", holds, columns, ([name, *row] for name, row in rows.items()))
