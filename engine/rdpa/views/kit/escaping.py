"""Makes users' text safe to show on a screen or to open in a spreadsheet."""

import re
from typing import Any

NOT_XML = re.compile("[\ud800-\udfff\ufffe\uffff]")  # what XML refuses, beside the controls
_CONTROLS = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")
# A spreadsheet runs a cell that begins with one of these as a formula.
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
# Scripts look for a SPEC such as +nprr1307 as it was typed, and with these characters it can call nothing.
_HARMLESS_SPEC = re.compile(r"\+[\w +./-]+")


def printable(text: str) -> str:
    """Shows a control character, which could otherwise redraw the screen, as its escape."""
    return _CONTROLS.sub(lambda found: ascii(found[0])[1:-1], text)


def csv_cell(value: Any, column: str = "") -> Any:
    if not (isinstance(value, str) and value.startswith(_FORMULA_STARTS)):
        return value
    return value if column == "rules" and _HARMLESS_SPEC.fullmatch(value) else f"'{value}"
