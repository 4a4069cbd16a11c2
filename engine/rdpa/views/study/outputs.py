"""The totals of the outputs that the rules declare, with the rules side by side."""

from collections.abc import Iterator, Sequence

from rdpa.common.small_figures import amount_text, is_small
from rdpa.common.wording import ABSENT, counted
from rdpa.study.figures.confidence import is_far_off, whole_dollars
from rdpa.study.figures.outputs import OutputTotal
from rdpa.study.figures.summary import Summary
from rdpa.views.kit.blocks import Block, Section, TableBlock


def outputs_section(summary: Summary, most_rows: int) -> Section:
    names, rows = [each.rules for each in summary.totals], []
    for (output, _, _), by_rules in _by_output(summary.outputs).items():
        first = next(iter(by_rules.values()))
        for index, figure in enumerate(("total",) if first.total_unit else ("mean", "lowest", "highest")):
            cells = (
                _figure(getattr(by_rules[name], figure), first, summary) if name in by_rules else ABSENT
                for name in names
            )
            rows.append(["" if index else output, _with_unit(figure, first), *cells])
    table = TableBlock(["Output", "Figure", *names], rows, text_columns=2)
    return Section(
        "Outputs", [table, *output_caveats(summary), *_largest(summary, most_rows)] if rows else []
    )


def _by_output(totals: Sequence[OutputTotal]) -> dict[tuple[str, str, str | None], dict[str, OutputTotal]]:
    found: dict[tuple[str, str, str | None], dict[str, OutputTotal]] = {}
    for each in totals:
        found.setdefault((each.output, each.unit, each.of), {})[each.rules] = each
    return found


def _with_unit(figure: str, total: OutputTotal) -> str:
    unit = total.total_unit or total.unit
    return f"{figure}, {unit}" if unit else figure


def _figure(value: float | None, total: OutputTotal, summary: Summary) -> str:
    is_money = value is not None and total.total_unit == "$" and not is_small(value)
    return whole_dollars(value or 0, is_far_off(summary)) if is_money else amount_text(value, total.unit)


def output_caveats(summary: Summary) -> Iterator[str]:
    partial = {(each.rules, each.runs): None for each in summary.outputs if each.runs < summary.runs}
    for rules, runs in partial:
        yield f"Under {rules}, outputs are over {counted(runs, 'run')} of {summary.runs:,}."


def _largest(summary: Summary, most_rows: int) -> Iterator[Block]:
    """A table for each output, of each ruleset's own largest rows."""
    for (output, _, level), by_rules in _by_output(summary.outputs).items():
        if not (level and (listing := [each for each in by_rules.values() if each.largest])):
            continue
        rows = [
            ["" if index else each.rules, row.name, _figure(row.value, each, summary)]
            for each in listing
            for index, row in enumerate(each.largest[:most_rows])
        ]
        figure = _with_unit("Total" if listing[0].total_unit else "Mean", listing[0])
        yield TableBlock([f"Largest {output}", level.capitalize(), figure], rows, text_columns=2)
