"""What an operation declares, and what its computation can see."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Protocol

from rdpa.common.arrays import Labels
from rdpa.common.errors import SourceLocation
from rdpa.rules.formula.operands import need_axes, need_kind, need_unit
from rdpa.rules.formula.types import SCALAR, Axes, Kind, Type, TypedExpr
from rdpa.rules.formula.units import Dimension
from rdpa.rules.node import Node


@dataclass(frozen=True)
class Slot:
    """The kinds, unit and axes that a formula may have under some key. What is left out is not checked."""

    kinds: tuple[Kind, ...] = ()
    unit: Dimension | None = None
    axes: Axes | None = None

    def check(self, formula: TypedExpr) -> None:
        if self.kinds:
            need_kind(formula, *self.kinds)
        need_unit(formula, self.unit)
        if self.axes is not None:
            need_axes(formula, self.axes)


def number_slot(unit: Dimension, axes: Axes = SCALAR) -> Slot:
    return Slot(("number", "missing"), unit, axes)


def flag_slot(axes: Axes | None) -> Slot:
    return Slot(("flag",), None, axes)


class StepValues(Protocol):
    """What one step reads. `rows` marks the rows whose value will be used."""

    node: Node

    def value(self, slot: str, axes: Axes | None = None, rows: Any = True) -> Any:
        """Returns the value of one of the step's formulas, spread over those axes (by default, its own)."""

    def finite(self, slot: str, axes: Axes = SCALAR, rows: Any = True) -> Any:
        """Is like `value`, but refuses a missing or infinite value, and names the input that it lacks."""

    def input(self, name: str) -> Any:
        """Returns a field of the case, by the name that formulas use."""


class StepContext(StepValues, Protocol):
    """One step on one case. `rdpa.evaluate` implements it."""

    def given_texts(self, axes: Axes) -> Labels:
        """Returns what the case gives for this node under `inputs`, as written, or '' for a row with none."""

    def place_of_given(self, axes: Axes, row: int) -> SourceLocation:
        """Returns where the case gives that row's value."""

    def lack(self, rows: Any) -> None:
        """Marks the rows that have no value, so that the case is refused if one of them is used."""

    def remembered(self) -> tuple[Any, Any]:
        """Returns what the run is handed or the case gives for this node, and the rows that have a value."""

    def members(self) -> list[Any]:
        """Returns the values of the steps that join this one."""


@dataclass(frozen=True)
class Operation:
    """Declares one thing that a node can do.

    In a file, a step's key takes one formula if its only slot is `value`, and a mapping of slots if not.
    The evaluator spreads what `compute` returns over the axes of the step's type.
    """

    name: str  # for a step, its key in the file
    slots: Mapping[str, Slot]
    # The result's type, or a function that finds it from the node, its formulas and the steps that join it.
    gives: Type | Callable[[Node, Mapping[str, TypedExpr], Sequence[TypedExpr]], Type]
    compute: Callable[[StepContext], Any] | None  # None only for `solve`, which needs a solver
    section: str = "steps"
    joins: str = ""  # the collecting step that it joins by default
    joins_as_total: bool = False  # the collecting step takes the sum of its rows
    label: str = ""  # what views put before its one formula
    delayed: tuple[str, ...] = ()  # the slots that act only on later runs, and so make no cycle
