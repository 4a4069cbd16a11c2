"""The rules' `settlement_point_price`, split into terms to store for each run, and applied to their means."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import lru_cache, reduce
from typing import Any

import numpy as np

from rdpa.rules.compile.compiler import CompiledRules
from rdpa.rules.formula.functions import FUNCTIONS
from rdpa.rules.formula.operators import COMPARISONS, OPERATORS
from rdpa.rules.formula.types import TypedExpr
from rdpa.rules.operations import CAPPED_LMP, SETTLEMENT_POINT_PRICE

LMP = "dispatch_run.lmp"  # ERCOT's published LMP stands for it, and for `capped_lmp`


@dataclass(frozen=True)
class PointFormula:
    """A point's price formula. `terms`, by their text, are worked out in each run and then averaged."""

    tree: TypedExpr
    terms: Mapping[str, TypedExpr]

    @property
    def has_lmp(self) -> bool:
        return _has_lmp(self.tree)

    def price(self, lmps: Any, means: Mapping[str, Any]) -> Any:
        """Applies the formula. The price is NaN wherever a mean that it needs is NaN."""
        with np.errstate(all="ignore"):
            return _value(self.tree, {LMP: lmps, **means})


@lru_cache(maxsize=64)
def point_formula(compiled: CompiledRules) -> PointFormula:
    step = compiled.steps[compiled.built_in(SETTLEMENT_POINT_PRICE)]
    if step.node.operation != "value":
        cause = f"A replay cannot average '{step.node.name}', which is not a formula."
        raise step.node.fault("bad-value", cause, "Give it a `value`, or leave out the LMPs (NP6-788-CD).")
    tree = _with_one_lmp(step.formulas["value"], compiled.built_in(CAPPED_LMP))
    return PointFormula(tree, {str(term.expr): term for term in _terms(tree)})


def _with_one_lmp(part: TypedExpr, capped_lmp: str) -> TypedExpr:
    if (part.op, part.value) == ("node", capped_lmp):
        return replace(part, op="part", value=tuple(LMP.split(".")))
    if _is_whole(part):
        return part
    return replace(part, args=tuple(_with_one_lmp(arg, capped_lmp) for arg in part.args))


def _is_lmp(part: TypedExpr) -> bool:
    return part.op == "part" and tuple(part.value) == tuple(LMP.split("."))


def _is_whole(part: TypedExpr) -> bool:
    """Tells whether the part is a name, or a function such as `sum`, and so has one value for the run."""
    return not part.args or (part.op == "call" and FUNCTIONS[part.value].reads_all_rows)


def _has_lmp(part: TypedExpr) -> bool:
    return _is_lmp(part) or (not _is_whole(part) and any(map(_has_lmp, part.args)))


def _without_mean(part: TypedExpr) -> TypedExpr | None:
    """Finds a condition, text or curve that the part uses directly, and that cannot be averaged."""
    if _is_whole(part):
        is_number = part.type.kind in ("number", "missing")
        return None if is_number or (part.op == "constant" and part.type.kind == "flag") else part
    if part.type.kind == "curve" or (part.op == "call" and "curve" in FUNCTIONS[part.value].arguments):
        return part
    inner = (arg for arg in part.args if arg.type.kind != "number")
    return next(filter(None, map(_without_mean, inner)), None)


def _terms(part: TypedExpr) -> Iterator[TypedExpr]:
    if part.op == "constant" or _is_lmp(part):
        return
    blocker = _without_mean(part)
    if blocker and _has_lmp(part):
        cause = (
            f"A replay averages {LMP} over the Settlement Interval, and cannot do so with '{blocker.expr}'."
        )
        hint = f"Keep it apart from the LMP, as in `{LMP} + (A if CONDITION else B)`."
        raise blocker.expr.fault("wrong-type", cause, hint)
    if blocker or _is_whole(part):
        yield part
    else:
        for arg in part.args:
            yield from _terms(arg)


def _value(part: TypedExpr, means: Mapping[str, Any]) -> Any:
    """Evaluates a part on the means. An unknown condition is NaN, so that it never picks a branch."""
    if part.op == "constant":
        return np.float64(part.value)
    if (text := LMP if _is_lmp(part) else str(part.expr)) in means:
        return means[text]
    args = [_value(arg, means) for arg in part.args]
    match part.op:
        case "if":
            return np.where(np.isnan(args[0]), np.nan, np.where(args[0], *args[1:]))
        case "not":
            return 1 - args[0]
        case "and":
            return np.where(reduce(np.fmin, args) == 0, 0.0, reduce(np.minimum, args))
        case "or":
            return np.where(reduce(np.fmax, args) == 1, 1.0, reduce(np.maximum, args))
        case "call" if compute := FUNCTIONS[part.value].compute:
            return compute(part, *args) * 1.0
        case "call":  # default(...)
            return reduce(lambda first, other: np.where(np.isnan(first), other, first), args)
        case op if op in COMPARISONS:
            return np.where(np.isnan(args[0]) | np.isnan(args[1]), np.nan, COMPARISONS[op](part, *args))
    return OPERATORS[part.op](part, *args)
