"""Checks on an operand's kind, unit and shape, shared by operators, functions and operations."""

import re

from rdpa.common.errors import RdpaError
from rdpa.rules.formula.tree import Expr
from rdpa.rules.formula.types import KIND_NAMES, NUMERIC, SCALAR, TABLES, Args, Axes, Kind, Type, TypedExpr
from rdpa.rules.formula.units import DATE, MINUTES, PLAIN, UNITS, Dimension

_THREE_DIGITS_FOLLOW = re.compile(r"(\d{1,3}),\s+(\d{3})(?!\d)")


def need_kind(arg: TypedExpr, *kinds: Kind) -> None:
    if arg.type.kind in kinds:
        return
    wanted = " or ".join(KIND_NAMES[kind] for kind in kinds if kind != "missing")
    hint = f"Use {wanted} here."
    if arg.type.kind == "deployments":
        hint = f"Write sum({arg.expr}.mw) for its MW, or {arg.expr}.active."
    elif arg.type.kind == "number" and "flag" in kinds:
        hint = f"Compare it with something, as in '{arg.expr} > 0'."
    elif arg.type.kind == "number" and kinds == ("text",):
        hint = f"Compare it with a number, with no quotes, as in '{arg.expr} = 0'."
        hint += " If it is an input that holds text, give it `type: text`." if arg.op == "node" else ""
    elif arg.expr.op == "text":
        hint = f"Use {wanted} here: quotes make it text."
    raise arg.expr.fault("wrong-type", f"'{arg.expr}' is {arg.type}, not {wanted}.", hint)


def _unit_fault(arg: TypedExpr, unit: Dimension, context: str, *others: TypedExpr) -> RdpaError:
    written = arg.expr.as_written if arg.expr.has_percent_sign else arg.expr
    cause = f"'{written}' is {Type(arg.type.kind, arg.type.unit)}, but {context} {Type('number', unit)}."
    hint = _unit_hint(arg.expr, arg.type.unit or PLAIN, unit) + missing_unit_hint(arg, *others)
    return arg.expr.fault("wrong-unit", cause, hint)


def missing_unit_hint(*formulas: TypedExpr) -> str:
    parts = (part for formula in formulas for part in formula.walk())
    bare = next((part for part in parts if part.op == "node" and part.type.unit == PLAIN), None)
    return f" Or does '{bare.value}' lack its `unit`?" if bare else ""


def _unit_hint(expr: Expr, given: Dimension, needed: Dimension) -> str:
    if DATE in (given, needed):
        return "A date goes only with another date, such as a parameter with `unit: date`."
    if expr.has_percent_sign:
        return f"Say what it is a share of: multiply it by a number in {needed}."
    amount = _amount_written(expr)
    if amount and given == PLAIN:
        if found := _THREE_DIGITS_FOLLOW.match(expr.source.text, expr.start):
            return f"Write {found[1]}{found[2]} if that is one number, or else '{amount} {needed}'."
        if needed == MINUTES:
            return f"Give it a unit: write '{amount} minutes' or '{amount} hours'."
        return f"Give it a unit: write '{amount} {needed}'."
    ways = [f"write '{f'{amount} {needed}'.strip()}'"] if amount else []
    if str(needed / given) in UNITS:
        ways.append(f"multiply it by a number in {needed / given}")
    elif str(given / needed) in UNITS:
        ways.append(f"divide it by a number in {given / needed}")
    need = f"{Type('number', needed)} is needed here".replace("a", "A", 1)
    if given == MINUTES:
        need += ", not a length of time"
    return f"{need}: {', or '.join(ways)}." if ways else f"{need}."


def _amount_written(expr: Expr) -> str:
    """Returns the digits if the formula is just a number, and otherwise ''."""
    if expr.op == "negate" and expr.args[0].op == "number":
        return f"-{_amount_written(expr.args[0])}"
    return f"{expr.value[0]:.15g}" if expr.op == "number" else ""


def need_unit(arg: TypedExpr, unit: Dimension | None) -> None:
    if unit is not None and arg.type.unit not in (None, unit):
        raise _unit_fault(arg, unit, "it must be")


def need_number(arg: TypedExpr, unit: Dimension | None = None) -> None:
    need_kind(arg, "number", "missing")
    need_unit(arg, unit)


def need_axes(arg: TypedExpr, axes: Axes) -> None:
    if not arg.type.axes <= axes:
        wanted = f"one for each {' and '.join(sorted(axes))}" if axes else "a single value"
        hint = "Combine its values with sum(...), any(...), lowest(...) or highest(...)."
        cause = f"'{arg.expr}' is {arg.type}, but it must be {wanted}."
        raise arg.expr.fault("wrong-shape", cause, hint)


def shared_unit(args: Args) -> Dimension | None:
    # A fault points at the likeliest slip, which goes last: a number with no unit, or one written in place.
    known = [arg for arg in args if arg.type.unit is not None]
    known.sort(key=lambda arg: (arg.type.unit == PLAIN, bool(_amount_written(arg.expr))))
    unit = known[0].type.unit if known else None
    for arg in known[1:]:
        if unit is not None and arg.type.unit != unit:
            raise _unit_fault(arg, unit, f"'{known[0].expr}' is", known[0])
    return unit


def row_type(expr: Expr, kind: Kind, unit: Dimension | None, args: Args) -> Type:
    """Returns the type of a value that is computed row by row from the arguments."""
    axes = SCALAR.union(*(arg.type.axes for arg in args))
    if len(axes) > 1 and (axes not in TABLES or kind == "curve"):
        cause = f"'{expr}' mixes values for each {' with values for each '.join(sorted(axes))}."
        raise expr.fault("wrong-shape", cause, "Combine the values of one side with sum(...) or any(...).")
    return Type(kind, unit, axes)


def numeric_type(expr: Expr, args: Args, *others: TypedExpr) -> Type:
    """Returns the type of a result of numbers or curves, which must share a unit. `others` add axes."""
    for arg in args:
        need_kind(arg, *NUMERIC)
    kind: Kind = "curve" if any(arg.type.kind == "curve" for arg in args) else "number"
    return row_type(expr, kind, shared_unit(args), [*args, *others])
