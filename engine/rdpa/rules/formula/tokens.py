"""Splits a formula into tokens, and gives each its plain spelling, however Word or Excel would write it."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

from rdpa.common.documents.quotes import STRAIGHT_QUOTES
from rdpa.common.numbers import PLAIN_MINUS
from rdpa.rules.formula.tree import Source
from rdpa.rules.formula.units import PERCENT, could_be_division, unit_spelled

TokenKind = Literal["number", "text", "name", "keyword", "symbol"]

# Each character becomes one other, so that offsets still point into the author's text.
_PLAIN_CHARACTERS = STRAIGHT_QUOTES | PLAIN_MINUS | str.maketrans("\xd7\xf7", "*/")
_SYMBOLS = {"=": "==", "<>": "!=", "\u2260": "!=", "\u2264": "<=", "\u2265": ">="}
_KEYWORDS = ("and", "or", "not", "in", "if", "else")
_FLAGS = ("true", "false")
EXCEL_FUNCTIONS = ("IF", "AND", "OR")  # NOT(a) is the keyword, and a bracket

_LEAD = re.compile(r" *(=(?![=<>]))?")
_TOKEN = re.compile(
    r"""(?P<text>'[^']*'|"[^"]*")
    |(?P<number>(\d[\d_]*\.?[\d_]*|\.\d[\d_]*)([eE][-+]?\d[\d_]*)?)
    |(?P<name>[A-Za-z_][\w.]*)
    |(?P<symbol>[<>=!]\ *=|=[<>!]|<\ *>|><|&&|\|\||\*\*|[^ ])""",
    re.ASCII | re.VERBOSE,
)
_UNIT = re.compile(r" *(?P<first>%|(\$|[A-Za-z]+)(?![\w(]))(/(?P<per>[A-Za-z]+)(?![\w(.]))?")
_BRACKET = re.compile(r" *\(")


@dataclass(frozen=True)
class Token:
    kind: TokenKind
    plain: str  # of a number, the digits alone
    start: int
    end: int
    unit: str = ""  # a key of UNITS, or PERCENT

    @property
    def ends_value(self) -> bool:
        return self.kind in ("number", "text", "name") or self.plain in (")", "]")


def tokens_of(source: Source) -> list[Token]:
    return list(_scan(re.sub(r"\s", " ", source.text).translate(_PLAIN_CHARACTERS), source.node_names))


def _scan(text: str, node_names: frozenset[str]) -> Iterator[Token]:
    lead = _LEAD.match(text)
    at, follows_value = lead.end() if lead else 0, False
    while found := _TOKEN.search(text, at):
        start, end = found.span()
        if found["number"]:
            unit, end = _unit_at(text, end, node_names)
            token = Token("number", found[0], start, end, unit)
        elif found["name"]:
            is_call = not follows_value and bool(_BRACKET.match(text, end))
            token = Token(*_word(found[0], is_call), start, end)
        elif found["text"]:
            token = Token("text", found[0], start, end)
        else:
            token = Token("symbol", _SYMBOLS.get(found[0], found[0]), start, end)
        yield token
        at, follows_value = token.end, token.ends_value


def _word(written: str, is_call: bool) -> tuple[TokenKind, str]:
    lower = written.lower()
    if is_call and written.upper() in EXCEL_FUNCTIONS:
        return "name", written.upper()
    if lower in _KEYWORDS:
        return "keyword", lower
    return "name", lower if is_call or lower in _FLAGS else written


def _unit_at(text: str, at: int, node_names: frozenset[str]) -> tuple[str, int]:
    """Returns the unit that follows a number, if any, and the offset at which the quantity ends."""
    if not (found := _UNIT.match(text, at)):
        return "", at
    whole = found[0].strip()
    if found["per"] and (unit := unit_spelled(whole)) and not could_be_division(whole, node_names):
        return unit, found.end()
    unit = PERCENT if found["first"] == PERCENT else unit_spelled(found["first"])
    return (unit, found.end("first")) if unit else ("", at)
