"""Resolves a formula's names, and checks its types, units and shapes."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace

from rdpa.common.errors import RdpaError, suggest
from rdpa.rules.faults import AlreadyReported, recording
from rdpa.rules.formula.functions import FUNCTIONS
from rdpa.rules.formula.names import CALENDAR, CONSTANTS, INPUTS, PARTS
from rdpa.rules.formula.operands import need_axes, need_kind, need_number, numeric_type, row_type, shared_unit
from rdpa.rules.formula.percent import with_scale
from rdpa.rules.formula.tree import Expr
from rdpa.rules.formula.types import NUMERIC, SCALAR, Args, Kind, Type, TypedExpr
from rdpa.rules.formula.units import DATE, PLAIN, UNITS
from rdpa.rules.formula.unknown_names import (
    miscounted_call,
    refuse_unit_named_as_node,
    unknown_function,
    unknown_name,
)


@dataclass(frozen=True)
class Scope:
    nodes: Mapping[str, Type | None]  # None: a node with a fault of its own
    vocabularies: Mapping[str, frozenset[str]]  # the texts that these rules list for a field
    actions: frozenset[str]  # what any definition permits or forbids
    faults: list[RdpaError]
    extra_inputs: Mapping[str, Type] = field(default_factory=dict)  # names that only this formula may read
    base_that_adds: Callable[[str], str | None] = lambda node: None  # of the bases that the rules leave out


def check(expr: Expr, scope: Scope) -> TypedExpr:
    """Raises the formula's own fault, or AlreadyReported once its operands' faults are in the scope."""
    if expr.op == "call" and expr.value not in FUNCTIONS:
        raise unknown_function(expr, FUNCTIONS)
    args = []
    for arg in expr.args:
        with recording(scope.faults):
            args.append(check(arg, scope))
    if len(args) < len(expr.args):
        raise AlreadyReported
    return with_scale(_check_one(expr, tuple(args), scope))


def _check_one(expr: Expr, args: tuple[TypedExpr, ...], scope: Scope) -> TypedExpr:
    if expr.op == "name":
        return _name(expr, scope)
    if expr.op == "call":
        return _call(expr, args, scope)
    if expr.op in ("*", "/"):
        return _product(expr, args)
    if not args:
        refuse_unit_named_as_node(expr, scope.nodes)
        return _literal(expr)
    return TypedExpr(expr.op, args, None, _operator_type(expr, args), expr)


def _literal(expr: Expr) -> TypedExpr:
    value = expr.value
    match expr.op:
        case "number":
            amount, unit = value
            dimension, scale = UNITS[unit]
            fits_any_unit = amount == 0 and not unit
            value, found = amount * scale, Type("number", None if fits_any_unit else dimension)
        case "points":
            dimension, scale = UNITS[value[1]]
            points = tuple((mw, price * scale) for mw, price in value[0])
            return TypedExpr("points", (), points, Type("curve", dimension), expr)
        case "date":
            value, found = float(value.toordinal()), Type("number", DATE)
        case "text":
            found = Type("text", choices=frozenset({value}))
        case "list":
            found = Type("list", choices=value)
        case _:
            found = Type("flag")
    return TypedExpr("constant", (), value, found, expr)


def _name(expr: Expr, scope: Scope) -> TypedExpr:
    name = expr.value
    if name in CONSTANTS:
        return TypedExpr("constant", (), *CONSTANTS[name], expr)
    if name in scope.extra_inputs:
        return TypedExpr("input", (), name, scope.extra_inputs[name], expr)
    if name in INPUTS and not (name in CALENDAR and expr.node_name in scope.nodes):
        choices = scope.vocabularies.get(name, INPUTS[name].type.choices)
        return TypedExpr("input", (), name, replace(INPUTS[name].type, choices=choices), expr)
    node, part = expr.node_name, name.partition(".")[2]
    if node not in scope.nodes:
        raise unknown_name(expr, {**scope.nodes, **scope.extra_inputs}, scope.base_that_adds(node))
    node_type = scope.nodes[node]
    if node_type is None:
        raise AlreadyReported
    if not part:
        return TypedExpr("node", (), node, node_type, expr)
    parts = PARTS.get(node_type.kind, {})
    if part not in parts:
        hint = suggest(name, [f"{node}.{known}" for known in parts])
        cause = f"'{node}' has no part '{part}'."
        raise expr.fault("unknown-name", cause, hint or f"It is {node_type}: write '{node}' alone.")
    return TypedExpr("part", (), (node, part), parts[part].type, expr)


def _call(expr: Expr, args: tuple[TypedExpr, ...], scope: Scope) -> TypedExpr:
    name, function = expr.value, FUNCTIONS[expr.value]
    if not function.takes(len(args)):
        raise miscounted_call(expr, function.arguments)
    result = function.check(expr, args)
    if name == "permits" and args[1].value not in scope.actions:
        cause = f"No definition speaks of '{args[1].value}'."
        raise args[1].expr.fault("unknown-value", cause, suggest(str(args[1].value), scope.actions))
    return TypedExpr("call", args, name, result, expr)


def _product(expr: Expr, args: tuple[TypedExpr, ...]) -> TypedExpr:
    """Checks `*` or `/`. The result's `value` is the factor that converts it to its canonical unit."""
    left, right = args
    need_kind(left, *NUMERIC)
    if expr.op == "/" or left.type.kind == "curve":
        need_number(right)
    need_kind(right, *NUMERIC)
    kind: Kind = "curve" if "curve" in (left.type.kind, right.type.kind) else "number"
    first, second = left.type.unit or PLAIN, right.type.unit or PLAIN
    unit = first * second if expr.op == "*" else first / second
    size = first.size * second.size if expr.op == "*" else first.size / second.size
    return TypedExpr(expr.op, args, float(size / unit.size), row_type(expr, kind, unit, args), expr)


def _operator_type(expr: Expr, args: Args) -> Type:
    match expr.op:
        case "+" | "-" | "negate":
            return numeric_type(expr, args)
        case "if":
            return _conditional_type(expr, *args)
        case "and" | "or" | "not":
            for arg in args:
                need_kind(arg, "flag")
        case "in" | "not in":
            need_kind(args[0], "text")
            need_kind(args[1], "list")
            _need_possible_text(args[0], args[1])
        case "==" | "!=" if "text" in (args[0].type.kind, args[1].type.kind):
            need_kind(args[0], "text")
            need_kind(args[1], "text")
            subject, text = args if args[0].type.axes else reversed(args)
            need_axes(text, SCALAR)
            _need_possible_text(subject, text)
        case _:
            for arg in args:
                need_kind(arg, "number")
            shared_unit(args)
    return row_type(expr, "flag", None, args)


def _conditional_type(expr: Expr, condition: TypedExpr, then: TypedExpr, otherwise: TypedExpr) -> Type:
    need_kind(condition, "flag")
    need_kind(then, *NUMERIC, "flag", "run")
    if then.type.kind in NUMERIC:
        return numeric_type(expr, [then, otherwise], condition)
    need_kind(otherwise, then.type.kind)
    if then.type.kind == "run":
        need_axes(condition, SCALAR)
    return row_type(expr, then.type.kind, None, [condition, then, otherwise])


def _need_possible_text(subject: TypedExpr, values: TypedExpr) -> None:
    """Refuses a text that the field can never hold, since the comparison would always be false."""
    choices = subject.type.choices
    if choices is not None and subject.op != "constant":
        for text in sorted((values.type.choices or choices) - choices):
            cause = f"'{subject.expr}' is never '{text}'."
            raise values.expr.fault("unknown-value", cause, suggest(text, choices))
