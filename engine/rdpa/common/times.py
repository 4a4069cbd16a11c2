"""Dates and times. One with no offset is Central Prevailing Time; with slashes, the month comes first."""

import re
from datetime import UTC, date, datetime, time, timedelta, timezone, tzinfo
from zoneinfo import ZoneInfo

from rdpa.common.errors import RdpaError

CENTRAL = ZoneInfo("America/Chicago")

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
_HOW = "Write it like 2026-08-12T19:30, or 08/12/2026 19:30 with the month first."


def central(moment: datetime) -> datetime:
    """The same instant at Central time's fixed offset, so that arithmetic across a clock change is right."""
    local = moment.astimezone(CENTRAL)
    return local.replace(tzinfo=timezone(local.utcoffset() or timedelta()), fold=0)


def from_seconds(seconds: float) -> datetime:
    return central(datetime.fromtimestamp(seconds, UTC))


def parse_date(value: str | date) -> date:
    return _read(value).date()


def parse_time(value: str | date, repeated_hour: bool | None = None) -> datetime:
    """A date alone is its midnight. `repeated_hour` says which pass of the autumn hour is meant."""
    moment = _read(value)
    if moment.tzinfo:
        return central(moment)
    first, second = (central(moment.replace(tzinfo=CENTRAL, fold=fold).astimezone(UTC)) for fold in (0, 1))
    if first > second:
        raise RdpaError(
            f"{moment} never happened in Central time: the clocks skipped that hour.", "Check the time."
        )
    if first < second and repeated_hour is None:
        hint = f"Write {first.isoformat()} for the first or {second.isoformat()} for the second."
        raise RdpaError(f"{moment} is ambiguous: it happened twice in Central time.", hint)
    return second if repeated_hour else first


def _read(value: str | date) -> datetime:
    text = value.isoformat() if isinstance(value, date) else " ".join(str(value).split())[:100]
    try:
        moment = _moment(text)
    except (ValueError, OverflowError):
        raise RdpaError(f"'{text[:60]}' is not a date or a time.", _HOW) from None
    if moment.year not in _YEARS:
        raise RdpaError(f"The year of '{text}' is not between {_YEARS[0]} and {_YEARS[-1]}.", _HOW)
    named = text[-3:].upper()
    if named in ("CST", "CDT") and (kept := moment.astimezone(CENTRAL).tzname()) != named:
        # People write CST for Central time all year, which in summer would be an hour out.
        hint = f"Write {kept}, or give the offset, as in {moment.isoformat()}."
        raise RdpaError(f"'{text}' says {named}, but Central time was {kept} then.", hint)
    return moment


def _moment(text: str) -> datetime:
    if weekday := _WEEKDAY.match(text):
        text = text[weekday.end() :]
    if compact := _COMPACT.match(text):
        text = ":".join(filter(None, compact.groups())) + text[compact.end() :]
    found = _CLOCK.fullmatch(text)
    return _with_clock(found) if found else datetime.combine(_day(text), time())


def _day(text: str) -> date:
    if re.fullmatch(r"\d{4}-\d\d-\d\d|\d{8}", text):
        return date.fromisoformat(text)
    for layout in _DATE_FORMATS:
        try:
            return datetime.strptime(text.replace(",", ""), layout).date()
        except ValueError:
            continue
    raise ValueError(text)


def _with_clock(found: re.Match[str]) -> datetime:
    hour, minute, second = (int(found[part] or 0) for part in ("hour", "minute", "second"))
    if found["half"]:
        if not 1 <= hour <= 12:
            raise ValueError(found[0])
        hour = hour % 12 + (12 if found["half"].upper() == "PM" else 0)
    ends_the_day = (hour, minute, second) == (24, 0, 0)
    clock = time(
        0 if ends_the_day else hour,
        minute,
        second,
        tzinfo=_zone((found["offset"] or found["zone"] or "").upper()),
    )
    return datetime.combine(_day(found["day"]), clock) + timedelta(
        ends_the_day, float(found["fraction"] or 0)
    )


def _zone(text: str) -> tzinfo | None:
    if text in _ZONE_HOURS:
        return timezone(timedelta(hours=_ZONE_HOURS[text]))
    if not text.startswith(("+", "-")):
        return None
    return time.fromisoformat("00:00" + re.sub(r"(?<=[-+])(?=\d(:|$))", "0", text)).tzinfo
