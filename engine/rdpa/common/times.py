"""Dates and times. A time with no offset is Central Prevailing Time; with slashes, the month comes first."""

import math
import re
from bisect import bisect_left
from collections.abc import Iterator
from contextlib import suppress
from datetime import UTC, date, datetime, time, timedelta, timezone, tzinfo
from functools import lru_cache
from typing import Any
from zoneinfo import ZoneInfo

from rdpa.common.errors import RdpaError

CENTRAL = ZoneInfo("America/Chicago")
LATE_RUN_SECONDS = 450  # after this long with no SCED run, one is probably missing

NOT_A_TIME = "not-a-time"  # the code of the error for a text that has no known form

_YEARS = range(1900, 2200)
_DATE_FORMATS = (
    *("%Y-%m-%d", "%m/%d/%Y", "%Y/%m/%d", "%m/%d/%y", "%m-%d-%Y", "%Y.%m.%d"),
    *("%d-%b-%Y", "%d-%b-%y", "%d %b %Y", "%d %B %Y", "%b %d %Y", "%B %d %Y"),
)
_WEEKDAY = re.compile(r"(mon|tue|wed|thu|fri|sat|sun)[a-z]{0,6},? ", re.IGNORECASE)
_COMPACT = re.compile(r"(\d{8}T\d\d)(\d\d)(\d\d)?")
_CLOCK = re.compile(
    r"(?P<day>.+?)(T|,?\s+)(?P<hour>\d\d?):(?P<minute>\d\d)(:(?P<second>\d\d)(?P<fraction>\.\d+)?)?"
    r"\s*(?P<half>[AP]M)?\s*"
    r"(?P<zone>Z|UTC|GMT|C[SDP]?T|(UTC|GMT)?(?P<offset>[-+](\d\d?(:\d\d)?|\d{4})))?",
    re.IGNORECASE | re.ASCII,
)
_ZONE_HOURS = {"Z": 0, "UTC": 0, "GMT": 0, "CST": -6, "CDT": -5}
_FORMAT_HINT = "Write it like 2026-08-12T19:30, or 08/12/2026 19:30 with the month first."


def central(moment: datetime) -> datetime:
    """Converts to Central time with a fixed offset, so that arithmetic across a clock change is right."""
    local = moment.astimezone(CENTRAL)
    return local.replace(tzinfo=timezone(local.utcoffset() or timedelta()), fold=0)


def from_seconds(seconds: float) -> datetime:
    return central(datetime.fromtimestamp(seconds, UTC))


def parse_date(value: str | date) -> date:
    return _parse_and_check(value).date()


def parse_time(value: str | date, repeated_hour: bool | None = None) -> datetime:
    """Parses a time, or a date as its midnight. `repeated_hour` chooses between the two 01:00s of autumn."""
    moment = _parse_and_check(value)
    if moment.tzinfo:
        return central(moment)
    first, second = (central(moment.replace(tzinfo=CENTRAL, fold=fold).astimezone(UTC)) for fold in (0, 1))
    if first > second:
        cause = f"{moment} never happened in Central time: the clocks skipped that hour."
        raise RdpaError(cause, "Check the time.")
    if first < second and repeated_hour is None:
        hint = f"Write {first.isoformat()} for the first or {second.isoformat()} for the second."
        raise RdpaError(f"{moment} is ambiguous: it happened twice in Central time.", hint)
    return second if repeated_hour else first


def _parse_and_check(value: str | date) -> datetime:
    text = value.isoformat() if isinstance(value, date) else " ".join(str(value).split())[:100]
    try:
        moment = _parse_text(text)
    except (ValueError, OverflowError):
        raise RdpaError(f"'{text[:60]}' is not a date or a time.", _FORMAT_HINT, code=NOT_A_TIME) from None
    if moment.year not in _YEARS:
        raise RdpaError(f"The year of '{text}' is not between {_YEARS[0]} and {_YEARS[-1]}.", _FORMAT_HINT)
    named = text[-3:].upper()
    if named in ("CST", "CDT") and (kept := moment.astimezone(CENTRAL).tzname()) != named:
        # People write CST for Central time all year, which in summer would be an hour out.
        hint = f"Write {kept}, or give the offset, as in {moment.isoformat()}."
        raise RdpaError(f"'{text}' says {named}, but Central time was {kept} then.", hint)
    return moment


def _parse_text(text: str) -> datetime:
    if weekday := _WEEKDAY.match(text):
        text = text[weekday.end() :]
    if compact := _COMPACT.match(text):
        text = ":".join(filter(None, compact.groups())) + text[compact.end() :]
    found = _CLOCK.fullmatch(text)
    return _with_clock(found) if found else datetime.combine(_parse_day(text), time())


def _parse_day(text: str) -> date:
    if re.fullmatch(r"\d{4}-\d\d-\d\d|\d{8}", text):
        return date.fromisoformat(text)
    for layout in _DATE_FORMATS:
        with suppress(ValueError):
            return datetime.strptime(text.replace(",", ""), layout).date()
    raise ValueError(text)


def _with_clock(found: re.Match[str]) -> datetime:
    hour, minute, second = (int(found[part] or 0) for part in ("hour", "minute", "second"))
    if found["half"]:
        if not 1 <= hour <= 12:
            raise ValueError(found[0])
        hour = hour % 12 + (12 if found["half"].upper() == "PM" else 0)
    ends_the_day = (hour, minute, second) == (24, 0, 0)
    zone = _parse_zone((found["offset"] or found["zone"] or "").upper())
    clock = time(0 if ends_the_day else hour, minute, second, tzinfo=zone)
    later = timedelta(days=ends_the_day, seconds=float(found["fraction"] or 0))
    return datetime.combine(_parse_day(found["day"]), clock) + later


def _parse_zone(text: str) -> tzinfo | None:
    if text in _ZONE_HOURS:
        return timezone(timedelta(hours=_ZONE_HOURS[text]))
    if not text.startswith(("+", "-")):
        return None
    return time.fromisoformat("00:00" + re.sub(r"(?<=[-+])(?=\d(:|$))", "0", text)).tzinfo


def day_of(seconds: float) -> date:
    return from_seconds(seconds).date()


@lru_cache(maxsize=8192)
def midnight(day: date) -> float:
    return parse_time(day).timestamp()


def next_midnight(day: date) -> float:
    return midnight(day + timedelta(1))


def split_by_day(times: Any) -> Iterator[tuple[date, slice]]:
    """Yields each day of a sorted list or array of POSIX seconds, with its share of them."""
    first = 0
    while first < len(times):
        day = day_of(times[first])
        end = bisect_left(times, next_midnight(day), first)
        yield day, slice(first, end)
        first = end


def to_the_second(seconds: float) -> float:
    """Rounds to the nearest second, since a workbook may hold 19:10:20 as 19:10:19.999."""
    return float(math.floor(seconds + 0.5))


def iso_if_time(value: Any) -> Any:
    """Formats a time for JSON and CSV, and returns any other value unchanged."""
    return value.isoformat() if isinstance(value, datetime) else value
