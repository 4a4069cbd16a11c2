"""Keeps the two clocks apart: what has a value for each SCED run, and what has one for each 15 minutes.

Parameters, inputs, latches, fuel prices and the calendar can be read on either, and so can a step that reads
only those.
"""

import math
import operator
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import reduce

from rdpa.common.errors import RdpaError
from rdpa.common.grouping import grouped
from rdpa.rules.formula.functions import FUNCTIONS
from rdpa.rules.formula.names import CALENDAR, INPUTS
from rdpa.rules.formula.tree import Expr
from rdpa.rules.formula.types import TypedExpr
from rdpa.rules.node import BROKEN, Node
from rdpa.rules.operations.settlement import INTERVAL_MINUTES

_ON_EITHER_CLOCK = ("parameter", "reading", "input", "definition", "value", BROKEN)
_FIELDS_ON_EITHER_CLOCK = (*CALENDAR, "fuel.fip", "fuel.fop")
# Operations, each with a slot.
_READ_FROM_RUNS = (("mean", "value"), ("accumulate", "value"), ("total", "by"), ("position", "at_point"))
_LONGEST_MINUTES = 366 * 24 * 60
_ARITHMETIC: dict[str, Callable[[float, float], float]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "min": min,
    "max": max,
}


class Clocks:
    """Says which clock each name of some rules belongs to."""

    def __init__(self, nodes: Mapping[str, Node]) -> None:
        self._nodes = nodes
        values = [node for node in nodes.values() if node.operation == "value"]
        readers = grouped((read, node.name) for node in values for read in node.names_read)
        self._of_runs: set[str] = set()
        pending = [name for name, node in nodes.items() if self._is_itself_of_runs(node)]
        while pending:
            if (name := pending.pop()) not in self._of_runs:
                self._of_runs.add(name)
                pending += readers.get(name, ())

    def _is_itself_of_runs(self, node: Node) -> bool:
        if node.operation == "value":
            return any(map(self._is_field, node.formulas["value"].walk()))
        is_on_either = node.operation in _ON_EITHER_CLOCK and node.settings.get("of") != "deployment"
        return node.section != "settlement" and not is_on_either

    def _is_field(self, part: Expr) -> bool:
        return part.op == "name" and part.value in INPUTS and part.value not in _FIELDS_ON_EITHER_CLOCK

    def run_names(self, formula: Expr) -> list[Expr]:
        """Lists the names in a formula that have a value only for each run."""
        return [part for part in formula.walk() if part.node_name in self._of_runs or self._is_field(part)]

    def interval_names(self, formula: Expr, with_latches: bool = False) -> list[Expr]:
        """Lists the names in a formula that have a value only for each interval."""
        named = ((part, self._nodes.get(part.node_name)) for part in formula.walk())
        skipped = (BROKEN,) if with_latches else (BROKEN, "latch")
        return [
            part
            for part, node in named
            if node and node.section == "settlement" and node.operation not in skipped
        ]

    def is_of_intervals(self, formula: Expr) -> bool:
        """Says whether a `previous` of this formula gives the last interval's value, not the last run's."""
        return bool(self.interval_names(formula, with_latches=True)) and not self.run_names(formula)


def break_mixed_clocks(nodes: dict[str, Node], faults: list[RdpaError]) -> Clocks:
    """Reports each formula that reads the other clock, and marks its node broken, since it is no cycle."""
    clocks = Clocks(dict(nodes))
    for name, node in nodes.items():
        if found := [fault for slot in node.formulas for fault in _mixings(node, slot, clocks)]:
            faults += map(node.blame, found)
            nodes[name] = replace(node, operation=BROKEN, formulas={})
    return clocks


def _mixings(node: Node, slot: str, clocks: Clocks) -> Iterator[RdpaError]:
    formula = node.formulas[slot]
    if node.section == "settlement" and (node.operation, slot) not in _READ_FROM_RUNS:
        for part in clocks.run_names(formula)[:1]:
            cause = f"'{part}' has a value for each SCED run, and '{node.name}' has one for each 15 minutes."
            hint = (
                f"Add a `settlement` value with `mean: {part}`, or `accumulate: {part}` "
                "to multiply by time, and read that. For a condition, write `mean: 1 if CONDITION else 0`."
            )
            yield part.fault("wrong-clock", cause, hint)
    elif slot != "previous" or clocks.run_names(formula):
        for part in clocks.interval_names(formula)[:1]:
            yield _interval_read_by_run(node, slot, part)


def _interval_read_by_run(node: Node, slot: str, part: Expr) -> RdpaError:
    cause = f"'{part}' has a value for each 15 minutes, and "
    if slot == "previous":
        cause += "the rest of this formula has one for each SCED run."
        hint = "Give each its own `previous`, and combine the two in a step."
    elif node.section == "settlement":
        cause += f"`{node.operation if slot == 'value' else slot}` reads SCED runs."
        hint = (
            "Write `value` for a formula of settlement values, "
            "or `total` with `over` or `since` for their sum."
        )
    else:
        cause += f"'{node.name}' has one for each SCED run, before that interval has ended."
        hint = (
            f"Read the last finished interval's through `memory`, as in `last_{part.node_name}: "
            f"{{previous: {part}, at_first: 0}}`, or switch the rule with a `latch`."
        )
    return part.fault("wrong-clock", cause, hint)


def refuse_what_needs_a_run(node: Node, formulas: Mapping[str, TypedExpr]) -> None:
    """Refuses a curve that is worked out on the 15-minute clock, and a function that only a run has."""
    own = (formula for slot, formula in formulas.items() if (node.operation, slot) not in _READ_FROM_RUNS)
    for part in (part for formula in own for part in formula.walk()):
        if part.op == "call" and FUNCTIONS[part.value].only_in_runs:
            cause = f"{part.value}(...) works on one SCED run, and '{node.name}' is for each 15 minutes."
            raise part.expr.fault("wrong-clock", cause, "Use it inside a `mean`, or use `total` with `by`.")
        if part.type.kind == "curve" and part.args:
            cause = f"'{part.expr}' is a curve that is worked out, which a settlement value cannot do."
            raise part.expr.fault(
                "wrong-type", cause, "Make the curve a parameter, and only read from it here."
            )


def need_whole_intervals(key: str, span: TypedExpr, values: Mapping[str, TypedExpr]) -> None:
    """Refuses a window's or a latch's length unless it is fixed. `values` has the nodes that are formulas."""
    minutes = _fixed_number(span, values)
    if minutes is None:
        cause = f"`{key}` must be a fixed length of time, and '{span.expr}' may vary."
        raise span.expr.fault("bad-value", cause, "Write a length such as `24 hours`, or name a parameter.")
    if not abs(minutes) <= _LONGEST_MINUTES:
        what, mend = ("window", "use `since: year`") if key == "over" else ("latch", "use `until: year_end`")
        length = "is longer than a year" if math.isfinite(minutes) else "has no end"
        raise span.expr.fault(
            "bad-value", f"This {what} {length}.", f"Give it a length such as `24 hours`, or {mend}."
        )
    intervals = minutes / INTERVAL_MINUTES
    if round(intervals) < 1 or abs(intervals - round(intervals)) > 1e-9:
        nearest = sorted({max(near(intervals), 1) * INTERVAL_MINUTES for near in (math.floor, math.ceil)})
        cause = (
            f"`{key}` is {minutes:g} minutes, which is not one or more whole 15-minute Settlement Intervals."
        )
        raise span.expr.fault("bad-value", cause, f"Write {' or '.join(f'`{n} minutes`' for n in nearest)}.")


def _fixed_number(part: TypedExpr, values: Mapping[str, TypedExpr]) -> float | None:
    """Works out arithmetic on numbers and parameters. It gives None for anything else."""
    if part.op == "constant":
        return float(part.value)
    if part.op == "node":
        return _fixed_number(values[part.value], values) if part.value in values else None
    operation = part.value if part.op == "call" else part.op
    if operation not in (*_ARITHMETIC, "/", "negate"):
        return None
    numbers = [number for arg in part.args if (number := _fixed_number(arg, values)) is not None]
    if len(numbers) < len(part.args):
        return None
    if operation == "/":
        return float(part.value * numbers[0] / numbers[1]) if numbers[1] else math.nan
    result = -numbers[0] if operation == "negate" else reduce(_ARITHMETIC[operation], numbers)
    return float(result * (part.value if operation == "*" else 1))
