"""A user's table of resource facts, which adds what the disclosure does not say of a resource."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from rdpa.case.model import Column
from rdpa.case.resources import NEEDS
from rdpa.case.rows import table_of
from rdpa.common.arrays import Flags, Indices, Labels
from rdpa.common.errors import RdpaError, SourceLocation
from rdpa.common.fields import INPUTS_PREFIX, RESOURCE_FIELDS, Field
from rdpa.common.grouping import grouped
from rdpa.common.notes import APPLIES_TO
from rdpa.ercot.case_parts.building import DayReports, RunParts
from rdpa.ercot.case_parts.constraint_names import ConstraintKey
from rdpa.ercot.case_parts.resources import resource_names
from rdpa.ercot.case_parts.services import columns_by_service
from rdpa.ercot.reading.user_tables import PERIOD_FIELDS, Record, UserTable, merge_records
from rdpa.ercot.reports.generators import GENERATORS
from rdpa.tables.kind import header_key
from rdpa.tables.typed.rows import Rows, join_columns, take_rows

_DISCLOSED = {"kind", "status", "offer", *GENERATORS.numbers}
_CAPABILITIES = columns_by_service("qse_as_capability.{}", "qseascapability{}")
_CAPABILITIES["qse_as_capability.drrs"] = "qseascapabilitydrrs"
_FACTS = {
    **{
        name: f"{header_key(name)} {header_key(name.split('.')[-1])}"
        for name in RESOURCE_FIELDS
        if name not in _DISCLOSED
    },
    "contract_constraints": "contractconstraints",
    "node": "node",
    **_CAPABILITIES,
}
_OWN_FIELDS = (
    Field("contract_constraints", "text", "Names, separated by commas or semicolons"),
    Field("node", "text", "The settlement point whose LMP it has"),
    *(Field(name, "number", "A service capability", "MW", least=0) for name in _CAPABILITIES),
)


RESOURCE_FACTS = UserTable(
    id="facts",
    title="a table of resource facts",
    texts={**_FACTS, "name": "name resourcename resource", "start": "start starttime", "end": "end endtime"},
    required={"name": "name"},
    identifying=" ".join(name for name in _FACTS if name != "name"),
    may_differ=("name",),
    fields=RESOURCE_FIELDS | PERIOD_FIELDS | {field.name: field for field in _OWN_FIELDS},
    never_blank=("name",),
    upper_case=("name", "contract_constraints", "node"),
)


def add_to_case(day: DayReports, run: RunParts) -> None:
    names = {record.values["name"] for record in day.files.records[RESOURCE_FACTS.id]}
    run.notes += day.unknown_names_notes(RESOURCE_FACTS, names)
    facts = day.cached(DayFacts).at(run.time)
    for name, texts in run.resources.with_prefix("inputs").items():
        if (both := facts.is_given(INPUTS_PREFIX + name, run.resources) & ~texts.among({""})).any():
            text = (
                f"Your resource facts give the input `{name}`, so its column in the disclosure is not used."
            )
            run.add_note("input-overridden", text + APPLIES_TO, resource_names(run.resources.where(both)))
    facts.apply(run.resources)
    run.fact_places = facts.places
    capabilities = sorted(run.resources.with_prefix("qse_as_capability").items())
    run.case_fields["qse_as_capability"] = {name: np.fmax(mw, 0) for name, mw in capabilities}


@dataclass(frozen=True)
class ResourceFacts:
    """The facts that hold at one time. Each column has a row for each of the day's names."""

    columns: Mapping[str, Column]
    given: dict[str, Flags]
    places: dict[tuple[str, str], SourceLocation]
    nodes: dict[str, str]  # by resource

    @classmethod
    def of(cls, records: Sequence[Record], names: Sequence[str]) -> "ResourceFacts":
        by_name = grouped((record.values["name"], record) for record in records)
        known = {name: merge_records(rows, name) for name, rows in by_name.items()}
        for name, values in known.items():
            _refuse_incomplete_facts(name, values)
        rows = [{key: value for key, (value, _) in known.get(name, {}).items()} for name in names]
        keys = sorted({key for row in rows for key in row})
        return cls(
            table_of(RESOURCE_FACTS.fields, rows).columns,
            {key: np.array([key in row for row in rows]) for key in keys},
            {(name, key): place for name, values in known.items() for key, (_, place) in values.items()},
            {name: row["node"] for name, row in zip(names, rows, strict=True) if "node" in row},
        )

    def is_given(self, key: str, resources: Rows) -> Flags:
        """Flags the resources of a run for which the user gave that fact."""
        codes = resources["name"].codes
        return self.given[key][codes] if key in self.given else np.full(len(codes), False)

    def apply(self, resources: Rows) -> None:
        codes: Indices = resources["name"].codes
        for key, column in self.columns.items():
            if key in resources:
                chosen = np.where(self.given[key][codes], len(codes) + codes, np.arange(len(codes)))
                resources[key] = take_rows(join_columns([resources[key], column]), chosen)
            else:
                resources[key] = take_rows(column, codes)


class DayFacts:
    """A day's resource facts, worked out once for each set of rows that hold at the same time."""

    def __init__(self, day: DayReports) -> None:
        self._records, self._names = day.files.records[RESOURCE_FACTS.id], day.names
        self._found: dict[tuple[int, ...], ResourceFacts] = {}

    def at(self, time: float) -> ResourceFacts:
        rows = tuple(row for row, record in enumerate(self._records) if record.covers(time))
        if rows not in self._found:
            self._found[rows] = ResourceFacts.of([self._records[row] for row in rows], self._names)
        return self._found[rows]


def _refuse_incomplete_facts(name: str, values: Mapping[str, tuple[object, SourceLocation]]) -> None:
    for key, (_, place) in values.items():
        needed = NEEDS.get(key) or NEEDS.get(key.rpartition(".")[0])
        if needed and all(fact not in values or values[fact][0] is False for fact in needed):
            cause = f"The {key} of {name} means nothing without {' or '.join(needed)}."
            raise RdpaError(cause, f"Add {needed[0]}.", place)


def constraints_in(cell: str) -> list[str]:
    return [name for name in map(str.strip, re.split("[,;]", cell)) if name]


def contracted_for(resources: Rows, constraints: Sequence[ConstraintKey]) -> Flags | None:
    """Flags each resource under contract, by constraint. A contract may use any of a constraint's names."""
    if "contract_constraints" not in resources or not constraints:
        return None
    lists: Labels = resources["contract_constraints"]
    named = [set(constraints_in(text)) for text in lists.values]
    table = [[not own.isdisjoint(key.names()) for own in named] for key in constraints]
    return np.array(table)[:, lists.codes]
