"""`rdpa sweep`: a table of prices over the varied input."""

from collections.abc import Iterator, Sequence
from datetime import datetime
from itertools import pairwise
from typing import Any

from rdpa.analysis.price_figures import PriceFigure, all_figures
from rdpa.analysis.sweep.run import Sweep, value_label
from rdpa.common.times import CENTRAL
from rdpa.common.wording import cents, clock, counted, listed
from rdpa.views.kit.blocks import Facts, Section, TableBlock, notes_section
from rdpa.views.kit.output import CommandOutput
from rdpa.views.result.prices import case_fact, override_facts

Series = list[float | None]  # one figure under one SPEC, at each point


def sweep_output(sweep: Sweep) -> CommandOutput:
    return CommandOutput(
        lambda: [sweep_facts(sweep), *price_sections(sweep)], sweep.to_dict, sweep.rows, sweep.notes
    )


def varied_unit(sweep: Sweep) -> str:
    name, unit = sweep.variation.name, sweep.variation.unit
    for step in filter(None, (line[0].ruleset.compiled.steps.get(name) for line in sweep.lines)):
        unit = unit or step.node.settings.get("unit", "")
    return unit


def varied_title(sweep: Sweep) -> str:
    name, unit = sweep.variation.name, varied_unit(sweep)
    return f"{name}, {unit}" if unit and not name.endswith("_mw") else name


def series_to_show(sweep: Sweep) -> dict[PriceFigure, list[Series]]:
    """Lambda, energy's adder and price, MCPCs that differ by SPEC, other adders unless 0, and outputs."""
    series = {
        figure: [[point.figures.get(figure) for point in line] for line in sweep.lines]
        for figure in all_figures([point.figures for line in sweep.lines for point in line])
        if figure.step != "service_price"
    }
    return {figure: lines for figure, lines in series.items() if _is_worth_showing(figure, lines)}


def _is_worth_showing(figure: PriceFigure, lines: Sequence[Series]) -> bool:
    if figure.step == "mcpc":
        return len({tuple(map(cents, line)) for line in lines}) > 1
    return figure.step not in ("reserve_adder", "service_adder") or any(map(any, lines))


def sweep_facts(sweep: Sweep) -> Facts:
    specs = ", ".join(line[0].ruleset.label for line in sweep.lines)
    fixed = {name: value for line in sweep.lines for name, value in line[0].ruleset.overrides.items()}
    fixed.pop(sweep.variation.name, None)
    return Facts([case_fact(sweep.case), ("Rules", specs), *override_facts(fixed)])


def price_sections(sweep: Sweep) -> list[Section]:
    headers, columns = [varied_title(sweep)], [_labels(sweep.variation.values)]
    for figure, lines in series_to_show(sweep).items():
        texts = [list(map(figure.text, line)) for line in lines]
        if len(texts) == 1 or (figure.step != "energy_adder" and all(each == texts[0] for each in texts)):
            headers.append(figure.label)
            columns.append(texts[0])
        elif figure.step != "energy_price":  # it follows from the columns before it
            for points, line, text in zip(sweep.lines, lines, texts, strict=True):
                if set(line) != {None}:
                    headers.append(f"{figure.label}\n{points[0].ruleset.label}")
                    columns.append(text)
    table = TableBlock(headers, list(zip(*columns, strict=True)))
    return [Section("Prices, $/MWh", [table, *unmeasured_caveats(sweep)]), notes_section(sweep_notes(sweep))]


def unmeasured_caveats(sweep: Sweep) -> Iterator[str]:
    for line in sweep.lines:
        if blind := [point for point in line if point.unmeasured.nodes]:
            names = list(dict.fromkeys(name for point in blind for name in point.unmeasured.nodes))
            yield (
                f"Under {line[0].ruleset.label}, the change to {listed(names)} is not measured at "
                f"{len(blind):,} of {counted(len(line), 'value')}. The notes say why."
            )


def sweep_notes(sweep: Sweep) -> list[str]:
    return [*_rule_changes(sweep), *sweep.notes()]


def _labels(values: Sequence[Any]) -> list[str]:
    if not isinstance(values[0], datetime):
        return list(map(value_label, values))
    seconds = ":%S" if any(value.second for value in values) else ""
    return [f"{value.astimezone(CENTRAL):%Y-%m-%d %H:%M{seconds} %Z}" for value in values]


def _rule_changes(sweep: Sweep) -> Iterator[str]:
    for before, after in (pair for line in sweep.lines for pair in pairwise(line)):
        old, new = before.ruleset, after.ruleset
        if isinstance(after.value, datetime) and old.digest != new.digest:
            changes = [f"gains {each}" for each in new.revisions if each not in old.revisions]
            changes += [f"loses {each}" for each in old.revisions if each not in new.revisions]
            what = ", ".join(changes) or "has new values of dated parameters"
            yield f"By {clock(after.value)}, {new.label} {what}."
