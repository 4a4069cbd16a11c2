"""A user's small tables: deployments with EEA levels, resource facts, and fuel prices."""

import difflib
import json
import math
import re
import unicodedata
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

import polars as pl

from rdpa.case.curve import read_curve
from rdpa.case.entry import Entry
from rdpa.case.rows import Row, read_eea_level, read_field
from rdpa.common.errors import Place, RdpaError
from rdpa.common.fields import CASE_FIELDS, DEPLOYMENT_FIELDS, KEPT_HOURS_AFTER_RECALL, RESOURCE_FIELDS, Field
from rdpa.ercot.cells import with_decimal_points
from rdpa.ercot.layouts import Layout
from rdpa.ercot.pieces import Piece
from rdpa.ercot.reports import DEPLOYMENTS, FACTS, key_of
from rdpa.ercot.stamps import as_text, midnight, next_midnight, to_the_second

_NAMES = ("name", "contract_constraints", "node")
_SLIP = 0.8
_FIELDS = {
    **CASE_FIELDS,
    "end": Field("end", "time", "When the row stops holding"),
    "date": Field("date", "date", "The operating day"),
    "contract_constraints": Field("contract_constraints", "text", "Names, parted by commas or semicolons"),
    "node": Field("node", "text", "The settlement point whose LMP it has"),
    **RESOURCE_FIELDS,
    **DEPLOYMENT_FIELDS,
}
_CAPABILITY = Field("qse_as_capability", "number", "A service capability", "MW", least=0)


@dataclass(frozen=True)
class Record:
    """A row's filled cells. Times are POSIX seconds and dates ordinals, as in a case's columns."""

    values: Row
    place: Place

    @property
    def start(self) -> float:
        return float(self.values.get("start", -math.inf))

    @property
    def end(self) -> float:
        return float(min(self.values.get(key, math.inf) for key in ("recall", "end")))

    @property
    def kept_until(self) -> float:
        """A recalled deployment stays in the cases for its restoration."""
        return self.end + KEPT_HOURS_AFTER_RECALL * 3600 * ("kind" in self.values)

    def covers(self, time: float) -> bool:
        return self.start <= time < self.end

    def touches(self, day: date) -> bool:
        if "date" in self.values:
            return bool(self.values["date"] == day.toordinal())
        return self.start < next_midnight(day) and self.kept_until > midnight(day)


def field_of(name: str) -> Field:
    return _FIELDS.get(name, _CAPABILITY)


def unused_columns(layout: Layout, clashing: Collection[str], place: Place) -> list[str]:
    """Columns of the user's own, such as comments, and second spellings that say otherwise.

    One that looks meant for us is refused.
    """
    known = {key_of(name): name for name in layout.report.texts if name not in layout.columns}
    used = {at for name, at in layout.positions.items() if name not in clashing}
    unused = [text.strip() for at, text in enumerate(layout.headers) if at not in used and key_of(text)]
    for header in unused:
        if re.search("time|date|hour|interval|^(from|to|until|begin|stop|day)$", key_of(header)):
            cause = f"'{header}' looks like a time, but it is not a column of {layout.report.title}."
            raise RdpaError(cause, f"Rename or remove it. {layout.report.found_at}", place)
        if meant := difflib.get_close_matches(key_of(header)[:100], known, n=1, cutoff=_SLIP):
            cause = f"'{header}' is not a column of {layout.report.title}."
            raise RdpaError(cause, f"Did you mean '{known[meant[0]]}'?", place)
    return unused


def read_records(frame: pl.DataFrame, piece: Piece) -> Iterator[Record]:
    layout = piece.layout
    texts = pl.DataFrame({name: as_text(frame[name]) for name in layout.columns})
    texts = with_decimal_points(
        texts, [name for name in texts.columns if field_of(name).type == "number"], piece
    )
    for line, row in zip(frame["line"].to_list(), texts.iter_rows(named=True), strict=True):
        filled = {name: text for name, text in row.items() if text}
        if all(key_of(text) == key_of(layout.header(name)) for name, text in filled.items()):
            continue
        place, values = Place(piece.origin.label, line), {}
        for name, text in filled.items():
            try:
                values[name] = _parse(Entry.loose(text, f"`{name}`"), field_of(name))
            except RdpaError as error:
                raise RdpaError(error.cause, error.hint, place) from None
        if values.get("kind") == "eea":
            del values["kind"]
        yield _checked(Record(values, place), layout)


def _checked(record: Record, layout: Layout) -> Record:
    values = record.values
    if layout.report is DEPLOYMENTS:
        needs = ["kind", "mw"] if "kind" in values or values.get("mw") else ["eea_level"]
    else:
        needs = ["name"] if layout.report is FACTS else [name for name in ("date",) if name in layout.columns]
    if lacking := [name for name in needs if name not in values]:
        raise RdpaError(f"This row has no {lacking[0]}.", "Fill it in, or delete the row.", record.place)
    if record.end < record.start:
        raise RdpaError("This row ends before it starts.", "Check both times.", record.place)
    return record


def _parse(cell: Entry, field: Field) -> Any:
    if field.type == "curve":
        return read_curve(cell._replace(value=_points(cell)), may_not="fall")
    if field.name in _NAMES:
        return unicodedata.normalize("NFC", cell.text()).upper()
    if field.type == "time":
        return to_the_second(read_field(cell, field))
    return read_eea_level(cell) if field.name == "eea_level" else read_field(cell, field)


def _points(cell: Entry) -> Any:
    """One number is a flat curve."""
    try:
        return json.loads(cell.value) if cell.value.startswith("[") else [[0, cell.value]]
    except (ValueError, RecursionError):
        raise cell.fault("is not a curve", "Write one number, or [[MW, value], ...].") from None


def merged(records: Sequence[Record], subject: str) -> dict[str, tuple[Any, Place]]:
    """What several rows say of one thing. They may not disagree."""
    found: dict[str, tuple[Any, Place]] = {}
    for record in records:
        for name in record.values.keys() - {"name", "start", "end", "date"}:
            value, place = found.setdefault(name, (record.values[name], record.place))
            if value != record.values[name]:
                cause = f"This row and {place} give {subject} different values of {name}."
                raise RdpaError(cause, "Keep one, or give them times that do not overlap.", record.place)
    return found
