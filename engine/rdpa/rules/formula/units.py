"""Units. A value is always held in the one canonical unit of its dimension, so 4.5 h is 270 min."""

from collections.abc import Container
from dataclasses import dataclass
from fractions import Fraction

_BASES = ("MW", "min", "$", "MMBtu", "date")


@dataclass(frozen=True)
class Dimension:
    """The power of each base unit."""

    powers: tuple[int, ...] = (0,) * len(_BASES)

    def __mul__(self, other: "Dimension") -> "Dimension":
        return Dimension(tuple(a + b for a, b in zip(self.powers, other.powers, strict=True)))

    def __truediv__(self, other: "Dimension") -> "Dimension":
        return Dimension(tuple(a - b for a, b in zip(self.powers, other.powers, strict=True)))

    @property
    def size(self) -> Fraction:
        """The size of the canonical unit, in base units."""
        return _CANONICAL[self][1] if self in _CANONICAL else Fraction(1)

    @property
    def is_named(self) -> bool:
        """Whether a file can name it under `unit`, or it needs none."""
        return self in _CANONICAL

    def __str__(self) -> str:
        if self in _CANONICAL:
            return _CANONICAL[self][0]
        terms = zip(_BASES, self.powers, strict=True)
        return " x ".join(base if power == 1 else f"{base}^{power}" for base, power in terms if power)


def _base(name: str) -> Dimension:
    return Dimension(tuple(int(base == name) for base in _BASES))


PLAIN = Dimension()
MW, MINUTES, DOLLARS, MMBTU, DATE = (_base(name) for name in _BASES)
MWH = MW * MINUTES
PRICE = DOLLARS / MWH
AMOUNTS = (DOLLARS, MWH, MMBTU)  # which add up over time, as rates and prices do not
_HOUR = Fraction(60)

_CANONICAL = {
    PLAIN: ("", Fraction(1)),
    MW: ("MW", Fraction(1)),
    MINUTES: ("min", Fraction(1)),
    MW / MINUTES: ("MW/min", Fraction(1)),
    MWH: ("MWh", _HOUR),
    DOLLARS: ("$", Fraction(1)),
    DOLLARS / MINUTES: ("$/h", 1 / _HOUR),
    PRICE: ("$/MWh", 1 / _HOUR),
    DOLLARS / MW: ("$/MW", Fraction(1)),
    MMBTU: ("MMBtu", Fraction(1)),
    DOLLARS / MMBTU: ("$/MMBtu", Fraction(1)),
    MMBTU / MWH: ("MMBtu/MWh", 1 / _HOUR),
    DATE: ("date", Fraction(1)),
}

# Each spelling: its dimension, and how many canonical units it is.
UNITS: dict[str, tuple[Dimension, float]] = {
    **{name: (dimension, 1.0) for dimension, (name, _) in _CANONICAL.items()},
    **dict.fromkeys(("minute", "minutes"), (MINUTES, 1.0)),
    **dict.fromkeys(("h", "hour", "hours"), (MINUTES, float(_HOUR))),
    **dict.fromkeys(("day", "days"), (MINUTES, float(24 * _HOUR))),
}
PERCENT = "%"  # no unit of its own: 10% is the number 0.1
UNIT_LIST = ", ".join([*(name for name, _ in _CANONICAL.values() if name not in ("", "date")), "h"])

_BY_SPELLING = {
    **{name.lower(): name for name in UNITS if name not in ("", "date")},
    "mins": "minutes",
    **dict.fromkeys(("hr", "hrs"), "hours"),
    **dict.fromkeys(("mw/mins", "mw/minute"), "MW/min"),
    **dict.fromkeys(("$/hr", "$/hour"), "$/h"),
}


def unit_spelled(written: str) -> str:
    """Returns the key of UNITS that this spells, in any letter case, or else ''."""
    return _BY_SPELLING.get(written.lower(), "")


def could_be_division(written: str, node_names: Container[str]) -> bool:
    """Says whether a unit such as $/hr ends in a node's name. MW/min is always a unit."""
    return "/" in written and not written.endswith("MW/min") and written.rpartition("/")[2] in node_names
