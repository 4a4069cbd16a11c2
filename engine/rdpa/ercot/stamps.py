"""The time of each row, from a stamp or from a delivery date, hour and interval."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from functools import lru_cache

import numpy as np
import polars as pl

from rdpa.common.arrays import Floats, Indices
from rdpa.common.errors import Place, RdpaError
from rdpa.common.numbers import parse_flag
from rdpa.common.times import from_seconds, parse_date, parse_time
from rdpa.ercot.layouts import Layout, column_of
from rdpa.ercot.reports import key_of

TIME_COLUMNS = ("stamp", "date", "hour", "quarter", "repeated")
_EXTRA_HOUR = 25
_IF_SHIFTED = "If that is a part of another cell, look for a line break in a cell above."


def day_of(seconds: float) -> date:
    return from_seconds(seconds).date()


def midnight(day: date) -> float:
    return parse_time(day).timestamp()


def next_midnight(day: date) -> float:
    return midnight(day + timedelta(1))


def as_text(column: pl.Series) -> pl.Series:
    """Any column as trimmed text, with '' for a blank."""
    if column.dtype.is_float():
        column = column.fill_nan(None).cast(pl.String).str.strip_suffix(".0")
    elif column.dtype.is_nested() or column.dtype in (pl.Object, pl.Binary, pl.Duration):
        column = pl.Series(
            [None if cell is None else str(cell) for cell in column.to_list()], dtype=pl.String
        )
    return column.cast(pl.String).fill_null("").str.strip_chars()


def _is_repeated(flag: str) -> bool | None:
    return parse_flag(flag) if flag else None


@lru_cache(maxsize=4096)
def stamp_seconds(stamp: str, flag: str = "", in_utc: bool = False) -> float:
    if in_utc and not re.search(r"(?i):\d\d(\.\d+)? ?(z|utc|[+-]\d\d(:?\d\d)?)$", stamp):
        stamp += "+00:00"
    moment = parse_time(stamp, repeated_hour=_is_repeated(flag))
    return to_the_second(moment.timestamp())


def to_the_second(seconds: float) -> float:
    """A workbook may hold 19:10:20 as 19:10:19.999."""
    return float(math.floor(seconds + 0.5))


def _ordinal(text: str, what: str, most: int) -> int:
    found = re.fullmatch(r"(\d{1,2})(?::00){0,2}", text)
    if not found or not 1 <= int(found[1]) <= most:
        raise RdpaError(f"'{text[:40]}' is not {what}.", f"Write a number from 1 to {most}.")
    return int(found[1])


def _hour_text(text: str) -> str:
    """Excel keeps an hour ending as a time of day, or as a day and a time where it is 24:00."""
    if re.fullmatch(r"(1900-01-01 |1/1/1900 )?0?0:00(:00)?", text):
        return "24"
    return re.sub(r"^1899-12-3[01] ", "", text)


def _period_seconds(day: str, hour: str, quarter: str, flag: str) -> float:
    ending, repeated = _ordinal(_hour_text(hour), "an hour ending", _EXTRA_HOUR), _is_repeated(flag)
    first = parse_date(day)
    if ending == _EXTRA_HOUR:
        if next_midnight(first) - midnight(first) != _EXTRA_HOUR * 3600:
            raise RdpaError(f"{first} has no hour ending 25.", "Only the day that daylight saving ends has.")
        ending, repeated = 2, True
    minute = 15 * (_ordinal(quarter, "a 15-minute interval", 4) - 1) if quarter else 0
    return parse_time(f"{first} {ending - 1:02}:{minute:02}", repeated_hour=bool(repeated)).timestamp()


def _seconds(cells: dict[str, str], layout: Layout) -> float:
    filled = {column_of(name): name for name in reversed(cells) if cells[name].strip("\x1a")}
    texts = {column: cells[filled[column]] if column in filled else "" for column in TIME_COLUMNS}
    lead = filled.get("stamp") or filled.get("date")
    # Files that were joined end to end repeat their header.
    if not lead or key_of(cells[lead]) == key_of(layout.header(lead)):
        return np.nan
    if "stamp" in filled:
        return stamp_seconds(texts["stamp"], texts["repeated"], is_utc(layout, lead))
    return _period_seconds(texts["date"], texts["hour"], texts["quarter"], texts["repeated"])


def is_utc(layout: Layout, column: str) -> bool:
    return key_of(layout.header(column)).endswith("utc")


def is_timed(layout: Layout) -> bool:
    return "stamp" in layout.columns or "hour" in layout.columns


@dataclass(frozen=True)
class Dated:
    """The rows at which a table's time may change, and the time from each on: POSIX seconds, or NaN."""

    rows: Indices
    seconds: Floats
    # The stamps stop at the minute, as they do once Excel has saved a CSV file.
    lacks_seconds: bool = False

    def each_row(self, height: int) -> Floats:
        return self.seconds.repeat(np.diff(self.rows, append=height))


TIMELESS = Dated(np.zeros(1, dtype=np.intp), np.zeros(1))


def time_columns(layout: Layout) -> list[str]:
    return [name for column in TIME_COLUMNS for name in layout.spellings(column)]


def date_cells(
    rows: Indices, cells: Sequence[tuple[str, ...]], lines: Indices, layout: Layout, label: str
) -> Dated:
    """From each row's `time_columns`. A stamp that cannot be read is an error, since its run is unknown."""
    names = time_columns(layout)
    seconds: dict[tuple[str, ...], float] = {}
    for line, key in zip(lines.tolist(), cells, strict=True):
        if key not in seconds:
            try:
                seconds[key] = _seconds(dict(zip(names, key, strict=True)), layout)
            except RdpaError as error:
                raise RdpaError(error.cause, f"{error.hint} {_IF_SHIFTED}", Place(label, line)) from None
    spellings = len(layout.spellings("stamp"))
    stamps = " ".join(text for key in seconds for text in key[:spellings])
    lacks_seconds = ":" in stamps and not re.search(r":\d\d:\d\d", stamps)
    return Dated(rows, np.array([seconds[key] for key in cells], dtype=float), lacks_seconds)


def date_frame(frame: pl.DataFrame, layout: Layout, label: str) -> Dated:
    if not is_timed(layout):
        return TIMELESS
    columns = [frame[name] for name in time_columns(layout)]
    changed = np.any([column.ne_missing(column.shift()).to_numpy() for column in columns], axis=0)
    rows = np.flatnonzero(changed | (np.arange(frame.height) == 0))
    cells = list(zip(*(as_text(column.gather(rows)).to_list() for column in columns), strict=True))
    return date_cells(rows, cells, frame["line"].to_numpy()[rows], layout, label)
