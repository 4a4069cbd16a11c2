"""The totals of the outputs that the rules declare, with the rules side by side."""

from collections.abc import Iterator, Mapping

from rdpa.common.wording import counted
from rdpa.study.figures.outputs import OutputTotal
from rdpa.study.figures.summary import Summary
from rdpa.views.kit.about import About
from rdpa.views.kit.blocks import Alert, Block, Section
from rdpa.views.kit.tables import CENTS, Cell, Column, Table, number_columns
from rdpa.views.study.amounts import amount_cell

_MEANING = (
    "A rate in $/h or MW counts for as long as its run lasts, and an amount in $ or MWh once for each run. A "
    "mean is over time and over the output's rows. A dash marks rules that lack the output."
)


def outputs_section(summary: Summary) -> Section:
    by_output: dict[tuple[str, str, str | None], dict[str, OutputTotal]] = {}
    for total in summary.outputs:
        by_output.setdefault(total.measure, {})[total.rules] = total
    names, rows = [totals.rules for totals in summary.totals], []
    for by_rules in by_output.values():
        first = next(iter(by_rules.values()))
        for index, figure in enumerate(("total",) if first.total_unit else ("mean", "lowest", "highest")):
            values = (getattr(by_rules[name], figure) if name in by_rules else None for name in names)
            output = "" if index else Cell(first.output, about=About(first.output))
            rows.append(
                [output, _with_unit(figure, first), *(_cell(value, first, summary) for value in values)]
            )
        changes = [by_rules[name].change if name in by_rules else None for name in names]
        if names[0] in by_rules and any(change is not None for change in changes):
            cells = (_cell(change, first, summary, is_change=True) for change in changes)
            rows.append(["", "change" if first.total_unit else "change in mean", *cells])
    partly = {
        (total.rules, f"{total.output} is known" if total.unknown_runs else "outputs are", total.runs): None
        for total in summary.outputs
        if total.runs < summary.runs
    }
    blocks: list[Block] = [
        Table(["Output", "Figure", *number_columns(*names)], rows, _MEANING),
        *(
            Alert(f"Under {rules}, {subject} over {counted(runs, 'run')} of {summary.runs:,}.")
            for rules, subject, runs in partly
        ),
        *(table for by_rules in by_output.values() for table in _largest(by_rules, summary)),
    ]
    return Section("Outputs", blocks)


def _with_unit(figure: str, total: OutputTotal) -> str:
    unit = total.total_unit or total.unit
    return f"{figure}, {unit}" if unit else figure


def _cell(value: float | None, total: OutputTotal, summary: Summary, is_change: bool = False) -> Cell:
    return amount_cell(value, total.total_unit or total.unit, summary, is_change)


def _largest(by_rules: Mapping[str, OutputTotal], summary: Summary) -> Iterator[Table]:
    """Lists the largest rows of one output under each set of rules, if it has rows."""
    first = next(iter(by_rules.values()))
    rows = [
        ["" if index else total.rules, row.name, _cell(row.value, total, summary)]
        for total in by_rules.values()
        for index, row in enumerate(total.largest)
    ]
    if first.of:
        figure = Column(_with_unit("Total" if first.total_unit else "Mean", first), CENTS)
        yield Table([f"Largest {first.output}", first.of.capitalize(), figure], rows)
