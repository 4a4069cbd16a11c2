"""A case's fields, as formulas read them."""

from functools import cached_property
from typing import Any

import numpy as np

from rdpa.case.model import Case, KeyPath
from rdpa.common.arrays import Labels
from rdpa.common.curves import Curves
from rdpa.common.errors import RdpaError, SourceLocation
from rdpa.common.fields import AS_MW_PREFIX, CASE_FIELDS, INPUTS_PREFIX
from rdpa.common.times import central
from rdpa.evaluate.steps.memory import Memory, Remembered
from rdpa.rules.formula.names import FIELD_NAMES, INPUTS
from rdpa.rules.formula.types import CONSTRAINT, DEPLOYMENT, RESOURCE, SERVICE, Axes

ROW_TABLES = {RESOURCE: "resources", DEPLOYMENT: "deployments"}  # where a row can have its own inputs
WHOLE_CASE = "the whole case"
# A field's name, or WHOLE_CASE; axes, for their shape; or a declared input's name and axes, for its texts;
# or a `previous` or latch, for what the run is handed.
InputKey = str | Axes | tuple[str, Axes] | Remembered
_SECONDS_A_MINUTE = 60


class Inputs(dict[InputKey, Any]):
    """A cache of the case's fields, each of which is worked out when it is first read."""

    def __init__(self, case: Case, services: tuple[str, ...], memory: Memory | None = None) -> None:
        self.case, self.memory = case, memory
        self.services = services
        self[WHOLE_CASE] = case

    def __missing__(self, key: InputKey) -> Any:
        if isinstance(key, str):
            value, scale = self._value(key), INPUTS[key].scale
            self[key] = value if scale == 1 else value * scale
        elif isinstance(key, Remembered):
            self[key] = key.rows_in(
                self.memory or {}, self.row_names(key.axes), self.shapes.get(key.axes, ())
            )
        else:
            self[key] = self._given_texts(*key) if isinstance(key, tuple) else self.shapes[key]
        return self[key]

    @cached_property
    def shapes(self) -> dict[Axes, tuple[int, ...]]:
        resources, constraints = self.case.resources.size, self.case.constraints.size
        return {
            RESOURCE: (resources,),
            DEPLOYMENT: (self.case.deployments.size,),
            SERVICE: (len(self.services), 1),
            CONSTRAINT: (constraints, 1),
            RESOURCE | SERVICE: (len(self.services), resources),
            RESOURCE | CONSTRAINT: (constraints, resources),
        }

    def row_names(self, axes: Axes) -> list[str]:
        """Names the resources, services or constraints. A single value has no rows."""
        if axes in (RESOURCE, CONSTRAINT):
            names: Labels = (self.case.resources if axes == RESOURCE else self.case.constraints)["name"]
            return names.tolist()
        return list(self.services) if axes == SERVICE else []

    def row_name(self, axes: Axes, row: int) -> str:
        """Returns what messages call a row. For a table of two axes, `row` is the resource."""
        if "resource" in axes:
            return str(self.case.resources["name"][row])
        if axes == DEPLOYMENT:
            return f"deployment {row + 1} ({self.case.deployments['kind'][row]})"
        return self.services[row] if axes == SERVICE else str(self.case.constraints["name"][row])

    def path(self, axes: Axes, row: int, name: str = "") -> KeyPath:
        """Returns the keys that lead to that row's input in the case file."""
        keys = FIELD_NAMES.get(name, name).split(".")
        if "resource" in axes:
            return ("resources", row, *keys)
        if axes == SERVICE:
            return "demand_curves", self.services[row]
        return (f"{next(iter(axes))}s", row, *keys[1:]) if axes else tuple(keys)

    def _given_texts(self, name: str, axes: Axes) -> Labels:
        """Returns the case's texts for a declared input. A case-wide value fills any row with none."""
        for other, key in ROW_TABLES.items():
            if other == axes or INPUTS_PREFIX + name not in getattr(self.case, key).columns:
                continue
            if rows := np.flatnonzero(~self.own_texts(name, other).among(("",))).tolist():
                wanted = f"each {next(iter(axes))}" if axes else "the whole case"
                owner = self.row_name(other, rows[0])
                cause = f"The input `{name}` is for {wanted}, but {owner} has its own."
                hint = "Move it there, or change the `of` of its declaration."
                raise RdpaError(cause, hint, self.case.place(key, rows[0], "inputs", name))
        for_all = self.case.inputs.get(name, "")
        if not axes:
            return Labels.of([for_all])
        own = self.own_texts(name, axes)
        return Labels(own.codes, tuple(text or for_all for text in own.values))

    def own_texts(self, name: str, axes: Axes) -> Labels:
        texts: Labels = getattr(self.case, ROW_TABLES[axes])[INPUTS_PREFIX + name]
        return texts

    def place_of_given(self, name: str, axes: Axes, row: int) -> SourceLocation:
        owner = self.path(axes, row)[:2] if axes and self.own_texts(name, axes)[row] else ()
        return self.case.place(*owner, "inputs", name)

    def _value(self, name: str) -> Any:
        case = self.case
        if name in CASE_FIELDS:
            return case.facts.get(name, np.nan) if "." in name else getattr(case, name)
        match name.split(".", 1):
            case ["operating_day"]:
                return float(central(case.time).toordinal())
            case ["hour_ending"]:
                return central(case.time).hour + 1.0
            case ["deployment", "since_start" | "since_recall" as since]:
                then = case.deployments[since.removeprefix("since_")]
                return (case.time.timestamp() - then) / _SECONDS_A_MINUTE
            case ["deployment", field]:
                return case.deployments[field]
            case ["constraint", field]:
                return _as_column_vector(case.constraints[field])
            case ["service", "name"]:
                return _as_column_vector(Labels.of(self.services))
            case ["service", "demand_curve"]:
                absent = Curves.missing(1)
                return Curves.concat([case.demand_curves.get(service, absent) for service in self.services])
            case ["service", "highest_offer"]:
                blocks, table = case.as_offers, np.full(self.shapes[RESOURCE | SERVICE], np.nan)
                for row, service in enumerate(self.services):
                    np.fmax.at(table[row], blocks.resource, blocks.prices.get(service, np.nan))
                return table
            case ["service", "mw"]:
                table = np.full(self.shapes[RESOURCE | SERVICE], np.nan)
                for row, service in enumerate(self.services):
                    table[row] = case.resources.columns.get(AS_MW_PREFIX + service, np.nan)
                return table
            case ["shift_factor"]:
                return self._or_zeros(case.shift_factors, float)
            case ["contracted_for"]:
                return self._or_zeros(case.contracted_for, bool)
            case ["as_capability" | "qse_as_capability"]:
                given, table = getattr(case, name), np.zeros(self.shapes[RESOURCE | SERVICE])
                for row, service in enumerate(self.services):
                    table[row] = given.get(service, 0.0)
                return np.where(np.isnan(table), 0.0, table)
        return case.resources[FIELD_NAMES.get(name, name)]

    def _or_zeros(self, given: Any, kind: type) -> Any:
        return np.zeros(self.shapes[RESOURCE | CONSTRAINT], dtype=kind) if given is None else given


def _as_column_vector(column: Any) -> Any:
    return Labels(column.codes[:, None], column.values) if isinstance(column, Labels) else column[:, None]
