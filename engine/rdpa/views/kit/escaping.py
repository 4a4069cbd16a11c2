"""Makes users' text safe to show on a screen or to open in a spreadsheet."""

import re
from typing import Any

from rdpa.common.text import guarded_cell

NOT_XML = re.compile(r"[\ud800-\udfff\ufffe\uffff]")  # what XML refuses, beside the controls
_UNPRINTABLE = re.compile(rf"[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]|{NOT_XML.pattern}")
# Scripts look for a SPEC such as +nprr1307 as it was typed, and with these characters it can call nothing.
_HARMLESS_SPEC = re.compile(r"\+[\w +./-]+")


def printable(text: str) -> str:
    """Shows as its escape a character that could redraw the screen, or that XML or UTF-8 cannot hold."""
    return _UNPRINTABLE.sub(lambda found: ascii(found[0])[1:-1], text)


def csv_cell(value: Any, column: str = "") -> Any:
    if not isinstance(value, str) or (column == "rules" and _HARMLESS_SPEC.fullmatch(value)):
        return value
    return printable(guarded_cell(value))
