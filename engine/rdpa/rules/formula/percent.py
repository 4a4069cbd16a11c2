"""Keeps 10%, which is 0.1, apart from a number that is itself in percent, where the same share is 10."""

import re
from dataclasses import replace

from rdpa.common.errors import RdpaError
from rdpa.rules.formula.types import NUMERIC, Args, Scale, TypedExpr
from rdpa.rules.formula.units import PLAIN

_NAME_IN_PERCENT = re.compile(r"(^|[._])(pct|percent|percentage)(_|$)")
_PER_CENT = 100
_ON_ONE_SCALE = ("+", "-", "negate", "if", "<", "<=", ">", ">=", "==", "!=", "min", "max", "default")
_KEEP_THE_SCALE = ("abs", "sum", "lowest", "highest")


def is_named_in_percent(name: str) -> bool:
    return bool(_NAME_IN_PERCENT.search(name))


def with_scale(formula: TypedExpr) -> TypedExpr:
    """Works out the formula's scale from its operands', and refuses one that would be off by 100."""
    scale = _scale_of(formula)
    if scale == formula.type.scale or formula.type.kind not in NUMERIC:
        return formula
    return replace(formula, type=replace(formula.type, scale=scale))


def _scale_of(formula: TypedExpr) -> Scale:
    operation = formula.value if formula.op == "call" else formula.op
    if formula.expr.has_percent_sign:
        return "percent sign"
    if operation in ("input", "node"):
        if formula.type.unit not in (PLAIN, None):  # once a step has taken 10% of some MW, they are just MW
            return ""
        return formula.type.scale or ("in percent" if is_named_in_percent(formula.value) else "")
    if operation in _ON_ONE_SCALE + _KEEP_THE_SCALE:
        return _shared_scale(formula.args)
    if operation == "*":
        return _product_scale(*formula.args)
    return _quotient_scale(*formula.args) if operation == "/" else ""


def _shared_scale(args: Args) -> Scale:
    by_scale = {arg.type.scale: arg for arg in reversed(args)}
    if "percent sign" in by_scale and "in percent" in by_scale:
        raise _off_by_100(by_scale["percent sign"], by_scale["in percent"])
    ranked: tuple[Scale, ...] = ("in percent", "percent sign", "share")
    return next((scale for scale in ranked if scale in by_scale), "")


def _product_scale(left: TypedExpr, right: TypedExpr) -> Scale:
    for one, other in ((left, right), (right, left)):
        if one.type.scale == "in percent":
            return "share" if _bare_number(other) == 1 / _PER_CENT else "in percent"
        if one.type.scale and not other.type.scale and _bare_number(other) == _PER_CENT:
            return "in percent"
    return _shared_scale([left, right])


def _quotient_scale(top: TypedExpr, bottom: TypedExpr) -> Scale:
    if bottom.type.scale:
        return "share" if _shared_scale([top, bottom]) == top.type.scale == "in percent" else ""
    if top.type.scale == "percent sign" and _bare_number(bottom) == _PER_CENT:
        cause = f"'{top.expr.as_written}' has a % sign in it, so it is already divided by 100."
        raise bottom.expr.fault("wrong-unit", cause, "Leave out either the % sign or the / 100.")
    is_converted = top.type.scale == "in percent" and _bare_number(bottom) >= _PER_CENT
    return "share" if is_converted else top.type.scale


def _bare_number(formula: TypedExpr) -> float:
    """Returns the formula's value if it is just a number with no unit, and otherwise 0."""
    return float(formula.value) if formula.expr.op == "number" and formula.type.unit == PLAIN else 0.0


def _off_by_100(signed: TypedExpr, in_percent: TypedExpr) -> RdpaError:
    written, other = signed.expr.as_written, in_percent.expr.as_written
    converted = f"({other}) / 100" if in_percent.op in ("+", "-", "if") else f"{other} / 100"
    if signed.expr.has_percent_sign:
        cause = f"{written} is {signed.expr}, but '{other}' is in percent, from 0 to 100."
        hint = f"Write {signed.value * _PER_CENT:.15g} with no % sign, or write {converted}."
    else:
        cause = f"'{written}' comes from a % sign, where 10% is 0.1, but '{other}' is in percent."
        hint = f"Write {converted}."
    return signed.expr.fault("wrong-unit", cause, hint)
