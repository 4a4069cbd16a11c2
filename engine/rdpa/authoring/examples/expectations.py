"""Compares the values that an example expects with the values that were computed."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

import numpy as np

from rdpa.authoring.examples.load import BAD_EXAMPLE, Example
from rdpa.common.curves import Curves
from rdpa.common.errors import RdpaError, SourceLocation, suggest
from rdpa.common.small_figures import DECIMALS, is_small, kept
from rdpa.evaluate.evaluation import Evaluation
from rdpa.evaluate.noise import without_noise
from rdpa.evaluate.prices import rounded
from rdpa.evaluate.result import Result
from rdpa.rules.compile.compiler import CompiledRules, Step
from rdpa.rules.files.revision import Revision
from rdpa.rules.formula.types import CONSTRAINT, DEPLOYMENT, RESOURCE, SERVICE, Axes
from rdpa.rules.formula.units import DOLLARS, MINUTES
from rdpa.rules.operations.categories import DeploymentCount

_STEPS = "steps"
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


def check_expectations(
    example: Example, evaluation: Evaluation, result: Result, revision: Revision
) -> Iterator[CheckedValue]:
    data = _comparable(result)
    for key, wanted in example.entry["expect"].items():
        place = example.place("expect", key)
        for path, expected in _flatten(key, wanted):
            actual = _actual(path, expected, data, evaluation, place)
            unit = _own_unit(path, evaluation.compiled)
            passed = _notes_match(expected, actual) if path == "notes" else _matches(expected, actual, unit)
            is_per_minute = (
                not passed
                and not revision.rules_release  # a draft that has this key never relied on that reading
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
    of_steps = (path for path in paths if path.startswith(f"{_STEPS}."))
    return any(not step_at(path, compiled) or _is_rate_of_no_stated_unit(path, compiled) for path in of_steps)


def values_under(evaluation: Evaluation, result: Result, checked: Sequence[CheckedValue]) -> dict[str, Any]:
    """Looks up an example's checked values in a result under other rules, skipping any that it lacks."""
    data, values = _comparable(result), {}
    for value in checked:
        with suppress(RdpaError):
            actual = _actual(value.path, value.expected, data, evaluation, value.place)
            values[value.path] = _as_written(actual)
    return values


def _comparable(result: Result) -> dict[str, Any]:
    """Gives the result's JSON without the notes on the ruleset itself, which an example does not test."""
    return {**result.to_dict(), "notes": [note for note in result.notes if note not in result.ruleset.notes]}


def _actual(
    path: str, expected: Any, data: Mapping[str, Any], evaluation: Evaluation, place: SourceLocation
) -> Any:
    actual = _look_up(path, data, evaluation, place)
    return _curve_value(actual, expected) if isinstance(actual, Curves) else actual


def _is_rate_of_no_stated_unit(path: str, compiled: CompiledRules) -> bool:
    """Whether the step is in $/h without saying so. The first release's examples gave these per minute."""
    step = step_at(path, compiled) if path.startswith(_STEPS) else None
    return bool(step and step.type.unit == DOLLARS / MINUTES and "unit" not in step.node.settings)


def step_at(path: str, compiled: CompiledRules) -> Step | None:
    """Finds the step that a path under `steps` or `outputs` names, if these rules have it."""
    where, _, rest = path.partition(".")
    return compiled.steps.get(rest.partition(".")[0]) if where in (_STEPS, "outputs") else None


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


def _look_up(path: str, data: Mapping[str, Any], evaluation: Evaluation, place: SourceLocation) -> Any:
    """Finds the value at a dotted path in the result's JSON, or under `steps.NAME`."""
    found: Any = {**data, _STEPS: dict.fromkeys(evaluation.compiled.steps)}
    keys, done = path.split("."), list[str]()
    while keys:
        if not isinstance(found, Mapping):
            # `pricing` is None where no pricing run was needed. That is a value, and not a wrong path.
            if found is None and done[0] != _STEPS:
                return None
            cause = f"'{'.'.join(done)}' has no part '{keys[0]}'."
            raise RdpaError(cause, f"Write {'.'.join(done)} alone.", place, BAD_EXAMPLE)
        # A resource's name may hold dots.
        length = next((size for size in range(len(keys), 0, -1) if ".".join(keys[:size]) in found), 0)
        if not length:
            cause = f"There is no '{keys[0]}' in {'.'.join(done) or 'a result'}."
            owners = [owner for owner in ("outputs", _STEPS) if not done and keys[0] in found[owner]]
            hint = f"Write {owners[0]}.{keys[0]}." if owners else suggest(keys[0], found)
            raise RdpaError(cause, hint, place, BAD_EXAMPLE)
        key, keys = ".".join(keys[:length]), keys[length:]
        found = _step_value(evaluation, key, place) if done == [_STEPS] else found[key]
        done.append(key)
    return found


def _step_value(evaluation: Evaluation, name: str, place: SourceLocation) -> Any:
    kind, value = evaluation.compiled.steps[name].type, evaluation[name]
    if isinstance(value, DeploymentCount):
        return value.mw[value.of_kind].round(DECIMALS).tolist()
    if kind.kind == "run":
        parts = {"lmp": value.lmp.round(DECIMALS), "base_point": value.base_points.round(DECIMALS)}
        by_name = {part: _by_name(evaluation, column, RESOURCE) for part, column in parts.items()}
        return {"system_lambda": rounded(value.system_lambda), **by_name}
    if kind.kind == "list":
        return sorted(value)
    if kind.kind == "text" and evaluation.compiled.steps[name].node.operation == "input":
        return _by_name(evaluation, np.array(value.tolist() if kind.axes else value), kind.axes)
    if kind.kind not in ("number", "flag", "curve", "missing"):
        cause = f"'{name}' is {kind}, which an example cannot compare."
        raise RdpaError(cause, "Expect a price or a step that it leads to.", place, BAD_EXAMPLE)
    return _by_name(
        evaluation, without_noise(evaluation, name) if kind.kind == "number" else value, kind.axes
    )


def _by_name(evaluation: Evaluation, value: Any, axes: Axes) -> Any:
    """Keys a step's value by row name. Deployments have no names, so they are a list in the case's order."""
    if len(axes) > 1:
        columns = _by_name(evaluation, np.arange(value.shape[1]), RESOURCE)
        return {name: _by_name(evaluation, value[:, at], axes - RESOURCE) for name, at in columns.items()}
    if isinstance(value, Curves):
        rows = [value.take(np.array([row])) for row in range(len(value))]
    else:
        rows = np.ravel(value).tolist()
    if axes in (RESOURCE, SERVICE, CONSTRAINT):
        return {evaluation.inputs.row_name(axes, row): cell for row, cell in enumerate(rows)}
    return rows if axes == DEPLOYMENT else rows[0]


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
    if isinstance(expected, str):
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
