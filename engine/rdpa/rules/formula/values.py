"""Helpers for a formula's values, which may be numbers, flags, texts or curves.

A value for each resource or deployment is a row vector, and a value for each service or constraint is a
column, so that NumPy broadcasts the two into a table. A single value applies to every row.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from rdpa.common import curves
from rdpa.common.arrays import Labels
from rdpa.common.curves import Curves
from rdpa.rules.formula.types import CONSTRAINT, SERVICE, Axes

Compute = Callable[..., Any]


def by_row(value: Any) -> Any:
    """Flattens an array, since curve arithmetic takes one number for each curve."""
    return value.ravel() if isinstance(value, np.ndarray) else value


def from_rows(rows: Any, axes: Axes) -> Any:
    """Undoes `by_row`: it gives an array with one number for each curve the shape of those axes."""
    if not axes:
        return rows[0]
    return rows[:, None] if axes in (SERVICE, CONSTRAINT) else rows


def on_numbers_or_curves(of_numbers: Compute, of_curves: Compute) -> Compute:
    """Returns a function of two values, which uses `of_curves` if either is a curve."""
    return lambda a, b: of_curves(by_row(a), by_row(b)) if _has_curve(a, b) else of_numbers(a, b)


def if_else(condition: Any, then: Any, otherwise: Any) -> Any:
    if _has_curve(then, otherwise):
        return curves.where(by_row(condition), by_row(then), by_row(otherwise))
    return np.where(condition, then, otherwise)


def _has_curve(a: Any, b: Any) -> bool:
    return isinstance(a, Curves) or isinstance(b, Curves)


def is_given(value: Any, axes: Axes) -> Any:
    if isinstance(value, Curves):
        return from_rows(value.given, axes)
    if isinstance(value, (Labels, str)):
        return np.logical_not(is_among(value, ("",)))
    return value == value  # false for NaN


def is_among(text: Labels | str, wanted: Any) -> Any:
    return text in wanted if isinstance(text, str) else text.among(wanted)


def any_true(flags: Any) -> bool:
    return bool(np.count_nonzero(flags) if isinstance(flags, np.ndarray) else flags)  # quicker than any()
