"""Writes one cell of a workbook, with users' text kept as text, and measures the room that it needs."""

import math
import textwrap
from functools import lru_cache
from typing import Any

from rdpa.common.small_figures import amount_text, is_small
from rdpa.common.wording import cents
from rdpa.views.kit.escaping import printable
from rdpa.views.kit.palette import PALETTE, RULE
from rdpa.views.kit.tables import CellFormat

LINE_HEIGHT, TALLEST_ROW = 15, 409  # points
ROW_STYLE: dict[str, Any] = {"bottom": 1, "bottom_color": RULE}
HEADER_STYLE = {"bold": True, "font_color": "#ffffff", "bg_color": PALETTE[0], "text_wrap": True}

SMALL_WIDTH = 14  # of a column that holds +0.000003167

_LONGEST_TEXT = 32_767  # Excel's limit, in UTF-16 units
_CUT = " [cut here: a cell holds no more]"


@lru_cache(maxsize=4096)
def cell_text(text: str) -> str:
    """The same text, but with escapes for what a file cannot hold, and a mark if it has to be cut."""
    return shortened(printable(text), _LONGEST_TEXT, _CUT)


def shortened(text: str, most: int, mark: str = "\u2026") -> str:
    """At most `most` characters as Excel counts them, which is two for an emoji."""
    units = text.encode("utf-16-le")
    if len(units) <= 2 * most:
        return text
    return units[: 2 * (most - len(mark))].decode("utf-16-le", "ignore") + mark


def write_cell(sheet: Any, row: int, column: int, value: str | float | None, style: Any = None) -> None:
    """Never uses XlsxWriter's `write`, which makes formulas and links of text."""
    if isinstance(value, str):
        text = cell_text(value)
        if text.startswith("<r>"):  # XlsxWriter 3.2 would take it for its own XML, unless it comes in pieces
            sheet.write_rich_string(row, column, text[0], text[1], text[2:], *filter(None, [style]))
        elif text:
            sheet.write_string(row, column, text, style)
    elif value is not None:
        if math.isfinite(value):
            sheet.write_number(row, column, value, style)
        elif math.isinf(value):
            sheet.write_string(row, column, cents(value), style)


@lru_cache(maxsize=4096)
def line_count(text: str, width: float) -> int:
    """The lines that wrapped text takes in a column of that width."""
    # A width counts digits. Capitals are wider, and small letters narrower.
    fits = max(1, int(width / (0.92 + 0.35 * sum(map(str.isupper, text)) / max(len(text), 1))))
    return sum(len(textwrap.wrap(line, fits)) or 1 for line in text.split("\n"))


def number_format(value: object, cell_format: CellFormat) -> str:
    """Excel's format for the value, with a small value's significant figures if the cell keeps them."""
    _, column_format, unit = cell_format
    if unit is None or not (isinstance(value, float) and is_small(value, unit)):
        return column_format
    text = amount_text(value, unit)
    shown = "0.000E+00" if "e" in text else "0." + "0" * len(text.partition(".")[2])
    if "E" not in shown and len(shown) <= len(column_format.split(";")[0].lstrip("+#,")):
        return column_format
    return f"+{shown};-{shown};0" if column_format.startswith("+") else shown


def number_width(largest: float, shown_as: str) -> int:
    """The width at which no number up to that size shows as ###."""
    if "0" not in shown_as:
        return max(len(shown_as), 11) + 1  # a date is as long as its format, and General keeps to 11
    decimals = len(shown_as.split(";")[0].partition(".")[2])
    words = "".join(shown_as.split(";")[0].split('"')[1::2])  # such as $, which the format has in quotes
    return len(f"{largest:+,.{decimals}f}") + 1 + len(words)
