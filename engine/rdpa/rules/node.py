"""A node: one named part of the rule, with its paragraph."""

import json
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime
from functools import cached_property
from typing import Any

from rdpa.common.errors import RdpaError, SourceLocation
from rdpa.rules.formula.tree import Expr, Source
from rdpa.rules.formula.types import Type, TypedExpr
from rdpa.rules.formula.units import UNITS, Dimension

SECTIONS = (
    *("parameters", "readings", "inputs", "definitions", "services", "categories"),
    *("memory", "steps", "outputs", "settlement"),
)
BROKEN = "broken"
DatedValues = tuple[tuple[datetime | None, Expr], ...]  # a parameter's values, each with its start time

# Settings that are for the reader, and change no result.
_PROSE = frozenset({"title", "text", "hint", "if_true", "if_false"})


@dataclass(frozen=True, eq=False)
class Node:
    name: str
    section: str
    operation: str  # a key of OPERATIONS, or BROKEN if the node has a fault
    revision: str
    place: SourceLocation
    formulas: Mapping[str, Expr] = field(default_factory=dict)
    settings: Mapping[str, Any] = field(default_factory=dict)
    dated: DatedValues = ()
    cite: str = ""
    says: str = ""
    mark: str = "filing"
    only_with: str = ""
    former_name: str = ""  # set if a built-in node gave up its name to a draft's: see `compile.name_clashes`
    former_amount: str = ""  # the `amount` of the node that it replaces, if it gives none itself

    @cached_property
    def meaning(self) -> str:
        """A text that is equal for two nodes that compute the same, however they are worded or laid out."""
        formulas = {slot: str(expr) for slot, expr in self.formulas.items()}
        settings = {key: value for key, value in self.settings.items() if key not in _PROSE}
        dated = [(start and start.isoformat(), str(expr)) for start, expr in self.dated]
        return json.dumps([self.operation, formulas, settings, dated], sort_keys=True)

    @cached_property
    def names_read(self) -> frozenset[str]:
        """The names of the nodes and fields that its formulas read."""
        parts = (part for formula in self.formulas.values() for part in formula.walk())
        return frozenset(part.node_name for part in parts if part.op == "name")

    @property
    def written_name(self) -> str:
        """The name by which a case knows it, if it is an input, a kind of deployment, a service or a term."""
        return self.former_name or self.name

    @property
    def unit(self) -> Dimension | None:
        return UNITS[self.settings["unit"]][0] if "unit" in self.settings else None

    def as_formula(self, type_: Type) -> TypedExpr:
        """Returns a formula that only reads this node, so that a fault in its type points at the node."""
        return TypedExpr(
            "node", (), self.name, type_, Expr("name", (), self.name, Source(self.name, self.place))
        )

    def blame(self, fault: RdpaError) -> RdpaError:
        """Marks a fault as this node's, and as concerning the nodes that this one names."""
        named = (self.settings[key] for key in ("joins", "like", "counts_toward") if key in self.settings)
        return fault._about(self.name, *named, *sorted(self.names_read))

    def fault(self, code: str, cause: str, hint: str) -> RdpaError:
        return self.blame(RdpaError(cause, hint, self.place, code))


_ROMAN = {"i": 1, "v": 5, "x": 10}
_ROMAN_LEVEL = 2  # (1)(a)(i)


def _rank(level: int, label: str) -> tuple[int, str]:
    if label.isdigit():
        return int(label), ""
    if level == _ROMAN_LEVEL and set(label) <= set(_ROMAN):
        digits = [_ROMAN[letter] for letter in label]
        return sum(-d if d < after else d for d, after in zip(digits, [*digits[1:], 0], strict=True)), ""
    return len(label), label


def paragraph_order(cite: str) -> tuple[tuple[int, ...], tuple[tuple[int, str], ...]]:
    """Sorts citations such as 6.5.7.3.1(2)(c)(ii) as the Protocols do; other sources come first."""
    section = re.match(r"\d{1,9}(\.\d{1,9})*", cite)
    numbers = tuple(map(int, section[0].split("."))) if section else ()
    labels = re.findall(r"\(([0-9]{1,9}|[A-Za-z]+)\)", cite)
    return numbers, tuple(_rank(level, label) for level, label in enumerate(labels))
