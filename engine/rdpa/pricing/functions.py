"""Computes the operators and functions that `rules.formula` has checked."""

import math
import operator
from collections.abc import Callable
from functools import reduce
from typing import Any

import numpy as np

from rdpa.common import curves
from rdpa.common.arrays import Floats, Labels
from rdpa.common.curves import Curves
from rdpa.pricing.values import as_curves, by_row, from_rows, is_among, is_given
from rdpa.rules.formula.types import Typed

# Keeps rounding error from deciding a comparison: 0.95 x 20 must count as 19.
_SAME = 1e-9

Function = Callable[..., Any]


def _has_curve(*values: Any) -> bool:
    return any(isinstance(value, Curves) for value in values)


def _either(of_numbers: Function, of_curves: Function) -> Function:
    return lambda a, b: of_curves(by_row(a), by_row(b)) if _has_curve(a, b) else of_numbers(a, b)


add = _either(operator.add, curves.add)
_least = _either(np.minimum, curves.minimum)
_greatest = _either(np.maximum, curves.maximum)


def choose(condition: Any, then: Any, otherwise: Any) -> Any:
    if _has_curve(then, otherwise):
        return curves.where(by_row(condition), by_row(then), by_row(otherwise))
    return np.where(condition, then, otherwise)


def _times(a: Any, b: Any) -> Any:
    if isinstance(b, Curves):
        a, b = b, a
    return a.affine(by_row(b), 0.0) if isinstance(a, Curves) else a * b


def _divide(a: Any, b: Any) -> Any:
    divisor = np.where(b == 0, np.nan, b)[()]
    return _times(a, 1 / divisor) if isinstance(a, Curves) else a / divisor


def _in_canonical_unit(formula: Typed, value: Any) -> Any:
    return value if formula.value == 1 else _times(value, formula.value)


def _equal(formula: Typed, a: Any, b: Any) -> Any:
    if formula.args[0].type.kind != "text":
        return (a <= b + _SAME) & (a >= b - _SAME)
    return is_among(b, (a,)) if isinstance(a, str) else is_among(a, (b,))


def _unequal(formula: Typed, a: Any, b: Any) -> Any:
    if formula.args[0].type.kind != "text":
        return (a < b - _SAME) | (a > b + _SAME)
    return np.logical_not(_equal(formula, a, b))


def _reduction(over: Function) -> Function:
    """A table keeps its resources; a single row or column becomes one value."""
    return lambda formula, values: over(values, axis=0 if formula.type.axes else None)


def _capped(_: Typed, mw: Floats, limit: Floats, group: Labels) -> Floats:
    alone = len(group.values) + np.arange(len(mw))
    codes = np.where(group.among(("",)), alone, group.codes)
    room = np.full(len(group.values) + len(mw), np.inf)
    # A limit stated on a deployment that does not count now binds nothing.
    np.fmin.at(room, codes[mw > 0], limit[mw > 0])
    total = np.bincount(codes, mw, len(room))
    share = np.where(total > room, np.maximum(room, 0) / total, 1.0)
    result: Floats = mw * share[codes]
    return result


def _off_curve(read: Function) -> Function:
    def function(formula: Typed, curve: Any, *mw: Any) -> Any:
        return from_rows(read(as_curves(curve), *map(by_row, mw)), formula.type.axes)

    return function


_normal_cdf = np.vectorize(lambda x: math.erfc(-x / math.sqrt(2)) / 2, otypes=[float])

# Each takes the formula, then its arguments' values. A row of the result depends on that row alone.
ROW_BY_ROW: dict[str, Function] = {
    "+": lambda _, a, b: add(a, b),
    "-": lambda _, a, b: add(a, _times(b, -1.0)) if isinstance(b, Curves) else add(a, -b),
    "negate": lambda _, a: _times(a, -1.0),
    "*": lambda formula, a, b: _in_canonical_unit(formula, _times(a, b)),
    "/": lambda formula, a, b: _in_canonical_unit(formula, _divide(a, b)),
    "<": lambda _, a, b: a < b - _SAME,
    "<=": lambda _, a, b: a <= b + _SAME,
    ">": lambda _, a, b: a > b + _SAME,
    ">=": lambda _, a, b: a >= b - _SAME,
    "==": _equal,
    "!=": _unequal,
    "in": lambda _, text, texts: is_among(text, texts),
    "not in": lambda _, text, texts: np.logical_not(is_among(text, texts)),
    "not": lambda _, flags: np.logical_not(flags),
    "min": lambda _, *values: reduce(_least, values),
    "max": lambda _, *values: reduce(_greatest, values),
    "abs": lambda _, value: abs(value),
    "given": lambda formula, value: is_given(value, formula.type.axes),
    "normal_cdf": lambda _, x: _normal_cdf(x)[()],
    "price_at": _off_curve(Curves.price_at),
    "price_below": _off_curve(lambda curve, mw: curve.price_at(mw, "below")),
    "peak": _off_curve(Curves.peak),
    "width": _off_curve(Curves.last_mw),
    "splice": lambda _, *parts: curves.splice(*map(by_row, parts)),
}

# These need every row of their arguments.
OVER_ROWS: dict[str, Function] = {
    "sum": _reduction(np.sum),
    "any": _reduction(np.any),
    "count": _reduction(lambda flags, axis: np.sum(flags, axis=axis, dtype=float)),
    "lowest": _reduction(lambda values, axis: np.fmin.reduce(values, axis=axis, initial=np.nan)),
    "highest": _reduction(lambda values, axis: np.fmax.reduce(values, axis=axis, initial=np.nan)),
    "capped": _capped,
    "always_at": lambda _, solution, mw, tolerance: solution.always_at(mw, float(tolerance[0])),
}
