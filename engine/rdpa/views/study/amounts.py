"""Writes a replay's figures, each of which may be rough, unknown or known only between two bounds."""

from collections.abc import Callable

from rdpa.common.bounds import Bounds
from rdpa.common.small_figures import amount_text, is_small
from rdpa.common.wording import rough_dollars
from rdpa.study.figures.confidence import is_far_off
from rdpa.study.figures.summary import Summary
from rdpa.views.kit.tables import CENTS, CHANGE, DOLLAR_CHANGE, DOLLARS, Cell, CellFormat


def in_words(figure: Bounds, text: Callable[[float], str]) -> str:
    return figure.text(text, unknown="not known")


def bounds_cell(figure: Bounds, cell_format: CellFormat) -> Cell:
    if figure.value is not None or figure.is_unknown:
        return Cell(figure.value, cell_format)
    return Cell(in_words(figure, cell_format.text))


def money(amount: Bounds | float | None, summary: Summary, is_change: bool = False) -> Cell:
    """A replay that is far from ERCOT's own figures gives its dollars only roughly."""
    figure = amount if isinstance(amount, Bounds) else Bounds.exactly(amount)
    if figure.value is not None and is_far_off(summary):
        return Cell(rough_dollars(figure.value, signed=is_change))
    return bounds_cell(figure, DOLLAR_CHANGE if is_change else DOLLARS)


def amount_cell(value: float | None, unit: str, summary: Summary, is_change: bool = False) -> Cell:
    """Writes a figure of an output or of a reported value, whose unit stands elsewhere."""
    if unit == "$" and not is_small(value):
        return money(value, summary, is_change)
    return Cell(value, (CHANGE if is_change else CENTS).keeping_small(unit))


def amount_words(value: float, unit: str, summary: Summary, is_change: bool = False) -> str:
    if unit == "$" and not is_small(value):
        return money(value, summary, is_change).text
    return f"{amount_text(value, unit, is_change)} {unit}".rstrip()
