"""A user's small tables: deployments with EEA levels, resource facts, and fuel prices."""

import difflib
import json
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

import numpy as np
import polars as pl

from rdpa.case.model import Column
from rdpa.common.arrays import Labels
from rdpa.common.curves import Curves
from rdpa.common.errors import Place, RdpaError, suggest
from rdpa.common.fields import CASE_FIELDS, DEPLOYMENT_FIELDS, RESOURCE_FIELDS, Field
from rdpa.common.numbers import parse_flag, parse_number
from rdpa.common.text import fold
from rdpa.common.times import parse_date, parse_time
from rdpa.ercot.cells import with_decimal_points
from rdpa.ercot.layouts import DEPLOYMENTS, FACTS, Layout, key_of
from rdpa.ercot.pieces import Piece
from rdpa.ercot.stamps import as_text, midnight, next_midnight

# A recalled deployment stays in the cases for a day, which is longer than any restoration.
RESTORATION_SECONDS = 24 * 3600
_AS_WRITTEN = ("name", "tie", "contract_constraints")
_SLIP = 0.8
_FIELDS = {
    **CASE_FIELDS,
    "end": Field("end", "time", "When the row stops holding"),
    "date": Field("date", "date", "The operating day"),
    "contract_constraints": Field("contract_constraints", "text", "Names, parted by commas or semicolons"),
    **RESOURCE_FIELDS,
    **DEPLOYMENT_FIELDS,
}
_CAPABILITY = Field("qse_as_capability", "number", "A service capability", "MW", least=0)


@dataclass(frozen=True)
class Entry:
    """A row's filled cells. Times are POSIX seconds and dates ordinals, as in a case's columns."""

    values: Mapping[str, Any]
    place: Place

    @property
    def start(self) -> float:
        return float(self.values.get("start", -math.inf))

    @property
    def end(self) -> float:
        return float(self.values.get("recall", self.values.get("end", math.inf)))

    def covers(self, time: float, after: float = 0) -> bool:
        return self.start <= time < self.end + after

    def touches(self, day: date) -> bool:
        if "date" in self.values:
            return bool(self.values["date"] == day.toordinal())
        after = RESTORATION_SECONDS if "kind" in self.values else 0
        return self.start < next_midnight(day) and self.end + after > midnight(day)


def field_of(name: str) -> Field:
    return _FIELDS.get(name, _CAPABILITY)


def unused_columns(layout: Layout, place: Place) -> list[str]:
    """Columns of the user's own, such as comments. One that looks like a slip is refused."""
    known = {key_of(name): name for name in layout.report.texts if name not in layout.columns}
    used = set(layout.columns.values())
    unused = [text.strip() for at, text in enumerate(layout.headers) if at not in used and key_of(text)]
    for header in unused:
        if meant := difflib.get_close_matches(key_of(header)[:100], known, n=1, cutoff=_SLIP):
            cause = f"'{header}' is not a column of {layout.report.title}."
            raise RdpaError(cause, f"Did you mean '{known[meant[0]]}'?", place)
    return unused


def read_entries(frame: pl.DataFrame, piece: Piece) -> Iterator[Entry]:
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
                values[name] = _parse(text, field_of(name))
            except RdpaError as error:
                raise RdpaError(f"{layout.header(name)}: {error.cause}", error.hint, place) from None
        if values.get("kind") == "eea":
            del values["kind"]
        yield _checked(Entry(values, place), layout)


def _checked(entry: Entry, layout: Layout) -> Entry:
    values = entry.values
    if layout.report is DEPLOYMENTS:
        needs = ["kind", "mw"] if "kind" in values or values.get("mw") else ["eea_level"]
    else:
        needs = ["name"] if layout.report is FACTS else [name for name in ("date",) if name in layout.columns]
    if lacking := [name for name in needs if name not in values]:
        raise RdpaError(f"This row has no {lacking[0]}.", "Fill it in, or delete the row.", entry.place)
    if values.get("eea_level", 0) % 1:
        raise RdpaError("An EEA level is a whole number.", "Write 0, 1, 2 or 3.", entry.place)
    if entry.end < entry.start:
        raise RdpaError("This row ends before it starts.", "Check both times.", entry.place)
    return entry


def _parse(text: str, field: Field) -> Any:
    if field.type == "number":
        number = parse_number(text)
        if field.least is not None and number < field.least:
            raise RdpaError(f"{text} is below {field.least:g}.", "Check the value.")
        if field.most is not None and number > field.most:
            raise RdpaError(f"{text} is above {field.most:g}.", "Check the value.")
        return number
    if field.type != "text":
        return _PARSERS[field.type](text)
    if field.name in _AS_WRITTEN:
        return text.upper()
    if field.choices and fold(text) not in field.choices:
        raise RdpaError(f"'{text[:40]}' is not known.", suggest(fold(text), field.choices))
    return fold(text)


def _parse_curve(text: str) -> list[list[float]]:
    if not text.startswith("["):
        return [[0.0, parse_number(text)]]
    try:
        points = np.array(json.loads(text), dtype=float)
    except (ValueError, TypeError, RecursionError, OverflowError):
        points = np.empty(0)
    if points.shape[1:] != (2,) or not np.isfinite(points).all() or (np.diff(points, axis=0) < 0).any():
        raise RdpaError("This is not a rising curve.", "Write one number, or [[MW, value], ...].")
    return list(points.tolist())


_PARSERS = {
    "flag": parse_flag,
    "curve": _parse_curve,
    "date": lambda text: parse_date(text).toordinal(),
    "time": lambda text: parse_time(text).timestamp(),
}


def column_of(field: Field, values: Sequence[Any]) -> Column:
    """A case's column, from values that are None where not given."""
    if field.type == "text":
        return Labels.of(value or field.default for value in values)
    if field.type == "curve":
        return Curves.from_points([value or [] for value in values])
    return np.array(values, dtype=bool if field.type == "flag" else float)


def merged(entries: Sequence[Entry], subject: str) -> dict[str, tuple[Any, Place]]:
    """What several rows say of one thing. They may not disagree."""
    found: dict[str, tuple[Any, Place]] = {}
    for entry in entries:
        for name in entry.values.keys() - {"name", "start", "end", "date"}:
            value, place = found.setdefault(name, (entry.values[name], entry.place))
            if value != entry.values[name]:
                cause = f"This row and {place} give {subject} different values of {name}."
                raise RdpaError(cause, "Keep one, or give them times that do not overlap.", entry.place)
    return found
