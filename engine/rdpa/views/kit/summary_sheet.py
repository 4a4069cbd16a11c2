"""A workbook's first sheet: a document's blocks in brief, from top to bottom."""

import math
import textwrap
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

from rdpa.views.kit import blocks as b
from rdpa.views.kit.cells import (
    HEADER_STYLE,
    LINE_HEIGHT,
    ROW_STYLE,
    TALLEST_ROW,
    cell_text,
    line_count,
    number_format,
    number_width,
    write_cell,
)
from rdpa.views.kit.palette import MUTED, PALETTE
from rdpa.views.kit.tables import Cell, Plot, Table

_WIDTHS = (28, *[15] * 7)  # together, the width of a page
_WIDEST_FIGURE = 40
_CHART_HEIGHT, _GAP = 250, 7  # points
_LONGEST_PARAGRAPH = 2000  # characters that fit in the tallest row
_WARNING_STYLE: dict[str, Any] = {"font_color": "#7a4100", "bg_color": "#fff4dc"}


def flattened(blocks: Iterable[b.Block]) -> Iterator[b.Block]:
    """Each block in order, with a section's own after it."""
    for block in blocks:
        block = block.as_section() if isinstance(block, b.Card) else block
        yield block
        if isinstance(block, b.Section):
            yield from flattened(block.blocks)


class SummarySheet:
    def __init__(self, sheet: Any, style: Callable[..., Any], blocks: Sequence[b.Block]) -> None:
        """Takes flattened blocks, and makes the columns wide enough for their figures."""
        self._sheet, self._style, self._blocks, self._row = sheet, style, blocks, 0
        self._widths = list(_WIDTHS)
        tables = (block for block in blocks if isinstance(block, Table))
        for columns, row in ((table.columns, row) for table in tables for row in table.rows):
            self._widths += _WIDTHS[-1:] * (len(row) - len(self._widths))
            for at, (value, cell_format, _) in enumerate(row):
                if cell_format and isinstance(value, int | float):
                    self._widths[at] = max(self._widths[at], number_width(value, cell_format.excel))
                elif isinstance(value, str) and columns[at].is_numeric:  # such as two bounds
                    self._widths[at] = max(self._widths[at], min(len(value) + 2, _WIDEST_FIGURE))
        for at, width in enumerate(self._widths):
            sheet.set_column(at, at, width)
        self._page_widths = self._widths[: len(_WIDTHS)]
        sheet.hide_gridlines(2)

    def write(self, title: str, charts: Iterator[Any]) -> None:
        """`charts` has Excel's chart of each plot among the blocks."""
        self._text(title, size=1.5, bold=True)
        for block in self._blocks:
            match block:
                case b.Section(title):
                    if title:
                        self._text(title, size=1.15, bold=True, font_color=PALETTE[0])
                    continue
                case b.Alert(text):
                    self._text(text, **_WARNING_STYLE)
                case b.Bullets(texts):
                    for text in texts:
                        self._text(text, **ROW_STYLE)
                case b.Facts(pairs):
                    for label, text in pairs:
                        self._text(text, label)
                case Table():
                    self._table(block)
                case Plot():
                    self._chart(next(charts), block)
                case _:
                    self._text(str(block), bold=isinstance(block, b.Headline))
            if isinstance(block, Table | Plot) and block.caption:
                self._text(block.caption, font_color=MUTED)
            self._empty_row(_GAP)
            if isinstance(block, Plot) and not block.is_ranking:  # whose table follows
                self._sheet.set_h_pagebreaks([*self._sheet.hbreaks, self._row])

    def _chart(self, chart: Any, plot: Plot) -> None:
        """The chart has one tall row to itself, so that it covers nothing and no page break cuts it."""
        pixels = sum(7 * width + 5 for width in self._page_widths)
        height = (
            min(120 + LINE_HEIGHT * len(plot.points), TALLEST_ROW - 1) if plot.is_ranking else _CHART_HEIGHT
        )
        chart.set_size({"width": pixels - 4, "height": height * 4 // 3 - 4})
        self._sheet.insert_chart(self._row, 0, chart, {"description": cell_text(plot.title)})
        self._empty_row(height)

    def _text(self, text: str, label: str = "", size: float = 1, **look: Any) -> None:
        first = 1 if label else 0
        style = self._style(text_wrap=True, valign="top", font_size=round(11 * size), **look)
        is_long = len(text) > _LONGEST_PARAGRAPH
        for piece in textwrap.wrap(text, _LONGEST_PARAGRAPH) if is_long else [text]:
            label_style = self._style(bold=True, text_wrap=True, valign="top")
            write_cell(self._sheet, self._row, 0, label, label_style)
            self._sheet.merge_range(self._row, first, self._row, len(_WIDTHS) - 1, "", style)
            write_cell(self._sheet, self._row, first, piece, style)
            lines = line_count(piece, sum(self._page_widths[first:]) / size)
            self._end_row(math.ceil(LINE_HEIGHT * size * max(lines, line_count(label, self._widths[0]))))

    def _table(self, table: Table) -> None:
        """A last column of text takes up the rest of the page's width."""
        last, edge = len(table.columns) - 1, len(_WIDTHS) - 1
        widths = self._widths[: last + 1]
        spreads = not table.columns[last].is_numeric and last < edge
        if spreads:
            widths[last] = sum(self._page_widths[last:])
        for number, row in enumerate([list(map(Cell, table.headers)), *filter(None, table.rows)]):
            look, lines = ROW_STYLE | {"text_wrap": True} if number else HEADER_STYLE, 1
            for at, (column, cell) in enumerate(zip(table.columns, row, strict=True)):
                value = cell.value if column.is_numeric or cell.value is None else cell.text
                side: dict[str, Any] = {"align": "left", "indent": min(at, 1)}
                if column.is_numeric:
                    side = {
                        "align": "right",
                        "num_format": number_format(value, cell.format or column.format),
                    }
                style = self._style(valign="top", **side, **look)
                if spreads and at == last:
                    self._sheet.merge_range(self._row, at, self._row, edge, "", style)
                self._sheet.write_blank(self._row, at, None, style)
                write_cell(self._sheet, self._row, at, value, style)
                lines = max(lines, line_count(value, widths[at]) if isinstance(value, str) else 1)
            self._end_row(LINE_HEIGHT * lines)

    def _empty_row(self, height: int) -> None:
        # A streamed row keeps its height only if it has a cell.
        self._sheet.write_blank(self._row, 0, None, self._style())
        self._end_row(height)

    def _end_row(self, height: int) -> None:
        """Excel does not fit a row to merged cells, so each is given its height."""
        self._sheet.set_row(self._row, min(height + 1, TALLEST_ROW))
        self._row += 1
