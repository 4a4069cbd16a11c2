"""Writes a replay's figures, each of which may be rough, unknown or known only between two bounds."""

import math
from collections.abc import Callable

from rdpa.common.wording import rough_dollars
from rdpa.study.figures.confidence import is_far_off
from rdpa.study.figures.ranges import Range
from rdpa.study.figures.summary import Summary
from rdpa.views.kit.tables import DOLLAR_CHANGE, DOLLARS, Cell, CellFormat


def in_words(figure: Range, text: Callable[[float], str]) -> str:
    """Gives "5", "5 to 7", "at least 5", "at most 7" or "not known"."""
    if figure.is_unknown:
        return "not known"
    if math.isinf(figure.low) or math.isinf(figure.high):
        return f"at most {text(figure.high)}" if math.isinf(figure.low) else f"at least {text(figure.low)}"
    return " to ".join(dict.fromkeys(map(text, figure)))


def range_cell(figure: Range, cell_format: CellFormat) -> Cell:
    if figure.value is not None or figure.is_unknown:
        return Cell(figure.value, cell_format)
    return Cell(in_words(figure, cell_format.text))


def money(amount: Range | float | None, summary: Summary, is_change: bool = False) -> Cell:
    """A replay that is far from ERCOT's own figures gives its dollars only roughly."""
    figure = amount if isinstance(amount, Range) else Range() if amount is None else Range(amount, amount)
    if figure.value is not None and is_far_off(summary):
        return Cell(rough_dollars(figure.value, signed=is_change))
    return range_cell(figure, DOLLAR_CHANGE if is_change else DOLLARS)
