"""A workbook's first sheet: sentences, a few figures and the chart, from top to bottom."""

import math
import textwrap
from collections.abc import Callable, Sequence
from typing import Any

from rdpa.views.kit.blocks import Facts
from rdpa.views.kit.cells import (
    HEADER_STYLE,
    LINE_HEIGHT,
    ROW_STYLE,
    TALLEST_ROW,
    line_count,
    number_format,
    number_width,
    write_cell,
)
from rdpa.views.kit.palette import PALETTE
from rdpa.views.kit.sheets import TEXT, Figures, Heading, SummaryPart, Warnings

_WIDTHS = (28, *[15] * 7)  # together, the width of a page
_CHART_HEIGHT, _GAP = 250, 7  # points
_LONGEST_PARAGRAPH = 2000  # characters that fit in the tallest row
_WARNING_STYLE: dict[str, Any] = {"font_color": "#7a4100", "bg_color": "#fff4dc"}


class SummarySheet:
    def __init__(self, sheet: Any, style: Callable[..., Any], parts: Sequence[SummaryPart]) -> None:
        """`parts` are all that will be added, since the columns must be wide enough for their figures."""
        self._sheet, self._style, self._row = sheet, style, 0
        self._widths = list(_WIDTHS)
        for figures in (part for part in parts if isinstance(part, Figures)):
            for row in figures.rows:
                for at, (column, value) in enumerate(zip(figures.columns, row, strict=True)):
                    if value and not isinstance(value, str):
                        self._widths[at] = max(self._widths[at], number_width(value, column.shown_as))
        for at, width in enumerate(self._widths):
            sheet.set_column(at, at, width)
        sheet.hide_gridlines(2)

    def add_title(self, title: str) -> None:
        self._text(title, size=1.5, bold=True)

    def add(self, parts: Sequence[SummaryPart]) -> None:
        for part in parts:
            before = self._row
            match part:
                case Heading(text):
                    self._text(text, size=1.15, bold=True, font_color=PALETTE[0])
                    continue
                case Warnings(texts):
                    for text in texts:
                        self._text(text, **_WARNING_STYLE)
                case Facts(pairs):
                    for label, text in pairs:
                        self._text(text, label)
                case Figures():
                    self._figures(part)
                case _:
                    self._text(part)
            if self._row > before:
                self._empty_row(_GAP)

    def add_chart(self, chart: Any, description: str) -> None:
        """The chart has one tall row to itself, so that it covers nothing and no page break cuts it."""
        pixels = sum(7 * width + 5 for width in self._widths)
        chart.set_size({"width": pixels - 4, "height": _CHART_HEIGHT * 4 // 3 - 4})
        self._sheet.insert_chart(self._row, 0, chart, {"description": description})
        self._empty_row(_CHART_HEIGHT)
        self._empty_row(_GAP)

    def start_page(self) -> None:
        self._sheet.set_h_pagebreaks([self._row])

    def _text(self, text: str, label: str = "", size: float = 1, **look: Any) -> None:
        first = 1 if label else 0
        style = self._style(text_wrap=True, valign="top", font_size=round(11 * size), **look)
        is_long = len(text) > _LONGEST_PARAGRAPH
        for piece in textwrap.wrap(text, _LONGEST_PARAGRAPH) if is_long else [text]:
            label_style = self._style(bold=True, text_wrap=True, valign="top")
            write_cell(self._sheet, self._row, 0, label, label_style)
            self._sheet.merge_range(self._row, first, self._row, len(self._widths) - 1, "", style)
            write_cell(self._sheet, self._row, first, piece, style)
            lines = line_count(piece, sum(self._widths[first:]) / size)
            self._end_row(math.ceil(LINE_HEIGHT * size * max(lines, line_count(label, self._widths[0]))))

    def _figures(self, figures: Figures) -> None:
        """A last column of text takes up the rest of the page's width."""
        if not figures.rows:
            return
        columns, last = figures.columns, len(figures.columns) - 1
        widths = self._widths[: last + 1]
        spreads = columns[last].shown_as == TEXT and last < len(self._widths) - 1
        if spreads:
            widths[last] = sum(self._widths[last:])
        for number, row in enumerate([[column.header for column in columns], *figures.rows]):
            for at, (column, value) in enumerate(zip(columns, row, strict=True)):
                look = ROW_STYLE | {"text_wrap": True} if number else HEADER_STYLE
                if column.shown_as == TEXT:
                    style = self._style(valign="top", align="left", indent=min(at, 1), **look)
                else:
                    shown_as = (
                        number_format(value, column.shown_as) if column.may_be_small else column.shown_as
                    )
                    style = self._style(valign="top", align="right", num_format=shown_as, **look)
                if spreads and at == last:
                    self._sheet.merge_range(self._row, at, self._row, len(self._widths) - 1, "", style)
                self._sheet.write_blank(self._row, at, None, style)
                write_cell(self._sheet, self._row, at, value, style)
            texts = (
                (value, width) for value, width in zip(row, widths, strict=True) if isinstance(value, str)
            )
            self._end_row(LINE_HEIGHT * max((line_count(*each) for each in texts), default=1))

    def _empty_row(self, height: int) -> None:
        # A streamed row keeps its height only if it has a cell.
        self._sheet.write_blank(self._row, 0, None, self._style())
        self._end_row(height)

    def _end_row(self, height: int) -> None:
        """Excel does not fit a row to merged cells, so each is given its height."""
        self._sheet.set_row(self._row, min(height + 1, TALLEST_ROW))
        self._row += 1
