"""The rules in force, with every value narrowed to what ERCOT's figures allow.

A figure is a step's value, and the step's formula is followed backward from it. If `min(rise, room)` is $40
and the room is $900, the rise is $40. If the room is $40 too, the rise is only known to be at least that.
"""

from collections.abc import Iterator
from functools import cached_property, lru_cache

import numpy as np

from rdpa.case.published_runs import PublishedRuns
from rdpa.common.arrays import Flags
from rdpa.common.grouping import grouped
from rdpa.evaluate.published import ranges
from rdpa.evaluate.published.evaluation import RangeEvaluation, formula_for, identity_of
from rdpa.evaluate.published.functions import operation_of
from rdpa.evaluate.published.known_values import KnownValue, known_values_of
from rdpa.evaluate.published.memory import RunsMemory
from rdpa.evaluate.published.ranges import ANYTHING, NEVER, ROUNDING, ZERO, Range, between, exactly
from rdpa.rules.compile.compiler import CompiledRules
from rdpa.rules.formula.names import ANY_CATEGORY_ACTIVE
from rdpa.rules.formula.types import DEPLOYMENT, TypedExpr
from rdpa.rules.observations import Observation, observations_of
from rdpa.rules.ruleset import Ruleset

_INVERTIBLE = ("+", "-", "*", "/", "min", "max")
# A figure is divided only by a factor this many times its rounding. $0.01 of $0.02 may be any share.
_LEAST_FACTOR_IN_ROUNDINGS = 100


class InForce(RangeEvaluation):
    """The rules in force on the runs. Where `is_active` is known, it is taken as `any_category_active`.

    `breaks` maps the text of each rule that ERCOT's figures may break to the runs that do. `allowances` maps
    a parameter to the observations that say what follows `if_changed`.
    """

    def __init__(
        self, runs: PublishedRuns, ruleset: Ruleset, memory: RunsMemory | None, is_active: Range = ANYTHING
    ) -> None:
        super().__init__(runs, ruleset.compiled, ruleset.compiled, memory)
        self._facts: dict[str, tuple[TypedExpr, Range]] = {}  # by `identity_of` the formula
        self.breaks: dict[str, Flags] = {}
        self.published_keys: set[str] = set()  # of the steps whose values ERCOT's figures give
        self.allowances = grouped((entry.if_changed, entry) for entry in observations_of(ruleset))
        with np.errstate(all="ignore"):
            self._follow_back(formula_for(self.compiled, ANY_CATEGORY_ACTIVE), is_active, 0.0)
            for observation in self.allowances.pop("", ()):
                self._observe(observation)

    @cached_property
    def known_values(self) -> list[KnownValue]:
        with np.errstate(all="ignore"):
            return known_values_of(self, [formula for formula, _ in self._facts.values()])

    def _with_what_is_known(self, formula: TypedExpr, value: Range) -> Range:
        fact = self._facts.get(identity_of(formula))
        return ranges.narrowed(value, fact[1]) if fact else value

    def _observe(self, observation: Observation) -> None:
        seen, allowed = self.observed(observation), self.evaluate(observation.target)
        within = observation.formulas.get("within")
        rounding = ROUNDING + (np.fmax.reduce(self.evaluate(within).low, None, initial=0) if within else 0.0)
        for text, is_broken in (
            (observation.if_above, seen.low > allowed.high + rounding),
            (observation.if_below, seen.high < allowed.low - rounding),
        ):
            if text:
                self.breaks[text] = np.asarray(self.breaks.get(text, False) | is_broken.any(axis=1))
        self._follow_back(observation.target, seen, rounding)
        # Even where it breaks the rule, ERCOT's figure is what was settled.
        self._learn(observation.target, seen)
        if observation.target.op == "node" and seen.is_exact.any():
            self.published_keys.add(self.compiled.steps[observation.target.value].key)

    def _follow_back(self, target: TypedExpr, value: Range, rounding: float) -> None:
        """Learns what follows for the parts of a formula, and for theirs, from what its value is."""
        pending, passed = [(target, value)], []
        while pending:
            formula, wanted = pending.pop()
            if _tells_anything(narrower := self._not_yet_known(formula, wanted)).any():
                passed.append((formula, narrower))
                pending += self._wanted_of_parts(formula, narrower, rounding)
        # The innermost go first, so that a formula keeps only what its parts cannot show.
        for formula, wanted in reversed(passed):
            self._learn(formula, self._not_yet_known(formula, wanted))

    def _not_yet_known(self, formula: TypedExpr, wanted: Range) -> Range:
        """Clips `wanted` to what the rules allow, and keeps it in the rows where that tells something new."""
        if not _tells_anything(wanted).any():
            return ANYTHING
        now = self.evaluate(formula)
        is_narrower = (wanted.low > now.low + ROUNDING) | (wanted.high < now.high - ROUNDING)
        low, high = (np.clip(end, now.low, now.high) for end in (wanted.low, wanted.high))
        return between(low, high, NEVER, now.fingerprint).only(is_narrower & ~now.is_exact)

    def _wanted_of_parts(
        self, formula: TypedExpr, wanted: Range, rounding: float
    ) -> Iterator[tuple[TypedExpr, Range]]:
        operation, args, axes = operation_of(formula), formula.args, formula.type.axes
        if operation == "node" and self.compiled.steps[formula.value].node.operation == "value":
            yield self.compiled.steps[formula.value].formulas["value"], wanted
        elif operation == "if":
            condition = self.spread(self.evaluate(args[0]), args[0].type.axes, formula)
            for branch, rows in zip(args[1:], (condition.is_true, condition.is_false), strict=True):
                if branch.type.axes == axes:
                    yield branch, wanted.only(rows)
        elif operation in _INVERTIBLE and len(args) == 2 and formula.type.kind == "number":
            result = ranges.divide(wanted, exactly(formula.value)) if operation in ("*", "/") else wanted
            for arg, other in (args, args[::-1]):
                if arg.type.axes == axes:
                    known = self.spread(self.evaluate(other), other.type.axes, formula)
                    operand = _operand_from(operation, result, known, arg is args[0], rounding)
                    yield arg, operand.only(_tells_anything(wanted))
        else:
            yield from self._wanted_of_members(formula, ZERO.only(wanted.is_false))

    def _wanted_of_members(self, formula: TypedExpr, none: Range) -> Iterator[tuple[TypedExpr, Range]]:
        """Where nothing is active no category is, and where a category is not, none of its rows counts."""
        if formula.op == "input" and formula.value == ANY_CATEGORY_ACTIVE:
            for name in self.compiled.sections.get("categories", ()):
                yield formula_for(self.compiled, f"{name}.active"), none
        elif formula.op == "part" and formula.value[1] == "active":
            yield formula_for(self.compiled, formula.value[0]), self.inputs.by_deployment(none)
        elif operation_of(formula) == "any":
            rows = formula.args[0]
            yield rows, self.inputs.by_deployment(none) if rows.type.axes == DEPLOYMENT else none

    def _learn(self, formula: TypedExpr, value: Range) -> None:
        if not _tells_anything(value).any():
            return
        identity = identity_of(formula)
        earlier = self._facts.get(identity)
        self._facts[identity] = formula, ranges.narrowed(earlier[1], value) if earlier else value
        for name in _steps_affected(self.compiled, formula):
            self.done.pop(name, None)


def _tells_anything(value: Range) -> Flags:
    return np.asarray(np.isfinite(value.low) | np.isfinite(value.high))


def _operand_from(operation: str, result: Range, other: Range, is_first: bool, rounding: float) -> Range:
    """Works out one operand from the result and from the other operand."""
    match operation:
        case "+":
            return ranges.subtract(result, other)
        case "-":
            return ranges.add(result, other) if is_first else ranges.subtract(other, result)
        case "*":
            least = _LEAST_FACTOR_IN_ROUNDINGS * rounding
            return ranges.divide(result, other).only((other.low > least) | (other.high < -least))
        case "/":
            return ranges.multiply(result, other) if is_first else ANYTHING
        case "max":
            flipped = _operand_from("min", ranges.negate(result), ranges.negate(other), is_first, rounding)
            return ranges.negate(flipped)
    # A result that is within rounding of its cap is taken to be at it. A limit of 0 is never a rounded one.
    near_cap = other.low - np.where(other.is_zero, ROUNDING, rounding)
    low = np.where(other.is_exact & (result.low >= near_cap), other.low, result.low)
    return between(low, np.where(result.high < near_cap, result.high, np.inf), NEVER, result.fingerprint)


@lru_cache(maxsize=1024)
def _steps_affected(compiled: CompiledRules, formula: TypedExpr) -> frozenset[str]:
    """Names the steps that must be worked out again once more is known of a part of a formula."""
    if formula.expr.node_name in compiled.steps:
        return compiled.downstream(formula.expr.node_name)
    holders = _steps_holding(compiled).get(identity_of(formula), ())
    return frozenset(holders).union(*map(compiled.downstream, holders))


@lru_cache(maxsize=64)
def _steps_holding(compiled: CompiledRules) -> dict[str, list[str]]:
    return grouped(
        (identity_of(part), name)
        for name, step in compiled.steps.items()
        for formula in step.formulas.values()
        for part in formula.walk()
    )
