"""A parsed formula, where each part of it stands in its file, and its one spelling."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from rdpa.common.errors import Place, RdpaError

# What YAML puts between the start of a scalar and its text: an anchor, then a quote or a block header.
_OPENING = re.compile(r"(&\S+\s+)?([>|][-+\d]*[^\n]*\n|(?P<quote>[\"']))?")

_BINDING = {
    "if": 1,
    "or": 2,
    "and": 3,
    "not": 4,
    **dict.fromkeys(("<", "<=", ">", ">=", "==", "!=", "in", "not in"), 5),
    **dict.fromkeys(("+", "-"), 6),
    **dict.fromkeys(("*", "/"), 7),
    "negate": 8,
}
_ATOM = 9


@dataclass(frozen=True)
class Source:
    """A formula's text, and the YAML scalar that holds it."""

    text: str
    place: Place
    file_text: str | None = field(default=None, repr=False)

    def place_of(self, offset: int) -> Place:
        """YAML folds white space, so a character is found by counting the others before it."""
        if not (self.file_text and self.place.line and self.place.column):
            return self.place
        lines = self.file_text.split("\n")
        start = sum(len(line) + 1 for line in lines[: self.place.line - 1]) + self.place.column - 1
        opening = _OPENING.match(self.file_text, start)
        before = len("".join(self.text[:offset].split()))
        for count, found in enumerate(
            re.compile(r"\S").finditer(self.file_text, opening.end() if opening else start)
        ):
            if count == before:
                at = found.start()
                line = self.file_text.count("\n", 0, at) + 1
                return Place(self.place.file, line, at - self.file_text.rfind("\n", 0, at))
        return self.place


@dataclass(frozen=True, eq=False)
class Expr:
    """One part of a formula.

    `op` is an operator, or: `number` (value: amount and unit), `text`, `flag`, `date`, `list` (of texts),
    `points` (a curve's points and unit), `name` (dotted), `call` (value: the function), or
    `if` (condition, then, else; value: "cases" where it was written as a list of cases).
    """

    op: str
    args: tuple["Expr", ...]
    value: Any
    source: Source = field(repr=False)
    start: int = 0
    end: int = 0

    @property
    def place(self) -> Place:
        return self.source.place_of(self.start)

    def fault(self, code: str, cause: str, hint: str) -> RdpaError:
        return RdpaError(cause, hint, self.place, code)

    def walk(self) -> Iterator["Expr"]:
        yield self
        for arg in self.args:
            yield from arg.walk()

    def __str__(self) -> str:
        """The same for any two formulas that differ only in spacing, quotes or needless brackets."""
        binding = _BINDING.get(self.op, _ATOM)
        match self.op:
            case "if":
                condition, then, otherwise = self.args
                return f"{then._within(2)} if {condition._within(2)} else {otherwise}"
            case "and" | "or":
                return f" {self.op} ".join(arg._within(binding) for arg in self.args)
            case "not" | "negate":
                return ("not " if self.op == "not" else "-") + self.args[0]._within(binding)
            case "call":
                return f"{self.value}({', '.join(map(str, self.args))})"
        if self.args:
            left, right = self.args
            is_comparison = binding == _BINDING["=="]
            return f"{left._within(binding + is_comparison)} {self.op} {right._within(binding + 1)}"
        return _literal(self.op, self.value)

    def _within(self, binding: int) -> str:
        return f"({self})" if _BINDING.get(self.op, _ATOM) < binding else str(self)


def _literal(op: str, value: Any) -> str:
    match op:
        case "number":
            return f"{value[0]:.15g} {value[1]}".strip()
        case "points":
            return f"[{', '.join(f'[{mw:.15g}, {price:.15g}]' for mw, price in value[0])}] {value[1]}".strip()
        case "flag":
            return "true" if value else "false"
        case "list":
            return repr(sorted(value))
        case "text":
            return repr(value)
    return str(value)
