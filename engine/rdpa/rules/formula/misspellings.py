"""Refuses a misspelt formula, pointing at the author's character and giving the right spelling."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from itertools import pairwise

from rdpa.common.errors import RdpaError
from rdpa.common.numbers import eea_level_in
from rdpa.rules.formula.tokens import Token
from rdpa.rules.formula.tree import Source
from rdpa.rules.formula.units import UNIT_LIST, unit_spelled
from rdpa.rules.formula.unknown_names import eea_hint

Tokens = Sequence[Token]

WHAT_IS_ALLOWED = (
    "A formula has numbers such as 300 $/MWh, names, + - * /, comparisons, and, or, not, "
    "IF(CONDITION, A, B), and functions such as min(A, B)."
)
CHOICE_HINT = "Write IF(CONDITION, A, B), or A if CONDITION else B."
LIST_HINT = "Write a list in square brackets, like ['ON', 'ONRUC']."

_RIGHT_SPELLINGS = {
    ";": "Put a comma between values, as in min(a, b).",
    **dict.fromkeys(("^", "**", "\xb2", "\xb3"), "There are no powers: write a * a for a square."),
    **dict.fromkeys(("&", "&&"), "Write 'and'."),
    **dict.fromkeys(("|", "||"), "Write 'or'."),
    **dict.fromkeys(("!", "~"), "Write 'not'."),
    **dict.fromkeys(("=>", ">="), "Write >=."),
    **dict.fromkeys(("=<", "<="), "Write <=."),
    **dict.fromkeys(("><", "=!", "<>", "!="), "Write <> for 'is not equal to'."),
    "==": "Write =.",
    **dict.fromkeys("\u2014\u2015", "Write - for a minus."),
    **dict.fromkeys("\xb7\u2022\u2217\u22c5", "Write * to multiply."),
    **dict.fromkeys("{}", f"Group with round brackets. {LIST_HINT}"),
    "?": CHOICE_HINT,
    "%": "It goes only after a number, as in 10%. After anything else, write / 100.",
    "$": "It goes only after a number, as in 300 $/MWh.",
}
_ALLOWED_SYMBOLS = frozenset((*"+-*/()[],.<>", "<=", ">=", "==", "!="))
_WORDS_AFTER_A_VALUE = {
    **dict.fromkeys(("x", "of", "times"), "Write * to multiply."),
    **dict.fromkeys(("then", "otherwise"), CHOICE_HINT),
    **dict.fromkeys(("percent", "pct"), "Write %, as in 10%."),
    "per": "Write a unit with / and no spaces, as in 300 $/MWh.",
    "is": "Write = or <>.",
    "between": "Write 'A >= LOW and A <= HIGH'.",
}
_CLOSING = {"(": ")", "[": "]"}
_NOT_PLAIN = re.compile(r"[^ -~\s]|[#\\]")
_DOLLARS = re.compile(r"\$\s*(?P<amount>-?(\d{1,3}(,\d{3})+|\d+)(\.\d+)?)(\s*/\s*(?P<per>[A-Za-z]+))?")
_DATE = re.compile(r"\d{4}-(0\d-\d\d|\d\d-0\d)\b")  # any other is read as subtraction, and fails on its unit
_THOUSANDS = re.compile(r"(?<![\w.])[1-9]\d{0,2}(,\s*\d{3}(?!\d))+")
_COMPARED_WITH_LEVEL = ("==", "!=", "<", "<=", ">", ">=")


def syntax_fault(source: Source, offset: int, cause: str, hint: str = WHAT_IS_ALLOWED) -> RdpaError:
    return RdpaError(cause, hint, source.place_of(offset), "formula-syntax")


def refuse_misspellings(source: Source, tokens: Tokens) -> None:
    """Refuses what Python's parser would misread, or would blame on another character."""
    for token in tokens:
        if token.kind == "symbol" and token.plain not in _ALLOWED_SYMBOLS:
            raise _symbol_fault(source, token)
        if token.kind == "text" and (found := _NOT_PLAIN.search(source.text, token.start + 1, token.end - 1)):
            cause = f"A text cannot hold {_character(found[0])}."
            raise syntax_fault(source, found.start(), cause, "Type the text again in plain characters.")
    for name, comparison, text in zip(tokens, tokens[1:], tokens[2:], strict=False):
        is_level = name.plain == "eea_level" and comparison.plain in _COMPARED_WITH_LEVEL
        if is_level and text.kind == "text" and (level := eea_level_in(text.plain[1:-1])):
            raise syntax_fault(source, text.start, "eea_level is never text.", eea_hint(level))
    for token in tokens:
        if token.kind == "number" and (found := _DATE.match(source.text, token.start)):
            hint = f"Add a parameter with `value: {found[0]}` and `unit: date`, and name that here."
            raise syntax_fault(source, token.start, "A formula cannot hold a date.", hint)
    _refuse_thousands(source, tokens)


def _refuse_thousands(source: Source, tokens: Tokens) -> None:
    """Refuses 1,000 and 1, 000. In `1, 500` the space, with no leading zero, shows two numbers."""
    between_values = set(_commas_of_tight_ifs(source, tokens))
    for token in tokens:
        if token.kind == "number" and (found := _THOUSANDS.match(source.text, token.start)):
            comma = source.text.index(",", token.start)
            is_padded = bool(re.search(r",\s*0", found[0]))
            if is_padded or (source.text[comma + 1].isdigit() and comma not in between_values):
                raise _thousands_fault(source, found, could_be_two=not is_padded)


def _character(written: str) -> str:
    if written.isascii():
        return repr(written)
    name = unicodedata.name(written, f"U+{ord(written):04X}").lower()
    return f"'{written}' ({name})" if written.isprintable() else f"an invisible character ({name})"


def _symbol_fault(source: Source, token: Token) -> RdpaError:
    written = source.text[token.start : token.end]
    if token.plain in ("'", '"'):
        hint = "Put the same sort of quote at each end of a text, as in 'ON'."
        return syntax_fault(source, token.start, "This quote is never closed.", hint)
    if found := _DOLLARS.match(source.text, token.start):
        amount, unit = found["amount"].replace(",", ""), unit_spelled(f"$/{found['per']}")
        hint = f"Write {amount} {unit}." if unit else f"Write {amount} $/MWh for a price, or {amount} $."
        return syntax_fault(source, token.start, "A unit goes after its number.", hint)
    fallback = WHAT_IS_ALLOWED if written.isprintable() else "Delete it."
    hint = _RIGHT_SPELLINGS.get(token.plain.replace(" ", ""), fallback)
    shown = _character(written) if len(written) == 1 else f"'{token.plain}'"
    return syntax_fault(source, token.start, f"A formula cannot hold {shown}.", hint)


def _commas_of_tight_ifs(source: Source, tokens: Tokens) -> Iterator[int]:
    """Finds the commas of an Excel-style IF(a>1,500,0), which needs both to have three values."""
    opened: list[tuple[bool, list[int]]] = []
    for before, token in zip([None, *tokens], tokens, strict=False):
        if token.plain in _CLOSING:
            opened.append((before is not None and before.plain == "IF", []))
        elif token.plain == "," and opened:
            opened[-1][1].append(token.start)
        elif token.plain in _CLOSING.values() and opened:
            is_if, commas = opened.pop()
            if is_if and len(commas) == 2 and not any(source.text[at + 1].isspace() for at in commas):
                yield from commas


def _thousands_fault(source: Source, found: re.Match[str], could_be_two: bool) -> RdpaError:
    groups = re.findall(r"\d+", found[0])
    if could_be_two:
        hint = f"Write {''.join(groups)} or {', '.join(groups)}."
        return syntax_fault(source, found.start(), f"'{found[0]}' could be one number or two.", hint)
    cause = f"A comma cuts the number '{found[0]}' in two."
    return syntax_fault(source, found.start(), cause, f"Write {''.join(groups)}.")


def stray_comma_fault(source: Source, tokens: Tokens, start: int, comma: int) -> RdpaError:
    """Explains a comma between values outside any function. `comma` is the offset of the first."""
    before = next(token for token in reversed(tokens) if token.start < comma)
    if found := _THOUSANDS.match(source.text, before.start):
        return _thousands_fault(source, found, could_be_two=False)
    opener = next((token.plain for token in reversed(tokens) if token.start < start), "")
    hint = {"in": LIST_HINT, "not": "NOT takes one condition: write NOT(OR(a, b)) for neither."}.get(opener)
    hint = hint or "Commas separate the values of a function, as in min(a, b). For decimals use a point."
    return syntax_fault(source, comma, "A comma is not allowed here.", hint)


def unreadable_fault(source: Source, tokens: Tokens, offset: int) -> RdpaError:
    """Says why Python's parser stopped. `offset` is where, which is often only the start of the formula."""
    if fault := _bracket_fault(source, tokens):
        return fault
    for before, token in pairwise(tokens):
        if before.ends_value and token.kind in ("number", "text", "name"):
            return _missing_operator_fault(source, before, token)
    words = [token.plain for token in tokens]
    if words.count("if") != words.count("else") or words[:1] == ["if"]:
        first = next(token for token in tokens if token.plain in ("if", "else"))
        return syntax_fault(source, first.start, "This choice is not complete.", CHOICE_HINT)
    if tokens and not tokens[-1].ends_value:
        cause = f"Nothing follows '{source.text[tokens[-1].start : tokens[-1].end]}'."
        return syntax_fault(source, tokens[-1].start, cause, "Finish the formula, or delete this.")
    return syntax_fault(source, offset, "This formula cannot be read.")


def _bracket_fault(source: Source, tokens: Tokens) -> RdpaError | None:
    opened: list[Token] = []
    for token in tokens:
        if token.plain in _CLOSING:
            opened.append(token)
        elif token.plain in _CLOSING.values() and not (
            opened and _CLOSING[opened.pop().plain] == token.plain
        ):
            return syntax_fault(source, token.start, "This bracket closes nothing.", "Check each pair.")
    if not opened:
        return None
    hint = f"Add '{_CLOSING[opened[-1].plain]}'."
    return syntax_fault(source, opened[-1].start, "This bracket is never closed.", hint)


def _missing_operator_fault(source: Source, before: Token, token: Token) -> RdpaError:
    first, second = (source.text[part.start : part.end][:40] for part in (before, token))
    cause = f"'{second}' cannot follow '{first}'."
    if level := eea_level_in(first + second):
        return syntax_fault(source, before.start, f"'{first} {second}' is not a name.", eea_hint(level))
    if second.lower() in _WORDS_AFTER_A_VALUE:
        hint = _WORDS_AFTER_A_VALUE[second.lower()]
    elif before.kind != "number" and (unit := unit_spelled(second)):
        hint = f"A unit goes only after a number: write * 1 {unit}."
    elif before.kind == "number" and not before.unit and token.kind == "name":
        hint = f"Put an operator such as * between them, or use one of these units: {UNIT_LIST}."
    elif before.kind == "number" and not before.unit and re.fullmatch(r"\d{3}", token.plain):
        hint = f"If it is one number, write {first}{second}."
    else:
        hint = "Put an operator or a comma between them."
    return syntax_fault(source, token.start, cause, hint)
