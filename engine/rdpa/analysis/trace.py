"""The steps that were evaluated on a case, each with its formula and its value as text."""

from collections.abc import Container, Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

from rdpa.analysis.step_values import NO_ROW, RowValues, is_idle, row_values
from rdpa.common.small_figures import amount_text, is_small, kept
from rdpa.common.wording import listed
from rdpa.evaluate.evaluation import Evaluation
from rdpa.evaluate.prices import rounded
from rdpa.rules.compile.compiler import Step
from rdpa.rules.formula.names import ANY_CATEGORY_ACTIVE
from rdpa.rules.formula.tree import Expr
from rdpa.rules.formula.types import Type
from rdpa.rules.formula.units import DATE, MW, PRICE
from rdpa.rules.node import Node
from rdpa.rules.operations import LABELS
from rdpa.rules.ruleset import Ruleset

_MOST_ROWS, _MOST_CURVES, _MOST_POINTS = 6, 3, 4
_UNITS_OF_KINDS = {"limits": MW, "offers": PRICE}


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
    return {"step": node.name} | {key: getattr(node, key) for key in ("revision", "cite", "says", "mark")}


def trace_of(evaluation: Evaluation, outputs: Iterable[str] = ()) -> list[TracedStep]:
    """Traces the outputs and all that they read, in DAG order; by default, every step evaluated."""
    needed, steps = evaluation.needed(*outputs), evaluation.compiled.steps
    return [_trace_step(evaluation, step) for name, step in steps.items() if name in needed]


def value_text(evaluation: Evaluation, name: str, rows: Sequence[str] | None = None) -> str:
    """Writes a step's value on one line; with `rows`, only the values of those rows."""
    step = evaluation.compiled.steps[name]
    if text := parameter_text(step):
        return text
    if step.node.operation == "definition":
        permits = step.node.settings.get("permits", {})
        return ", ".join(f"{'permits' if may else 'forbids'} {action}" for action, may in permits.items())
    values = row_values(evaluation, name)
    if step.type.kind == "run" and (not rows or "lambda" in rows):
        rows = [row for row in values if row == "lambda" or row.endswith(" MCPC")]
    if rows is not None and NO_ROW not in values:
        values = {row: values[row] for row in rows if row in values}
    return _rows_text(values, step.type)


def parameter_text(step: Step) -> str:
    """Writes a parameter that is one number, in the unit that `--set` takes. Any other step is blank."""
    if step.node.section != "parameters" or step.node.formulas["value"].op != "number":
        return ""
    amount, unit = step.node.formulas["value"].value
    return f"{amount:,.12g} {unit}".strip()


def _trace_step(evaluation: Evaluation, step: Step) -> TracedStep:
    name, formula = step.node.name, tuple(formula_lines(evaluation.ruleset, step))
    given = tuple(dict.fromkeys(_single_values_read(evaluation, step)))
    idle = is_idle(evaluation, name)
    if step.delayed:
        source = source_text(step, name in evaluation.case.input_names, evaluation.step_cache.memory)
        given, idle = (source, *given), idle and bool(step.node.settings.get("quiet"))
    return TracedStep(step.node, formula, given, value_text(evaluation, name), idle)


def source_text(step: Step, is_given: bool, memory: Container[str] | None) -> str:
    """Says where the value of a `previous` or a latch came from. `memory` is what a replay handed the run."""
    is_latch = step.node.operation == "latch"
    if is_given:
        return "as an input"
    if memory is not None and (is_latch or step.node.name in memory):
        return "by the replay"
    if "at_first" in step.formulas:
        return "no past, so it takes `at_first`"
    return "no past, so it is off" if step.type.kind == "flag" else "no past"


def formula_lines(ruleset: Ruleset, step: Step) -> Iterator[str]:
    node = step.node
    if like := node.settings.get("like"):
        yield f"as {like}, with"
    if node.operation == "input":
        yield "as given under `inputs`"
    if node.operation == "collect":
        yield f"{node.settings['collect']} of {', '.join(step.members) or 'nothing'}"
    yield from (f"{slot}: {node.formulas[slot]}" for slot in step.delayed)
    if node.operation == "latch":
        yield from (f"{key}: {node.settings[key]}" for key in ("from", "until") if key in node.settings)
    for slot in _own_slots(ruleset, step):
        prefix = LABELS.get(node.operation, "" if slot in ("value", "resources") else f"{slot}:")
        yield from (f"{prefix} {line}" if prefix else line for line in _case_lines(node.formulas[slot]))


def _own_slots(ruleset: Ruleset, step: Step) -> Iterable[str]:
    """Names the step's formulas, without any that a solve inherits through `like`."""
    own = ruleset.composition.nodes[step.node.name].formulas or step.formulas
    return [slot for slot in own if slot not in step.delayed]


def _case_lines(expr: Expr) -> Iterator[str]:
    prefix = ""
    while expr.op == "if" and expr.value == "cases":
        condition, then, expr = expr.args
        yield f"when {condition}: {then}"
        prefix = "otherwise: "
    yield f"{prefix}{expr}"


def _single_values_read(evaluation: Evaluation, step: Step) -> Iterator[str]:
    steps, read = evaluation.compiled.steps, evaluation.reads(step.node.name)
    for part in (
        part for slot in _own_slots(evaluation.ruleset, step) for part in step.formulas[slot].walk()
    ):
        if part.type.axes or part.type.kind not in ("number", "flag"):
            continue
        is_input = part.op == "input" and part.value != ANY_CATEGORY_ACTIVE
        if part.op == "node" and part.value in read:
            yield f"{part.value} = {value_text(evaluation, part.value)}"
        elif is_input or (part.op == "part" and part.value[0] in read):
            value = evaluation.formulas.evaluate(part)
            value = rounded(value) if part.op == "part" and part.type.kind == "number" else value
            yield f"{part.expr} = {_rows_text({NO_ROW: value} if value == value else {}, part.type)}"
    for member in step.members:
        if not steps[member].type.axes and steps[member].type.kind == "number" and evaluation[member]:
            yield f"{member} = {value_text(evaluation, member)}"


def _rows_text(values: RowValues, type_: Type) -> str:
    if not values:
        return "missing" if type_.kind in ("number", "curve") and not type_.axes else "none"
    if type_.kind == "flag":
        if NO_ROW in values:
            return "true" if values[NO_ROW] else "false"
        chosen = [row for row, value in values.items() if value]
        return f"true for {listed(chosen)}" if chosen else f"false for {listed(list(values))}"
    if type_.kind == "deployments":
        return f"{number_text(rounded(sum(values.values())))} MW"
    if type_.kind == "text":
        return listed([f"{row} {text}".strip() for row, text in values.items()], _MOST_ROWS)
    if type_.kind == "list":
        return listed(values[NO_ROW].split(", "))
    unit = _UNITS_OF_KINDS.get(type_.kind, type_.unit)
    amounts = list(values.values())
    if unit == DATE and NO_ROW in values:
        return date.fromordinal(int(amounts[0])).isoformat()
    suffix = f" {unit}" if unit and str(unit) else ""
    if len(amounts) > _MOST_ROWS and type_.kind == "number":
        low, high = min(amounts), max(amounts)
        span = number_text(low) if low == high else f"{number_text(low)} to {number_text(high)}"
        in_all = kept(sum(amounts), largest_part=max(-low, high))
        total = f"; {number_text(in_all)} MW in all" if unit == MW else ""
        return f"{len(amounts):,} values of {span}{suffix}{total}"
    texts = [f"{row} {_row_text(value, suffix)}".strip() for row, value in values.items()]
    return listed(texts, _MOST_CURVES if type_.kind == "curve" else _MOST_ROWS)


def _row_text(value: Any, suffix: str) -> str:
    if not isinstance(value, list):
        return number_text(value) + suffix
    prices = [rounded(price) for _, price in value]
    if min(prices) == max(prices):
        return number_text(prices[0]) + suffix
    if len(value) > _MOST_POINTS:
        return f"{number_text(prices[0])} to {number_text(prices[-1])}{suffix} in {len(value)} points"
    return "[" + ", ".join(f"[{rounded(mw):.10g}, {rounded(price):.10g}]" for mw, price in value) + "]"


def number_text(value: float) -> str:
    if is_small(value, "$/MWh"):
        return amount_text(value, "")
    return f"{kept(value):,.12g}".replace("inf", "unlimited")
