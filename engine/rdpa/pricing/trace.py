"""The steps that were worked out on a case, each with its formula and its value in words."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

from rdpa.common.figures import listed
from rdpa.pricing.cells import WHOLE, Cells, cells_of, is_idle
from rdpa.pricing.evaluation import Evaluation
from rdpa.pricing.prices import rounded
from rdpa.rules.compiler import Step
from rdpa.rules.formula.names import ANY_CATEGORY_ACTIVE
from rdpa.rules.formula.tree import Expr
from rdpa.rules.formula.types import Type
from rdpa.rules.formula.units import DATE, MW, PRICE
from rdpa.rules.node import Node

_MOST_CELLS, _MOST_CURVES, _MOST_POINTS = 6, 3, 4
_UNITS_OF_KINDS = {"limits": MW, "offers": PRICE}
_LEADS = {"add_to_gtbd": "add to GTBD: ", "subtract_from_gtbd": "subtract from GTBD: "}


@dataclass(frozen=True)
class TracedStep:
    node: Node
    formula: tuple[str, ...]  # a line for each case or input
    given: tuple[str, ...]  # the single values that it read, as "name = value"
    value: str
    idle: bool  # it selects, adds or offers nothing on this case

    def to_dict(self) -> dict[str, Any]:
        shown = {"formula": list(self.formula), "given": list(self.given), "value": self.value}
        return {**node_facts(self.node), **shown}


def node_facts(node: Node) -> dict[str, Any]:
    return {
        "step": node.name,
        "revision": node.revision,
        "cite": node.cite,
        "says": node.says,
        "mark": node.mark,
    }


def trace_of(evaluation: Evaluation, outputs: Iterable[str] = ()) -> list[TracedStep]:
    """Those outputs and all that they read, in order. With none: all that has been asked for."""
    needed = evaluation.needed(*outputs)
    return [_traced(evaluation, step) for name, step in evaluation.program.steps.items() if name in needed]


def value_text(evaluation: Evaluation, name: str, rows: Sequence[str] | None = None) -> str:
    """A step's value on one line; with `rows`, only those of its cells."""
    step = evaluation.program.steps[name]
    if step.node.section == "parameters" and step.node.formulas["value"].op == "number":
        amount, unit = step.node.formulas["value"].value  # in the unit that `--set` takes
        return f"{amount:,.12g} {unit}".strip()
    if step.node.operation == "definition":
        permits = step.node.settings.get("permits", {})
        return ", ".join(f"{'permits' if may else 'forbids'} {action}" for action, may in permits.items())
    cells = cells_of(evaluation, name)
    if step.type.kind == "run" and (not rows or "lambda" in rows):
        rows = [row for row in cells if row == "lambda" or row.endswith(" MCPC")]
    if rows is not None and WHOLE not in cells:
        cells = {row: cells[row] for row in rows if row in cells}
    return _cells_text(cells, step.type)


def _traced(evaluation: Evaluation, step: Step) -> TracedStep:
    name = step.node.name
    return TracedStep(
        step.node,
        tuple(_formula_lines(evaluation, step)),
        tuple(dict.fromkeys(_given(evaluation, step))),
        value_text(evaluation, name),
        is_idle(evaluation, name),
    )


def _formula_lines(evaluation: Evaluation, step: Step) -> Iterator[str]:
    node = step.node
    if like := node.settings.get("like"):
        yield f"as {like}, with"
    if node.operation == "collect":
        yield f"{node.settings['collect']} of {', '.join(step.members) or 'nothing'}"
    for slot in _own_slots(evaluation, step):
        lead = _LEADS.get(node.operation, "" if slot in ("value", "resources") else f"{slot}: ")
        yield from (lead + line for line in _cases(node.formulas[slot]))


def _own_slots(evaluation: Evaluation, step: Step) -> Iterable[str]:
    """Leaves out what a solve inherits."""
    return evaluation.ruleset.composition.nodes[step.node.name].formulas or step.formulas


def _cases(expr: Expr) -> Iterator[str]:
    lead = ""
    while expr.op == "if" and expr.value == "cases":
        condition, then, expr = expr.args
        yield f"when {condition}: {then}"
        lead = "otherwise: "
    yield f"{lead}{expr}"


def _given(evaluation: Evaluation, step: Step) -> Iterator[str]:
    steps, read = evaluation.program.steps, evaluation.reads(step.node.name)
    for part in (part for slot in _own_slots(evaluation, step) for part in step.formulas[slot].walk()):
        if part.type.axes or part.type.kind not in ("number", "flag"):
            continue
        if part.op == "node" and part.value in read:
            yield f"{part.value} = {value_text(evaluation, part.value)}"
        elif (part.op == "part" and part.value[0] in read) or (
            part.op == "input" and part.value != ANY_CATEGORY_ACTIVE
        ):
            value = evaluation.formulas.evaluate(part)
            yield f"{part.expr} = {_cells_text({WHOLE: value} if value == value else {}, part.type)}"
    for member in step.members:
        if not steps[member].type.axes and steps[member].type.kind == "number" and evaluation[member]:
            yield f"{member} = {value_text(evaluation, member)}"


def _cells_text(cells: Cells, kind: Type) -> str:
    if not cells:
        return "missing" if kind.kind in ("number", "curve") and not kind.axes else "none"
    if kind.kind == "flag":
        if WHOLE in cells:
            return "true" if cells[WHOLE] else "false"
        chosen = [row for row, cell in cells.items() if cell]
        return f"true for {listed(chosen)}" if chosen else f"false for {listed(list(cells))}"
    if kind.kind == "deployments":
        return f"{_figure(sum(cells.values()))} MW"
    if kind.kind == "list":
        return listed(cells[WHOLE].split(", "))
    unit = _UNITS_OF_KINDS.get(kind.kind, kind.unit)
    values = list(cells.values())
    if unit == DATE and WHOLE in cells:
        return date.fromordinal(int(values[0])).isoformat()
    suffix = f" {unit}" if unit and str(unit) else ""
    if len(values) > _MOST_CELLS and kind.kind == "number":
        low, high = min(values), max(values)
        spread = _figure(low) if low == high else f"{_figure(low)} to {_figure(high)}"
        total = f"; {_figure(sum(values))} MW in all" if unit == MW else ""
        return f"{len(values):,} values of {spread}{suffix}{total}"
    texts = [f"{row} {_cell_text(cell, suffix)}".strip() for row, cell in cells.items()]
    return listed(texts, _MOST_CURVES if kind.kind == "curve" else _MOST_CELLS)


def _cell_text(cell: Any, suffix: str) -> str:
    if not isinstance(cell, list):
        return _figure(cell) + suffix
    prices = [price for _, price in cell]
    if min(prices) == max(prices):
        return _figure(prices[0]) + suffix
    if len(cell) > _MOST_POINTS:
        return f"{_figure(prices[0])} to {_figure(prices[-1])}{suffix} in {len(cell)} points"
    return "[" + ", ".join(f"[{rounded(mw):.10g}, {rounded(price):.10g}]" for mw, price in cell) + "]"


def _figure(value: float) -> str:
    return f"{rounded(value):,.12g}".replace("inf", "unlimited")
