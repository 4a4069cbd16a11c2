"""Tells a step's small figures from the noise of the solver and of floating point.

Size cannot: a probability of 1e-9 is a figure, and two equal LMPs that are 1e-9 apart are not. So the step
is worked out again with its operands nudged by a little more than their own error. A figure stays put.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from rdpa.common.errors import RdpaError
from rdpa.common.small_figures import DECIMALS, kept, small_below
from rdpa.evaluate.evaluation import Evaluation
from rdpa.evaluate.prices import HALF_A_CENT
from rdpa.evaluate.steps.formulas import Formulas
from rdpa.evaluate.steps.record import StepRecord
from rdpa.evaluate.steps.step_on_case import StepOnCase
from rdpa.rules.formula.types import TypedExpr
from rdpa.rules.operations import OPERATIONS

_SOLVER_ERROR, _SOLVER_NUDGE = 2e-5, 1e-3  # MW or $/MWh
_FLOAT_NUDGE = 1e-13  # a share of the value
_STEADY_WITHIN = 0.1  # likewise
# Each is a seed and a sign. With one seed the nudges may cancel, and with one sign a floor may hide them.
_TRIALS = ((1, 1), (1, -1), (2, 1), (2, -1))
_EXACT_FUNCTIONS = ("normal_cdf", "exp")  # so that 1 - normal_cdf(7) is a figure


def without_noise(evaluation: Evaluation, name: str, size: float = 1.0) -> Any:
    """Returns a numeric step's value over `size`. A small one is rounded if nudging shows it to be noise."""
    unit = str(evaluation.compiled.steps[name].type.unit)
    figures = np.array(evaluation[name] / size, dtype=float)
    small = (figures != 0) & (abs(figures) < small_below(unit))
    if small.any():
        values, moves = figures[small], np.broadcast_to(_moves(evaluation, name) / size, small.shape)[small]
        is_noise = abs(values) < np.minimum(_SOLVER_ERROR / _SOLVER_NUDGE * moves, HALF_A_CENT)
        coarse = np.where(is_noise, 0.0, values.round(DECIMALS) + 0.0)
        fine = [kept(value, unit) for value in values.tolist()]
        figures[small] = np.where(moves <= _STEADY_WITHIN * abs(values), fine, coarse)
    return figures


def _moves(evaluation: Evaluation, name: str) -> Any:
    """Returns the furthest that nudging moves each row of the step."""
    steps, moves = _numbers_behind(evaluation, name), 0.0
    with suppress(RdpaError), np.errstate(all="ignore"):
        plain = _worked_again(evaluation, steps, seed=0, sign=0)
        for seed, sign in _TRIALS:
            moves = np.fmax(moves, abs(_worked_again(evaluation, steps, seed, sign) - plain))
    return moves


def _numbers_behind(evaluation: Evaluation, name: str) -> list[str]:
    """Lists the numeric steps that this one read, back to the solves, in order and ending with itself."""
    steps, found, pending = evaluation.compiled.steps, set[str](), [name]
    while pending:
        if (read := pending.pop()) not in found and steps[read].type.kind == "number":
            found.add(read)
            pending += evaluation.reads(read)
    return [step for step in steps if step in found]


def _worked_again(evaluation: Evaluation, names: list[str], seed: int, sign: int) -> Any:
    """Recomputes those steps with nudges, and returns the last one's value. Nothing cached is changed."""
    records: dict[str, StepRecord] = {}
    rng = np.random.default_rng(seed)

    def draw(shape: Any) -> Any:
        return sign * rng.choice((-1, 1), shape) * rng.uniform(1, 2, shape)

    for name in names:
        step, plain = evaluation.compiled.steps[name], evaluation.formulas
        plain.on_branch, plain.record = None, StepRecord()
        shared = {field.name: getattr(plain, field.name) for field in fields(plain)}
        formulas = _NudgedFormulas(**shared, plain=plain, draw=draw)
        formulas._record_of = lambda read: records.get(read) or evaluation.record(read)
        compute = OPERATIONS[step.node.operation].compute
        assert compute  # only a solve has none
        value = formulas.spread(compute(StepOnCase(formulas, step)), step.type.axes)
        records[name] = StepRecord(value, gaps=plain.record.gaps)
    return records[names[-1]].value


@dataclass
class _NudgedFormulas(Formulas):
    """Nudges operands. Conditions are left to `plain`, so each takes the branch that it took before."""

    plain: Formulas
    draw: Callable[[Any], Any]  # gives a random number for each cell of a shape

    def evaluate(self, formula: TypedExpr, live: Any = True) -> Any:
        if formula.type.kind != "number":
            return self.plain.evaluate(formula, live)
        value = super().evaluate(formula, live)
        if formula.op == "constant" or (formula.op == "call" and formula.value in _EXACT_FUNCTIONS):
            return value
        if formula.op == "part" and self.compiled.steps[formula.value[0]].type.kind == "run":
            return value + _SOLVER_NUDGE * self.draw(np.shape(value))
        return value * (1 + _FLOAT_NUDGE * self.draw(np.shape(value)))
