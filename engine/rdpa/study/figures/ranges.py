"""A figure that may be known only between two bounds, as where runs need offers."""

import math
from typing import Any, NamedTuple


class Range(NamedTuple):
    """A bound is infinite where there is none."""

    low: float = -math.inf
    high: float = math.inf

    @classmethod
    def of(cls, row: object, name: str) -> "Range":
        """Reads the row's field of that name or, if it is blank, any `NAME_low` and `NAME_high`."""
        if (value := getattr(row, name)) is not None:
            return cls(value, value)
        low, high = (getattr(row, f"{name}_{end}", None) for end in cls._fields)
        return cls(-math.inf if low is None else low, math.inf if high is None else high)

    @property
    def value(self) -> float | None:
        return self.low if self.low == self.high else None

    @property
    def is_unknown(self) -> bool:
        return not any(map(math.isfinite, self))

    @property
    def size(self) -> float:
        """How far from 0 its further finite bound is."""
        return max((abs(bound) for bound in self if math.isfinite(bound)), default=0.0)

    def less(self, other: "Range") -> "Range":
        return Range(round(self.low - other.high, 4) + 0.0, round(self.high - other.low, 4) + 0.0)

    def as_fields(self, name: str) -> dict[str, Any]:
        """The opposite of `of`."""
        low, high = (bound if math.isfinite(bound) else None for bound in self)
        return {name: self.value, f"{name}_low": low, f"{name}_high": high}


ZERO = Range(0.0, 0.0)
