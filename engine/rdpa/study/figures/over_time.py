"""How an output or a reported value is reduced to one figure over a replay, by its type and operation."""

from collections.abc import Iterator, Mapping

from rdpa.rules.compile.compiler import Step
from rdpa.rules.formula.types import TypedExpr
from rdpa.rules.formula.units import AMOUNTS, DOLLARS, MINUTES, MW, PLAIN, Dimension

TOTAL, LAST, HIGHEST, TIME_TRUE, MEAN = "total", "last", "highest", "time_true", "mean"
# An interval has a fixed length, so its time and a price times its time add up too. A run's would not.
_AMOUNTS_OF_AN_INTERVAL = (*AMOUNTS, MINUTES, DOLLARS / MW)


def is_amount(step: Step) -> bool:
    """Tells whether an output counts once for each run, and not for as long as the run lasts."""
    return step.type.unit in AMOUNTS


def total_dimension(step: Step) -> Dimension | None:
    """Returns what an output's total is in: an amount's own unit, or a rate's times the time."""
    unit = step.type.unit or PLAIN
    return unit if is_amount(step) else unit * MINUTES if unit in (DOLLARS / MINUTES, MW) else None


def figure_of(step: Step, steps: Mapping[str, Step]) -> str:
    """Chooses the figure that sums up a settlement step. What rests on a running total is never added up."""
    if step.type.kind == "flag":
        return TIME_TRUE
    if step.node.operation in ("mean", "accumulate"):
        return MEAN if step.node.operation == "mean" else TOTAL
    if step.node.operation == "position":
        return TOTAL if is_amount(step) else MEAN
    if "since" in step.node.settings or "over" in step.formulas:
        return HIGHEST if "over" in step.formulas else LAST
    sources = [(own.type.unit, figure_of(own, steps)) for own in _sources(step.formulas["value"], steps)]
    figures = {figure for _, figure in sources}
    if not figures.isdisjoint((LAST, HIGHEST)):
        return figures.pop() if len(figures) == 1 else MEAN
    alike = {figure for unit, figure in sources if unit == step.type.unit}
    return TOTAL if MEAN not in alike and step.type.unit in _AMOUNTS_OF_AN_INTERVAL else MEAN


def _sources(formula: TypedExpr, steps: Mapping[str, Step]) -> Iterator[Step]:
    """Yields the means and the totals over time that a number is made of. Its conditions do not count."""
    if formula.type.kind != "number":
        return
    if formula.op == "node" and (step := steps.get(formula.value)):
        is_running = "since" in step.node.settings or "over" in step.formulas
        if is_running or step.node.operation in ("mean", "accumulate"):
            yield step
        elif "value" in step.formulas:  # which a position lacks
            yield from _sources(step.formulas["value"], steps)
    for argument in formula.args:
        yield from _sources(argument, steps)
