"""Parses a formula with Python's parser. Nothing is ever run, and only known forms are accepted."""

import ast
import warnings
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from rdpa.common import limits
from rdpa.common.errors import RdpaError
from rdpa.common.numbers import share_of
from rdpa.common.wording import counted
from rdpa.rules.formula.misspellings import (
    refuse_misspellings,
    stray_comma_fault,
    syntax_fault,
    unreadable_fault,
)
from rdpa.rules.formula.tokens import EXCEL_FUNCTIONS, Token, tokens_of
from rdpa.rules.formula.tree import Expr, Source
from rdpa.rules.formula.units import PERCENT

_LARGEST = 1e15
_OPERATORS: dict[type[ast.AST], str] = {
    ast.Add: "+",
    ast.Sub: "-",
    ast.Mult: "*",
    ast.Div: "/",
    ast.And: "and",
    ast.Or: "or",
    ast.Not: "not",
    ast.USub: "negate",
    ast.Lt: "<",
    ast.LtE: "<=",
    ast.Gt: ">",
    ast.GtE: ">=",
    ast.Eq: "==",
    ast.NotEq: "!=",
    ast.In: "in",
    ast.NotIn: "not in",
}


def parse(source: Source) -> Expr:
    if len(source.text) > limits.FORMULA_LENGTH:
        raise _too_large(source, f"This formula is longer than {limits.FORMULA_LENGTH:,} characters.")
    tokens = tokens_of(source)
    refuse_misspellings(source, tokens)
    python, origins = _as_python(tokens)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            tree = ast.parse(python, mode="eval")
    except (SyntaxError, ValueError, RecursionError, MemoryError) as error:
        column = min(max(getattr(error, "offset", 0) or 1, 1), len(origins))
        raise unreadable_fault(source, tokens, origins[column - 1].start if origins else 0) from None
    return _to_expr(tree.body, source, tokens, origins)


def _too_large(source: Source, cause: str) -> RdpaError:
    return RdpaError(cause, "Split it into named steps.", source.place, "limit")


def _as_python(tokens: Sequence[Token]) -> tuple[str, list[Token]]:
    """Returns the text for Python's parser, and the token that each of its characters comes from."""
    python = ""
    origins: list[Token] = []
    for token in tokens:
        is_apart = origins and (origins[-1].unit or origins[-1].end < token.start)
        python += f" {token.plain}" if is_apart else token.plain
        origins += [token] * (len(python) - len(origins))
    return python, origins


def _to_expr(root: ast.expr, source: Source, tokens: Sequence[Token], origins: Sequence[Token]) -> Expr:
    def span(node: ast.expr) -> tuple[int, int]:
        return origins[node.col_offset].start, origins[(node.end_col_offset or 1) - 1].end

    def build(node: ast.expr, depth: int) -> Expr:
        if depth > limits.FORMULA_DEPTH:
            raise _too_large(source, f"This formula is nested more than {limits.FORMULA_DEPTH} deep.")
        start, end = span(node)
        first = origins[node.col_offset]

        def make(op: str, *parts: ast.expr, value: Any = None) -> Expr:
            return Expr(op, tuple(build(part, depth + 1) for part in parts), value, source, start, end)

        match node:
            case ast.Constant(value=str(text)):
                return make("text", value=text)
            case ast.Constant(value=int(amount) | float(amount)) if amount < _LARGEST:
                if first.unit == PERCENT:
                    return replace(make("number", value=(share_of(amount), "")), has_percent_sign=True)
                return make("number", value=(float(amount), first.unit))
            case (
                ast.Name(id="true" | "false" as word)
                | ast.Call(func=ast.Name(id="true" | "false" as word), args=[])
            ):
                return make("flag", value=word == "true")
            case ast.Name() | ast.Attribute() if first.end == end:
                return make("name", value=source.text[start:end])
            case ast.List(elts=items):
                return make("list", value=frozenset(text_of(item) for item in items))
            case ast.Tuple(elts=[item, *_]):
                after = span(item)[1]
                comma = next(token for token in tokens if token.plain == "," and token.start >= after)
                raise stray_comma_fault(source, tokens, start, comma.start)
            case ast.BinOp() if type(node.op) in _OPERATORS:
                return make(_OPERATORS[type(node.op)], node.left, node.right)
            case ast.UnaryOp() if type(node.op) in _OPERATORS:
                return make(_OPERATORS[type(node.op)], node.operand)
            case ast.UnaryOp(op=ast.UAdd()):
                raise syntax_fault(source, start, "There is no value before this +.", "Leave it out.")
            case ast.BoolOp():
                return make(_OPERATORS[type(node.op)], *node.values)
            case ast.Compare(ops=[op], comparators=[right]) if type(op) in _OPERATORS:
                return make(_OPERATORS[type(op)], node.left, right)
            case ast.Compare(ops=[ast.Is() | ast.IsNot()]):
                word_is = next(t for t in tokens if t.plain == "is" and t.start >= span(node.left)[1])
                hint = "Write = or <>. To ask whether a number is missing, write 'not given(number)'."
                raise syntax_fault(source, word_is.start, "'is' does not compare.", hint)
            case ast.Compare(ops=[_, _, *_]):
                raise syntax_fault(
                    source, start, "Comparisons cannot be chained.", "Write 'A < B and B < C'."
                )
            case ast.IfExp():
                return make("if", node.test, node.body, node.orelse)
            case ast.Call(func=ast.Name(id=function), keywords=[]) if function in EXCEL_FUNCTIONS:
                _need_enough_values(source, start, function, len(node.args))
                return make(function.lower(), *node.args)
            case ast.Call(func=ast.Name(id=function), keywords=[]):
                return make("call", *node.args, value=function)
            case ast.Call(func=ast.Constant() | ast.BinOp()):
                bracket = next(t for t in tokens if t.plain == "(" and t.start >= span(node.func)[1])
                cause = "An operator is missing before this bracket."
                raise syntax_fault(source, bracket.start, cause, "Write * to multiply.")
        raise syntax_fault(source, start, f"'{source.text[start:end][:60]}' is not allowed in a formula.")

    def text_of(item: ast.expr) -> str:
        if isinstance(item, ast.Constant) and isinstance(item.value, str):
            return item.value
        hint = "Write it like ['ON', 'ONRUC']."
        if isinstance(item, ast.Constant):
            hint = "Compare with each number, as in 'eea_level = 2 or eea_level = 3'."
        raise syntax_fault(source, span(item)[0], "A list holds only text in quotes.", hint)

    return build(root, 0)


def _need_enough_values(source: Source, start: int, function: str, count: int) -> None:
    """Refuses an IF with no third value, and an AND or OR of one value, though Excel takes them."""
    cause = f"{function} is given {counted(count, 'value')}."
    if function == "IF" and count != 3:
        hint = "Write IF(CONDITION, A, B), where B is the value otherwise, such as 0."
        raise syntax_fault(source, start, cause, hint)
    if count < 2:
        of_rows = "any(a) for one or more" if function == "OR" else "not any(not a) for all"
        hint = f"Write {function}(a, b, ...), or {of_rows} of the resources or deployments."
        raise syntax_fault(source, start, cause, hint)
