"""Refuses a value that could not be computed, and names the input that it lacked."""

import math
from typing import Any

import numpy as np

from rdpa.common.curves import Curves
from rdpa.common.errors import RdpaError
from rdpa.evaluate.steps.formulas import Formulas
from rdpa.evaluate.steps.gaps import MissingInput, gap_refusal
from rdpa.rules.compile.compiler import Step
from rdpa.rules.formula.names import PARTS
from rdpa.rules.formula.types import SCALAR, Axes, TypedExpr
from rdpa.rules.formula.values import any_true, is_given


def refuse_unless_finite(
    formulas: Formulas, step: Step, slot: str, value: Any, axes: Axes, rows: Any
) -> None:
    """Refuses unless each of those rows holds a finite number, or a curve of finite prices."""
    if isinstance(value, float) and math.isfinite(value):
        return
    lacking = ~(value.is_finite if isinstance(value, Curves) else np.isfinite(value))
    if any_true(lacking) and any_true(lacking := lacking & rows):
        raise _refusal(formulas, step, step.formulas.get(slot), axes, _first_row(lacking, axes))


def _first_row(flags: Any, axes: Axes) -> int:
    return int(np.argmax(flags.any(axis=0) if len(axes) > 1 else flags))


def input_lacked_by(formulas: Formulas, step: Step, comparison: TypedExpr) -> str | None:
    """Names the missing input that leaves a comparison without a value, or None if none is the cause."""
    source, origin, _, _ = _origin(formulas, step, comparison, SCALAR, 0)
    if source.node.operation == "input":
        return source.node.written_name
    return str(origin.value) if origin and origin.op == "input" else None


@np.errstate(all="ignore")
def _origin(
    formulas: Formulas, step: Step, formula: TypedExpr | None, axes: Axes, row: int
) -> tuple[Step, TypedExpr | None, Axes, int]:
    """Follows a missing value back, through the branch that the row took, to where it began."""
    while formula and formula.op != "input":
        parts = formula.args
        if formula.op == "if":
            taken = _missing_row(formulas, parts[0], axes, row, is_flag=True) is not None
            parts = (parts[1 if taken else 2],)
        elif formula.op == "node":
            step = formulas.compiled.steps[formula.value]
            parts = tuple(step.formulas.values())
        found = ((part, _missing_row(formulas, part, axes, row)) for part in parts)
        part, at = next(((part, at) for part, at in found if at is not None), (None, None))
        if part is None or at is None:
            break
        formula, axes, row = part, part.type.axes or axes, at if part.type.axes else row
    return step, formula, axes, row


def _refusal(formulas: Formulas, step: Step, formula: TypedExpr | None, axes: Axes, row: int) -> RdpaError:
    inputs, reader = formulas.inputs, step.node
    step, formula, axes, row = _origin(formulas, step, formula, axes, row)
    node, whose = step.node, f" for {inputs.row_name(axes, row)}" if axes else ""
    about = f"'{node.name}' ({node.cite})"
    if node.operation == "input" and not (formula and formula.op == "input"):
        gap = MissingInput(node.name, np.arange(row + 1) == row)
        return gap_refusal(gap, reader.name, formulas.compiled, inputs)
    if formula and formula.op == "input":
        place = inputs.case.place(*inputs.path(formula.type.axes, row, formula.value))
        needed = f"`{formula.value}`{whose if formula.type.axes else ''}"
        cause = f"The step {about} needs {needed}, which is not given."
        is_run_part = formula.value in PARTS["run"]
        own = f" For the SCED's own, write dispatch_run.{formula.value}." if is_run_part else ""
        return RdpaError(cause, f"Add it to the case.{own}", place)._with_details(whose)
    is_mcpc = formula and formula.op == "part" and formula.value[1] == "mcpc"
    if is_mcpc and node.revision != reader.revision:
        cause = f"'{reader.name}' ({reader.cite}) reads a price{whose}, which this run does not clear."
        return RdpaError(cause, "Say what stands in for it, as in default(service_adder, 0).", reader.place)
    hint = f"See whether its formula, at {node.place}, divides by 0 or gives `missing` or `unlimited` here."
    hint += " An output gives 0 where it does not apply." if reader.operation == "output" else ""
    place = inputs.case.place(*inputs.path(axes, row))
    return RdpaError(f"The step {about} has no finite value{whose}.", hint, place)._with_details(whose)


def _missing_row(
    formulas: Formulas, part: TypedExpr, axes: Axes, row: int, is_flag: bool = False
) -> int | None:
    """Finds the row where a part is missing, or with `is_flag` true. On those axes, only `row` is tried."""
    if not is_flag and part.type.kind not in ("number", "curve"):
        return None
    own = part.type.axes
    value = formulas.evaluate_and_spread(part)
    flags = np.asarray(value if is_flag else np.logical_not(is_given(value, own)))
    if own and own & axes:
        return row if (flags[:, row] if len(own) > 1 else flags[row]).any() else None
    return _first_row(flags, own) if flags.any() else None
