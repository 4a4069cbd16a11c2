"""Compares the values that an example expects with the values that were computed."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import datetime
from decimal import Decimal
from typing import Any

import numpy as np

from rdpa.authoring.examples.load import SETTLEMENT, Example
from rdpa.authoring.examples.moment import STEPS, Moment
from rdpa.common.curves import Curves
from rdpa.common.errors import RdpaError, SourceLocation
from rdpa.common.small_figures import DECIMALS, is_small, kept
from rdpa.common.times import from_seconds
from rdpa.evaluate.prices import rounded
from rdpa.rules.compile.compiler import CompiledRules, Step
from rdpa.rules.formula.units import DOLLARS, MINUTES

_MINUTES_AN_HOUR = 60
_PERCENT = re.compile(r"-?\d+(\.\d+)? ?%")
_HALF_A_CENT = 0.005 + 1e-9
_SPECIAL_VALUES = {"missing": None, "unlimited": math.inf, "-unlimited": -math.inf}


@dataclass(frozen=True)
class CheckedValue:
    path: str
    expected: Any
    actual: Any
    passed: bool
    place: SourceLocation
    is_per_minute: bool = False  # it passes only with the expected rate read as dollars a minute
    time: datetime | None = None  # in a series


def check_series(example: Example, moments: Mapping[float, Moment]) -> Iterator[CheckedValue]:
    for time, key in example.schedule.expected.items() if example.schedule else ():
        checked = check_expectations(example, moments[time], ("series", "expect", key))
        yield from (replace(value, time=from_seconds(time)) for value in checked)


def check_expectations(
    example: Example, moment: Moment, where: Sequence[str] = ("expect",), reads_per_minute: bool = False
) -> Iterator[CheckedValue]:
    """Checks what is expected under the keys `where`."""
    evaluation = moment.evaluation
    for key, wanted in example.document.part("examples", example.index, *where).data.items():
        place = example.place(*where, key)
        for path, expected in _flatten(key, wanted):
            actual = _actual(path, expected, moment, place)
            unit = _own_unit(path, evaluation.compiled)
            passed = _notes_match(expected, actual) if path == "notes" else _matches(expected, actual, unit)
            is_per_minute = (
                not passed
                and reads_per_minute
                and _is_rate_of_no_stated_unit(path, evaluation.compiled)
                and _is_number(expected)
                and _is_number(actual)
                and _matches(expected, actual / _MINUTES_AN_HOUR)
            )
            yield CheckedValue(
                path, expected, _as_written(actual), passed or is_per_minute, place, is_per_minute
            )


def may_be_per_minute(example: Example, compiled: CompiledRules) -> bool:
    """Whether it expects a rate that could be read as dollars a minute, or a step that these rules lack."""
    paths = (path for pair in example.entry.get("expect", {}).items() for path, _ in _flatten(*pair))
    of_steps = (path for path in paths if path.startswith(f"{STEPS}."))
    return any(not step_at(path, compiled) or _is_rate_of_no_stated_unit(path, compiled) for path in of_steps)


def values_under(moment: Moment, checked: Sequence[CheckedValue]) -> dict[str, Any]:
    """Looks up an example's checked values in a result under other rules, skipping any that it lacks."""
    values = {}
    for value in checked:
        with suppress(RdpaError):
            actual = _actual(value.path, value.expected, moment, value.place)
            values[value.path] = _as_written(actual)
    return values


def _actual(path: str, expected: Any, moment: Moment, place: SourceLocation) -> Any:
    actual = moment.value_at(path, place)
    return _curve_value(actual, expected) if isinstance(actual, Curves) else actual


def _is_rate_of_no_stated_unit(path: str, compiled: CompiledRules) -> bool:
    """Whether the step is in $/h without saying so. The first release's examples gave these per minute."""
    step = step_at(path, compiled) if path.startswith(STEPS) else None
    return bool(step and step.type.unit == DOLLARS / MINUTES and "unit" not in step.node.settings)


def step_at(path: str, compiled: CompiledRules) -> Step | None:
    """Finds the step that a path under `steps` or `outputs` names, if these rules have it."""
    where, _, rest = path.partition(".")
    return compiled.steps.get(rest.partition(".")[0]) if where in (STEPS, "outputs", SETTLEMENT) else None


def _own_unit(path: str, compiled: CompiledRules) -> str | None:
    """Gives the unit of a numeric output or step. For anything else, None means to compare to the cent."""
    step = step_at(path, compiled)
    return str(step.type.unit) if step and step.type.kind == "number" else None


def _flatten(path: str, expected: Any) -> Iterator[tuple[str, Any]]:
    if isinstance(expected, Mapping) and expected:
        for key, inner in expected.items():
            yield from _flatten(f"{path}.{key}", inner)
    else:
        yield path, expected


def _curve_value(curve: Curves, expected: Any) -> Any:
    """Reads the curve at the MW of the expected points. Without any, gives its flat price or its points."""
    if not curve.given[0]:
        return None
    if isinstance(expected, list) and all(
        isinstance(point, list) and point and _is_number(point[0]) for point in expected
    ):
        return [[point[0], rounded(curve.price_at(point[0])[0])] for point in expected]
    prices = curve.price.round(DECIMALS).tolist()
    return prices[0] if min(prices) == max(prices) else np.column_stack([curve.mw, prices]).tolist()


def _is_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)


def _is_flag_by_name(value: Any) -> bool:
    return isinstance(value, Mapping) and all(isinstance(flag, bool) for flag in value.values())


def _tolerance(expected: float, unit: str | None) -> float:
    """Allows half a cent. A small value must instead be right to its last digit, or to 1%."""
    if unit is None or not is_small(expected, unit):
        return _HALF_A_CENT
    last_digit = 10.0 ** int(Decimal(repr(expected)).as_tuple().exponent)
    return min(max(last_digit / 2, abs(expected) / 100) * (1 + 1e-9), _HALF_A_CENT)


def _matches(expected: Any, actual: Any, unit: str | None = None) -> bool:
    if isinstance(expected, list):
        if _is_flag_by_name(actual):
            return sorted(map(str, expected)) == sorted(name for name, holds in actual.items() if holds)
        if not (isinstance(actual, list) and len(expected) == len(actual)):
            return False
        if all(isinstance(item, str) for item in actual):
            return sorted(map(str, expected)) == sorted(actual)
        return all(_matches(*pair, unit) for pair in zip(expected, actual, strict=True))
    if isinstance(expected, str) and not isinstance(actual, str):  # a status can be the word "missing"
        expected = _SPECIAL_VALUES.get(expected, expected)
    if isinstance(expected, str) and _is_number(actual) and _PERCENT.fullmatch(expected):
        expected, actual = float(expected[:-1]), actual * 100
    if isinstance(actual, float) and math.isnan(actual):
        actual = None
    if _is_number(expected) and _is_number(actual):
        return bool(expected == actual or abs(expected - actual) <= _tolerance(expected, unit))
    return bool(type(expected) is type(actual) and expected == actual)


def _notes_match(expected: Any, notes: Sequence[str]) -> bool:
    """Whether each expected text is part of some note. An empty list expects no notes."""
    texts = expected if isinstance(expected, list) else [expected]
    return all(any(str(text) in note for note in notes) for text in texts) if texts else not notes


def _as_written(actual: Any) -> Any:
    """Converts a value to the form in which an example would write it, which JSON can hold too."""
    if isinstance(actual, Curves):
        return _as_written(_curve_value(actual, None))
    if isinstance(actual, Mapping):
        if actual and _is_flag_by_name(actual):
            return [name for name, holds in actual.items() if holds]
        return {key: _as_written(item) for key, item in actual.items()}
    if isinstance(actual, list):
        return [_as_written(item) for item in actual]
    if isinstance(actual, float) and not math.isfinite(actual):
        return "missing" if math.isnan(actual) else "unlimited" if actual > 0 else "-unlimited"
    return kept(actual) if isinstance(actual, float) else actual
