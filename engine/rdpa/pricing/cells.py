"""Any step's value as plain cells by name, so that two values can be compared and either put in words."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from rdpa.common.curves import Curves
from rdpa.dispatch.solution import Solution
from rdpa.pricing.evaluation import Evaluation
from rdpa.rules.formula.types import DEPLOYMENT, Axes

Cells = Mapping[str, Any]

WHOLE = ""  # the one cell of a value that has no rows
_SAME = 1e-5


def cells_of(evaluation: Evaluation, name: str, axes: Axes | None = None) -> Cells:
    """A cell is a number, a flag, a curve's points or a text. One that is missing is left out."""
    value, kind = evaluation[name], evaluation.program.steps[name].type
    axes = kind.axes if axes is None else axes
    match kind.kind:
        case "run":
            return _of_run(value)
        case "deployments":
            rows = np.flatnonzero(value.of_kind).tolist()
            return {evaluation.inputs.row_name(DEPLOYMENT, row): float(value.mw[row]) for row in rows}
        case "offers":
            return {each.name: [(0.0, each.first_price), (each.mw, each.last_price)] for each in value}
        case "limits":
            return {each.name: each.mw for each in value}
        case "list":
            return {WHOLE: ", ".join(sorted(value))}
        case "text":
            return {WHOLE: str(evaluation.program.steps[name].node.settings.get("permits", ""))}
    value = evaluation.formulas.spread(value, axes)
    if isinstance(value, Curves):
        flat = [value.points(row) or math.nan for row in range(len(value))]
    else:
        flat = np.ravel(value).tolist()
    return {row: cell for row, cell in zip(_row_names(evaluation, axes), flat, strict=True) if cell == cell}


def differing(a: Cells, b: Cells) -> list[str]:
    """The names of the cells that are not the same."""
    return [row for row in {**a, **b} if not _same(a.get(row), b.get(row))]


def is_idle(evaluation: Evaluation, name: str) -> bool:
    """It selects, adds or offers nothing. A limit or a price of 0 is still something."""
    step, cells = evaluation.program.steps[name], cells_of(evaluation, name)
    is_amount = step.type.kind == "number" and step.node.operation != "collect"
    return not (cells if is_amount and "joins" not in step.node.settings else any(cells.values()))


def _same(a: Any, b: Any) -> bool:
    if a is None or b is None or a == b or isinstance(a, str) or isinstance(b, str):
        return bool(a == b)
    if isinstance(a, list) or isinstance(b, list):
        one, other = (
            Curves.from_points([each if isinstance(each, list) else [(0, each)]]) for each in (a, b)
        )
        return bool(one.same_rows(other)[0])
    return bool(abs(a - b) <= _SAME)


def _row_names(evaluation: Evaluation, axes: Axes) -> list[str]:
    inputs = evaluation.inputs
    names = [WHOLE]
    for axis in sorted(axes, key="resource".__eq__):  # a table's rows run along its resources
        alone = frozenset({axis})
        along = [inputs.row_name(alone, row) for row in range(inputs.shapes[alone][0])]
        names = [f"{inner} {outer}" if outer else inner for outer in names for inner in along]
    return names


def _of_run(run: Solution) -> Cells:
    names, services = run.sced.names.tolist(), run.sced.services.names if run.sced.services else ()
    parts = (("MCPC", services, run.mcpc), ("LMP", names, run.lmp), ("Base Point", names, run.base_points))
    cells = {"lambda": run.system_lambda}
    for part, rows, values in parts:
        cells |= {f"{row} {part}": value for row, value in zip(rows, values.tolist(), strict=True)}
    return cells
