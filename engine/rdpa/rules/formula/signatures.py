"""The functions of the formula language: what each takes and gives. `pricing.functions` computes them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from rdpa.common.errors import RdpaError, suggest
from rdpa.rules.formula.tree import Expr
from rdpa.rules.formula.types import DEPLOYMENT, KIND_NAMES, RESOURCE, SCALAR, SHAPES, Axes, Kind, Type, Typed
from rdpa.rules.formula.units import MW, PLAIN, Dimension

Args = Sequence[Typed]
NUMERIC: tuple[Kind, ...] = ("number", "curve", "missing")


def need_kind(arg: Typed, *kinds: Kind) -> None:
    if arg.type.kind in kinds:
        return
    wanted = " or ".join(KIND_NAMES[kind] for kind in kinds if kind != "missing")
    hint = f"Use {wanted} here."
    if arg.type.kind == "deployments":
        hint = f"Write sum({arg.expr}.mw) for its MW, or {arg.expr}.active."
    elif arg.type.kind == "number" and "flag" in kinds:
        hint = f"Compare it with something, as in '{arg.expr} > 0'."
    raise arg.expr.fault("wrong-type", f"'{arg.expr}' is {arg.type}, not {wanted}.", hint)


def _unit_fault(arg: Typed, unit: Dimension, context: str) -> RdpaError:
    hint = "Both must have the same unit."
    if arg.op == "constant" and arg.type.unit == PLAIN:
        hint = f"Give it a unit: write '{arg.expr} {unit}'."
    cause = f"'{arg.expr}' is {Type(arg.type.kind, arg.type.unit)}, but {context} {Type('number', unit)}."
    return arg.expr.fault("wrong-unit", cause, hint)


def need_unit(arg: Typed, unit: Dimension | None) -> None:
    if unit is not None and arg.type.unit not in (None, unit):
        raise _unit_fault(arg, unit, "its place needs")


def need_number(arg: Typed, unit: Dimension | None = None) -> None:
    need_kind(arg, "number", "missing")
    need_unit(arg, unit)


def need_axes(arg: Typed, axes: Axes) -> None:
    if not arg.type.axes <= axes:
        wanted = f"one for each {' and '.join(sorted(axes))}" if axes else "a single value"
        hint = "Reduce it with sum(...), any(...), lowest(...) or highest(...)."
        raise arg.expr.fault(
            "wrong-shape", f"'{arg.expr}' is {arg.type}, but its place needs {wanted}.", hint
        )


def shared_unit(args: Args) -> Dimension | None:
    # Bare numbers go last, so that the blame falls on the one that lacks its unit.
    known = sorted((arg for arg in args if arg.type.unit is not None), key=lambda arg: arg.type.unit == PLAIN)
    unit = known[0].type.unit if known else None
    for arg in known[1:]:
        if unit is not None and arg.type.unit != unit:
            raise _unit_fault(arg, unit, f"'{known[0].expr}' is")
    return unit


def shaped(expr: Expr, kind: Kind, unit: Dimension | None, args: Args) -> Type:
    """The type of something computed row by row from the arguments."""
    axes = SCALAR.union(*(arg.type.axes for arg in args))
    if axes not in SHAPES or (kind == "curve" and len(axes) > 1):
        cause = f"'{expr}' mixes values for each {' with values for each '.join(sorted(axes))}."
        raise expr.fault("wrong-shape", cause, "Reduce one side with sum(...) or any(...).")
    return Type(kind, unit, axes)


def alike(expr: Expr, args: Args, *others: Typed) -> Type:
    """Numbers or curves of one unit give another."""
    for arg in args:
        need_kind(arg, *NUMERIC)
    kind: Kind = "curve" if any(arg.type.kind == "curve" for arg in args) else "number"
    return shaped(expr, kind, shared_unit(args), [*args, *others])


def need_choice(subject: Typed, values: Typed) -> None:
    """A text that its field can never hold is a slip, and would be false in silence."""
    choices = subject.type.choices
    if choices is not None and subject.op != "constant":
        for text in sorted((values.type.choices or choices) - choices):
            raise values.expr.fault(
                "unknown-value", f"'{subject.expr}' is never '{text}'.", suggest(text, choices)
            )


def _reduction(kind: Kind, gives: Kind) -> Callable[[Expr, Args], Type]:
    def result(expr: Expr, args: Args) -> Type:
        need_kind(args[0], kind)
        axes = args[0].type.axes
        if not axes:
            cause = f"'{args[0].expr}' is a single value already."
            raise expr.fault("wrong-shape", cause, f"Leave out {expr.value}(...).")
        unit = PLAIN if (kind, gives) == ("flag", "number") else args[0].type.unit
        return Type(gives, unit, RESOURCE if len(axes) > 1 else SCALAR)

    return result


def _given(expr: Expr, args: Args) -> Type:
    need_kind(args[0], "number", "curve", "text")
    return shaped(expr, "flag", None, args)


def _listed(expr: Expr, args: Args) -> Type:
    need_kind(args[0], "text")
    return shaped(expr, "flag", None, args)


def _permits(expr: Expr, args: Args) -> Type:
    need_kind(args[1], "text")
    need_axes(args[1], SCALAR)
    return _listed(expr, args)


def _abs(expr: Expr, args: Args) -> Type:
    need_number(args[0])
    return alike(expr, args)


def _normal_cdf(expr: Expr, args: Args) -> Type:
    need_number(args[0], PLAIN)
    return shaped(expr, "number", PLAIN, args)


def _of_curve(unit: Dimension | None) -> Callable[[Expr, Args], Type]:
    def result(expr: Expr, args: Args) -> Type:
        need_kind(args[0], "curve")
        for mw in args[1:]:
            need_number(mw, MW)
        shaped(expr, "curve", None, args)
        return shaped(expr, "number", unit or args[0].type.unit, args)

    return result


def _splice(expr: Expr, args: Args) -> Type:
    need_number(args[1], MW)
    return shaped(expr, "curve", alike(expr, [args[0], args[2]]).unit, args)


def _capped(expr: Expr, args: Args) -> Type:
    for arg in args:
        need_axes(arg, DEPLOYMENT)
    for amount in args[:2]:
        need_number(amount)
    need_kind(args[2], "text")
    return Type("number", shared_unit(args[:2]), DEPLOYMENT)


def _always_at(expr: Expr, args: Args) -> Type:
    need_kind(args[0], "run")
    for mw, axes in ((args[1], RESOURCE), (args[2], SCALAR)):
        need_number(mw, MW)
        need_axes(mw, axes)
    return Type("flag", None, RESOURCE)


@dataclass(frozen=True)
class Signature:
    arguments: tuple[str, ...]  # a last "..." allows more of the same
    result: Callable[[Expr, Args], Type]
    means: str

    def takes(self, count: int) -> bool:
        return count >= len(self.arguments) - 1 if "..." in self.arguments else count == len(self.arguments)


SIGNATURES = {
    "min": Signature(("a", "b", "..."), alike, "The lesser, row by row; of curves, at each MW"),
    "max": Signature(("a", "b", "..."), alike, "The greater, row by row; of curves, at each MW"),
    "default": Signature(("a", "b", "..."), alike, "The first that is not missing"),
    "abs": Signature(("number",), _abs, "Its size, without its sign"),
    "given": Signature(("value",), _given, "It is not missing, or not blank"),
    "known": Signature(("text",), _listed, "It is blank, or in a parameter that `lists` its field"),
    "permits": Signature(("text", "action"), _permits, "It names a definition that permits the action"),
    "sum": Signature(("numbers",), _reduction("number", "number"), "Their total"),
    "lowest": Signature(("numbers",), _reduction("number", "number"), "The least of those not missing"),
    "highest": Signature(("numbers",), _reduction("number", "number"), "The greatest of those not missing"),
    "any": Signature(("conditions",), _reduction("flag", "flag"), "One or more is true"),
    "count": Signature(("conditions",), _reduction("flag", "number"), "How many are true"),
    "capped": Signature(
        ("mw", "limit", "group"),
        _capped,
        "Deployments cut in proportion, so that each group's total keeps to the least limit given in it; "
        "one with a blank group stands alone",
    ),
    "normal_cdf": Signature(("x",), _normal_cdf, "The standard normal distribution function"),
    "price_at": Signature(("curve", "mw"), _of_curve(None), "Its value there; on a step, the next MW's"),
    "price_below": Signature(("curve", "mw"), _of_curve(None), "Its value there; on a step, the last MW's"),
    "peak": Signature(("curve",), _of_curve(None), "Its highest value"),
    "width": Signature(("curve",), _of_curve(MW), "The MW of its last point"),
    "splice": Signature(("below", "mw", "above"), _splice, "One curve below that MW and another above it"),
    "always_at": Signature(
        ("sced", "mw", "tolerance"), _always_at, "Every least-cost dispatch puts the resource at that MW"
    ),
}
