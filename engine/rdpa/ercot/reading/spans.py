"""When each row of a user's table starts and ends, read a whole column at a time."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import timedelta

import numpy as np
import polars as pl

from rdpa.common.arrays import Flags, Floats
from rdpa.common.errors import RdpaError, SourceLocation
from rdpa.common.numbers import parse_flag
from rdpa.common.times import day_of, from_seconds, midnight, next_midnight
from rdpa.common.wording import to_the_minute
from rdpa.ercot.reading.report import HOUR_COLUMNS
from rdpa.ercot.reading.stamps import column_seconds, row_seconds
from rdpa.ercot.reading.user_tables import INTERVAL_SECONDS, no_time_fault
from rdpa.tables.layout import Layout

_HOUR, _DAY = 3600, 86400
_DATE, _HOUR_ENDING, _INTERVAL = "delivery_date", "hour_ending", "delivery_interval"
_FLAG = "repeated_hour_flag"
# In each, the first that a table has is read.
STARTS = ("start_utc", "start", "interval_start_utc", "interval_start")
ENDS = ("end_utc", "end", "interval_end_utc", "interval_end")
SPAN_COLUMNS = {
    "start": "start starttime startlocal",
    "start_utc": "startutc starttimeutc",
    "end": "end endtime endlocal",
    "end_utc": "endutc endtimeutc",
    "interval_start": "intervalstart intervalstartlocal",
    "interval_start_utc": "intervalstartutc",
    "interval_end": "intervalend intervalendlocal",
    "interval_end_utc": "intervalendutc",
    _DATE: "deliverydate date operatingday operatingdate operday",
    _HOUR_ENDING: f"{HOUR_COLUMNS['hour']} he",
    _INTERVAL: "deliveryinterval interval settlementinterval",
    _FLAG: f"{HOUR_COLUMNS['repeated']} repeatflag repeatedflag",
}
SPAN_REQUIRED = {"start": " ".join((*STARTS, _DATE))}
_PAST_MIDNIGHT = r"(?i)[ T](0?[1-9]|1[013-9]|2\d):\d\d|[ T]\d\d?:(0[1-9]|[1-5]\d)|[ T]12:00(:00)? ?($|[^ :A])"


@dataclass(frozen=True)
class TextRows:
    """A table's rows as text, with '' for a blank, and each row's `line`."""

    texts: pl.DataFrame
    layout: Layout
    label: str

    def __getitem__(self, name: str) -> pl.Series:
        """Returns a column, which is blank if the table lacks it."""
        return self.texts[name] if name in self.texts else pl.repeat("", self.texts.height, eager=True)

    def place(self, row: int) -> SourceLocation:
        return SourceLocation(self.label, self.texts["line"][int(row)])

    def is_blank(self, name: str) -> Flags:
        return np.asarray(self[name] == "")

    def refuse(self, rows: Flags, cause: str, hint: str) -> None:
        if rows.any():
            raise RdpaError(cause, hint, self.place(int(rows.argmax())))

    def refuse_blank(self, name: str) -> None:
        cause = f"This row has no `{self.layout.header(name)}`."
        self.refuse(self.is_blank(name), cause, "Fill it in, or delete the row.")

    @contextmanager
    def at(self, row: int) -> Iterator[None]:
        """Gives an error the place of that row."""
        try:
            yield
        except RdpaError as error:
            raise RdpaError(error.cause, error.hint, self.place(row)) from None


def read_spans(rows: TextRows) -> tuple[Floats, Floats]:
    """Returns each row's start and end in POSIX seconds."""
    start, end = (next((name for name in names if name in rows.texts), "") for names in (STARTS, ENDS))
    header_row = SourceLocation(rows.label)
    if not end and start and not start.startswith("interval"):
        cause = f"This table has `{rows.layout.header(start)}` but no `end`."
        hint = "Add the column `end`. Or, if each row is 15 minutes long, head this one `interval_start`."
        raise RdpaError(cause, hint, header_row)
    if end and not start:
        cause = f"This table has `{rows.layout.header(end)}` but no `start`."
        raise RdpaError(cause, "Add the column `start`.", header_row)
    starts, ends = _between_stamps(rows, start, end) if start else _delivery_periods(rows)
    rows.refuse(ends < starts, "This row ends before it starts.", "Check both times.")
    for row in np.flatnonzero(ends == starts)[:1]:
        raise no_time_fault(starts[row], rows.place(row))
    return starts, ends


def _between_stamps(rows: TextRows, start: str, end: str) -> tuple[Floats, Floats]:
    rows.refuse_blank(start)
    if not start.startswith("interval"):
        rows.refuse_blank(end)
    first, second = _both_readings(rows, stamp=(start, rows[start]))
    first_end, second_end = _both_readings(rows, stamp=(end, rows[end]))
    starts, second_hours = _choose_pass(rows, first, second, second_end > first_end)
    is_told = ~rows.is_blank(_FLAG) | np.isin(second_end // _HOUR, second_hours)
    _refuse_repeated(rows, (second_end > first_end) & ~is_told, first_end)
    ends = np.where(first_end > starts, first_end, second_end)
    # On the clock, both passes of the repeated hour run "to 02:00".
    next_hour = starts // _HOUR + 1
    is_first_pass = (starts < second) & np.isin(next_hour, second_hours)
    ends = np.where(is_first_pass & (ends == (next_hour + 1) * _HOUR), ends - _HOUR, ends)
    cause = "This row starts off the quarter hour, and has no end."
    hint = "Give each row `start` and `end`, since `interval_start` alone means 15 minutes."
    rows.refuse(np.isnan(ends) & (starts % INTERVAL_SECONDS != 0), cause, hint)
    return starts, np.where(np.isnan(ends), starts + INTERVAL_SECONDS, ends)


def _delivery_periods(rows: TextRows) -> tuple[Floats, Floats]:
    rows.refuse_blank(_DATE)
    is_day, is_hour = rows.is_blank(_HOUR_ENDING), rows.is_blank(_INTERVAL)
    hint = "Give its `hour_ending`, from 1 to 24, and its interval in that hour, from 1 to 4."
    rows.refuse(is_day & ~is_hour, "This row has an interval but no hour ending.", hint)
    cause = f"This row's `{rows.layout.header(_DATE)}` has a time of day, but a date alone is the whole day."
    hint = "Head the column `interval_start` if each row is 15 minutes long, or else give `start` and `end`."
    rows.refuse(is_day & rows[_DATE].str.contains(_PAST_MIDNIGHT).to_numpy(), cause, hint)
    first, second = _both_readings(
        rows,
        date=(_DATE, rows[_DATE]),
        hour=(_HOUR_ENDING, rows[_HOUR_ENDING].replace("", "1")),
        quarter=(_INTERVAL, rows[_INTERVAL]),
    )
    starts, _ = _choose_pass(rows, first, second, is_day)
    ends = starts + np.where(is_hour, _HOUR, INTERVAL_SECONDS)
    midnights, which = np.unique(starts[is_day], return_inverse=True)
    ends[is_day] = np.array([next_midnight(day_of(time)) for time in midnights])[which]
    return starts, ends


def _both_readings(rows: TextRows, **columns: tuple[str, pl.Series]) -> tuple[Floats, Floats]:
    """Reads each row's time as in the first pass of the repeated hour, and as in the second.

    They differ only in that hour, and a blank is NaN. Each of stamps.py's columns has our name and its texts.
    """
    headers = {part: rows.layout.header(name) for part, (name, _) in columns.items()}
    written = pl.DataFrame({part: texts for part, (_, texts) in columns.items()})
    distinct = written.with_row_index("row").unique(written.columns, keep="first", maintain_order=True)
    first = column_seconds({part: (headers[part], distinct[part].replace("", "1")) for part in columns})
    second = first.copy()
    for number in np.flatnonzero(np.isnan(first)).tolist():
        row, *texts = distinct.row(number)
        cells = {part: (headers[part], text) for part, text in zip(columns, texts, strict=True)}
        with rows.at(row):
            first[number] = second[number] = time = row_seconds({**cells, "repeated": (_FLAG, "N")})
            if time == time and next_midnight(day := day_of(time)) - midnight(day) > _DAY:
                second[number] = row_seconds({**cells, "repeated": (_FLAG, "Y")})
    numbered = distinct.drop("row").with_row_index("number")
    numbers = written.join(numbered, written.columns, "left", maintain_order="left")["number"].to_numpy()
    return first[numbers], second[numbers]


def _choose_pass(
    rows: TextRows, first: Floats, second: Floats, may_be_flagged: Flags
) -> tuple[Floats, Floats]:
    """Returns the rows' starts, and the hours since 1970 in which some row is sure to start.

    A row with no flag is in the first pass only if the table has another that is marked as in the second.
    """
    is_repeated, is_flagged = second > first, np.zeros(len(first), dtype=bool)
    for row in rows[_FLAG].arg_unique():
        with rows.at(row):
            if (flag := rows[_FLAG][row]) and parse_flag(flag):
                is_flagged |= (rows[_FLAG] == flag).to_numpy()
    starts = np.where(is_flagged, second, first)
    sure_hours = np.unique(starts[is_flagged | ~is_repeated] // _HOUR)
    _refuse_repeated(rows, is_repeated & rows.is_blank(_FLAG) & ~np.isin(second // _HOUR, sure_hours), first)
    # A flag that means "in daylight saving time" would swap the two passes.
    if is_repeated.any():
        is_stray = (
            is_flagged
            & ~is_repeated
            & ~may_be_flagged
            & ~np.isin(starts // _HOUR, second[is_repeated] // _HOUR)
        )
        cause = f"`{rows.layout.header(_FLAG)}` marks this row as in the repeated hour, but it is not."
        rows.refuse(is_stray, cause, "Write Y only for the second pass of 01:00 to 02:00, and otherwise N.")
    return starts, sure_hours


def _refuse_repeated(rows: TextRows, is_unclear: Flags, first: Floats) -> None:
    for row in np.flatnonzero(is_unclear)[:1]:
        moment = from_seconds(first[row])
        cause = (
            f"{to_the_minute(moment)} is ambiguous: it is in the repeated hour, which happened twice as the "
            "clocks went back, and this row has no flag to say which."
        )
        where = (
            f"Fill in `{rows.layout.header(_FLAG)}`" if _FLAG in rows.texts else f"Add the column `{_FLAG}`"
        )
        if any(name in rows.texts for name in STARTS):
            later = from_seconds((moment + timedelta(hours=1)).timestamp())
            other = f"write the offset: {moment.isoformat()} or {later.isoformat()}"
        else:
            other = "keep hour ending 2 for the first, and write 25 for the second"
        raise RdpaError(
            cause, f"{where}, with N for the first and Y for the second. Or {other}.", rows.place(row)
        )
