"""A parsed formula: its tree, each part's place in its file, and its canonical spelling."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice
from typing import Any

from rdpa.common.documents.quotes import CURLY
from rdpa.common.errors import RdpaError, SourceLocation

# What YAML puts between the start of a scalar and its text: an anchor, then a quote or a block header.
_OPENING = re.compile(r"(&\S+\s+)?([>|][-+\d]*[^\n]*\n|(?P<quote>[\"']))?")
# One visible character of a scalar, which between quotes may be written as two.
_VISIBLE = {"'": re.compile(r"''|\S"), '"': re.compile(r'\\["\\]|\S'), None: re.compile(r"\S")}

_PRECEDENCE = {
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
    place: SourceLocation
    file_text: str | None = field(default=None, repr=False)
    node_names: frozenset[str] = field(default=frozenset(), repr=False)  # those of its own file

    def place_of(self, offset: int) -> SourceLocation:
        """Finds a character in the file by counting the visible ones before it, since YAML folds spaces."""
        if not (self.file_text and self.place.line and self.place.column):
            return self.place
        lines = self.file_text.split("\n")
        start = sum(len(line) + 1 for line in lines[: self.place.line - 1]) + self.place.column - 1
        opening = _OPENING.match(self.file_text, start)
        start, quote = (opening.end(), opening["quote"]) if opening else (start, None)
        first = self.file_text[start : start + 1]
        is_unwrapped = first in CURLY and not self.text.startswith(first)
        before = len("".join(self.text[:offset].split())) + is_unwrapped
        visible = _VISIBLE[quote].finditer(self.file_text, start)
        if not (found := next(islice(visible, before, None), None)):
            return self.place
        above = self.file_text[: found.start()].split("\n")
        return SourceLocation(self.place.file, len(above), len(above[-1]) + 1)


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
    has_percent_sign: bool = False  # a number that was written as 10%, and whose value is 0.1
    renamed_to: str = ""  # for a name, if the node that it means was renamed: see `compile.name_clashes`

    @property
    def node_name(self) -> str:
        """The node that a name refers to, such as `ers` for `ers.mw`. It is blank for anything but a name."""
        return self.renamed_to or (self.value.partition(".")[0] if self.op == "name" else "")

    @property
    def as_written(self) -> str:
        return " ".join(self.source.text[self.start : self.end].split()) or str(self)

    @property
    def place(self) -> SourceLocation:
        return self.source.place_of(self.start)

    def fault(self, code: str, cause: str, hint: str) -> RdpaError:
        return RdpaError(cause, hint, self.place, code)

    def walk(self) -> Iterator["Expr"]:
        yield self
        for arg in self.args:
            yield from arg.walk()

    def __str__(self) -> str:
        """Writes the formula alike for any two that differ only in spelling, spacing or needless brackets."""
        precedence = _PRECEDENCE.get(self.op, _ATOM)
        match self.op:
            case "if":
                condition, then, otherwise = self.args
                return f"{then._as_operand(2)} if {condition._as_operand(2)} else {otherwise}"
            case "and" | "or":
                return f" {self.op} ".join(arg._as_operand(precedence) for arg in self.args)
            case "not" | "negate":
                return ("not " if self.op == "not" else "-") + self.args[0]._as_operand(precedence)
            case "call":
                return f"{self.value}({', '.join(map(str, self.args))})"
        if self.args:
            is_comparison = precedence == _PRECEDENCE["=="]
            left = self.args[0]._as_operand(precedence + is_comparison)
            return f"{left} {self.op} {self.args[1]._as_operand(precedence + 1)}"
        return _literal_text(self.op, self.value)

    def _as_operand(self, precedence: int) -> str:
        return f"({self})" if _PRECEDENCE.get(self.op, _ATOM) < precedence else str(self)


def _literal_text(op: str, value: Any) -> str:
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
