"""Reads the one run that a user picks from ERCOT's reports, on either basis."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import partial
from typing import Any

import numpy as np

from rdpa.case.edit import RunChanges, deployment_row, input_texts, with_changes, with_inputs
from rdpa.case.examples import PREFIX, report_example
from rdpa.case.model import Case, Table
from rdpa.case.published_case import PublishedCase
from rdpa.common.basis import MODEL
from rdpa.common.errors import SourceLocation
from rdpa.common.fields import RESOURCE_FIELDS
from rdpa.common.notes import Note
from rdpa.common.sources import source_names
from rdpa.common.times import day_of, from_seconds
from rdpa.ercot.catalog import Catalog
from rdpa.ercot.examples import credits_of, with_example_files
from rdpa.ercot.find_run import find_run
from rdpa.ercot.published.runs import read_published
from rdpa.ercot.reading.day_files import DayFiles
from rdpa.ercot.reading.user_tables import Record
from rdpa.ercot.reports.adders import DEPLOYED_KINDS
from rdpa.ercot.reports.deployments import DEPLOYMENTS
from rdpa.ercot.runs import gtbd_from_base_points, run_at
from rdpa.rules.spec import Spec
from rdpa.tables.sources import Sources

_TAKEN_AS_FACT = Note(
    "taken-as-fact",
    "On this basis --deploy and --eea say what happened, as a table of yours would, so ERCOT's figures are "
    "taken to allow for them. To price what did not happen, give the offers and use --basis model.",
)


def read_case(
    sources: Sequence[Sources],
    at: date | str | None,
    specs: Iterable[Spec],
    basis: str | None,
    one_bus: bool,
    changes: RunChanges,
) -> Case:
    """Reads the run at that time, or in that minute. With no time, the sources must hold just one run.

    The inputs that `specs` declare are read from their columns. With no `basis`, files with no offers get
    the published one.
    """
    catalog, time = find_run(with_example_files(sources), at, specs, basis)
    notes = notes_on_files(catalog, time)
    names = [
        report_example(source) or name for source, name in zip(sources, source_names(sources), strict=True)
    ]
    files = catalog.day(day_of(time))
    if catalog.basis != MODEL:
        files = _with_rows_for(changes, files)
        reader = _PublishedReader(catalog, files, time, one_bus, notes, tuple(names), basis is None)
        return reader.read(changes)
    case = run_at(files, time, changes.deployments, one_bus).case
    return with_changes(replace(case, _notes=(*case._notes, *notes), given=tuple(names)), changes)


def notes_on_files(catalog: Catalog, time: float) -> tuple[Note, ...]:
    unused = catalog.unused_notes(np.array([time]))
    # Rows of an example that are for other times are no mistake of the user's.
    unused = [note for note in unused if not (note.place and note.place.file.startswith(PREFIX))]
    return (*credits_of(catalog), *catalog.file_notes, *unused)


def _with_rows_for(changes: RunChanges, files: DayFiles) -> DayFiles:
    """Adds the deployments and the EEA level to the user's table, as rows that hold all day."""
    records = list(files.records[DEPLOYMENTS.id])
    added = [
        Record(deployment_row(kind, mw), SourceLocation(f"--deploy {kind}={mw}"))
        for kind, mw in changes.deployments
    ]
    listed = {record.values["kind"] for record in added}
    if changes.eea_level is not None:
        records = [replace(record, values={**record.values, "eea_level": 0}) for record in records]
        added.append(Record({"eea_level": changes.eea_level}, SourceLocation("--eea")))
        listed.add("eea_level")
    all_records = {**files.records, DEPLOYMENTS.id: (*records, *added)}
    return replace(files, records=all_records, listed_kinds=files.listed_kinds | listed)


@dataclass(frozen=True)
class _PublishedReader:
    catalog: Catalog
    files: DayFiles
    time: float
    one_bus: bool
    notes: tuple[Note, ...]
    names: tuple[str, ...]
    has_no_offers: bool

    def read(self, changes: RunChanges) -> PublishedCase:
        reading = read_published(self.files, self.catalog.declared, input_texts(changes.inputs))
        run = int(reading.runs.times.searchsorted(self.time))
        if run in reading.failures:
            raise reading.failures[run]
        runs, load_mw = reading.runs.take(np.array([run])), float(reading.load_mw[run])
        notes = [note for note, flagged in reading.notes if flagged[run]]
        notes += [_TAKEN_AS_FACT] if changes.deployments or changes.eea_level is not None else []
        return PublishedCase(
            time=from_seconds(self.time),
            gtbd_mw=float(runs.case_field("gtbd_mw")[0]),
            resources=Table(RESOURCE_FIELDS),
            eea_level=int(runs.fields["eea_level"][0]),
            deployments=runs.deployments,
            published_kinds=frozenset(DEPLOYED_KINDS),
            listed_kinds=runs.listed_kinds,
            _notes=(*self.notes, *notes),
            source=self.names[0],
            given=self.names,
            is_headed_synthetic=self.catalog.is_named_synthetic,
            runs=runs,
            load_mw=self._load_from_offers() if math.isnan(load_mw) else load_mw,
            has_no_offers=self.has_no_offers,
            offers=partial(self._offers, changes) if self.time in self.files.times else None,
            with_inputs=partial(self._read_with_inputs, changes),
        )

    def _load_from_offers(self) -> float | None:
        return gtbd_from_base_points(self.files, [self.time]).get(self.time)

    def _read_with_inputs(self, changes: RunChanges, inputs: Mapping[str, Any]) -> PublishedCase:
        return self.read(replace(changes, inputs={**changes.inputs, **inputs}))

    def _offers(self, changes: RunChanges) -> Case:
        case = run_at(self.files, self.time, (), self.one_bus).case
        return with_inputs(case, changes.inputs, changes.inputs_called)
