"""The functions of the formula language. Each has its type check and its computation here."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial, reduce
from typing import Any

import numpy as np

from rdpa.common.arrays import Floats, Labels
from rdpa.common.curve_arithmetic import maximum, minimum
from rdpa.common.curves import Curves, as_curves, splice
from rdpa.rules.formula.operands import need_axes, need_kind, need_number, numeric_type, row_type, shared_unit
from rdpa.rules.formula.tree import Expr
from rdpa.rules.formula.types import (
    CONSTRAINT,
    DEPLOYMENT,
    NUMERIC,
    RESOURCE,
    SCALAR,
    SERVICE,
    Args,
    Kind,
    Type,
    TypedExpr,
)
from rdpa.rules.formula.units import MW, PLAIN, Dimension
from rdpa.rules.formula.values import Compute, by_row, from_rows, is_given, on_numbers_or_curves


@dataclass(frozen=True)
class Function:
    arguments: str  # as the manual shows them; a last "..." allows more of the same
    means: str
    check: Callable[[Expr, Args], Type]  # refuses bad arguments, and returns the result's type
    # Takes the formula, then its arguments' values. None if the evaluator computes it, because it reads
    # other nodes or skips some arguments.
    compute: Compute | None = None
    reads_all_rows: bool = False  # if False, a row of the result depends on that row alone
    only_in_runs: bool = False  # it cannot take a settlement value

    def takes(self, count: int) -> bool:
        named = self.arguments.count(",") + 1
        return count >= named - 1 if self.arguments.endswith("...") else count == named


def _extreme(means: str, of_numbers: Compute, of_curves: Compute) -> Function:
    of_two = on_numbers_or_curves(of_numbers, of_curves)
    return Function("a, b, ...", means, numeric_type, lambda _, *values: reduce(of_two, values))


def _reduction(means: str, takes: Kind, gives: Kind, reducer: Compute) -> Function:
    """Reduces a table to a value for each resource, and a single row or column to one value."""

    def check(expr: Expr, args: Args) -> Type:
        need_kind(args[0], takes)
        axes = args[0].type.axes
        if not axes:
            cause = f"'{args[0].expr}' is a single value already."
            raise expr.fault("wrong-shape", cause, f"Leave out {expr.value}(...).")
        unit = args[0].type.unit if takes == gives else PLAIN
        return Type(gives, unit, axes - SERVICE - CONSTRAINT if len(axes) > 1 else SCALAR)

    def compute(formula: TypedExpr, values: Any) -> Any:
        return reducer(values, axis=0 if formula.type.axes else None)

    arguments = "conditions" if takes == "flag" else "numbers"
    return Function(arguments, means, check, compute, reads_all_rows=True)


def _curve_lookup(arguments: str, means: str, read: Compute, unit: Dimension | None = None) -> Function:
    """Reads a number off each curve, by default in the curve's own unit."""

    def check(expr: Expr, args: Args) -> Type:
        need_kind(args[0], "curve")
        for mw in args[1:]:
            need_number(mw, MW)
        row_type(expr, "curve", None, args)  # refuses a table of curves
        return row_type(expr, "number", unit or args[0].type.unit, args)

    def compute(formula: TypedExpr, curve: Any, *mw: Any) -> Any:
        return from_rows(read(as_curves(curve), *map(by_row, mw)), formula.type.axes)

    return Function(arguments, means, check, compute)


def _check_area(expr: Expr, args: Args) -> Type:
    need_kind(args[0], *NUMERIC)
    for mw in args[1:]:
        need_number(mw, MW)
    row_type(expr, "curve", None, args)  # refuses a table of curves
    return row_type(expr, "number", (args[0].type.unit or PLAIN) * MW, args)


def _area(formula: TypedExpr, curve: Any, start: Any, end: Any) -> Any:
    height = formula.args[0].type.unit or PLAIN
    to_canonical = float(height.size / (height * MW).size)
    return from_rows(
        as_curves(by_row(curve)).area(by_row(start), by_row(end)) * to_canonical, formula.type.axes
    )


def _check_over_resources(expr: Expr, args: Args) -> Type:
    need_number(args[0])
    if len(args[0].type.axes) < 2:
        cause = f"'{args[0].expr}' is {args[0].type}, not a table of resources by services or constraints."
        raise expr.fault("wrong-shape", cause, f"Write {expr.value.removesuffix('_over_resources')}(...).")
    return Type("number", args[0].type.unit, args[0].type.axes & (SERVICE | CONSTRAINT))


def _over_resources(means: str, reducer: Compute) -> Function:
    def compute(_: TypedExpr, table: Any) -> Any:
        return reducer(table, axis=1, keepdims=True)

    return Function("table", f"{means} for each service or constraint", _check_over_resources, compute, True)


def _check_abs(expr: Expr, args: Args) -> Type:
    need_number(args[0])
    return numeric_type(expr, args)


def _check_given(expr: Expr, args: Args) -> Type:
    need_kind(args[0], "number", "curve", "text")
    return row_type(expr, "flag", None, args)


def _given(formula: TypedExpr, value: Any) -> Any:
    return is_given(value, formula.type.axes)


def _check_texts(expr: Expr, args: Args) -> Type:
    for action in args[1:]:
        need_kind(action, "text")
        need_axes(action, SCALAR)
    need_kind(args[0], "text")
    return row_type(expr, "flag", None, args)


def _check_capped(_: Expr, args: Args) -> Type:
    for arg in args:
        need_axes(arg, DEPLOYMENT)
    for amount in args[:2]:
        need_number(amount)
    need_kind(args[2], "text")
    return Type("number", shared_unit(args[:2]), DEPLOYMENT)


def _capped(_: TypedExpr, mw: Floats, limit: Floats, group: Labels) -> Any:
    own_groups = len(group.values) + np.arange(len(mw))
    codes = np.where(group.among(("",)), own_groups, group.codes)
    room = np.full(len(group.values) + len(mw), np.inf)
    # A deployment that counts for 0 MW does not limit its group.
    np.fmin.at(room, codes[mw > 0], limit[mw > 0])
    total = np.bincount(codes, mw, len(room))
    return mw * np.where(total > room, np.maximum(room, 0) / total, 1.0)[codes]


def _check_sum_by(_: Expr, args: Args) -> Type:
    need_number(args[0])
    need_kind(args[1], "text")
    for arg in args:
        need_axes(arg, RESOURCE)
    return Type("number", args[0].type.unit, RESOURCE)


def _sum_by(_: TypedExpr, numbers: Floats, group: Labels) -> Any:
    codes = group.codes
    if len(set(group.values)) < len(group.values):  # as when a default is also given
        codes = Labels.of(group.values).codes[codes]
    return np.bincount(codes, numbers)[codes]


def _check_with_products(expr: Expr, args: Args) -> Type:
    need_number(args[0])
    if not args[0].type.axes >= SERVICE:
        cause = f"'{args[0].expr}' is {args[0].type}, not one for each service."
        raise expr.fault("wrong-shape", cause, "Leave out with_products(...).")
    return args[0].type


def _check_unitless(expr: Expr, args: Args) -> Type:
    need_number(args[0], PLAIN)
    return row_type(expr, "number", PLAIN, args)


def _normal_cdf(_: TypedExpr, x: Any) -> Any:
    return np.vectorize(math.erfc, otypes=[float])(-x / math.sqrt(2))[()] / 2


def _check_splice(expr: Expr, args: Args) -> Type:
    need_number(args[1], MW)
    return row_type(expr, "curve", numeric_type(expr, [args[0], args[2]]).unit, args)


def _splice(_: TypedExpr, below: Any, mw: Any, above: Any) -> Curves:
    return splice(by_row(below), by_row(mw), by_row(above))


def _check_always_at(_: Expr, args: Args) -> Type:
    need_kind(args[0], "run")
    for mw, axes in ((args[1], RESOURCE), (args[2], SCALAR)):
        need_number(mw, MW)
        need_axes(mw, axes)
    return Type("flag", None, RESOURCE)


_lowest, _highest = (partial(pick.reduce, initial=np.nan) for pick in (np.fmin, np.fmax))
_price_below = partial(Curves.price_at, side="below")

FUNCTIONS = {
    "min": _extreme("The lesser, row by row; of curves, at each MW", np.minimum, minimum),
    "max": _extreme("The greater, row by row; of curves, at each MW", np.maximum, maximum),
    "default": Function("a, b, ...", "The first that is not missing", numeric_type),
    "abs": Function("number", "Its size, without its sign", _check_abs, lambda _, value: abs(value)),
    "given": Function("value", "It is not missing, or not blank", _check_given, _given),
    "known": Function("text", "It is blank, or in a parameter that `lists` its field", _check_texts),
    "permits": Function("text, action", "It names a definition that permits the action", _check_texts),
    "sum": _reduction(
        "Their total; of a table, a total for each resource", "number", "number", np.add.reduce
    ),
    "sum_over_resources": _over_resources("A total", np.sum),
    "sum_by": Function(
        "numbers, text",
        "For each resource, the total over all resources with the same text, such as `qse`",
        _check_sum_by,
        _sum_by,
        reads_all_rows=True,
        only_in_runs=True,
    ),
    "with_products": Function(
        "numbers",
        "For each service, its own plus those of the products that count toward it, which become 0",
        _check_with_products,
        reads_all_rows=True,
        only_in_runs=True,
    ),
    "lowest": _reduction("The least of those not missing", "number", "number", _lowest),
    "highest": _reduction("The greatest of those not missing", "number", "number", _highest),
    "highest_over_resources": _over_resources("The greatest of those not missing,", _highest),
    "any": _reduction("One or more is true", "flag", "flag", np.any),
    "count": _reduction("How many are true", "flag", "number", partial(np.sum, dtype=float)),
    "capped": Function(
        "mw, limit, group",
        "Deployments cut in proportion, so that each group's total keeps to the least limit given in it; "
        "one with a blank group stands alone",
        _check_capped,
        _capped,
        reads_all_rows=True,
    ),
    "normal_cdf": Function("x", "The standard normal distribution function", _check_unitless, _normal_cdf),
    "exp": Function("x", "e to that power", _check_unitless, lambda _, x: np.exp(x)),
    "price_at": _curve_lookup("curve, mw", "Its value there; on a step, the next MW's", Curves.price_at),
    "price_below": _curve_lookup("curve, mw", "Its value there; on a step, the last MW's", _price_below),
    "peak": _curve_lookup("curve", "Its highest value", Curves.peak),
    "width": _curve_lookup("curve", "The MW of its last point", Curves.last_mw, MW),
    "area": Function(
        "curve, from, to",
        "The area under it between two MW, in $/h for a price; negative if `to` is the lower",
        _check_area,
        _area,
    ),
    "splice": Function(
        "below, mw, above", "One curve below that MW and another above it", _check_splice, _splice
    ),
    "always_at": Function(
        "sced, mw, tolerance",
        "Every least-cost dispatch puts the resource at that MW",
        _check_always_at,
        lambda _, sced, mw, tolerance: sced.always_at(mw, float(tolerance[0])),
        reads_all_rows=True,
    ),
}
