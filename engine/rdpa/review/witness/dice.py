"""Seeded choices of a field's value, leaning toward the leads."""

from collections.abc import Sequence
from datetime import date
from random import Random
from typing import Any, TypeVar

from rdpa.common.fields import Field
from rdpa.review.witness.leads import Leads
from rdpa.rules.formula.units import DATE, UNITS

# Plausible round amounts. They are no rules: the rules' own numbers come from the leads.
_EVERYDAY: dict[str, Sequence[float]] = {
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
_AROUND = (0.5, 0.9, 0.99, 1, 1, 1.01, 1.1, 2)
_FROM_THE_RULES = 0.4
_Option = TypeVar("_Option")


class Dice:
    """One case's choices. Each field is in play or not for the whole case, so that cases differ in kind."""

    def __init__(self, leads: Leads, seed: int) -> None:
        self.leads = leads
        self._random = Random(seed)
        # Most fields, once given, stand in some other field's way. So most cases are sparse.
        self._busy = self.pick((0.1, 0.3, 0.6, 1.0))
        self._in_play: dict[str, bool] = {}

    def chance(self, odds: float) -> bool:
        return self._random.random() < odds

    def pick(self, options: Sequence[_Option]) -> _Option:
        return self._random.choice(options)

    def in_play(self, name: str, least: float = 0.0) -> bool:
        """`name` is spelled as formulas read it. One that no formula reads is left to `least`."""
        if name not in self._in_play:
            heat = self.leads.fields.get(name, 0.0)
            self._in_play[name] = self.chance(max(least, 0.8 * heat**4, 0.8 * self._busy * heat**0.5))
        return self._in_play[name]

    def uses(self, name: str, least: float = 0.0) -> bool:
        return self.in_play(name, least) and self.chance(0.8)

    def word(self, words: Sequence[str]) -> str:
        """At times the hottest words crowd out the rest; at times any will do, as `!=` can call for."""
        power = self.pick((0, 1, 3))
        weights = [(0.1 + self.leads.words.get(word, 0.0)) ** power for word in words]
        return self._random.choices(words, weights)[0]

    def amount(self, unit: str, least: float | None = None, most: float | None = None) -> float:
        dimension, scale = UNITS[unit]
        amount: float = self.pick(_SHARES if most == 1 else _EVERYDAY.get(unit, _EVERYDAY[""]))
        if (known := self.leads.numbers.get(dimension)) and self.chance(_FROM_THE_RULES):
            amount = self._hot(known) / scale * self.pick(_AROUND)
        amount = amount if least is None else max(abs(amount) if amount < least else amount, least)
        return round(amount if most is None else min(amount, most), 2)

    def curve(self, unit: str, low: float, high: float, rising: bool = True) -> list[list[float]]:
        least = None if unit == "$/MWh" else 0
        first, last = sorted((self.amount(unit, least), self.amount(unit, least)), reverse=not rising)
        return [[low, first]] if self.chance(0.4) else [[low, first], [high, last]]

    def value(self, name: str, field: Field, span: tuple[float, float] = (0, 100)) -> Any:
        match field.type:
            case "flag":
                return self.chance(0.6)
            case "text":
                return self.word(field.choices or self.leads.choices.get(name) or ("A", "B"))
            case "curve":
                return self.curve(field.unit, *span)
            case "date":
                known = self.leads.numbers.get(DATE)
                day = (
                    self._hot(known) + self.pick((-1, 0, 1))
                    if known and self.chance(0.5)
                    else self.pick(_DATES)
                )
                return date.fromordinal(min(max(int(day), 1), date.max.toordinal())).isoformat()
        return self.amount(field.unit, field.least, field.most)

    def _hot(self, known: dict[float, float]) -> float:
        return self._random.choices(list(known), [heat**2 for heat in known.values()])[0]
