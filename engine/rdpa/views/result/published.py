"""A result on the published basis, in which a figure may be known only by its bounds."""

import math
from collections.abc import Iterator, Sequence

from rdpa.analysis.price_figures import ANY_PRICE, PriceFigure
from rdpa.analysis.published.result import PublishedResult
from rdpa.case.published_case import PublishedCase
from rdpa.common.basis import ANCHORED, MODEL, NEEDS_OFFERS
from rdpa.common.bounds import Bounds
from rdpa.common.wording import dollars
from rdpa.evaluate.prices import ENERGY
from rdpa.views.kit.about import About
from rdpa.views.kit.blocks import Alert, Block
from rdpa.views.kit.tables import CENTS, Cell, CellFormat, Column, Table, number_columns
from rdpa.views.result.outputs import declared_output_tables, figure_format
from rdpa.views.rules.sources import rules_phrase

_ADD_MCPCS = "Add NP6-332-CD for the services' MCPCs, which give their prices and show any cap."


def figure_cell(bounds: Bounds, figure: PriceFigure = ANY_PRICE, like: CellFormat = CENTS) -> Cell:
    """Gives a number if there is a single one, and otherwise says what is known."""
    cell_format = figure_format(figure, like)
    return Cell(bounds.text(cell_format.text) if bounds.value is None else bounds.value, cell_format)


def price_text(bounds: Bounds, unit: str = "", signed: bool = False) -> str:
    return bounds.text(lambda price: dollars(price, signed), unit)


def basis_phrase(case: PublishedCase) -> str:
    reason = ", since the files have no offers" if case.has_no_offers else ""
    return f"From ERCOT's published figures{reason}"


def answer_text(result: PublishedResult) -> str:
    adder, price = (result._run.figure(step) for step in ("energy_adder", "energy_price"))
    return (
        f"{basis_phrase(result._case)}, the energy adder is {price_text(adder, '/MWh')}, "
        f"and the energy price {'is ' if price.value is None else ''}{price_text(price)}."
    )


def active_text(result: PublishedResult) -> str:
    categories = [flag.first for flag in result._run.answers.categories.values()]
    if result.active_categories:
        is_whole = result._modelled or all(flag.value is not None for flag in categories)
        return ", ".join(result.active_categories) + ("" if is_whole else ", and perhaps others")
    if result._breaks and not any(flag.high for flag in categories):
        return "no category has any MW"
    return {
        True: "some category, but the files do not say which",
        False: "no category",
        None: "unknown, since the report lacks some deployed MW",
    }[result._is_active]


def basis_text(result: PublishedResult) -> str:
    if result.basis == ANCHORED:
        assert result._modelled and result._modelled_in_force
        ours, theirs = (side.adders[ENERGY] for side in (result._modelled, result._modelled_in_force))
        return (
            f"{ANCHORED} to ERCOT's figures, by the model's change from the rules in force and within their "
            f"bounds. The model's energy adder goes from {dollars(theirs)} to {dollars(ours)}."
        )
    why = {
        MODEL: "since a solve was needed, and there is no adder to anchor it to",
        NEEDS_OFFERS: "since some figure takes a solve",
    }
    return f"{result.basis}, {why.get(result.basis, 'with no solve')}"


def basis_facts(result: PublishedResult) -> list[tuple[str, str]]:
    facts, ercots = [("Basis", basis_text(result))], result._case.runs.figure("adder")[0]
    if not math.isnan(ercots) and ercots != result.adders[ENERGY]:
        facts.append(("ERCOT's adder", f"{dollars(ercots)}/MWh"))
    return facts


def alerts_of(results: Sequence[PublishedResult]) -> Iterator[str]:
    """Says how ERCOT's figures break the rule, and what would settle a figure that has only bounds."""
    if breaks := results[0]._breaks:
        yield " ".join(
            ["The rules in force cannot have given these figures, or your tables are wrong.", *breaks]
        )
    if needing := [rules_phrase(own.ruleset.label) for own in results if own.basis == NEEDS_OFFERS]:
        day = results[0].time.date()
        yield (
            f"Under {' and under '.join(needing)}, only the offers can settle this run. Get them with "
            f"`rdpa fetch --from {day} --to {day} --out reports`, and add `--with reports --basis published`."
        )


def alert_blocks(result: PublishedResult) -> list[Block]:
    return list(map(Alert, alerts_of([result])))


def bounded_price_table(result: PublishedResult) -> Table:
    run = result._run
    columns = {"Dispatch run": ("system_lambda", "mcpc")}
    if result.pricing and not (result._modelled or result._breaks):
        columns["Pricing run"] = ("pricing_lambda", "pricing_mcpc")
    if result.reserve_adder != 0 or not run.services:
        columns["Reserve adder"] = ("reserve_adder", "")
    columns |= {"Adder": ("energy_adder", "service_adder"), "Final price": ("energy_price", "service_price")}
    rows: list[list[object]] = [
        ["energy (lambda)", *(figure_cell(run.figure(step)) for step, _ in columns.values())]
    ]
    has_mcpcs = any(name.startswith("mcpc.") for name in result._case.runs.figures)
    lacks_mcpcs = bool(run.services) and not has_mcpcs
    for service in run.services:
        figures = (run.figure(step, service) if step else None for _, step in columns.values())
        # With no MCPC, the only bound on most of them is VOLL, which tells nothing.
        cells = (
            figure and figure_cell(Bounds() if lacks_mcpcs and figure.ends[0] is None else figure)
            for figure in figures
        )
        rows.append([f"{service} (MCPC)", *cells])
    return Table(["$/MWh", *number_columns(*columns)], rows, _ADD_MCPCS if lacks_mcpcs else "")


def bounded_output_tables(result: PublishedResult) -> Iterator[Table]:
    if result._modelled:
        yield from declared_output_tables(result._modelled)
        return
    steps, rows = result.ruleset.compiled.steps, []
    for figure, bounds in result._figures.items():
        if figure.is_output:
            cite, by_row = steps[figure.step].node.cite, result._run.answers.outputs[figure.step]
            rows.append(
                [Cell(figure.title, about=About(figure.step)), cite, figure_cell(bounds, figure), figure.unit]
            )
            rows += (
                [f"  {service}", "", figure_cell(own.first, figure), figure.unit]
                for service, own in by_row.items()
                if service
            )
    yield Table(["Output", "Paragraph", Column("Value", CENTS), "Unit"], rows)
