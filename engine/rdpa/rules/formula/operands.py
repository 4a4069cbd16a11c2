"""Checks on an operand's kind, unit and shape, shared by operators, functions and operations."""

from rdpa.common.errors import RdpaError
from rdpa.rules.formula.tree import Expr
from rdpa.rules.formula.types import KIND_NAMES, NUMERIC, SCALAR, SHAPES, Args, Axes, Kind, Type, TypedExpr
from rdpa.rules.formula.units import PLAIN, Dimension


def need_kind(arg: TypedExpr, *kinds: Kind) -> None:
    if arg.type.kind in kinds:
        return
    wanted = " or ".join(KIND_NAMES[kind] for kind in kinds if kind != "missing")
    hint = f"Use {wanted} here."
    if arg.type.kind == "deployments":
        hint = f"Write sum({arg.expr}.mw) for its MW, or {arg.expr}.active."
    elif arg.type.kind == "number" and "flag" in kinds:
        hint = f"Compare it with something, as in '{arg.expr} > 0'."
    raise arg.expr.fault("wrong-type", f"'{arg.expr}' is {arg.type}, not {wanted}.", hint)


def _unit_fault(arg: TypedExpr, unit: Dimension, context: str) -> RdpaError:
    hint = "Both must have the same unit."
    if arg.op == "constant" and arg.type.unit == PLAIN:
        hint = f"Give it a unit: write '{arg.expr} {unit}'."
    cause = f"'{arg.expr}' is {Type(arg.type.kind, arg.type.unit)}, but {context} {Type('number', unit)}."
    return arg.expr.fault("wrong-unit", cause, hint)


def need_unit(arg: TypedExpr, unit: Dimension | None) -> None:
    if unit is not None and arg.type.unit not in (None, unit):
        raise _unit_fault(arg, unit, "its place needs")


def need_number(arg: TypedExpr, unit: Dimension | None = None) -> None:
    need_kind(arg, "number", "missing")
    need_unit(arg, unit)


def need_axes(arg: TypedExpr, axes: Axes) -> None:
    if not arg.type.axes <= axes:
        wanted = f"one for each {' and '.join(sorted(axes))}" if axes else "a single value"
        hint = "Reduce it with sum(...), any(...), lowest(...) or highest(...)."
        cause = f"'{arg.expr}' is {arg.type}, but its place needs {wanted}."
        raise arg.expr.fault("wrong-shape", cause, hint)


def shared_unit(args: Args) -> Dimension | None:
    # Bare numbers go last, so that a fault points at the operand that lacks a unit.
    known = sorted((arg for arg in args if arg.type.unit is not None), key=lambda arg: arg.type.unit == PLAIN)
    unit = known[0].type.unit if known else None
    for arg in known[1:]:
        if unit is not None and arg.type.unit != unit:
            raise _unit_fault(arg, unit, f"'{known[0].expr}' is")
    return unit


def row_type(expr: Expr, kind: Kind, unit: Dimension | None, args: Args) -> Type:
    """The type of something computed row by row from the arguments."""
    axes = SCALAR.union(*(arg.type.axes for arg in args))
    if axes not in SHAPES or (kind == "curve" and len(axes) > 1):
        cause = f"'{expr}' mixes values for each {' with values for each '.join(sorted(axes))}."
        raise expr.fault("wrong-shape", cause, "Reduce one side with sum(...) or any(...).")
    return Type(kind, unit, axes)


def numeric_type(expr: Expr, args: Args, *others: TypedExpr) -> Type:
    """The type of a result of numbers or curves, which must share a unit. `others` add only their axes."""
    for arg in args:
        need_kind(arg, *NUMERIC)
    kind: Kind = "curve" if any(arg.type.kind == "curve" for arg in args) else "number"
    return row_type(expr, kind, shared_unit(args), [*args, *others])
