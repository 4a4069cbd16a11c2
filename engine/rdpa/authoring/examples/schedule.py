"""Reads an example's `series`: when its SCED runs are, the case at each, and what is expected when."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

from rdpa.case.load import case_of
from rdpa.case.model import Case
from rdpa.case.write import case_to_dict
from rdpa.common import limits
from rdpa.common.documents.document import Document
from rdpa.common.errors import RdpaError, SourceLocation, suggest
from rdpa.common.text import fold
from rdpa.common.times import NOT_A_TIME, from_seconds, parse_time
from rdpa.common.wording import date_or_minute
from rdpa.rules.formula.units import MINUTES, UNITS, unit_spelled
from rdpa.rules.operations.settlement import INTERVAL_MINUTES

BAD_EXAMPLE = "bad-example"
_MINUTE = 60
_USUAL_SPACING = "5 minutes"
_AMOUNT = re.compile(r"(\d{1,9}(?:\.\d{1,9})?) ?([a-z]+),? ?", re.ASCII)
_TIME_HINT = (
    "Write a time such as 2026-08-12T19:30, or the time since the start, such as `2 hours 15 minutes`."
)


@dataclass(frozen=True)
class Schedule:
    """Times are POSIX seconds. `changes` and `expected` have each time's key as it is written, in order."""

    runs: tuple[float, ...]
    end: float
    spacing: float
    cases: Mapping[float, Case]  # from the start, and from each change on
    changes: Mapping[float, str]
    expected: Mapping[float, str]
    names: frozenset[str]  # each word of the paths that it expects something of
    portfolio: Document | None
    has_disclosure: bool


def schedule_of(series: Document, case: Case) -> Schedule:
    start = case.time.timestamp()
    length, spacing = (_span_under(series, key) for key in ("length", "every"))
    if not _MINUTE <= spacing <= INTERVAL_MINUTES * _MINUTE:
        cause = f"SCED runs cannot be {series.data['every']} apart."
        raise _fault(cause, f"Give from 1 minute to {INTERVAL_MINUTES} minutes.", series.place("every"))
    if not 0 < length <= limits.SERIES_RUNS * spacing:
        cause = f"A series has from 1 to {limits.SERIES_RUNS:,} runs, and this has {length / spacing:,.0f}."
        hint = (
            "Change its `length`, or space the runs with `every: 15 minutes`. For a longer time, "
            "use a replay."
        )
        raise _fault(cause, hint, series.place("length"))
    changes, expected = (_by_time(series, key, start, start + length) for key in ("changes", "expect"))
    runs = sorted({*map(float, range(int(start), int(start + length), int(spacing))), *changes})
    cases = {runs[0]: case, **dict(_changed_cases(series, case, changes))}
    names = frozenset(_words_of_keys(series.data["expect"]))
    portfolio = series.part("portfolio") if series.data.get("portfolio") else None
    has_disclosure = series.data.get("disclosure", True)
    return Schedule(
        tuple(runs), start + length, spacing, cases, changes, expected, names, portfolio, has_disclosure
    )


def _words_of_keys(written: object) -> Iterator[str]:
    for key, value in written.items() if isinstance(written, Mapping) else ():
        yield from (*str(key).split("."), *_words_of_keys(value))


def _fault(cause: str, hint: str, place: SourceLocation) -> RdpaError:
    return RdpaError(cause, hint, place, BAD_EXAMPLE)


def _seconds_in(written: object) -> float | None:
    """Reads a length of time such as `1 day 2 hours`, or gives None if it is none."""
    text = " ".join(str(written).lower().split()).removeprefix("+")
    if text in ("0", "start"):
        return 0.0
    amounts = [(float(number), UNITS[unit_spelled(unit)]) for number, unit in _AMOUNT.findall(text)]
    if not amounts or _AMOUNT.sub("", text) or any(unit != MINUTES for _, (unit, _) in amounts):
        return None
    return float(round(sum(number * size for number, (_, size) in amounts) * _MINUTE))


def _span_under(series: Document, key: str) -> float:
    written = series.data.get(key, _USUAL_SPACING)
    if (seconds := _seconds_in(written)) is None:
        hint = "Give it a unit, as in `5 minutes`, `6 hours` or `2 days`."
        raise _fault(f"'{written}' is not a length of time.", hint, series.place(key))
    return seconds


def _by_time(series: Document, section: str, start: float, end: float) -> dict[float, str]:
    found: dict[float, str] = {}
    for key in series.data.get(section, ()):
        place, offset = series.key_place(section, key), _seconds_in(key)
        try:
            time = parse_time(key).timestamp() if offset is None else start + offset
        except RdpaError as error:
            raise _fault(error.cause, _TIME_HINT if error.code == NOT_A_TIME else error.hint, place) from None
        if not start <= time < end:
            first, last = (date_or_minute(from_seconds(edge)) for edge in (start, end))
            cause = f"'{key}' is not within the series, which runs from {first} until just before {last}."
            raise _fault(cause, "Change that time, or the series' `start` or `length`.", place)
        if found.setdefault(time, key) != key:
            raise _fault(f"'{key}' is the same time as '{found[time]}'.", "Put both under one.", place)
    return dict(sorted(found.items()))


def _changed_cases(
    series: Document, case: Case, changes: Mapping[float, str]
) -> Iterator[tuple[float, Case]]:
    data = case_to_dict(case) | ({"eea_level": case.eea_level} if case.is_eea_given else {})
    for time, key in changes.items():
        change = series.part("changes", key)
        if "time" in change.data:
            cause = "A change cannot set `time`, since the series gives each run its own."
            raise _fault(cause, "Remove it.", change.key_place("time"))
        data = _patched(data, change)
        try:
            yield time, case_of(replace(change, data=data))
        except RdpaError as error:
            raise _fault(error.cause, error.hint, error.place or change.place()) from None


def _patched(old: Any, change: Document) -> Any:
    """A mapping changes only its own keys, or the rows that it names. Anything else replaces the value."""
    if not isinstance(change.data, Mapping):
        return change.data
    if isinstance(old, list) and old and all(isinstance(row, Mapping) and "name" in row for row in old):
        rows = {row["name"]: row for row in old}
        for name in (name for name in change.data if name not in rows):
            hint = suggest(name, rows) or "To add a row, give the whole list again."
            raise _fault(f"The case has no row named '{name}' here.", hint, change.key_place(name))
        return list(_patched(rows, change).values())
    patched = dict(old) if isinstance(old, Mapping) else {}
    for key in change.data:
        own = key if key in patched else next((name for name in patched if name == fold(key)), key)
        patched[own] = _patched(patched.get(own), change.part(key))
    return {key: value for key, value in patched.items() if value is not None}
