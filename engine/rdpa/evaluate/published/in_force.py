"""The rules in force, with every value narrowed to what ERCOT's figures allow.

A figure is a step's value, and the step's formula is followed backward from it. If `min(rise, room)` is $40
and the room is $900, the rise is $40. If the room is $40 too, the rise is only known to be at least that.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from rdpa.case.published_runs import PublishedRuns
from rdpa.common.arrays import Flags
from rdpa.common.grouping import grouped
from rdpa.evaluate.published import ranges
from rdpa.evaluate.published.evaluation import RangeEvaluation, naming, text_of
from rdpa.evaluate.published.functions import operation_of
from rdpa.evaluate.published.ranges import NEVER, ROUNDING, ZERO, Range, between, exactly, pick
from rdpa.rules.compile.compiler import CompiledRules
from rdpa.rules.formula.names import ANY_CATEGORY_ACTIVE
from rdpa.rules.formula.types import TypedExpr
from rdpa.rules.observations import Observation, observations_of
from rdpa.rules.ruleset import Ruleset

_INVERTIBLE = ("+", "-", "*", "/", "min", "max")


@dataclass(frozen=True, eq=False)
class Fact:
    """What ERCOT's figures tell of one part of a formula."""

    formula: TypedExpr
    value: Range


class InForce(RangeEvaluation):
    """`is_active` settles `any_category_active` beforehand. `breaks` flags, by its text, each rule broken."""

    def __init__(self, runs: PublishedRuns, ruleset: Ruleset, is_active: Range = ranges.ANYTHING) -> None:
        super().__init__(runs, ruleset.compiled)
        self.facts: dict[str, Fact] = {}  # by `text_of` the formula
        self.breaks: dict[str, Flags] = {}
        self.allowances = [entry for entry in observations_of(ruleset) if entry.if_changed]
        with np.errstate(all="ignore"):
            self._narrow(naming(self.compiled, ANY_CATEGORY_ACTIVE), is_active, 0.0)
            for observation in observations_of(ruleset):
                if not observation.if_changed:
                    self._observe(observation)

    def _with_what_is_known(self, formula: TypedExpr, value: Range) -> Range:
        fact = self.facts.get(text_of(formula))
        return ranges.narrowed(value, fact.value) if fact else value

    def _observe(self, observation: Observation) -> None:
        seen, allowed = self.observed(observation), self.evaluate(observation.target)
        within = observation.formulas.get("within")
        rounding = ROUNDING + (float(self.evaluate(within).low.max()) if within else 0.0)
        for text, is_broken in (
            (observation.if_above, seen.low > allowed.high + rounding),
            (observation.if_below, seen.high < allowed.low - rounding),
        ):
            if text:
                self.breaks[text] = np.asarray(self.breaks.get(text, False) | is_broken.any(axis=1))
        self._narrow(observation.target, seen, rounding)
        # Even where it breaks the rule, ERCOT's figure is what was settled.
        self._learn(observation.target, seen)

    def _narrow(self, formula: TypedExpr, wanted: Range, rounding: float) -> None:
        """Learns what follows for the parts of a formula, if its value is within `wanted`."""
        if not _tells_anything(wanted).any():
            return
        now = self.evaluate(formula)
        is_news = (
            _tells_anything(wanted) & ~now.is_exact & ((wanted.low > now.low) | (wanted.high < now.high))
        )
        if not is_news.any():
            return
        low, high = (np.clip(end, now.low, now.high) for end in (wanted.low, wanted.high))
        wanted = between(low, high, NEVER, now.fingerprint).only(is_news)
        step = self.compiled.steps[formula.value] if formula.op == "node" else None
        parts_are_alike = all(arg.type.axes <= formula.type.axes for arg in formula.args)
        if step and step.node.operation == "value":
            self._narrow(step.formulas["value"], wanted, rounding)
        elif formula.op == "if" and parts_are_alike:
            self._narrow_branches(formula, wanted, rounding)
        elif operation_of(formula) in _INVERTIBLE and len(formula.args) == 2:
            self._narrow_operands(formula, wanted, rounding)
        else:
            self._learn(formula, wanted)
            self._narrow_categories(formula, wanted.is_false)

    def _narrow_branches(self, formula: TypedExpr, wanted: Range, rounding: float) -> None:
        condition = self.evaluate(formula.args[0])
        for branch, rows in zip(formula.args[1:], (condition.is_true, condition.is_false), strict=True):
            if branch.type.axes == formula.type.axes:
                self._narrow(branch, wanted.only(rows), rounding)
        self._learn_if_open(formula, wanted)

    def _narrow_operands(self, formula: TypedExpr, wanted: Range, rounding: float) -> None:
        operands, operation = [self.evaluate(arg) for arg in formula.args], operation_of(formula)
        wanted_result = ranges.divide(wanted, exactly(formula.value if operation in ("*", "/") else 1))
        for arg, other, is_first in zip(formula.args, reversed(operands), (True, False), strict=True):
            if arg.type.axes == formula.type.axes:
                operand = _operand_from(operation, wanted_result, other, is_first, rounding)
                self._narrow(arg, operand.only(other.is_exact & _tells_anything(wanted)), rounding)
        self._learn_if_open(formula, wanted)

    def _narrow_categories(self, formula: TypedExpr, is_inactive: Flags) -> None:
        """Where nothing is active no category is, and where a category is not, none of its rows counts."""
        if formula.op == "input" and formula.value == ANY_CATEGORY_ACTIVE:
            for name in self.compiled.sections.get("categories", ()):
                self._narrow(naming(self.compiled, f"{name}.active"), ZERO.only(is_inactive), 0.0)
        elif formula.op == "part" and formula.value[1] == "active":
            category, none = naming(self.compiled, formula.value[0]), ZERO.only(is_inactive)
            self._learn(category, self.by_deployment(none) if category.type.kind == "deployments" else none)

    def _learn_if_open(self, formula: TypedExpr, wanted: Range) -> None:
        """Keeps what its operands cannot show, as the sum of two unknowns."""
        self._learn(formula, wanted.only(~self.evaluate(formula).is_exact))

    def _learn(self, formula: TypedExpr, value: Range) -> None:
        if not _tells_anything(value).any():
            return
        text = text_of(formula)
        earlier = self.facts.get(text)
        self.facts[text] = Fact(formula, ranges.narrowed(earlier.value, value) if earlier else value)
        for name in _steps_affected(self.compiled, text, formula.expr.node_name):
            self.done.pop(name, None)


def _tells_anything(value: Range) -> Flags:
    return np.asarray(np.isfinite(value.low) | np.isfinite(value.high))


def _operand_from(operation: str, result: Range, other: Range, is_first: bool, rounding: float) -> Range:
    """Works out one operand from the result and from the other operand, which is exact."""
    match operation:
        case "+":
            return ranges.subtract(result, other)
        case "-":
            return ranges.add(result, other) if is_first else ranges.subtract(other, result)
        case "*":
            return ranges.divide(result, other)
        case "/":
            return ranges.multiply(result, other) if is_first else ranges.ANYTHING
        case "max":
            flipped = _operand_from("min", ranges.negate(result), ranges.negate(other), is_first, rounding)
            return ranges.negate(flipped)
    # A result that is within rounding of its cap is taken to be at it. A limit of 0 is never a rounded one.
    near = other.low - np.where(other.is_zero, ROUNDING, rounding)
    below_cap = between(
        result.low, np.where(result.high < near, result.high, np.inf), NEVER, result.fingerprint
    )
    return pick(result.low >= near, between(other.low, np.inf, NEVER, result.fingerprint), below_cap)


@lru_cache(maxsize=1024)
def _steps_affected(compiled: CompiledRules, text: str, node: str) -> frozenset[str]:
    """Names the steps that must be worked out again once more is known of a part of a formula."""
    if node in compiled.steps:
        return compiled.downstream(node)
    holders = _steps_by_text(compiled).get(text, ())
    return frozenset(holders).union(*map(compiled.downstream, holders))


@lru_cache(maxsize=64)
def _steps_by_text(compiled: CompiledRules) -> dict[str, list[str]]:
    return grouped(
        (text_of(part), name)
        for name, step in compiled.steps.items()
        for formula in step.formulas.values()
        for part in formula.walk()
    )
