"""What a step's value can be, beyond numbers, flags, curves and solved SCEDs.

A value for each resource or deployment is a row vector, and one for each service or constraint a column,
so that NumPy broadcasts the two into a table. A single value stands for every row.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from rdpa.common.arrays import Flags, Floats, Labels
from rdpa.common.curves import Curves
from rdpa.rules.formula.types import CONSTRAINT, SERVICE, Axes


@dataclass(frozen=True, eq=False)
class Deployed:
    """One category, over all the case's deployments."""

    of_kind: Flags
    eligible: Flags  # of its kind, and meets its `when`
    mw: Floats  # after ramp and restoration

    @property
    def active(self) -> bool:
        return bool(self.mw.any())


@dataclass(frozen=True)
class OfferedCurve:
    name: str
    mw: float
    first_price: float
    last_price: float


@dataclass(frozen=True, eq=False)
class AwardCap:
    name: str
    awards: Flags  # services by resources
    mw: float


def as_curves(value: Any) -> Curves:
    return value if isinstance(value, Curves) else Curves.flat(value)


def by_row(value: Any) -> Any:
    """An operand as curve arithmetic takes it."""
    return value.ravel() if isinstance(value, np.ndarray) else value


def from_rows(rows: Any, axes: Axes) -> Any:
    """What was read off curves, in the shape of its axes."""
    if not axes:
        return rows[0]
    return rows[:, None] if axes in (SERVICE, CONSTRAINT) else rows


def is_given(value: Any, axes: Axes) -> Any:
    if isinstance(value, Curves):
        return from_rows(value.given, axes)
    if isinstance(value, Labels | str):
        return np.logical_not(is_among(value, ("",)))
    return np.logical_not(np.isnan(value))


def is_among(text: Labels | str, wanted: Any) -> Any:
    return text in wanted if isinstance(text, str) else text.among(wanted)


def some(flags: Any) -> bool:
    return bool(flags.any() if isinstance(flags, np.ndarray) else flags)
