"""A figure that may be known only to lie between two bounds, as where a run needs offers."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

from rdpa.common.small_figures import DECIMALS

UNKNOWN = "unknown"


class Bounds(NamedTuple):
    """The least and the most that a figure can be. An end with no bound is infinite."""

    low: float = -math.inf
    high: float = math.inf

    @classmethod
    def exactly(cls, value: float | None) -> "Bounds":
        """Makes the bounds of a single figure. None has no bounds."""
        return cls() if value is None else cls(value, value)

    @classmethod
    def of(cls, row: object, name: str) -> "Bounds":
        """Reads the row's field of that name or, if it is blank, any `NAME_low` and `NAME_high`."""
        if (value := getattr(row, name)) is not None:
            return cls.exactly(value)
        low, high = (getattr(row, f"{name}_{end}", None) for end in cls._fields)
        return cls(-math.inf if low is None else low, math.inf if high is None else high)

    def as_fields(self, name: str) -> dict[str, Any]:
        """Gives the three fields that `of` reads."""
        low, high = self.ends
        return {name: self.value, f"{name}_low": low, f"{name}_high": high}

    @property
    def value(self) -> float | None:
        """The figure, if there is a single one."""
        return self.low if self.low == self.high and math.isfinite(self.low) else None

    @property
    def ends(self) -> tuple[float | None, float | None]:
        """The low and the high bound, each None if there is none."""
        low, high = (end if math.isfinite(end) else None for end in self)
        return low, high

    @property
    def is_unknown(self) -> bool:
        return self.ends == (None, None)

    @property
    def size(self) -> float:
        """How far from 0 its further finite bound is."""
        return max((abs(end) for end in self.ends if end is not None), default=0.0)

    def rounded(self, decimals: int = DECIMALS) -> "Bounds":
        return Bounds(*(round(end, decimals) + 0.0 for end in self))  # never -0.0

    def minus(self, other: "Bounds") -> "Bounds":
        return Bounds(self.low - other.high, self.high - other.low).rounded()

    def times(self, factor: float) -> "Bounds":
        """Multiplies by a factor that is not negative."""
        return Bounds(self.low * factor, self.high * factor) if factor else ZERO

    def text(self, written: Callable[[float], str], unit: str = "", unknown: str = UNKNOWN) -> str:
        """Gives "5", "5 to 7", "at least 5" or "at most 7", with each number as `written` gives it."""
        low, high = (None if end is None else written(end) for end in self.ends)
        if low and high:
            return f"{low}{unit}" if low == high else f"{low} to {high}{unit}"
        if low or high:
            return f"at least {low}{unit}" if low else f"at most {high}{unit}"
        return unknown


ZERO = Bounds.exactly(0.0)
