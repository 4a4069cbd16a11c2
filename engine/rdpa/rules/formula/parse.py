"""Parses a formula with Python's parser. Nothing is ever run, and only known forms are accepted."""

import ast
import re
import warnings
from typing import Any

from rdpa.common import limits
from rdpa.common.errors import RdpaError
from rdpa.rules.formula.tree import Expr, Source
from rdpa.rules.formula.units import UNITS

_UNIT_NAMES = "|".join(map(re.escape, sorted(UNITS.keys() - {"", "date"}, key=len, reverse=True)))
_TEXT_OR_QUANTITY = re.compile(
    rf"""'[^']*'|"[^"]*"|(?<![\w.])(?P<amount>(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?)(\s*(?P<unit>{_UNIT_NAMES})(?![\w(]))?"""
)
_LARGEST = 1e15
_THOUSANDS = re.compile(r"(?<![\w.])\d{1,3},\d{3}(?!\d)")
_BAD_CHARACTER = re.compile(r"[^ -~\t\n]|[#\\]")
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
_WHAT_IS_ALLOWED = (
    "A formula has numbers such as 300 $/MWh, names, + - * /, comparisons (== for equal), and, or, not, "
    "'A if CONDITION else B', and functions such as min(A, B)."
)


def parse(source: Source) -> Expr:
    _refuse_unreadable(source)
    units: dict[int, tuple[str, int]] = {}

    def blank_out_unit(found: re.Match[str]) -> str:
        if not found["unit"]:
            return found[0]
        units[found.start()] = (found["unit"], found.end())
        return found["amount"].ljust(len(found[0]))

    # Every rewrite keeps the length, so that offsets still point into the author's text.
    python = _TEXT_OR_QUANTITY.sub(blank_out_unit, re.sub(r"\s", " ", source.text))
    indent = len(python) - len(python.lstrip())
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            tree = ast.parse(python[indent:], mode="eval")
    except (SyntaxError, ValueError, RecursionError, MemoryError) as error:
        offset = indent + max((getattr(error, "offset", 0) or 1) - 1, 0)
        raise _fault(source, min(offset, len(source.text) - 1), "This formula cannot be read.") from None
    return _to_expr(tree.body, source, indent, units)


def _fault(source: Source, offset: int, cause: str, hint: str = _WHAT_IS_ALLOWED) -> RdpaError:
    return RdpaError(cause, hint, source.place_of(offset), "formula-syntax")


def _too_large(source: Source, cause: str) -> RdpaError:
    return RdpaError(cause, "Split it into named steps.", source.place, "limit")


def _refuse_unreadable(source: Source) -> None:
    if len(source.text) > limits.FORMULA_LENGTH:
        raise _too_large(source, f"This formula is longer than {limits.FORMULA_LENGTH:,} characters.")
    if found := _BAD_CHARACTER.search(source.text):
        raise _fault(source, found.start(), f"A formula cannot hold the character {found[0]!r}.")
    if found := _THOUSANDS.search(source.text):
        one, two = found[0].replace(",", ""), found[0].replace(",", ", ")
        cause = f"'{found[0]}' could be one number or two."
        raise _fault(source, found.start(), cause, f"Write {one} or {two}.")


def _to_expr(root: ast.expr, source: Source, indent: int, units: dict[int, tuple[str, int]]) -> Expr:
    """`units` holds the unit and the end of each quantity, by the offset at which it starts."""

    def build(node: ast.expr, depth: int) -> Expr:
        if depth > limits.FORMULA_DEPTH:
            raise _too_large(source, f"This formula is nested more than {limits.FORMULA_DEPTH} deep.")
        start, end = node.col_offset + indent, (node.end_col_offset or 0) + indent

        def make(op: str, *parts: ast.expr, value: Any = None) -> Expr:
            args = tuple(build(part, depth + 1) for part in parts)
            return Expr(op, args, value, source, start, max([end, *(arg.end for arg in args)]))

        match node:
            case ast.Constant(value=bool(flag)):
                return make("flag", value=flag)
            case ast.Constant(value=str(text)):
                return make("text", value=text)
            case ast.Constant(value=int(amount) | float(amount)) if amount < _LARGEST:
                unit, end = units.get(start, ("", end))
                return make("number", value=(float(amount), unit))
            case ast.Name(id="true" | "false" as word):
                return make("flag", value=word == "true")
            case ast.Name() | ast.Attribute() if re.fullmatch(r"[\w.]+", source.text[start:end]):
                return make("name", value=source.text[start:end])
            case ast.List(elts=items):
                return make("list", value=frozenset(text_of(item) for item in items))
            case ast.BinOp() if type(node.op) in _OPERATORS:
                return make(_OPERATORS[type(node.op)], node.left, node.right)
            case ast.UnaryOp() if type(node.op) in _OPERATORS:
                return make(_OPERATORS[type(node.op)], node.operand)
            case ast.BoolOp():
                return make(_OPERATORS[type(node.op)], *node.values)
            case ast.Compare(ops=[op], comparators=[right]) if type(op) in _OPERATORS:
                return make(_OPERATORS[type(op)], node.left, right)
            case ast.Compare(ops=[_, _, *_]):
                raise _fault(source, start, "Comparisons cannot be chained.", "Write 'A < B and B < C'.")
            case ast.IfExp():
                return make("if", node.test, node.body, node.orelse)
            case ast.Call(func=ast.Name(id=function), keywords=[]):
                return make("call", *node.args, value=function)
        raise _fault(source, start, f"'{source.text[start:end][:60]}' is not allowed in a formula.")

    def text_of(item: ast.expr) -> str:
        if isinstance(item, ast.Constant) and isinstance(item.value, str):
            return item.value
        hint = "Write it like ['ON', 'ONRUC']."
        raise _fault(source, item.col_offset + indent, "A list holds only text in quotes.", hint)

    return build(root, 0)
