"""The workbook of `rdpa compare`."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import partial
from typing import NamedTuple

from rdpa.analysis.compare.comparison import Comparison
from rdpa.analysis.price_figures import ANY_PRICE, PriceFigure, all_figures, price_figures
from rdpa.common.wording import listed
from rdpa.evaluate.outputs import by_row_name
from rdpa.evaluate.prices import ENERGY
from rdpa.evaluate.result import Result, cut_lmps
from rdpa.views.comparison import comparison as wording
from rdpa.views.kit.blocks import Facts
from rdpa.views.kit.sheets import (
    CENTS,
    CHANGE,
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
from rdpa.views.rules.revisions import rules_summary
from rdpa.views.rules.sources import case_source_facts

_Values = Sequence[float | None]  # one figure under each of the rules


class _Quantity(NamedTuple):
    """A figure that has a value for each resource, service or constraint."""

    title: str
    unit: str
    of: Callable[[Result], Mapping[str, float]]
    figure: PriceFigure = ANY_PRICE  # how it is rounded


def comparison_workbook(comparison: Comparison) -> Workbook:
    results, differences = comparison.results, comparison.differences
    baseline, *others = _labels(comparison)
    sources = case_source_facts(comparison.case, (each.ruleset for each in results))
    caveats = [
        f"Under {each.result.ruleset.label}: {text}"
        for each in differences
        for text in wording.unmeasured_caveat(each)
    ]
    notes = wording.comparison_notes(comparison)
    return Workbook(
        f"{listed(others)} against {baseline}",
        comparison.case.is_synthetic,
        [
            " ".join(map(wording.what_changes, differences)),
            Warnings([*caveats, *_unconfirmed(comparison)]),
            Facts([*sources, *wording.comparison_facts(comparison)]),
            _headline(comparison),
        ],
        _adders(comparison),
        [
            Warnings(first_few(notes, "Notes")),
            Facts([("Rules", rules_summary(each.ruleset)) for each in results]),
        ],
        [
            _prices(comparison),
            _by_row(comparison, "resource", _resource_quantities(results)),
            _by_row(comparison, "service", []),
            _by_row(comparison, "constraint", _constraint_quantities()),
            _causes(comparison),
            _own_effects(comparison),
            notes_table([*caveats, *notes]),
        ],
    )


def _labels(comparison: Comparison) -> list[str]:
    return [result.ruleset.label for result in comparison.results]


def _unconfirmed(comparison: Comparison) -> list[str]:
    causes = (cause for each in comparison.differences for cause, _ in wording.causes_in_order(each))
    names = list(dict.fromkeys(cause.node.name for cause in causes if cause.node.mark == "unconfirmed"))
    return [f"A change rests on what is unconfirmed: {listed(names)}. See the sheet Causes."] if names else []


def _changes(values: _Values, figure: PriceFigure = ANY_PRICE) -> list[float | None]:
    before, *others = values
    return [None if before is None or after is None else figure.change(before, after) for after in others]


def _side_by_side(comparison: Comparison, quantity: _Quantity) -> list[Column]:
    labels, small = _labels(comparison), quantity.figure.is_output
    values = [Column(quantity.title, CENTS, quantity.unit, label, may_be_small=small) for label in labels]
    change = Column(f"{quantity.title} change", CHANGE, quantity.unit, may_be_small=small)
    return [*values, *(change._replace(under=label) for label in labels[1:])]


def _headline(comparison: Comparison) -> Figures:
    results = comparison.results
    adders = [result.adders[ENERGY] for result in results]
    dollars = [each.dollars({ENERGY: adder}) for each, adder in zip(comparison.volumes, adders, strict=True)]
    columns: dict[Column, Sequence[str | float | None]] = {
        Column("Rules"): _labels(comparison),
        Column("System Lambda", CENTS, "$/MWh"): [result.dispatch.system_lambda for result in results],
        Column("Pricing run's lambda", CENTS, "$/MWh"): wording.pricing_lambdas(comparison),
        Column("Energy adder", CENTS, "$/MWh"): adders,
        Column("Change in adder", CHANGE, "$/MWh"): [None, *_changes(adders)],
        Column("Energy price", CENTS, "$/MWh"): [result.prices[ENERGY] for result in results],
        Column("Adder at GTBD", CENTS, wording.dollars_unit(comparison)): dollars,
        Column("Change in dollars", CHANGE, "$"): [None, *_changes(dollars)],
    }
    return Figures(list(columns), list(zip(*columns.values(), strict=True)))


def _figures(comparison: Comparison) -> dict[PriceFigure, _Values]:
    figures = [price_figures(result) for result in comparison.results]
    return {figure: [each.get(figure) for each in figures] for figure in all_figures(figures)}


def _adders(comparison: Comparison) -> Plot:
    adders = {each.title: values for each, values in _figures(comparison).items() if each.group == "adders"}
    series = list(zip(_labels(comparison), zip(*adders.values(), strict=True), strict=True))
    return Plot("Adders under each of the rules", "$/MWh", Column("Adder"), list(adders), series)


def _prices(comparison: Comparison) -> Table:
    def row(title: str, unit: str, values: _Values) -> list[str | float | None]:
        return [title, unit, *values, *_changes(values)]

    rows = [row("Added to GTBD", "MW", [each.gtbd_adjustment_mw for each in comparison.results])]
    for figure, values in _figures(comparison).items():
        rows.append([figure.title, figure.unit, *values, *wording.figure_changes(figure, comparison)])
        if figure.step == "system_lambda":
            rows.append(row("Pricing run's lambda", figure.unit, wording.pricing_lambdas(comparison)))
        elif figure.step == "mcpc":
            mcpcs = [_of_run("pricing", "mcpc", each).get(figure.product) for each in comparison.results]
            rows.append(row(f"Pricing run's {figure.title}", figure.unit, mcpcs))
    unit = wording.dollars_unit(comparison)
    rows += [row(title, unit, values) for title, values in wording.dollar_rows(comparison)]
    labels, small = _labels(comparison), _has_outputs(comparison)
    columns = [
        Column("Figure"),
        Column("Unit"),
        *(Column(label, CENTS, may_be_small=small) for label in labels),
    ]
    columns += [Column("Change", CHANGE, under=label, may_be_small=small) for label in labels[1:]]
    about = f"System-wide prices, outputs and dollars. On every sheet, a change is from {labels[0]}."
    return table_of("Prices", about, columns, rows)


def _has_outputs(comparison: Comparison) -> bool:
    return any(result.outputs for result in comparison.results)


def _of_run(run: str, key: str, result: Result) -> Mapping[str, float]:
    outcome = getattr(result, run)
    return getattr(outcome, key) if outcome else {}


def _resource_quantities(results: Sequence[Result]) -> Iterator[_Quantity]:
    yield _Quantity("Base Point", "MW", partial(_of_run, "dispatch", "base_points"))
    yield _Quantity("LMP", "$/MWh", partial(_of_run, "dispatch", "lmp"))
    if any(map(cut_lmps, results)):
        yield _Quantity("Capped LMP", "$/MWh", partial(_of_run, "dispatch", "capped_lmp"))
    yield _Quantity("Settlement Point Price", "$/MWh", lambda result: result.settlement_point_prices)
    yield _Quantity("Pricing run's Base Point", "MW", partial(_of_run, "pricing", "base_points"))
    yield _Quantity("Pricing run's LMP", "$/MWh", partial(_of_run, "pricing", "lmp"))


def _constraint_quantities() -> Iterator[_Quantity]:
    yield _Quantity("Shadow price", "$/MWh", partial(_of_run, "dispatch", "shadow_prices"))
    yield _Quantity("Flow", "MW", partial(_of_run, "dispatch", "flows"))
    yield _Quantity("Pricing run's shadow price", "$/MWh", partial(_of_run, "pricing", "shadow_prices"))
    yield _Quantity("Pricing run's flow", "MW", partial(_of_run, "pricing", "flows"))


def _of_output(figure: PriceFigure, result: Result) -> Mapping[str, float]:
    return by_row_name(result.outputs[figure.step]) if figure in price_figures(result) else {}


def _by_row(comparison: Comparison, level: str, quantities: Iterable[_Quantity]) -> Table:
    """Those quantities, then the outputs that have such rows. One that none of the rules has is left out."""
    outputs = [
        _Quantity(figure.step, figure.unit, partial(_of_output, figure), figure)
        for figure in _figures(comparison)
        if figure.is_output and figure.product == level
    ]
    found = [(each, list(map(each.of, comparison.results))) for each in (*quantities, *outputs)]
    found = [(each, sides) for each, sides in found if any(sides)]
    rows: dict[str, list[float | None]] = {name: [] for _, sides in found for side in sides for name in side}
    columns = [Column(level.capitalize())]
    for quantity, sides in found:
        columns += _side_by_side(comparison, quantity)
        # In a change, a row that an output lacks counts as 0, unless those rules measure it otherwise.
        figure = quantity.figure
        absent = [
            0.0 if figure.is_output and wording.comparable(figure, side) else None
            for side in comparison.results
        ]
        for name, row in rows.items():
            compared = [side.get(name, default) for side, default in zip(sides, absent, strict=True)]
            row += [*(side.get(name) for side in sides), *_changes(compared, figure)]
    about = f"Each {level} under each of the rules. A blank is a figure that those rules do not give."
    return table_of(f"By {level}", about, columns, ([name, *row] for name, row in rows.items()))


def _causes(comparison: Comparison) -> Table:
    columns = [*map(Column, ("Rules", "Step", "Paragraph", "Revision", "Change", "Mark"))]
    columns += [Column(title, wraps_at=28) for title in ("Says", "Baseline's value", "Value", "Moves")]
    rows = (
        [
            *(each.result.ruleset.label, cause.node.name, cause.node.cite, cause.revision, cause.change),
            *(cause.node.mark, cause.node.says, cause.baseline_value, cause.value, ", ".join(moved)),
        ]
        for each in comparison.differences
        for cause, moved in wording.causes_in_order(each)
    )
    about = "The steps of the rule that make each difference."
    return table_of("Causes", about, columns, rows, frozen=2)


def _own_effects(comparison: Comparison) -> Table:
    rows = (
        [each.result.ruleset.label, change.figure.title, part, effect, change.figure.unit]
        for each in comparison.differences
        for change in each.prices
        if (split := change.split) and change.figure.group != "prices"  # a final price follows from its parts
        for part, effect in (
            *split.revisions.items(),
            ("The base and its dates", split.base),
            ("Interaction", split.interaction),
        )
        if effect
    )
    own_effect = Column("Own effect", CHANGE, may_be_small=_has_outputs(comparison))
    columns = [*map(Column, ("Rules", "Figure", "Revision")), own_effect, Column("Unit")]
    about = "What each stacked revision does alone, if anything. A figure's rows add up to its change."
    return table_of("Own effects", about, columns, rows)
