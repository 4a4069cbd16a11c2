"""Reads `--vary NAME=FROM:TO:STEP`, or from Python a name with its values."""

import math
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import datetime
from itertools import islice
from typing import Any

from rdpa.case import edit
from rdpa.case.model import Case
from rdpa.common.errors import RdpaError, SourceLocation, did_you_mean
from rdpa.common.fields import INPUTS_PREFIX
from rdpa.common.limits import SWEEP_POINTS
from rdpa.common.numbers import parse_number
from rdpa.common.text import fold
from rdpa.common.times import NOT_A_TIME, from_seconds, parse_time
from rdpa.rules.files.library import Library

Vary = str | Mapping[str, str | Iterable[Any]]
TIME = "time"
_FIELDS: dict[str, tuple[Callable[[Case, Any], Case], str]] = {
    "gtbd_mw": (edit.with_gtbd, "MW"),
    "eea_level": (edit.with_eea, ""),
    TIME: (edit.with_time, ""),
}
_SHORT_NAMES = {"gtbd": "gtbd_mw", "eea": "eea_level"}
_SECONDS = {
    **dict.fromkeys(("s", "sec", "second", "seconds"), 1),
    **dict.fromkeys(("", "m", "min", "mins", "minute", "minutes"), 60),
    **dict.fromkeys(("h", "hr", "hrs", "hour", "hours"), 3600),
    **dict.fromkeys(("d", "day", "days"), 86400),
}
_DURATION = re.compile(r"([-+]?(?:\d{1,7}(?:\.\d*)?|\.\d+))\s*([a-z]*)")
_CENTURY = 36_525 * _SECONDS["day"]
_LONGEST_RANGE = 200
_NUMBER_HINT = "Write NAME=FROM:TO:STEP, as in gtbd_mw=50000:60000:500."
_TIME_HINT = (
    "Write time=2026-08-12T19:00:2026-08-12T23:00:30min, or time=0h:4h:30min from the case's own time."
)
_PLACE = SourceLocation("--vary")


@dataclass(frozen=True)
class Variation:
    name: str
    values: Sequence[Any]  # numbers, or times
    unit: str
    _edit: Callable[[Case, Any], Case] | None = field(repr=False)  # None for a parameter

    def case_at(self, case: Case, value: Any) -> Case:
        return self._edit(case, value) if self._edit else case

    def overrides_at(self, value: Any) -> Mapping[str, str]:
        return {} if self._edit else {self.name: f"{value:.15g}"}


def read_variation(vary: Vary, case: Case, libraries: Sequence[Library]) -> Variation:
    written, span = _name_and_span(vary)
    name = _SHORT_NAMES.get(fold(written), fold(written))
    inputs = {known for library in libraries for known in (*library.inputs, *library.remembered)}
    bare = name.removeprefix(INPUTS_PREFIX)
    sign = "%" if bare in inputs and isinstance(span, str) and "%" in span else ""
    try:
        if not isinstance(span, str):
            values = _listed_values(span, name == TIME)
        else:
            span = span.replace(sign, "")
            values = _parse_times(span, case.time) if name == TIME else _parse_numbers(span)
    except RdpaError as error:
        raise RdpaError(error.cause, error.hint, _PLACE) from None
    if name in _FIELDS:
        return Variation(name, values, _FIELDS[name][1], _FIELDS[name][0])
    parameters = {known for library in libraries for known in library.settable}
    kinds = {known for library in libraries for known in library.deployment_kinds}
    if bare in inputs and (sign or name not in parameters):
        return Variation(
            bare, values, sign, lambda base, x: edit.with_inputs(base, {bare: f"{x:.15g}{sign}"}, "--vary")
        )
    if name in parameters:
        return Variation(name, values, "", None)
    kind = name if name in kinds else re.sub(r"^deployments?\.|[._]mw$", "", name)
    if kind in kinds:
        return Variation(kind, values, "MW", lambda base, mw: edit.with_deployment_mw(base, kind, mw))
    hint = did_you_mean(name, [*_FIELDS, *kinds, *parameters, *inputs]) or (
        f"Give {', '.join(_FIELDS)}, a kind of deployment such as ers, a parameter, "
        "or a declared input or memory."
    )
    raise RdpaError(f"There is no '{written.strip()}' to vary.", hint, _PLACE)


def _name_and_span(vary: Vary) -> tuple[str, str | Iterable[Any]]:
    if isinstance(vary, Mapping) and len(vary) == 1:
        ((name, values),) = vary.items()
        if not isinstance(values, str) and isinstance(values, Iterable):
            return str(name), values
        vary = f"{name}={values}"
    if not isinstance(vary, str):
        raise RdpaError("A sweep varies one input.", "Give it as 'ers=0:500:100', or as {'ers': [0, 250]}.")
    written, _, span = vary.partition("=")
    if not fold(written) or span.count(":") < 2 or len(span) > _LONGEST_RANGE:
        hint = _TIME_HINT if fold(written) == TIME else _NUMBER_HINT
        raise RdpaError(f"'{vary[:_LONGEST_RANGE]}' is not a name and a range.", hint, _PLACE)
    return written, span


def _listed_values(given: Iterable[Any], are_times: bool) -> list[Any]:
    values = list(islice(given, SWEEP_POINTS + 1))
    if not 0 < len(values) <= SWEEP_POINTS:
        raise RdpaError(f"A sweep takes from 1 to {SWEEP_POINTS:,} points.")
    return [parse_time(value) if are_times else parse_number(str(value)) for value in values]


def _parse_numbers(span: str) -> list[float]:
    if span.count(":") != 2:
        raise RdpaError(f"'{span}' is not three numbers.", _NUMBER_HINT)
    return _range(*map(parse_number, span.split(":")))


def _parse_times(span: str, origin: datetime) -> list[datetime]:
    """Parses FROM:TO:STEP. Times hold colons too, so it splits at the first that leaves two times."""
    ends, _, step = span.rpartition(":")
    faults = []
    for colon in (found.start() for found in re.finditer(":", ends)):
        try:
            first, last = (_parse_moment(end, origin) for end in (ends[:colon], ends[colon + 1 :]))
        except RdpaError as error:
            faults.append(error)
            continue
        return [from_seconds(seconds) for seconds in _range(first, last, _parse_duration(step))]
    for fault in faults:
        if fault.code != NOT_A_TIME:
            raise fault
    raise RdpaError(f"'{span}' is not two times and a step.", _TIME_HINT)


def _parse_moment(text: str, origin: datetime) -> float:
    """Parses a time, or an offset from `origin` such as 2h, into POSIX seconds."""
    with suppress(RdpaError):
        return parse_time(from_seconds(origin.timestamp() + _parse_duration(text))).timestamp()
    return parse_time(text).timestamp()


def _parse_duration(text: str) -> float:
    found = _DURATION.fullmatch(text.strip().lower())
    if found and found[2] in _SECONDS and abs(seconds := float(found[1]) * _SECONDS[found[2]]) <= _CENTURY:
        return seconds
    raise RdpaError(f"'{text}' is not a length of time.", "Write one such as 30min, 2h or 1d.")


def _range(first: float, last: float, step: float) -> list[float]:
    if not step or (last - first) * step < 0:
        hint = "Give a step above 0 to go up, or below 0 to go down."
        raise RdpaError("The step never gets from the first value to the last.", hint)
    steps = (last - first) / step + 1e-9  # 0.3 / 0.1 falls just short of 3
    if steps >= SWEEP_POINTS:
        hint = "Take a larger step or a shorter range."
        raise RdpaError(f"A sweep takes at most {SWEEP_POINTS:,} points.", hint)
    return [round(first + count * step, 9) + 0.0 for count in range(math.floor(steps) + 1)]
