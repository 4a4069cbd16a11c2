"""Loads a case from a file, a mapping or a shipped example, and refuses what is wrong or ambiguous."""

import gc
import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from rdpa.case import examples
from rdpa.case.entry import WHOLE_CASE, Entry, describe
from rdpa.case.layout import CASE, ROWS
from rdpa.case.model import Case, KeyPath
from rdpa.case.network import RowFinder, read_by_name, read_contracted_for, read_factor_table, read_place
from rdpa.case.resources import read_resource, resource_notes
from rdpa.case.rows import Row, entries_of, quoted_keys, read_eea_level, read_fields, read_inputs, table_of
from rdpa.case.services import (
    entries_by_service,
    offer_blocks,
    read_blocks,
    read_demand_curve,
    service_columns,
)
from rdpa.common import limits
from rdpa.common.arrays import Floats
from rdpa.common.documents.document import Document, parse_document, read_document
from rdpa.common.documents.schema import check_format
from rdpa.common.errors import RdpaError, SourceLocation
from rdpa.common.fields import (
    CASE_FIELDS,
    CONSTRAINT_FIELDS,
    DEPLOYMENT_FIELDS,
    INPUTS_PREFIX,
    RESOURCE_FIELDS,
)
from rdpa.common.grouping import grouped
from rdpa.common.notes import Note, note_of
from rdpa.common.sources import is_headed_synthetic, source_names
from rdpa.common.text import fold

_ORDC_INPUTS = ("rtolcap", "rtoffcap", "mu", "sigma")


@contextmanager
def _gc_paused() -> Iterator[None]:
    """Pauses garbage collection, which would take a third of the time. Reading makes no cycles."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


@_gc_paused()
def load_written_case(source: str | os.PathLike[str] | Mapping[str, Any]) -> Case:
    """Reads a case from a YAML or JSON file, from a mapping of the same shape, or from `example:NAME`."""
    if isinstance(source, Mapping):
        return case_of(Document.of(source, "case"))
    if isinstance(source, str) and source.strip().lower().startswith(examples.PREFIX):
        return case_of(parse_document(examples.example_text(source), source.strip()))
    if not isinstance(source, str | os.PathLike):
        raise RdpaError(f"A case cannot be read from {describe(source)}.", "Give a file's path or a mapping.")
    return case_of(read_document(source))


def case_of(document: Document) -> Case:
    if not isinstance(document.data, Mapping):
        cause = f"This is not a case: it is {describe(document.data)}."
        raise RdpaError(cause, "`rdpa example` lists cases to start from.", document.place(), "bad-value")
    check_format(document)
    return _CaseReader(document).read()


class _CaseReader:
    def __init__(self, document: Document) -> None:
        self.source, self.cuts, self.text = document.file, document.cuts, document.text
        self.places: dict[KeyPath, SourceLocation] = {}
        root = Entry(document.data, document, (), "", WHOLE_CASE)
        self.top = self._record_places((), entries_of(root, CASE))

    def read(self) -> Case:
        values = read_fields(self.top, CASE_FIELDS)
        time = self.top["time"].time()
        self._check_reserves()
        is_from_ercot = values.get("hold_unknown_statuses", False)
        resources, resource_keys = self._resources(is_from_ercot)
        deployment_keys = [keys for _, keys in self._rows("deployments", "kind", limits.DEPLOYMENTS)]
        deployments = [_deployment(keys) for keys in deployment_keys]
        constraint_keys = [keys for _, keys in self._rows("constraints", "name", limits.CONSTRAINTS)]
        constraints = [read_fields(keys, CONSTRAINT_FIELDS) for keys in constraint_keys]
        curves = entries_by_service(self.top.get("demand_curves"), "{rrs: [[200, 50]]}")
        self._record_places(("demand_curves",), curves)
        resource_rows = RowFinder("resource", resources, resource_keys)
        constraint_rows = RowFinder("constraint", constraints, constraint_keys)
        for row, keys in zip(deployments, deployment_keys, strict=True):
            row |= read_place(keys, constraint_rows, None if is_from_ercot else resource_rows)
        fixed = self.top.get("fixed_congestion")
        return Case(
            time=time,
            gtbd_mw=values["gtbd_mw"],
            eea_level=read_eea_level(self.top["eea_level"]) if "eea_level" in self.top else 0,
            resources=table_of(RESOURCE_FIELDS, resources),
            deployments=table_of(DEPLOYMENT_FIELDS, deployments),
            constraints=table_of(CONSTRAINT_FIELDS, constraints),
            shift_factors=read_factor_table(constraint_keys, resource_rows),
            fixed_congestion=read_by_name(fixed, resource_rows, limits.MAGNITUDE) if fixed else None,
            contracted_for=read_contracted_for(resource_keys, constraint_rows),
            demand_curves={service: read_demand_curve(entry) for service, entry in curves.items()},
            as_capability=self._capabilities(resource_keys, "as_capability"),
            qse_as_capability=self._capabilities(resource_keys, "qse_as_capability"),
            as_offers=offer_blocks([self._blocks(index, keys) for index, keys in enumerate(resource_keys)]),
            facts={name: value for name, value in values.items() if "." in name},
            hold_unknown_statuses=is_from_ercot,
            is_eea_given="eea_level" in self.top,
            _notes=(*map(note_of, self.cuts), *_notes(resources, resource_keys)),
            source=self.source,
            given=tuple(source_names([self.source])),
            is_headed_synthetic=is_headed_synthetic(self.text or ""),
            locators=(self.places.get,),
            inputs={name.removeprefix(INPUTS_PREFIX): text for name, text in read_inputs(self.top).items()},
        )

    def _record_places(self, path: KeyPath, entries: dict[str, Entry]) -> dict[str, Entry]:
        """Records each entry's location for errors that only the rules can find, and returns the entries."""
        for key, entry in entries.items():
            self._record_place((*path, *key.split(".")), entry)
        return entries

    def _record_place(self, path: KeyPath, entry: Entry) -> None:
        if (place := entry.place) and place.line:
            self.places[path] = place

    def _rows(self, key: str, label_key: str, most: int) -> list[tuple[Entry, dict[str, Entry]]]:
        rows = []
        items = self.top[key].items(f"[{{{label_key}: ..., ...}}]", most) if key in self.top else []
        for index, item in enumerate(items):
            entry = item.owned_by(f"{key.removesuffix('s')} {_label(item, label_key) or index + 1}")
            self._record_place((key, index), entry)
            rows.append((entry, self._record_places((key, index), entries_of(entry, ROWS[key]))))
        return rows

    def _resources(self, is_from_ercot: bool) -> tuple[list[Row], list[dict[str, Entry]]]:
        rows = self._rows("resources", "name", limits.RESOURCES)
        if not rows:
            raise self.top["resources"].fault("is empty", "A case needs at least one resource.")
        return [read_resource(entry, keys, is_from_ercot) for entry, keys in rows], [keys for _, keys in rows]

    def _capabilities(self, resources: Sequence[Mapping[str, Entry]], key: str) -> dict[str, Floats]:
        given = (entries_by_service(keys.get(key)) for keys in resources)
        rows = [self._record_places(("resources", index, key), row) for index, row in enumerate(given)]
        return service_columns(rows, absent=0.0, least=0)

    def _blocks(self, index: int, keys: Mapping[str, Entry]) -> list[dict[str, Entry]]:
        blocks = read_blocks(keys.get("as_offers"))
        for block in reversed(blocks):  # so that each service keeps the location of its first block
            self._record_places(("resources", index, "as_offers"), block)
        return blocks

    def _check_reserves(self) -> None:
        lacking = [key for key in _ORDC_INPUTS if f"reserves.{key}" not in self.top]
        if len(lacking) == len(_ORDC_INPUTS):
            return
        hint = f"Give either `rtorpa`, or all of {quoted_keys(_ORDC_INPUTS)}."
        if "reserves.rtorpa" in self.top:
            raise self.top["reserves"].fault("has both the adder and what it is computed from", hint)
        if lacking:
            raise self.top["reserves"].fault(f"lacks {quoted_keys(lacking)}", hint, "missing-key")


def _label(item: Entry, label_key: str) -> str:
    """Returns a row's name for use in messages, before the row has been checked."""
    pairs = item.value.items() if isinstance(item.value, Mapping) else ()
    label = next((value for key, value in pairs if isinstance(key, str) and fold(key) == label_key), None)
    return describe(label.strip()) if isinstance(label, str) and label.strip() else ""


def _deployment(keys: Mapping[str, Entry]) -> Row:
    row = read_fields(keys, DEPLOYMENT_FIELDS) | read_inputs(keys)
    if "start" in row and "recall" in row and row["recall"] < row["start"]:
        hint = "Check both dates, and whether the two are swapped."
        raise keys["recall"].fault("is before its `start`", hint)
    return row


def _notes(resources: Sequence[Row], entries: Sequence[Mapping[str, Entry]]) -> tuple[Note, ...]:
    rows = zip(resources, entries, strict=True)
    names_by_note = grouped((note, row["name"]) for row, keys in rows for note in resource_notes(row, keys))
    return tuple(replace(note, rows=tuple(names)) for note, names in names_by_note.items())
