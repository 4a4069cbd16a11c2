"""Refuses a value that could not be worked out, and says which input it lacked."""

from typing import Any

import numpy as np

from rdpa.common.curves import Curves
from rdpa.common.errors import RdpaError
from rdpa.pricing.formulas import Formulas
from rdpa.pricing.values import is_given
from rdpa.rules.compiler import Step
from rdpa.rules.formula.types import SCALAR, Axes, Typed


def finite(formulas: Formulas, step: Step, slot: str, axes: Axes, needed: Any = True) -> Any:
    """One formula of a step, refused unless it is a finite number, or a curve of them, in each needed row."""
    value = formulas.whole(step.formulas[slot], axes, needed)
    refuse_unless_finite(formulas, step, slot, value, axes, needed)
    return value


def refuse_unless_finite(
    formulas: Formulas, step: Step, slot: str, value: Any, axes: Axes, needed: Any
) -> None:
    if isinstance(value, Curves):
        sound = value.given.copy()
        if not np.isfinite(value.price).all():
            sound[value.row[~np.isfinite(value.price)]] = False
    else:
        sound = np.isfinite(value)
    lacking = np.logical_not(sound) & needed
    if lacking.any():
        raise _refusal(formulas, step, step.formulas.get(slot), axes, _first_row(lacking, axes))


def _first_row(flags: Any, axes: Axes) -> int:
    return int(np.argmax(flags.any(axis=0) if len(axes) > 1 else flags))


def input_lacked_by(formulas: Formulas, step: Step, comparison: Typed) -> str | None:
    """The input that leaves a comparison without a value, if it is one."""
    _, origin, _, _ = _origin(formulas, step, comparison, SCALAR, 0)
    return str(origin.value) if origin and origin.op == "input" else None


def _origin(
    formulas: Formulas, step: Step, formula: Typed | None, axes: Axes, row: int
) -> tuple[Step, Typed | None, Axes, int]:
    """Follows a missing value back, through the branch that the row took, to where it began."""
    while formula and formula.op != "input":
        parts = formula.args
        if formula.op == "if":
            taken = _lacks(formulas, parts[0], axes, row, is_flag=True) is not None
            parts = (parts[1 if taken else 2],)
        elif formula.op == "node":
            step = formulas.program.steps[formula.value]
            parts = tuple(step.formulas.values())
        found = ((part, _lacks(formulas, part, axes, row)) for part in parts)
        part, at = next(((part, at) for part, at in found if at is not None), (None, None))
        if part is None or at is None:
            break
        formula, axes, row = part, part.type.axes or axes, at if part.type.axes else row
    return step, formula, axes, row


def _refusal(formulas: Formulas, step: Step, formula: Typed | None, axes: Axes, row: int) -> RdpaError:
    inputs = formulas.inputs
    step, formula, axes, row = _origin(formulas, step, formula, axes, row)
    whose = f" for {inputs.row_name(axes, row)}" if axes else ""
    about = f"'{step.node.name}' ({step.node.cite})"
    if formula and formula.op == "input":
        place = inputs.case.place(*inputs.path(formula.type.axes, row, formula.value))
        needed = f"`{formula.value}`{whose if formula.type.axes else ''}"
        cause = f"The step {about} needs {needed}, which is not given."
        return RdpaError(cause, "Add it to the case.", place)
    hint = (
        f"See whether its formula, at {step.node.place}, divides by 0 or gives `missing` or `unlimited` here."
    )
    place = inputs.case.place(*inputs.path(axes, row))
    return RdpaError(f"The step {about} has no finite value{whose}.", hint, place)


def _lacks(formulas: Formulas, part: Typed, axes: Axes, row: int, is_flag: bool = False) -> int | None:
    """The row in which a part is missing (or a flag is set): the same row, if it has the same axes."""
    if not is_flag and part.type.kind not in ("number", "curve"):
        return None
    own = part.type.axes
    value = formulas.whole(part)
    flags = np.asarray(value if is_flag else np.logical_not(is_given(value, own)))
    if own and own & axes:
        return row if (flags[:, row] if len(own) > 1 else flags[row]).any() else None
    return _first_row(flags, own) if flags.any() else None
