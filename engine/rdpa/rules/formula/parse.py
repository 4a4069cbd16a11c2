"""Text to tree. Python's parser finds the structure; nothing is ever run, and only known forms pass."""

import ast
import re
import warnings
from typing import Any

from rdpa.common import limits
from rdpa.common.errors import RdpaError
from rdpa.rules.formula.tree import Expr, Source
from rdpa.rules.formula.units import UNITS

_UNIT_NAMES = "|".join(
    re.escape(name) for name in sorted(UNITS, key=len, reverse=True) if name not in ("", "date")
)
_TEXT_OR_QUANTITY = re.compile(
    rf"""'[^']*'|"[^"]*"|(?<![\w.])(?P<amount>(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?)(\s*(?P<unit>{_UNIT_NAMES})(?![\w(]))?"""
)
_LARGEST = 1e15
_THOUSANDS = re.compile(r"(?<![\w.])\d{1,3},\d{3}(?!\d)")
_FOREIGN = re.compile(r"[^ -~\t\n]|[#\\]")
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

    def set_unit_aside(found: re.Match[str]) -> str:
        if not found["unit"]:
            return found[0]
        units[found.start()] = (found["unit"], found.end())
        return found["amount"].ljust(len(found[0]))

    # Every rewrite keeps the length, so that offsets still point into the author's text.
    python = _TEXT_OR_QUANTITY.sub(set_unit_aside, re.sub(r"\s", " ", source.text))
    indent = len(python) - len(python.lstrip())
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            tree = ast.parse(python[indent:], mode="eval")
    except (SyntaxError, ValueError, RecursionError, MemoryError) as error:
        offset = indent + max((getattr(error, "offset", 0) or 1) - 1, 0)
        raise _fault(source, min(offset, len(source.text) - 1), "This formula cannot be read.") from None
    return _Builder(source, indent, units).build(tree.body, 0)


def _fault(source: Source, offset: int, cause: str, hint: str = _WHAT_IS_ALLOWED) -> RdpaError:
    return RdpaError(cause, hint, source.place_of(offset), "formula-syntax")


def _too_large(source: Source, cause: str) -> RdpaError:
    return RdpaError(cause, "Split it into named steps.", source.place, "limit")


def _refuse_unreadable(source: Source) -> None:
    if len(source.text) > limits.FORMULA_LENGTH:
        raise _too_large(source, f"This formula is longer than {limits.FORMULA_LENGTH:,} characters.")
    if found := _FOREIGN.search(source.text):
        raise _fault(source, found.start(), f"A formula cannot hold the character {found[0]!r}.")
    if found := _THOUSANDS.search(source.text):
        one, two = found[0].replace(",", ""), found[0].replace(",", ", ")
        raise _fault(
            source, found.start(), f"'{found[0]}' could be one number or two.", f"Write {one} or {two}."
        )


class _Builder:
    def __init__(self, source: Source, indent: int, units: dict[int, tuple[str, int]]) -> None:
        self._source = source
        self._indent = indent
        self._units = units

    def build(self, node: ast.expr, depth: int) -> Expr:
        if depth > limits.FORMULA_DEPTH:
            raise _too_large(self._source, f"This formula is nested more than {limits.FORMULA_DEPTH} deep.")
        start, end = node.col_offset + self._indent, (node.end_col_offset or 0) + self._indent

        def make(op: str, *parts: ast.expr, value: Any = None) -> Expr:
            args = tuple(self.build(part, depth + 1) for part in parts)
            return Expr(op, args, value, self._source, start, max([end, *(arg.end for arg in args)]))

        match node:
            case ast.Constant(value=bool(flag)):
                return make("flag", value=flag)
            case ast.Constant(value=str(text)):
                return make("text", value=text)
            case ast.Constant(value=int(amount) | float(amount)) if amount < _LARGEST:
                unit, end = self._units.get(start, ("", end))
                return make("number", value=(float(amount), unit))
            case ast.Name(id="true" | "false" as word):
                return make("flag", value=word == "true")
            case ast.Name() | ast.Attribute() if re.fullmatch(
                r"[\w.]+", name := self._source.text[start:end]
            ):
                return make("name", value=name)
            case ast.List(elts=items):
                return make("list", value=frozenset(self._text(item) for item in items))
            case ast.BinOp() if type(node.op) in _OPERATORS:
                return make(_OPERATORS[type(node.op)], node.left, node.right)
            case ast.UnaryOp() if type(node.op) in _OPERATORS:
                return make(_OPERATORS[type(node.op)], node.operand)
            case ast.BoolOp():
                return make(_OPERATORS[type(node.op)], *node.values)
            case ast.Compare(ops=[op], comparators=[right]) if type(op) in _OPERATORS:
                return make(_OPERATORS[type(op)], node.left, right)
            case ast.Compare(ops=[_, _, *_]):
                raise _fault(
                    self._source, start, "Comparisons cannot be chained.", "Write 'A < B and B < C'."
                )
            case ast.IfExp():
                return make("if", node.test, node.body, node.orelse)
            case ast.Call(func=ast.Name(id=function), keywords=[]):
                return make("call", *node.args, value=function)
        raise _fault(
            self._source, start, f"'{self._source.text[start:end][:60]}' is not allowed in a formula."
        )

    def _text(self, item: ast.expr) -> str:
        if isinstance(item, ast.Constant) and isinstance(item.value, str):
            return item.value
        start = item.col_offset + self._indent
        raise _fault(
            self._source, start, "A list holds only text in quotes.", "Write it like ['ON', 'ONRUC']."
        )
