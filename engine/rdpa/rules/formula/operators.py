"""Computes arithmetic and comparisons. The evaluator does `if`, `and` and `or`, which skip operands."""

import operator
from typing import Any

import numpy as np

from rdpa.common import curve_arithmetic
from rdpa.common.curves import Curves
from rdpa.rules.formula.types import TypedExpr
from rdpa.rules.formula.values import Compute, by_row, is_among, on_numbers_or_curves

# Keeps rounding error from deciding a comparison: 0.95 x 20 must count as 19.
_TOLERANCE = 1e-9

_plus = on_numbers_or_curves(operator.add, curve_arithmetic.add)


def _times(a: Any, b: Any) -> Any:
    if isinstance(b, Curves):
        a, b = b, a
    return a.affine(by_row(b), 0.0) if isinstance(a, Curves) else a * b


def _divide(a: Any, b: Any) -> Any:
    divisor = np.where(b == 0, np.nan, b)[()]
    return _times(a, 1 / divisor) if isinstance(a, Curves) else a / divisor


def _in_canonical_unit(formula: TypedExpr, value: Any) -> Any:
    return value if formula.value == 1 else _times(value, formula.value)


def _equal(formula: TypedExpr, a: Any, b: Any) -> Any:
    if formula.args[0].type.kind != "text":
        return (a <= b + _TOLERANCE) & (a >= b - _TOLERANCE)
    return _is_one_of(formula, b, (a,)) if isinstance(a, str) else _is_one_of(formula, a, (b,))


def _is_one_of(formula: TypedExpr, text: Any, wanted: Any) -> Any:
    """Tests a text against a set. A declared input is as a user typed it, so its letter case is ignored."""
    if any(arg.op == "node" and arg.type.kind == "text" for arg in formula.args):
        folded = {choice.casefold() for choice in wanted}
        wanted = {
            given
            for given in ([text] if isinstance(text, str) else text.values)
            if given.casefold() in folded
        }
    return is_among(text, wanted)


def _unequal(formula: TypedExpr, a: Any, b: Any) -> Any:
    if formula.args[0].type.kind != "text":
        return (a < b - _TOLERANCE) | (a > b + _TOLERANCE)
    return np.logical_not(_equal(formula, a, b))


# Each takes the formula, then its operands' values.
COMPARISONS: dict[str, Compute] = {
    "<": lambda _, a, b: a < b - _TOLERANCE,
    "<=": lambda _, a, b: a <= b + _TOLERANCE,
    ">": lambda _, a, b: a > b + _TOLERANCE,
    ">=": lambda _, a, b: a >= b - _TOLERANCE,
    "==": _equal,
    "!=": _unequal,
}
OPERATORS: dict[str, Compute] = {
    **COMPARISONS,
    "+": lambda _, a, b: _plus(a, b),
    "-": lambda _, a, b: _plus(a, _times(b, -1.0)),
    "negate": lambda _, a: _times(a, -1.0),
    "*": lambda formula, a, b: _in_canonical_unit(formula, _times(a, b)),
    "/": lambda formula, a, b: _in_canonical_unit(formula, _divide(a, b)),
    "in": _is_one_of,
    "not in": lambda formula, text, texts: np.logical_not(_is_one_of(formula, text, texts)),
    "not": lambda _, flags: np.logical_not(flags),
}
