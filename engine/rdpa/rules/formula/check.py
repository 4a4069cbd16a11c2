"""Resolves a formula's names, and checks its types, units and shapes."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from rdpa.common.errors import RdpaError, suggest
from rdpa.rules.formula.names import CONSTANTS, INPUTS, PARTS
from rdpa.rules.formula.signatures import (
    NUMERIC,
    SIGNATURES,
    Args,
    alike,
    need_axes,
    need_choice,
    need_kind,
    need_number,
    shaped,
    shared_unit,
)
from rdpa.rules.formula.tree import Expr
from rdpa.rules.formula.types import SCALAR, Kind, Type, Typed
from rdpa.rules.formula.units import PLAIN, UNITS


class Unchecked(Exception):
    """A part could not be checked, for a fault that has been recorded already."""


@dataclass(frozen=True)
class Scope:
    nodes: Mapping[str, Type | None]  # None: a node with a fault of its own
    vocabularies: Mapping[str, frozenset[str]]  # the texts that these rules list for a field
    actions: frozenset[str]  # what any definition permits or forbids
    faults: list[RdpaError]


def check(expr: Expr, scope: Scope) -> Typed:
    """Records every fault of the formula in the scope, then raises Unchecked if there was one."""
    args = []
    for arg in expr.args:
        try:
            args.append(check(arg, scope))
        except Unchecked:
            continue
    if len(args) < len(expr.args):
        raise Unchecked
    try:
        return _check_one(expr, tuple(args), scope)
    except RdpaError as fault:
        scope.faults.append(fault)
        raise Unchecked from None


def _check_one(expr: Expr, args: tuple[Typed, ...], scope: Scope) -> Typed:
    if expr.op == "name":
        return _name(expr, scope)
    if expr.op == "call":
        return _call(expr, args, scope)
    if expr.op in ("*", "/"):
        return _product(expr, args)
    if not args:
        return _constant(expr)
    return Typed(expr.op, args, None, _operation(expr, args), expr)


def _constant(expr: Expr) -> Typed:
    match expr.op:
        case "number":
            amount, unit = expr.value
            dimension, scale = UNITS[unit]
            fits_any_unit = amount == 0 and not unit
            return Typed(
                "constant", (), amount * scale, Type("number", None if fits_any_unit else dimension), expr
            )
        case "points":
            dimension, scale = UNITS[expr.value[1]]
            points = tuple((mw, price * scale) for mw, price in expr.value[0])
            return Typed("points", (), points, Type("curve", dimension), expr)
        case "date":
            return Typed(
                "constant", (), float(expr.value.toordinal()), Type("number", UNITS["date"][0]), expr
            )
        case "text":
            return Typed("constant", (), expr.value, Type("text", choices=frozenset({expr.value})), expr)
        case "list":
            return Typed("constant", (), expr.value, Type("list", choices=expr.value), expr)
    return Typed("constant", (), expr.value, Type("flag"), expr)


def _name(expr: Expr, scope: Scope) -> Typed:
    name = expr.value
    if name in CONSTANTS:
        return Typed("constant", (), *CONSTANTS[name], expr)
    if name in INPUTS:
        given = INPUTS[name].type
        return Typed(
            "input", (), name, replace(given, choices=scope.vocabularies.get(name, given.choices)), expr
        )
    node, _, part = name.partition(".")
    if node not in scope.nodes:
        raise _unknown_name(expr, scope)
    whole = scope.nodes[node]
    if whole is None:
        raise Unchecked
    if not part:
        return Typed("node", (), node, whole, expr)
    parts = PARTS.get(whole.kind, {})
    if part not in parts:
        hint = (
            suggest(name, [f"{node}.{known}" for known in parts]) or f"It is {whole}: write '{node}' alone."
        )
        raise expr.fault("unknown-name", f"'{node}' has no part '{part}'.", hint)
    return Typed("part", (), (node, part), parts[part].type, expr)


def _unknown_name(expr: Expr, scope: Scope) -> RdpaError:
    name = expr.value
    qualified = [known for known in INPUTS if known.endswith(f".{name}")]
    with_parts = [
        f"{node}.{part}" for node, whole in scope.nodes.items() if whole for part in PARTS.get(whole.kind, {})
    ]
    hint = suggest(name, [*scope.nodes, *with_parts, *INPUTS, *CONSTANTS])
    if qualified:
        hint = f"Did you mean '{qualified[0]}'?"
    elif name.isupper():
        hint = (
            f"Did you mean '{name.lower()}'?"
            if name.lower() in {*INPUTS, *scope.nodes}
            else f"Text goes in quotes: '{name}'."
        )
    elif not hint.startswith("Did"):
        hint = "Add it as a parameter or a step, or use rules that have it (`rdpa show` lists their names)."
    return expr.fault("unknown-name", f"These rules have nothing named '{name}'.", hint)


def _call(expr: Expr, args: tuple[Typed, ...], scope: Scope) -> Typed:
    function = expr.value
    if function not in SIGNATURES:
        raise expr.fault("unknown-name", f"There is no function '{function}'.", suggest(function, SIGNATURES))
    signature = SIGNATURES[function]
    if not signature.takes(len(args)):
        cause = f"{function} is given {len(args)} value{'' if len(args) == 1 else 's'}."
        raise expr.fault("wrong-type", cause, f"Write {function}({', '.join(signature.arguments)}).")
    result = signature.result(expr, args)
    if function == "permits" and args[1].value not in scope.actions:
        cause = f"No definition speaks of '{args[1].value}'."
        raise args[1].expr.fault("unknown-value", cause, suggest(str(args[1].value), scope.actions))
    return Typed("call", args, function, result, expr)


def _product(expr: Expr, args: tuple[Typed, ...]) -> Typed:
    """Its value is the factor that brings the result back to its canonical unit."""
    left, right = args
    need_kind(left, *NUMERIC)
    if expr.op == "/" or left.type.kind == "curve":
        need_number(right)
    need_kind(right, *NUMERIC)
    kind: Kind = "curve" if "curve" in (left.type.kind, right.type.kind) else "number"
    first, second = left.type.unit or PLAIN, right.type.unit or PLAIN
    unit = first * second if expr.op == "*" else first / second
    size = first.size * second.size if expr.op == "*" else first.size / second.size
    return Typed(expr.op, args, float(size / unit.size), shaped(expr, kind, unit, args), expr)


def _operation(expr: Expr, args: Args) -> Type:
    match expr.op:
        case "+" | "-" | "negate":
            return alike(expr, args)
        case "if":
            return _choice(expr, *args)
        case "and" | "or" | "not":
            for arg in args:
                need_kind(arg, "flag")
        case "in" | "not in":
            need_kind(args[0], "text")
            need_kind(args[1], "list")
            need_choice(args[0], args[1])
        case "==" | "!=" if "text" in (args[0].type.kind, args[1].type.kind):
            need_kind(args[0], "text")
            need_kind(args[1], "text")
            subject, text = args if args[0].type.axes else reversed(args)
            need_axes(text, SCALAR)
            need_choice(subject, text)
        case _:
            for arg in args:
                need_kind(arg, "number")
            shared_unit(args)
    return shaped(expr, "flag", None, args)


def _choice(expr: Expr, condition: Typed, then: Typed, otherwise: Typed) -> Type:
    need_kind(condition, "flag")
    need_kind(then, *NUMERIC, "flag", "run")
    if then.type.kind in NUMERIC:
        return alike(expr, [then, otherwise], condition)
    need_kind(otherwise, then.type.kind)
    if then.type.kind == "run":
        need_axes(condition, SCALAR)
    return shaped(expr, then.type.kind, None, [condition, then, otherwise])
