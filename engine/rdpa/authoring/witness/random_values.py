"""Seeded choices of a field's value, biased toward the search hints."""

from collections.abc import Sequence
from datetime import date
from random import Random
from typing import Any, TypeVar

from rdpa.authoring.witness.hints import SearchHints
from rdpa.common.fields import Field
from rdpa.rules.formula.units import DATE, UNITS

# Plausible round amounts. The rules' own numbers come from the hints.
_ROUND_AMOUNTS: dict[str, Sequence[float]] = {
    "": (5, 20, 50, 100),
    "MW": (0, 20, 50, 100, 200, 300, 500, 1000, 2000),
    "MW/min": (1, 2, 5, 10, 20),
    "MWh": (0, 10, 20, 50, 100, 400),
    "min": (2, 5, 15, 20, 45, 120),
    "h": (1, 3, 6),
    "$": (1000, 5000),
    "$/MWh": (-300, -40, 10, 30, 50, 80, 100, 200, 500, 1000, 1500, 3000, 6000),
    "MMBtu": (50, 200),
    "$/MMBtu": (1, 2, 3, 5, 10, 20, 40),
    "MMBtu/MWh": (2, 8, 10, 12, 20),
}
_SHARES = (0.5, 0.8, 0.9, 1)
_DATES = (date(1990, 1, 1).toordinal(), date(2015, 1, 1).toordinal())
_NEARBY_FACTORS = (0.5, 0.9, 0.99, 1, 1, 1.01, 1.1, 2)
_CHANCE_OF_HINT = 0.4
_Option = TypeVar("_Option")


class RandomValues:
    """Makes one candidate's random choices.

    Each field is on or off for the whole candidate, so that candidates differ widely from one another.
    """

    def __init__(self, hints: SearchHints, seed: int) -> None:
        self.hints = hints
        self._random = Random(seed)
        # A field that is given often masks the effect of another, so most candidates set few fields.
        self._density = self.pick((0.1, 0.3, 0.6, 1.0))
        self._enabled: dict[str, bool] = {}

    def chance(self, odds: float) -> bool:
        return self._random.random() < odds

    def pick(self, options: Sequence[_Option]) -> _Option:
        return self._random.choice(options)

    def is_enabled(self, name: str, least: float = 0.0) -> bool:
        """Whether this candidate may set the field, named as in formulas. `least` is the lowest chance."""
        if name not in self._enabled:
            weight = self.hints.fields.get(name, 0.0)
            self._enabled[name] = self.chance(max(least, 0.8 * weight**4, 0.8 * self._density * weight**0.5))
        return self._enabled[name]

    def uses(self, name: str, least: float = 0.0) -> bool:
        return self.is_enabled(name, least) and self.chance(0.8)

    def word(self, words: Sequence[str]) -> str:
        """Picks a word. It does not always favour hinted words, since a `!=` test needs some other word."""
        power = self.pick((0, 1, 3))
        weights = [(0.1 + self.hints.words.get(word, 0.0)) ** power for word in words]
        return self._random.choices(words, weights)[0]

    def amount(self, unit: str, least: float | None = None, most: float | None = None) -> float:
        dimension, scale = UNITS[unit]
        amount: float = self.pick(_SHARES if most == 1 else _ROUND_AMOUNTS.get(unit, _ROUND_AMOUNTS[""]))
        if (known := self.hints.numbers.get(dimension)) and self.chance(_CHANCE_OF_HINT):
            amount = self._pick_by_weight(known) / scale * self.pick(_NEARBY_FACTORS)
        amount = amount if least is None else max(abs(amount) if amount < least else amount, least)
        return round(amount if most is None else min(amount, most), 2)

    def curve(self, unit: str, low: float, high: float, rising: bool = True) -> list[list[float]]:
        least = None if unit == "$/MWh" else 0
        first, last = sorted((self.amount(unit, least), self.amount(unit, least)), reverse=not rising)
        return [[low, first]] if self.chance(0.4) else [[low, first], [high, last]]

    def value(self, name: str, field: Field) -> Any:
        match field.type:
            case "flag":
                return self.chance(0.6)
            case "text":
                return self.word(field.choices or self.hints.choices.get(name) or ("A", "B"))
            case "curve":
                return self.curve(field.unit, 0, 100)
            case "date":
                known = self.hints.numbers.get(DATE, {})
                is_hinted = known and self.chance(0.5)
                day = self._pick_by_weight(known) + self.pick((-1, 0, 1)) if is_hinted else self.pick(_DATES)
                return date.fromordinal(min(max(int(day), 1), date.max.toordinal())).isoformat()
        return self.amount(field.unit, field.least, field.most)

    def _pick_by_weight(self, known: dict[float, float]) -> float:
        return self._random.choices(list(known), [weight**2 for weight in known.values()])[0]
