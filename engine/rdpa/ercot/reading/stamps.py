"""ERCOT's times: a timestamp, or a delivery date with an hour ending and a 15-minute interval."""

import re
from collections.abc import Mapping
from contextlib import suppress
from functools import lru_cache

import numpy as np
import polars as pl

from rdpa.common.arrays import Floats
from rdpa.common.errors import RdpaError
from rdpa.common.numbers import parse_flag
from rdpa.common.times import midnight, next_midnight, parse_date, parse_time, to_the_second
from rdpa.tables.kind import TimeCells, TimeColumns, header_key
from rdpa.tables.typed.cells import Cells

TIME_COLUMNS = ("stamp", "date", "hour", "quarter", "repeated")
_EXTRA_HOUR, _HOUR = 25, 3600
_PLAIN_STAMP = (
    r"^([-/0-9]+[T ])([01]?[0-9]|2[0-3]):([0-5][0-9])(?::([0-5][0-9](?:\.[0-9]{1,9})?))?(Z|[-+][0-9:]+)?$"
)


def row_seconds(cells: TimeCells) -> float:
    """Returns a row's time in POSIX seconds, or NaN if it has none."""
    header, lead = cells.get("stamp") or cells.get("date") or ("", "")
    # Files that were joined end to end repeat their header.
    if not lead or header_key(lead) == header_key(header):
        return np.nan
    stamp, day, hour, quarter, flag = (cells.get(column, ("", ""))[1] for column in TIME_COLUMNS)
    return stamp_seconds(stamp, flag, is_utc(header)) if stamp else _period_seconds(day, hour, quarter, flag)


def column_seconds(columns: TimeColumns) -> Floats:
    """Reads plainly written times as a day and the seconds since it began. Any other row is NaN.

    Each distinct day is read by `row_seconds`. One on which the clocks change is left NaN too.
    """
    texts = pl.DataFrame({name: column for name, (_, column) in columns.items()})
    if "stamp" in columns:
        day, hour, minute, second, zone = texts["stamp"].str.extract_groups(_PLAIN_STAMP).struct.unnest()
        seconds = (_number(second).fill_null(0) + 0.5).floor() + 60 * _number(minute) + _HOUR * _number(hour)
        texts = texts.with_columns(stamp=day + "{}:00" + zone.fill_null("")).drop(
            "date", "hour", "quarter", strict=False
        )
    elif "date" in columns and "hour" in columns:
        seconds = _HOUR * (_number(texts["hour"].str.extract(r"^(0?[1-9]|1[0-9]|2[0-4])(?::00)?$")) - 1)
        if "quarter" in columns:
            seconds += 900 * (_number(texts["quarter"].str.extract(r"^([1-4])$")) - 1)
        texts = texts.drop("hour", "quarter", strict=False)
    else:
        return np.full(texts.height, np.nan)
    days = texts.unique().drop_nulls()
    headers = {name: header for name, (header, _) in columns.items()}
    starts = pl.Series(
        [_start_of_plain_day(day, headers) for day in days.iter_rows(named=True)], dtype=pl.Float64
    )
    by_row = texts.join(days.with_columns(start=starts), texts.columns, "left", maintain_order="left")
    return (by_row["start"] + seconds).to_numpy(writable=True)


def _number(digits: pl.Series) -> pl.Series:
    return digits.cast(pl.Float64)


def _start_of_plain_day(day: Mapping[str, str], headers: Mapping[str, str]) -> float:
    """Returns when a day of 24 hours begins, and otherwise NaN. A `stamp` has {} in place of its hour."""

    def start_of(hour: int) -> float:
        clock = {"stamp": day["stamp"].format(hour)} if "stamp" in day else {"hour": str(hour + 1)}
        return row_seconds({name: (headers[name], text) for name, text in {**day, **clock}.items()})

    with suppress(RdpaError):
        if start_of(23) - (start := start_of(0)) == 23 * _HOUR:
            return start
    return np.nan


def is_utc(header: str) -> bool:
    return header_key(header).endswith("utc")


@lru_cache(maxsize=4096)
def stamp_seconds(stamp: str, flag: str = "", in_utc: bool = False) -> float:
    if in_utc and not re.search(r"(?i):\d\d(\.\d+)? ?(z|utc|[+-]\d\d(:?\d\d)?)$", stamp):
        stamp += "+00:00"
    moment = parse_time(stamp, repeated_hour=_is_repeated(flag))
    return to_the_second(moment.timestamp())


def read_stamps(cells: Cells, column: str, flag: str = "", in_utc: bool = False) -> Floats:
    """Reads another column of timestamps as POSIX seconds. A blank is NaN, and a bad cell fails its run."""
    written, seconds = cells.text(column), np.full(len(cells.rows), np.nan)
    for text in filter(None, written.values):
        try:
            seconds[written.among({text})] = stamp_seconds(text, flag, in_utc)
        except RdpaError as error:
            cells.rows.fail(written.among({text}), error.cause, error.hint)
    return seconds


def _is_repeated(flag: str) -> bool | None:
    return parse_flag(flag) if flag else None


def _period_seconds(day: str, hour: str, quarter: str, flag: str) -> float:
    ending, repeated = _ordinal(_hour_text(hour), "an hour ending", _EXTRA_HOUR), _is_repeated(flag)
    first = parse_date(day)
    if ending == _EXTRA_HOUR:
        if next_midnight(first) - midnight(first) != _EXTRA_HOUR * _HOUR:
            raise RdpaError(f"{first} has no hour ending 25.", "Only the day that daylight saving ends does.")
        ending, repeated = 2, True
    minute = 15 * (_ordinal(quarter, "a 15-minute interval", 4) - 1) if quarter else 0
    return parse_time(f"{first} {ending - 1:02}:{minute:02}", repeated_hour=bool(repeated)).timestamp()


def _ordinal(text: str, what: str, most: int) -> int:
    found = re.fullmatch(r"(\d{1,2})(?:(?::00){0,2}|\.0+)", text)
    if not found or not 1 <= int(found[1]) <= most:
        raise RdpaError(f"'{text[:40]}' is not {what}.", f"Write a number from 1 to {most}.")
    return int(found[1])


def _hour_text(text: str) -> str:
    """Restores an hour ending that Excel has turned into a time of day or, for 24:00, into a date."""
    if re.fullmatch(r"(1900-01-01 |1/1/1900 )?0?0:00(:00)?", text):
        return "24"
    return re.sub(r"^1899-12-3[01] ", "", text)
