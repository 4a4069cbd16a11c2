"""A case in memory: whole columns, so that formulas and readers never loop over resources."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

import numpy as np

from rdpa.common.arrays import Flags, Floats, Indices, Labels
from rdpa.common.curves import Curves
from rdpa.common.errors import SourceLocation
from rdpa.common.fields import CONSTRAINT_FIELDS, DEPLOYMENT_FIELDS, INPUTS_PREFIX, Field, named_field
from rdpa.common.notes import Note, texts
from rdpa.common.sources import has_synthetic_name

Column = Floats | Flags | Labels | Curves
KeyPath = tuple[str | int, ...]


@dataclass(frozen=True, eq=False)
class Table:
    """Rows of one kind. A column that is left out reads as not given, or as its field's default.

    Numbers are NaN where not given; a date is its `toordinal()`, a time its POSIX seconds.
    """

    fields: Mapping[str, Field]
    size: int = 0
    columns: Mapping[str, Column] = field(default_factory=dict)

    def __getitem__(self, name: str) -> Any:
        if name in self.columns:
            return self.columns[name]
        absent = self.field_of(name)
        if absent.type == "text":
            return Labels(np.zeros(self.size, dtype=np.intp), (absent.default,))
        if absent.type == "flag":
            return np.zeros(self.size, dtype=bool)
        if absent.type == "curve":
            return Curves.missing(self.size)
        return np.full(self.size, np.nan)

    def field_of(self, name: str) -> Field:
        return self.fields.get(name) or named_field(name)

    def take(self, rows: Indices) -> "Table":
        """Returns those rows, in that order."""
        columns = {name: column.take(rows) for name, column in self.columns.items()}
        return Table(self.fields, len(rows), columns)

    def named(self, prefix: str) -> dict[str, Any]:
        """Returns the columns whose names begin with `prefix`, keyed by the rest of the name."""
        names = (name for name in self.columns if name.startswith(prefix))
        return {name.removeprefix(prefix): self.columns[name] for name in names}


@dataclass(frozen=True, eq=False)
class OfferBlocks:
    """Service offers. A block's MW are shared by the services that it prices; the others are NaN."""

    resource: Indices = field(default_factory=lambda: np.zeros(0, dtype=np.intp))
    mw: Floats = field(default_factory=lambda: np.zeros(0))
    prices: Mapping[str, Floats] = field(default_factory=dict)


@dataclass(frozen=True, eq=False, repr=False)
class Case:
    """The inputs of one SCED run. Get one from `rdpa.load_case`."""

    time: datetime
    gtbd_mw: float
    resources: Table
    eea_level: int = 0
    deployments: Table = field(default_factory=lambda: Table(DEPLOYMENT_FIELDS))
    constraints: Table = field(default_factory=lambda: Table(CONSTRAINT_FIELDS))
    # Both have a row for each constraint and a column for each resource. None means all zero or all false.
    shift_factors: Floats | None = None
    contracted_for: Flags | None = None
    # For each resource, the part of lambda minus its LMP that no constraint explains. None means all zero.
    fixed_congestion: Floats | None = None
    # Keyed by service, with `rrs_pfr` spelled `rrs`. A demand curve has one row.
    demand_curves: Mapping[str, Curves] = field(default_factory=dict)
    as_capability: Mapping[str, Floats] = field(default_factory=dict)
    qse_as_capability: Mapping[str, Floats] = field(default_factory=dict)
    as_offers: OfferBlocks = field(default_factory=OfferBlocks)
    # The `reserves.*` and `fuel.*` fields that were given.
    facts: Mapping[str, float] = field(default_factory=dict)
    hold_unknown_statuses: bool = False
    is_eea_given: bool = True
    # The next five are set only for a case that was read from ERCOT's reports.
    published_kinds: frozenset[str] = frozenset()  # kinds whose MW ERCOT published, even if 0
    listed_kinds: frozenset[str] | None = None  # kinds that the user's tables list on any day
    dropped_deployments: Table = field(default_factory=lambda: Table(DEPLOYMENT_FIELDS))  # recalled long ago
    input_columns: frozenset[str] | None = None  # the inputs that some table has a column for
    unreported: frozenset[str] = frozenset()  # resource fields, or "constraints", that no report has
    _notes: tuple[Note, ...] = ()
    source: str = "case"
    given: tuple[str, ...] = ()  # the names of its files, and the options that changed it
    is_headed_synthetic: bool = False
    locators: tuple[Callable[[KeyPath], SourceLocation | None], ...] = ()  # the first to know a key wins
    inputs: Mapping[str, str] = field(default_factory=dict)  # as text; a row's inputs are in its table

    def place(self, *path: str | int) -> SourceLocation:
        """Locates a key such as ("resources", 3, "status"), or else the nearest key above it."""
        for depth in range(len(path), 0, -1):
            for locate in self.locators:
                if place := locate(path[:depth]):
                    return place
        return SourceLocation(self.source)

    @property
    def notes(self) -> tuple[str, ...]:
        """What was assumed in reading the case."""
        return texts(self._notes)

    @property
    def is_from_reports(self) -> bool:
        return self.listed_kinds is not None

    @property
    def is_synthetic(self) -> bool:
        return self.is_headed_synthetic or has_synthetic_name(self.resources["name"].values)

    @property
    def input_names(self) -> list[str]:
        """The names of the inputs that are given, on the case or on any row."""
        return list(
            {**self.inputs, **self.resources.named(INPUTS_PREFIX), **self.deployments.named(INPUTS_PREFIX)}
        )

    def __repr__(self) -> str:
        return f"<Case {self.time.isoformat()}, {self.resources.size} resources>"
