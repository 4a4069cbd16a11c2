"""The operators and functions of the formula language, over ranges. Any other gives an unknown value."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial, reduce
from typing import Any

import numpy as np

from rdpa.case.published_runs import PublishedRuns
from rdpa.common.arrays import Labels
from rdpa.common.curves import Curves
from rdpa.evaluate.published import ranges
from rdpa.evaluate.published.ranges import (
    MAYBE,
    MISSING,
    NEVER,
    SURELY,
    ZERO,
    Range,
    between,
    exactly,
    pick,
    unknown,
)
from rdpa.rules.formula.functions import FUNCTIONS
from rdpa.rules.formula.operators import OPERATORS
from rdpa.rules.formula.types import DEPLOYMENT, RESOURCE, SERVICE, Axes, TypedExpr
from rdpa.rules.formula.values import is_among

# Each combines its operands two at a time.
_OF_TWO: dict[str, Callable[[Range, Range], Range]] = {
    "+": ranges.add,
    "-": ranges.subtract,
    "*": ranges.multiply,
    "/": ranges.divide,
    "min": ranges.minimum,
    "and": ranges.minimum,
    "max": ranges.maximum,
    "or": ranges.maximum,
    "default": ranges.first_given,
    "<": ranges.is_less,
    ">": lambda a, b: ranges.is_less(b, a),
    "<=": ranges.is_at_most,
    ">=": lambda a, b: ranges.is_at_most(b, a),
    "==": lambda a, b: ranges.minimum(ranges.is_at_most(a, b), ranges.is_at_most(b, a)),
    "!=": lambda a, b: ranges.maximum(ranges.is_less(a, b), ranges.is_less(b, a)),
}
_OF_ONE: dict[str, Callable[[Range], Range]] = {
    "negate": ranges.negate,
    "not": ranges.opposite,
    "given": ranges.is_given,
    "abs": lambda a: ranges.maximum(ranges.maximum(a, ranges.negate(a)), ZERO),
}
_RISING = ("exp", "normal_cdf")
_CURVE_LOOKUPS = ("price_at", "price_below", "peak", "width", "area")
_REDUCTIONS = ("sum", "count", "any", "lowest", "highest")


def operation_of(formula: TypedExpr) -> str:
    return str(formula.value) if formula.op == "call" else formula.op


def compute(formula: TypedExpr, operands: list[Range], runs: PublishedRuns) -> Range:
    """Applies the formula's own operator or function to its operands' values."""
    name, kind, first = operation_of(formula), formula.type.kind, formula.args[0].type
    anything = partial(unknown, f"{name} {sorted(first.axes)}", *operands, is_flag=kind == "flag")
    if name == "if":
        return ranges.either(*operands)
    if first.kind == "text":
        return _of_texts(formula, operands, anything())
    if kind == "curve" and name != "default":  # a range says nothing of a curve's width
        return unknown(f"{name} {formula.value}", *operands)
    if name in _OF_TWO:
        result = reduce(_OF_TWO[name], operands)
        return ranges.multiply(result, exactly(formula.value)) if name in ("*", "/") else result
    if name in _OF_ONE:
        return _OF_ONE[name](*operands)
    if name in _REDUCTIONS:
        return reduced(name, operands[0], first.axes, runs)
    if name.endswith("_over_resources"):
        return _over_unknown_rows(name.partition("_")[0], operands[0], RESOURCE)
    function = FUNCTIONS[name].compute
    if function and name in _RISING:
        low, high = (function(formula, end) for end in (operands[0].low, operands[0].high))
        return between(low, high, operands[0].missing, anything().fingerprint)
    if function and name in _CURVE_LOOKUPS and isinstance(curve := operands[0].literal, Curves):
        is_exact = reduce(np.logical_and, (mw.is_exact for mw in operands[1:]), np.ones((1, 1), bool))
        at = (np.where(is_exact, mw.low, 0.0).ravel() for mw in operands[1:])
        by_row = replace(formula, type=replace(formula.type, axes=RESOURCE))
        return pick(is_exact, exactly(function(by_row, curve, *at).reshape(is_exact.shape)), anything())
    if name == "with_products":  # a service's value may rest on any other's
        return unknown(name, operands[0], reduced("sum", operands[0], first.axes, runs))
    if name == "capped":
        return _capped(formula, operands, runs)
    return anything()


def is_one_of(text: Range, wanted: Any, otherwise: Range) -> Range:
    if text.literal is None:
        return otherwise
    return pick(text.missing == NEVER, exactly(is_among(text.literal, wanted)), otherwise)


def _of_texts(formula: TypedExpr, operands: list[Range], undecided: Range) -> Range:
    name, literals = operation_of(formula), [operand.literal for operand in operands]
    if name == "given":
        return ranges.opposite(is_one_of(operands[0], ("",), undecided))
    is_comparable = name in OPERATORS and not all(isinstance(literal, Labels) for literal in literals)
    if not is_comparable or any(literal is None for literal in literals):
        return undecided
    is_known = (operands[0].missing == NEVER) & (operands[1].missing == NEVER)
    return pick(is_known, exactly(OPERATORS[name](formula, *literals)), undecided)


def reduced(name: str, value: Range, axes: Axes, runs: PublishedRuns) -> Range:
    """Returns `sum`, `count`, `any`, `lowest` or `highest` of a value with those axes."""
    if name == "lowest":
        return ranges.negate(reduced("highest", ranges.negate(value), axes, runs))
    if axes != DEPLOYMENT and not axes >= SERVICE:
        return _over_unknown_rows(name, value, axes)
    if axes == DEPLOYMENT and name != "highest" and value.is_zero.all():
        return ZERO
    if axes == DEPLOYMENT:
        value = _allowing_for_absence(value, MISSING if name == "highest" else ZERO, runs)

    def over_rows(combine: np.ufunc, rows: Any, empty: Any) -> Any:
        if axes != DEPLOYMENT:
            return combine.reduce(rows, axis=1, keepdims=True, initial=empty)
        result = np.full(len(runs), empty, rows.dtype)
        combine.at(result, runs.deployment_runs, np.broadcast_to(rows, (runs.deployments.size, 1))[:, 0])
        return result[:, None]

    summed = over_rows(np.add, ranges.scrambled(value.fingerprint), 0)
    fingerprint = ranges.fingerprint_of(f"{name} {sorted(axes)}", summed)
    if name != "highest":
        combine = np.maximum if name == "any" else np.add
        low, high = (over_rows(combine, end, 0.0) for end in (value.low, value.high))
        return between(low, high, over_rows(np.maximum, value.missing, NEVER), fingerprint)
    surely = over_rows(np.fmax, np.where(value.missing == NEVER, value.low, np.nan), np.nan)
    low = np.where(np.isnan(surely), over_rows(np.fmin, value.low, np.nan), surely)
    high, missing = over_rows(np.fmax, value.high, np.nan), over_rows(np.minimum, value.missing, SURELY)
    return between(low, high, missing, fingerprint)


def _allowing_for_absence(value: Range, nothing: Range, runs: PublishedRuns) -> Range:
    """A row whose MW are not known stands for a deployment that there may not have been."""
    if not (may_be_absent := np.isnan(runs.deployments["mw"])[:, None]).any():
        return value
    low, high = np.fmin(value.low, nothing.low), np.fmax(value.high, nothing.high)
    missing = np.where(value.missing == nothing.missing, value.missing, np.int8(MAYBE))
    return pick(may_be_absent, Range(low, high, missing, value.fingerprint), value)


def _over_unknown_rows(name: str, value: Range, axes: Axes) -> Range:
    """Reduces a value for each resource or constraint. It is not known how many of them there are."""
    fingerprint = ranges.fingerprint_of(f"{name} {sorted(axes)}", value.fingerprint)
    if name == "highest":
        return between(value.low, value.high, MAYBE, fingerprint)
    low, high = (
        np.where(value.low >= 0, 0, -np.inf),
        np.where(value.high <= 0, 0, 1 if name == "any" else np.inf),
    )
    return between(low, high, np.minimum(value.missing, MAYBE), fingerprint)


def _capped(formula: TypedExpr, operands: list[Range], runs: PublishedRuns) -> Range:
    """Applies the model's `capped` in the runs where all MW and limits are known."""
    mw, limit, group = operands
    if mw.is_zero.all():
        return mw
    owners, shape = runs.deployment_runs, (runs.deployments.size, 1)
    totals = (reduced("sum", operand, DEPLOYMENT, runs) for operand in (mw, limit))
    whole_run = (total.map(lambda rows: rows[owners]) for total in totals)
    anything = pick(mw.is_zero, mw, unknown("capped", *operands, *whole_run))
    function = FUNCTIONS["capped"].compute
    if not (function and isinstance(texts := group.literal, Labels)):
        return anything
    is_open = ~mw.is_exact | (~mw.is_zero & ~limit.is_exact & ~np.isnan(limit.low))
    is_known = ~runs.having(is_open)[owners]
    # Each run has groups of its own, and 0 is the blank one.
    codes = np.where(texts.among(("",))[:, 0], 0, 1 + owners * len(texts.values) + texts.codes[:, 0])
    groups = Labels(codes, ("", *["named"] * (len(runs) * len(texts.values))))
    amounts = (np.broadcast_to(operand.low, shape)[:, 0] for operand in (mw, limit))
    return pick(is_known[:, None], exactly(function(formula, *amounts, groups)[:, None]), anything)
