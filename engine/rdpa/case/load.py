"""Loads a case from a file, a mapping or a shipped example, and refuses what it cannot be sure of."""

import gc
import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

from rdpa.case import examples
from rdpa.case.entry import WHOLE, Entry, shown
from rdpa.case.layout import CASE, ROWS
from rdpa.case.model import Case, KeyPath
from rdpa.case.network import Names, read_contracted_for, read_fixed_congestion, read_shift_factors
from rdpa.case.resources import read_resource, resource_notes
from rdpa.case.rows import Row, entries_of, listed, read_eea_level, read_fields, table_of
from rdpa.case.services import by_service, offer_blocks, read_blocks, read_demand_curve, service_columns
from rdpa.common import limits
from rdpa.common.documents import Document, parse_document, read_document
from rdpa.common.errors import Place, RdpaError
from rdpa.common.fields import CASE_FIELDS, CONSTRAINT_FIELDS, DEPLOYMENT_FIELDS, RESOURCE_FIELDS
from rdpa.common.schema import check_format
from rdpa.common.text import fold

_MOST_ROWS = {
    "resources": limits.RESOURCES,
    "deployments": limits.DEPLOYMENTS,
    "constraints": limits.CONSTRAINTS,
}
_ORDC_INPUTS = ("rtolcap", "rtoffcap", "mu", "sigma")
_MOST_NAMES_NOTED = 5
_HOW_TO_START = "`rdpa example` lists cases to start from."


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Reading makes many small objects and no cycles; looking for some would take a third of the time."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


@_collector_paused()
def load_case(source: str | os.PathLike[str] | Mapping[str, Any]) -> Case:
    """Reads a case from a YAML or JSON file, from a mapping of the same shape, or from `example:NAME`."""
    if isinstance(source, Mapping):
        return case_of(Document.of(source, "case"))
    if isinstance(source, str) and source.strip().lower().startswith(examples.PREFIX):
        return case_of(parse_document(examples.example_text(source), source.strip()))
    if not isinstance(source, str | os.PathLike):
        raise RdpaError(f"A case cannot be read from {shown(source)}.", "Give a file's path or a mapping.")
    return case_of(read_document(source))


def case_of(document: Document) -> Case:
    data = document.data
    root = Entry(data, document, (), "", WHOLE)
    if not isinstance(data, Mapping):
        raise RdpaError(f"This is not a case: it is {shown(data)}.", _HOW_TO_START, root.place, "bad-value")
    check_format(document)
    return _CaseReader(root, document).read()


class _CaseReader:
    def __init__(self, root: Entry, document: Document) -> None:
        self.source, self.cuts = document.file, document.cuts
        self.places: dict[KeyPath, Place] = {}
        self.top = self._placed((), entries_of(root, CASE))

    def read(self) -> Case:
        values = read_fields(self.top, CASE_FIELDS)
        time = self.top["time"].time()
        self._check_reserves()
        is_from_ercot = values.get("hold_unknown_statuses", False)
        resources, resource_keys = self._resources(is_from_ercot)
        deployments = [_deployment(keys) for _, keys in self._rows("deployments", "kind")]
        constraint_keys = [keys for _, keys in self._rows("constraints", "name")]
        constraints = [read_fields(keys, CONSTRAINT_FIELDS) for keys in constraint_keys]
        curves = self._placed(
            ("demand_curves",), by_service(self.top.get("demand_curves"), "{rrs: [[200, 50]]}")
        )
        names = Names("resource", resources, resource_keys)
        return Case(
            time=time,
            gtbd_mw=values["gtbd_mw"],
            eea_level=read_eea_level(self.top["eea_level"]) if "eea_level" in self.top else 0,
            resources=table_of(RESOURCE_FIELDS, resources),
            deployments=table_of(DEPLOYMENT_FIELDS, deployments),
            constraints=table_of(CONSTRAINT_FIELDS, constraints),
            shift_factors=read_shift_factors(constraint_keys, names),
            fixed_congestion=read_fixed_congestion(self.top.get("fixed_congestion"), names),
            contracted_for=read_contracted_for(
                resource_keys, Names("constraint", constraints, constraint_keys)
            ),
            demand_curves={service: read_demand_curve(entry) for service, entry in curves.items()},
            as_capability=service_columns(self._capabilities(resource_keys, "as_capability"), 0.0, least=0),
            qse_as_capability=service_columns(
                self._capabilities(resource_keys, "qse_as_capability"), 0.0, least=0
            ),
            as_offers=offer_blocks([self._blocks(index, keys) for index, keys in enumerate(resource_keys)]),
            facts={name: value for name, value in values.items() if "." in name},
            hold_unknown_statuses=is_from_ercot,
            is_eea_given="eea_level" in self.top,
            notes=(*map(str, self.cuts), *_notes(resources, resource_keys)),
            source=self.source,
            places=self.places,
        )

    def _placed(self, path: KeyPath, entries: dict[str, Entry]) -> dict[str, Entry]:
        """Remembers where each key stands, for the faults that only the rules can find."""
        for key, entry in entries.items():
            self._remember((*path, *key.split(".")), entry)
        return entries

    def _remember(self, path: KeyPath, entry: Entry) -> None:
        if (place := entry.place) and place.line:
            self.places[path] = place

    def _rows(self, key: str, known_by: str) -> list[tuple[Entry, dict[str, Entry]]]:
        rows = []
        items = self.top[key].items(f"[{{{known_by}: ..., ...}}]", _MOST_ROWS[key]) if key in self.top else []
        for index, item in enumerate(items):
            entry = item.owned_by(f"{key.removesuffix('s')} {_label(item, known_by) or index + 1}")
            self._remember((key, index), entry)
            rows.append((entry, self._placed((key, index), entries_of(entry, ROWS[key]))))
        return rows

    def _resources(self, is_from_ercot: bool) -> tuple[list[Row], list[dict[str, Entry]]]:
        rows = self._rows("resources", "name")
        if not rows:
            raise self.top["resources"].fault("is empty", "A case needs at least one resource.")
        return [read_resource(entry, keys, is_from_ercot) for entry, keys in rows], [keys for _, keys in rows]

    def _capabilities(self, resources: Sequence[Mapping[str, Entry]], key: str) -> list[dict[str, Entry]]:
        return [
            self._placed(("resources", i, key), by_service(keys.get(key))) for i, keys in enumerate(resources)
        ]

    def _blocks(self, index: int, keys: Mapping[str, Entry]) -> list[dict[str, Entry]]:
        blocks = read_blocks(keys.get("as_offers"))
        for block in reversed(blocks):
            self._placed(("resources", index, "as_offers"), block)
        return blocks

    def _check_reserves(self) -> None:
        lacking = [key for key in _ORDC_INPUTS if f"reserves.{key}" not in self.top]
        if len(lacking) == len(_ORDC_INPUTS):
            return
        hint = f"Give either `rtorpa`, or all of {listed(_ORDC_INPUTS)}."
        if "reserves.rtorpa" in self.top:
            raise self.top["reserves"].fault("has both the adder and what it is computed from", hint)
        if lacking:
            raise self.top["reserves"].fault(f"lacks {listed(lacking)}", hint, "missing-key")


def _label(item: Entry, known_by: str) -> str:
    """What messages call a row, before it has been checked."""
    pairs = item.value.items() if isinstance(item.value, Mapping) else ()
    label = next((value for key, value in pairs if isinstance(key, str) and fold(key) == known_by), None)
    return shown(label.strip()) if isinstance(label, str) and label.strip() else ""


def _deployment(keys: Mapping[str, Entry]) -> Row:
    row = read_fields(keys, DEPLOYMENT_FIELDS)
    if "start" in row and "recall" in row and row["recall"] < row["start"]:
        raise keys["recall"].fault(
            "is before its `start`", "Check both dates, and whether the two are swapped."
        )
    return row


def _notes(resources: Sequence[Row], entries: Sequence[Mapping[str, Entry]]) -> tuple[str, ...]:
    names_by_note: dict[str, list[str]] = {}
    for row, keys in zip(resources, entries, strict=True):
        for note, name in resource_notes(row, keys):
            names_by_note.setdefault(note, []).append(name)
    return tuple(f"{note}: {_some(names)}." for note, names in names_by_note.items())


def _some(names: Sequence[str]) -> str:
    more = len(names) - _MOST_NAMES_NOTED
    return ", ".join(names[:_MOST_NAMES_NOTED]) + (f" and {more:,} more" if more > 0 else "")
