"""Turns any step's value into plain Python values by row name, so that it can be compared or printed."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from rdpa.common.curve_arithmetic import same_rows
from rdpa.common.curves import Curves
from rdpa.common.small_figures import DECIMALS, has_moved
from rdpa.dispatch.solution import Solution
from rdpa.evaluate.evaluation import Evaluation
from rdpa.evaluate.noise import without_noise
from rdpa.rules.formula.types import DEPLOYMENT, Axes

RowValues = Mapping[str, Any]  # each is a number, a flag, a curve's points or a text

NO_ROW = ""  # the row name of a single value
_TOLERANCE = 1e-5
_ROUNDING = 10**-DECIMALS * 1.5


def row_values(evaluation: Evaluation, name: str, axes: Axes | None = None) -> RowValues:
    """Returns the step's value by row, broadcast to any `axes` given. Missing values are left out."""
    value, kind = evaluation[name], evaluation.compiled.steps[name].type
    axes = kind.axes if axes is None else axes
    match kind.kind:
        case "run":
            return _run_values(value)
        case "deployments":
            rows = np.flatnonzero(value.of_kind).tolist()
            return {evaluation.inputs.row_name(DEPLOYMENT, row): _coarse(value.mw[row]) for row in rows}
        case "offers":
            return {curve.name: [(0.0, curve.first_price), (curve.mw, curve.last_price)] for curve in value}
        case "limits":
            return {limit.name: _coarse(limit.mw) for limit in value}
        case "number":
            value = without_noise(evaluation, name)[()]
        case "list":
            return {NO_ROW: ", ".join(sorted(value))}
        case "text" if evaluation.compiled.steps[name].node.operation == "input":
            texts = evaluation.formulas.spread(value, axes).tolist() if axes else [value]
            return {row: text for row, text in zip(_row_names(evaluation, axes), texts, strict=True) if text}
        case "text":
            return {NO_ROW: str(evaluation.compiled.steps[name].node.settings.get("permits", ""))}
    value = evaluation.formulas.spread(value, axes)
    if isinstance(value, Curves):
        flat = [value.points(row) or math.nan for row in range(len(value))]
    else:
        flat = np.ravel(value).tolist()
    return {row: cell for row, cell in zip(_row_names(evaluation, axes), flat, strict=True) if cell == cell}


def differing_rows(a: RowValues, b: RowValues) -> list[str]:
    return [row for row in {**a, **b} if not _is_same(a.get(row), b.get(row))]


def is_idle(evaluation: Evaluation, name: str) -> bool:
    """Tells whether the step selects, adds or offers nothing. A limit or a price of 0 is not nothing."""
    step, values = evaluation.compiled.steps[name], row_values(evaluation, name)
    is_part_of_a_sum = step.node.operation == "collect" or "joins" in step.node.settings
    if step.type.kind == "number" and not is_part_of_a_sum:
        return not values
    return not any(values.values())


def _is_same(a: Any, b: Any) -> bool:
    if a is None or b is None or a == b or isinstance(a, str) or isinstance(b, str):
        return bool(a == b)
    if isinstance(a, list) or isinstance(b, list):
        first, second = (side if isinstance(side, list) else [(0, side)] for side in (a, b))
        return bool(same_rows(Curves.from_points([first]), Curves.from_points([second]))[0])
    if min(abs(a), abs(b)) >= 1:
        return bool(abs(a - b) <= _TOLERANCE)
    return not has_moved(a, b, "", _ROUNDING)  # these have been rounded


def _coarse(value: float) -> float:
    """Rounds a small figure of a solve or a deployment, whose last digits are only noise."""
    return round(float(value), DECIMALS) if abs(value) < 1 else float(value)


def _row_names(evaluation: Evaluation, axes: Axes) -> list[str]:
    inputs = evaluation.inputs
    names = [NO_ROW]
    for axis in sorted(axes, key="resource".__eq__):  # resources are the last axis of a table
        alone = frozenset({axis})
        along = [inputs.row_name(alone, row) for row in range(inputs.shapes[alone][0])]
        names = [f"{inner} {outer}" if outer else inner for outer in names for inner in along]
    return names


def _run_values(run: Solution) -> RowValues:
    names, services = run.sced.names.tolist(), run.sced.services.names if run.sced.services else ()
    parts = (("MCPC", services, run.mcpc), ("LMP", names, run.lmp), ("Base Point", names, run.base_points))
    values = {"lambda": run.system_lambda}
    for part, rows, column in parts:
        values |= {f"{row} {part}": value for row, value in zip(rows, column.tolist(), strict=True)}
    return {row: _coarse(value) for row, value in values.items()}
