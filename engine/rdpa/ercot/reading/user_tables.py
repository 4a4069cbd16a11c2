"""The small tables that users write, read into one record for each row."""

import difflib
import json
import math
import re
import unicodedata
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta
from functools import cached_property
from typing import Any, cast

import polars as pl

from rdpa.case.curve import read_curve
from rdpa.case.entry import Entry
from rdpa.case.rows import Row, read_eea_level, read_field
from rdpa.common.errors import RdpaError, SourceLocation
from rdpa.common.fields import INPUTS_PREFIX, KEPT_HOURS_AFTER_RECALL, Field
from rdpa.common.numbers import share_of
from rdpa.common.times import day_of, midnight, next_midnight, parse_date, to_the_second
from rdpa.ercot.reading.report import SEE_THE_DOCS
from rdpa.tables.kind import TableKind, header_key
from rdpa.tables.layout import Layout
from rdpa.tables.series import SPREADSHEET_ERROR, as_text, spreadsheet_error
from rdpa.tables.sources import SmallTable
from rdpa.tables.typed.cells import extra_texts

LEAST_LIKENESS = 0.8  # of a header to one of ours, for it to be a typing mistake
PERIOD_FIELDS = {
    "start": Field("start", "time", "When the row starts to hold"),
    "end": Field("end", "time", "When the row stops holding"),
    "date": Field("date", "date", "The operating day"),
}
INTERVAL_START = Field("interval_start", "time", "The start of the Settlement Interval for which it holds")
INTERVAL_SECONDS = 15 * 60
_END_COLUMNS = ("recall", "end")
_SLASH_DATE = re.compile(r"(\d\d?)[/-](\d\d?)[/-]\d\d(\d\d)?\b")
_MONTHS = 12


@dataclass(frozen=True, eq=False, kw_only=True)
class UserTable(TableKind):
    fields: Mapping[str, Field]  # by column
    never_blank: tuple[str, ...] = ()  # the columns that every row must fill, if the table has them
    upper_case: tuple[str, ...] = ()  # the columns that hold ERCOT's names
    means_blank: Mapping[str, str] = field(default_factory=dict)  # by column, a value that is no value

    where_to_get: str = SEE_THE_DOCS
    is_user_made: bool = True
    is_small: bool = True

    def holds_numbers(self, column: str) -> bool:
        return column in self.fields and self.fields[column].type in ("number", "curve")

    def needed_cells(self, values: Row, layout: Layout) -> list[str]:
        """Lists the cells that a row with these values must fill."""
        return [name for name in self.never_blank if name in layout.columns]


@dataclass(frozen=True)
class Record:
    """A row's filled cells. Times are POSIX seconds and dates ordinals, as in a case's columns."""

    values: Row
    place: SourceLocation

    @cached_property
    def start(self) -> float:
        return float(max(self.values.get("start", -math.inf), self._period[0]))

    @cached_property
    def end(self) -> float:
        return float(min(*(self.values.get(key, math.inf) for key in _END_COLUMNS), self._period[1]))

    @property
    def _period(self) -> tuple[float, float]:
        """The start and end of the row's Settlement Interval, or else of its `date`."""
        if (start := self.values.get(INTERVAL_START.name)) is not None:
            return start, start + INTERVAL_SECONDS
        if "date" not in self.values:
            return -math.inf, math.inf
        day = date.fromordinal(int(self.values["date"]))
        return midnight(day), next_midnight(day)

    @property
    def kept_until(self) -> float:
        """The time at which it leaves the cases. A recalled deployment stays while Load is restored."""
        return self.end + KEPT_HOURS_AFTER_RECALL * 3600 * ("kind" in self.values)

    def covers(self, time: float) -> bool:
        return self.start <= time < self.end


def records_by_day(records: Sequence[Record], days: Sequence[date]) -> list[list[Record]]:
    """Returns, for each of these sorted days, the rows that apply to it."""
    starts, ends = list(map(midnight, days)), list(map(next_midnight, days))
    by_day: list[list[Record]] = [[] for _ in days]
    for record in records:
        for own in by_day[bisect_right(ends, record.start) : bisect_left(starts, record.kept_until)]:
            own.append(record)
    return by_day


def is_headed_as_input(header: str) -> bool:
    return header.strip().casefold().startswith(INPUTS_PREFIX)


def unused_columns(found: SmallTable, also_ours: Sequence[str] = ()) -> list[str]:
    """Lists the user's own columns, such as comments, and second spellings that differ from the first.

    A column that looks like a mistyped one of ours is refused.
    """
    layout, header_row = found.table.layout, found.table.header
    place = SourceLocation(found.table.origin.label, header_row.line if header_row else None)
    ours = (*layout.kind.texts, *layout.kind.numbers, *also_ours)
    known = {header_key(name): name for name in ours if name not in layout.columns}
    used = {at for name, at in layout.positions.items() if name not in found.clashing}
    unused = [text.strip() for at, text in enumerate(layout.headers) if at not in used and header_key(text)]
    for header in (name for name in unused if not is_headed_as_input(name)):
        if_input = f"If it is an input of other rules, head it '{INPUTS_PREFIX}{header}'."
        if re.search("time|date|hour|interval|^(from|to|until|begin|stop|day)$", header_key(header)):
            cause = f"'{header}' looks like a time, but it is not a column of {layout.kind.title}."
            raise RdpaError(cause, f"Rename or remove it. {if_input} {layout.kind.where_to_get}", place)
        if meant := difflib.get_close_matches(header_key(header)[:100], known, n=1, cutoff=LEAST_LIKENESS):
            cause = f"'{header}' is not a column of {layout.kind.title}."
            raise RdpaError(cause, f"Did you mean '{known[meant[0]]}'? {if_input}", place)
    return unused


def read_records(found: SmallTable) -> Iterator[Record]:
    layout = found.table.layout
    kind = cast(UserTable, layout.kind)
    texts = pl.DataFrame({name: as_text(found.frame[name]) for name in layout.columns})
    texts = texts.with_columns(**{extra.name: extra_texts(texts, extra) for extra in layout.extras})
    for line, row in zip(found.frame["line"].to_list(), texts.iter_rows(named=True), strict=True):
        filled = {name: text for name, text in row.items() if text}
        if all(header_key(text) == header_key(layout.header(name)) for name, text in filled.items()):
            continue  # a blank row, or the header again
        place = SourceLocation(found.table.origin.label, line)
        try:
            values = {
                name: _parse(Entry.loose(text, f"`{name}`"), name, kind) for name, text in filled.items()
            }
        except RdpaError as error:
            raise RdpaError(error.cause, error.hint, place) from None
        given = {
            name: value for name, value in values.items() if (name, value) not in kind.means_blank.items()
        }
        record = Record(given, place)
        if lacking := [
            name for name in kind.needed_cells(record.values, layout) if name not in record.values
        ]:
            raise RdpaError(f"This row has no {lacking[0]}.", "Fill it in, or delete the row.", place)
        _refuse_bad_interval(record)
        if record.end < record.start:
            raise RdpaError("This row ends before it starts.", "Check both times.", place)
        if record.end == record.start == midnight(day_of(record.start)):
            raise no_time_fault(record.start, place)
        yield record


def no_time_fault(start: float, place: SourceLocation) -> RdpaError:
    if start != midnight(day_of(start)):
        return RdpaError("This row lasts no time: it ends as it starts.", "Check both times.", place)
    cause = "This row lasts no time: it starts and ends at the same midnight."
    return RdpaError(cause, f"For the whole day, end it on {day_of(start) + timedelta(1)}.", place)


def _refuse_bad_interval(record: Record) -> None:
    if (start := record.values.get(INTERVAL_START.name)) is None:
        return
    if start % INTERVAL_SECONDS:
        cause = "This row's `interval_start` is not on a quarter hour, so it starts no Settlement Interval."
        raise RdpaError(cause, "For other periods, use the columns `start` and `end`.", record.place)
    if record.values.get("date", day := day_of(start).toordinal()) != day:
        cause = "This row's `interval_start` is not on its `date`."
        raise RdpaError(cause, "Write the day and the time in `interval_start`.", record.place)


def date_notes(found: SmallTable) -> Iterator[str]:
    """Says how dates were read, where the table's author may have meant them another way."""
    layout, header = found.table.layout, found.table.header
    fields = cast(UserTable, layout.kind).fields
    dates = {
        name: as_text(found.frame[name]).unique(maintain_order=True).to_list()
        for name in layout.columns
        if name in fields and fields[name].type in ("time", "date")
    }
    # Where commas mark decimals, the day mostly comes first. A date like 08/25/2026 shows otherwise.
    if header and (header.separator == ";" or header.has_decimal_commas):
        slashed = [parts for texts in dates.values() for parts in map(_SLASH_DATE.match, texts) if parts]
        if all(int(parts[2]) <= _MONTHS for parts in slashed):
            for text in [parts[0] for parts in slashed if int(parts[1]) != int(parts[2])][:1]:
                yield (
                    f"Dates are read with the month first, so {text} is {parse_date(text):%B} "
                    f"{parse_date(text).day}. If the day comes first, write them as year-month-day."
                )
    # A row that the next one takes over from is plainly meant to stop there.
    ends = (text for name in _END_COLUMNS for text in dates.get(name, ()) if _is_date_alone(text))
    starts = set(dates.get("start", ()))
    for day in [parse_date(text) for text in ends if text not in starts][:1]:
        yield f"A row that ends on {day} stops as that day begins. To cover the day, write {day} 24:00."


def _is_date_alone(text: str) -> bool:
    return bool(re.fullmatch(r"[^:]*\d[^:]*", text)) and not re.search(r"\dT\d", text)


def _parse(cell: Entry, column: str, kind: UserTable) -> Any:
    if re.match(SPREADSHEET_ERROR, cell.value):
        raise RdpaError(*spreadsheet_error(cell.subject, cell.value))
    if not (field := kind.fields.get(column)):
        return cell.value  # an input, which the rules that declare it will read
    if field.type == "curve":
        return read_curve(cell._replace(value=_points(cell)), may_not="fall")
    if column in kind.upper_case:
        return unicodedata.normalize("NFC", cell.text()).upper()
    if field.most in (1, 100) and cell.value.endswith("%"):  # a share, or a figure in percent
        percent = cell._replace(value=cell.value.removesuffix("%")).number()
        cell = cell._replace(value=share_of(percent) if field.most == 1 else percent)
    if field.type == "time":
        return to_the_second(read_field(cell, field))
    return read_eea_level(cell) if column == "eea_level" else read_field(cell, field)


def _points(cell: Entry) -> Any:
    """Parses a curve's points. A single number is a flat curve."""
    try:
        # A number in quotation marks could hide a comma, which in brackets only parts numbers.
        return json.loads(cell.value.replace('"', "")) if cell.value.startswith("[") else [[0, cell.value]]
    except (ValueError, RecursionError):
        raise cell.fault("is not a curve", "Write one number, or [[MW, value], ...].") from None


def merge_records(records: Sequence[Record], subject: str) -> dict[str, tuple[Any, SourceLocation]]:
    """Merges rows about one subject, keeping each value's place. Rows that disagree are refused."""
    found: dict[str, tuple[Any, SourceLocation]] = {}
    for record in records:
        for name in record.values.keys() - {"name", *PERIOD_FIELDS}:
            value, place = found.setdefault(name, (record.values[name], record.place))
            if value != record.values[name]:
                raise disagreement(record.place, place, subject, name)
    return found


def disagreement(place: SourceLocation, other: SourceLocation, subject: str, name: str) -> RdpaError:
    cause = f"This row and {other} give {subject} different values of {name}."
    hint = "Keep one, or give them times that do not overlap."
    return RdpaError(cause, hint, place)._with_details(str(other))
