"""What a report's case builder is given: the day's reports to read from, and one run's parts to add to."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeVar, cast

from rdpa.case.model import Case, KeyPath, Table
from rdpa.case.rows import table_of
from rdpa.common.arrays import Floats
from rdpa.common.errors import RdpaError, SourceLocation
from rdpa.common.fields import DEPLOYMENT_FIELDS, INPUTS_PREFIX, RESOURCE_FIELDS
from rdpa.common.notes import Note
from rdpa.common.times import from_seconds
from rdpa.ercot.case_parts.resources import RESOURCE_GROUPS
from rdpa.ercot.reading.day_files import DayFiles
from rdpa.ercot.reading.repeats import without_repeats
from rdpa.ercot.reading.report import Report
from rdpa.ercot.reading.user_tables import Record
from rdpa.tables.kind import TableKind
from rdpa.tables.typed.rows import Rows, stack_rows

T = TypeVar("T")


class DayReports:
    """One day's reports in memory, each read when it is first needed.

    `resources` has the rows of all the reports that list resources, and `names` their distinct names.
    """

    def __init__(self, files: DayFiles, resource_reports: Sequence[Report], only_time: float | None) -> None:
        """Reads the resources. With `only_time`, a report may leave out other runs to save memory."""
        self.files, self.only_time = files, only_time
        parts = [rows for report in resource_reports if (rows := files.read(report)) is not None]
        self.resources = stack_rows(parts)
        if len(parts) > 1:
            self.resources = without_repeats(self.resources, ("name",))
        self.names: tuple[str, ...] = self.resources["name"].values
        self.resource_counts = {
            group: self.count_by_run(self.resources["time"][self.resources["kind"].among(kinds)])
            for group, kinds in RESOURCE_GROUPS.items()
        }
        self._cache: dict[object, Any] = {}

    def rows(self, report: Report) -> Rows | None:
        return self._build_once(report, lambda: self.files.read(report))

    def rows_at(self, report: Report, time: float) -> Rows | None:
        rows = self.rows(report)
        return None if rows is None else rows.at(time)

    def cached(self, build: Callable[["DayReports"], T]) -> T:
        """Returns `build(self)`, which is worked out for the first run and cached for the others."""
        return self._build_once(build, lambda: build(self))

    def lists_any(self, group: str) -> bool:
        """Tells whether some run of the day lists a resource of that one of the `RESOURCE_GROUPS`."""
        return any(self.resource_counts[group])

    def count_by_run(self, times: Floats) -> list[int]:
        """Counts how many of these sorted times belong to each run."""
        runs = self.files.times
        return list((times.searchsorted(runs, "right") - times.searchsorted(runs)).tolist())

    def unknown_names_notes(self, table: TableKind, names: set[str]) -> Iterator[Note]:
        if names and (unknown := tuple(sorted(names.difference(self.names)))):
            template = f"Some names in {table.title} are not in the disclosure: {{rows}}."
            yield Note("unknown-resources", template, rows=unknown)

    def _build_once(self, key: object, build: Callable[[], T]) -> T:
        # A refusal is kept too, or each run would read the whole report again.
        if key not in self._cache:
            try:
                self._cache[key] = build()
            except RdpaError as error:
                self._cache[key] = error
        if isinstance(self._cache[key], RdpaError):
            raise self._cache[key].with_traceback(None)
        return cast(T, self._cache[key])


@dataclass(frozen=True)
class Published:
    """ERCOT's own figures for a run, each None or left out where the files do not give it."""

    system_lambda: float | None = None
    adder: float | None = None
    reserve_adder: float | None = None
    mcpc: Mapping[str, float] = field(default_factory=dict)
    service_adders: Mapping[str, float] = field(default_factory=dict)
    ruc_mw: float | None = None
    rmr_mw: float | None = None


@dataclass(eq=False)
class RunParts:
    """One run's case, while the reports fill it in."""

    time: float
    resources: Rows
    added_shed_mw: float  # firm Load shed that the caller will add to the case
    published: Published = field(default_factory=Published)
    deployments: list[Record] = field(default_factory=list)
    case_facts: dict[str, float] = field(default_factory=dict)  # `fuel.*` and `reserves.*`, by name
    inputs: Mapping[str, tuple[str, SourceLocation]] = field(default_factory=dict)  # for the whole case
    case_fields: dict[str, Any] = field(default_factory=dict)  # any other keyword arguments of `Case`
    # By resource and field.
    fact_places: Mapping[tuple[str, str], SourceLocation] = field(default_factory=dict)
    notes: list[Note] = field(default_factory=list)
    incomplete_reasons: list[str] = field(default_factory=list)  # each in a few words

    def add_note(self, code: str, template: str, rows: tuple[str, ...] = ()) -> None:
        self.notes.append(Note(code, template, rows=rows))

    def mark_incomplete(self, reason: str, note: Note) -> None:
        self.notes.append(note)
        self.incomplete_reasons.append(reason)

    def to_case(self) -> Case:
        resources = self.resources
        columns = {
            name: column
            for name, column in resources.columns.items()
            if name in RESOURCE_FIELDS or name.startswith(INPUTS_PREFIX)
        }
        return Case(
            time=from_seconds(self.time),
            resources=Table(RESOURCE_FIELDS, len(resources), columns),
            deployments=table_of(DEPLOYMENT_FIELDS, [record.values for record in self.deployments]),
            facts=self.case_facts,
            hold_unknown_statuses=True,
            _notes=tuple(dict.fromkeys(self.notes)),
            source=resources.place(int(resources["kind"].among({"generator"}).argmax())).file,
            locators=(self._locate,),
            inputs={name: text for name, (text, _) in self.inputs.items()},
            **self.case_fields,
        )

    def _locate(self, path: KeyPath) -> SourceLocation | None:
        """Finds the file and line of a part of the case. It is called only when a refusal needs one."""
        match path:
            case ("inputs", str(name)) if name in self.inputs:
                return self.inputs[name][1]
            case ("deployments", int(row)) if row < len(self.deployments):
                return self.deployments[row].place
            case ("resources", int(row)) if row < len(self.resources):
                return self.resources.place(row)
            case ("resources", int(row), *keys) if row < len(self.resources):
                return self.fact_places.get((self.resources["name"][row], ".".join(map(str, keys))))
        return None
