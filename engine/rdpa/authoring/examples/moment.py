"""The figures that an example can expect at one time, each under a dotted path."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from rdpa.authoring.examples.load import SETTLEMENT, needs_a_series
from rdpa.authoring.examples.schedule import BAD_EXAMPLE
from rdpa.common.curves import Curves
from rdpa.common.errors import RdpaError, SourceLocation, suggest
from rdpa.common.small_figures import DECIMALS
from rdpa.evaluate.evaluation import Evaluation
from rdpa.evaluate.noise import without_noise
from rdpa.evaluate.prices import rounded
from rdpa.evaluate.result import Result
from rdpa.rules.formula.types import CONSTRAINT, DEPLOYMENT, RESOURCE, SERVICE, Axes
from rdpa.rules.operations.categories import DeploymentCount

STEPS, STATUS = "steps", "status"


@dataclass(frozen=True)
class SettledValue:
    """A settlement value in one interval. If it has rows, `value` maps each to a value of its own."""

    value: Any
    status: str

    def parts(self) -> dict[str, Any]:
        if isinstance(self.value, Mapping):
            return {STATUS: self.status, **self.value}
        return {"value": self.value, STATUS: self.status}

    def plain(self) -> Any:
        if isinstance(self.value, Mapping):
            return {row: own.value for row, own in self.value.items()}
        return self.value


@dataclass(frozen=True, eq=False)
class Moment:
    """One priced run and, in a series, the settlement values of an interval."""

    evaluation: Evaluation
    result: Result
    settled: Mapping[str, SettledValue] | None = None

    @cached_property
    def figures(self) -> dict[str, Any]:
        """The result's JSON, without the notes on the ruleset itself, which an example does not test."""
        result = self.result
        return {
            **result.to_dict(),
            "notes": [note for note in result.notes if note not in result.ruleset.notes],
            STEPS: dict.fromkeys(self.evaluation.compiled.steps),
            **({} if self.settled is None else {SETTLEMENT: self.settled}),
        }

    def value_at(self, path: str, place: SourceLocation) -> Any:
        """Finds the value at a path in the result's JSON, or under `steps` or `settlement`."""
        if path == SETTLEMENT:
            cause, hint = "This names no settlement value.", f"Write {SETTLEMENT}.NAME."
            raise RdpaError(cause, hint, place, BAD_EXAMPLE)
        return _look_up(path, self, place)


def _look_up(path: str, moment: Moment, place: SourceLocation) -> Any:
    found: Any = moment.figures
    keys, done = path.split("."), list[str]()
    while keys:
        if isinstance(found, SettledValue):
            found = found.parts()
        if not isinstance(found, Mapping):
            # `pricing` is None where no pricing run was needed. That is a value, and not a wrong path.
            if found is None and done[0] != STEPS:
                return None
            cause = f"'{'.'.join(done)}' has no part '{keys[0]}'."
            raise RdpaError(cause, f"Write {'.'.join(done)} alone.", place, BAD_EXAMPLE)
        # A resource's name may hold dots.
        length = next((size for size in range(len(keys), 0, -1) if ".".join(keys[:size]) in found), 0)
        if not length:
            cause = f"There is no '{keys[0]}' in {'.'.join(done) or 'a result'}."
            owners = [
                owner
                for owner in ("outputs", SETTLEMENT, STEPS)
                if not done and keys[0] in found.get(owner, ())
            ]
            hint = f"Write {owners[0]}.{keys[0]}." if owners else suggest(keys[0], found)
            raise RdpaError(cause, hint, place, BAD_EXAMPLE)
        key, keys = ".".join(keys[:length]), keys[length:]
        found = _step_value(moment, key, place) if done == [STEPS] else found[key]
        done.append(key)
    return found.plain() if isinstance(found, SettledValue) else found


def _step_value(moment: Moment, name: str, place: SourceLocation) -> Any:
    evaluation, node = moment.evaluation, moment.evaluation.compiled.steps[name].node
    if node.section == SETTLEMENT and node.operation != "latch":
        if moment.settled is None:
            raise needs_a_series(name, place)
        cause = f"'{name}' has a value for each 15 minutes, and not for each run."
        raise RdpaError(cause, f"Write {SETTLEMENT}.{name}.", place, BAD_EXAMPLE)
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
