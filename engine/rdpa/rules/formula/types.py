"""The types of formulas, and the tree of a formula that has been checked."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from rdpa.rules.formula.tree import Expr
from rdpa.rules.formula.units import DATE, PLAIN, Dimension

Kind = Literal["number", "flag", "text", "list", "curve", "run", "deployments", "offers", "limits", "missing"]
NUMERIC: tuple[Kind, ...] = ("number", "curve", "missing")
Axes = frozenset[str]
Scale = Literal["", "in percent", "percent sign", "share"]  # unknown; 10; 10%; 10 that was divided by 100

SCALAR: Axes = frozenset()
RESOURCE: Axes = frozenset({"resource"})
DEPLOYMENT: Axes = frozenset({"deployment"})
SERVICE: Axes = frozenset({"service"})
CONSTRAINT: Axes = frozenset({"constraint"})
# These two are only in `settlement`, as is the axis of a total's `by`.
POINT: Axes = frozenset({"settlement point"})
POSITION: Axes = frozenset({"position"})
TABLES = (RESOURCE | SERVICE, RESOURCE | CONSTRAINT, POSITION | SERVICE)

KIND_NAMES: dict[Kind, str] = {
    "number": "a number",
    "flag": "a condition",
    "text": "text",
    "list": "a list of texts",
    "curve": "a curve",
    "run": "a solved SCED",
    "deployments": "a category of deployments",
    "offers": "offered curves",
    "limits": "limits on awards",
    "missing": "a missing value",
}


@dataclass(frozen=True)
class Type:
    kind: Kind
    unit: Dimension | None = None  # None fits any unit, as 0 and `unlimited` do
    axes: Axes = SCALAR  # it has one value for each of these
    choices: frozenset[str] | None = None  # what a text can be, or what a list holds
    scale: Scale = ""  # how a number holds a tenth

    def __str__(self) -> str:
        what = KIND_NAMES[self.kind]
        if self.unit == DATE:
            what = "a date"
        elif self.unit is not None:
            what += " with no unit" if self.unit == PLAIN else f" in {self.unit}"
        return what + (f" for each {' and '.join(sorted(self.axes))}" if self.axes else "")


@dataclass(frozen=True, eq=False)
class TypedExpr:
    """A checked formula. Literals have become `constant`, and names `input`, `node` or `part` (of a node)."""

    op: str
    args: tuple["TypedExpr", ...]
    value: Any
    type: Type
    expr: Expr = field(repr=False)

    def walk(self) -> Iterator["TypedExpr"]:
        yield self
        for arg in self.args:
            yield from arg.walk()


Args = Sequence[TypedExpr]
