"""A table on the sheets of a workbook, streamed a batch of rows at a time."""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

import polars as pl

from rdpa.common.errors import RdpaError
from rdpa.views.kit.cells import HEADER_STYLE, LINE_HEIGHT, line_count, number_width, write_cell
from rdpa.views.kit.sheets import MONTH, TEXT, TIME, WHOLE_CHANGE, Column, Table

_MOST_COLUMNS = 16_384  # Excel's limit
_ROWS_A_BATCH = 20_000
_DAY_OF_1970 = 25_569  # as Excel counts days
_WIDEST_TEXT, _WIDEST_PROSE, _WIDEST_WORD, _MOST_HEADER_LINES = 45, 100, 26, 8
_OFFSET = Column("UTC offset", WHOLE_CHANGE, "h")


class TableSheet(NamedTuple):
    """The `length` rows of a table from `start` on, which is all of them unless the table is split."""

    name: str
    table: Table
    start: int
    length: int
    widths: Sequence[int]


def in_excel_terms(table: Table) -> Table:
    """Dates become Excel's day numbers. A time is by the Central clock, and its offset follows it."""
    columns, values, frozen = [], [], table.frozen
    for at, column in enumerate(table.columns):
        value = pl.nth(at)
        if column.shown_as == TIME:
            offset = (value.dt.base_utc_offset() + value.dt.dst_offset()).dt.total_seconds() / 3600
            columns += [column._replace(unit="Central time"), _OFFSET]
            values += [_day_number(value.dt.replace_time_zone(None)), offset]
            frozen += at < table.frozen
        else:
            columns.append(column)
            values.append(_day_number(value) if column.shown_as == MONTH else value)
    rows = table.rows.select(value.alias(str(at)) for at, value in enumerate(values))
    return table._replace(columns=columns, rows=rows, frozen=frozen)


def _day_number(time: pl.Expr) -> pl.Expr:
    days = time.dt.epoch("us") / 86_400e6 + _DAY_OF_1970
    return days - (days < 61).cast(pl.Float64)  # Excel has a 29 February 1900


def sheets_of(table: Table, rows_a_sheet: int) -> list[TableSheet]:
    """Takes a table in Excel's terms. One that is too long for a sheet gets several, with numbers."""
    if len(table.columns) > _MOST_COLUMNS:
        cause = f"The sheet {table.name} needs {len(table.columns):,} columns; Excel has {_MOST_COLUMNS:,}."
        raise RdpaError(cause, "Give fewer rules.")
    sizes = (
        pl.nth(at).str.len_chars() if column.shown_as == TEXT else _finite_size(pl.nth(at))
        for at, column in enumerate(table.columns)
    )
    length, *largest = (
        table.rows.select(pl.len(), *(size.max() for size in sizes)).collect(engine="streaming").row(0)
    )
    widths, starts = _widths(table.columns, [size or 0 for size in largest]), range(0, length, rows_a_sheet)
    names = [f"{table.name} {n}" for n, _ in enumerate(starts, 1)] if len(starts) > 1 else [table.name]
    return [
        TableSheet(name, table, start, min(rows_a_sheet, length - start), widths)
        for name, start in zip(names, starts, strict=False)
    ]


def _finite_size(number: pl.Expr) -> pl.Expr:
    return pl.when(number.is_finite()).then(number.abs())


def _widths(columns: Sequence[Column], largest: Sequence[float]) -> list[int]:
    widths = []
    for column, size in zip(columns, largest, strict=True):
        if column.shown_as == TEXT:
            # A long text at the right edge pushes nothing out of view.
            widest = _WIDEST_PROSE if column is columns[-1] and len(columns) < 10 else _WIDEST_TEXT
            width = min(math.ceil(size * 1.3) + 1, widest)
        else:
            width = number_width(size, column.shown_as)
        word = max(map(len, column.header.split()), default=0)
        widths.append(max(width, min(word + 3, _WIDEST_WORD), 10))
    return widths


def write_table(sheet: Any, part: TableSheet, style: Callable[..., Any]) -> Iterator[int]:
    """Yields the number of rows in each batch, once it is written."""
    _write_header(sheet, part, style)
    for done in range(0, part.length, _ROWS_A_BATCH):
        batch = part.table.rows.slice(part.start + done, min(_ROWS_A_BATCH, part.length - done)).collect()
        for row, values in enumerate(batch.iter_rows(), done + 1):
            for at, value in enumerate(values):
                write_cell(sheet, row, at, value)
        yield batch.height


def _write_header(sheet: Any, part: TableSheet, style: Callable[..., Any]) -> None:
    columns = list(zip(part.table.columns, part.widths, strict=True))
    lines = max(line_count(column.header, width - 1) for column, width in columns)
    # The last line is left free for the filter's button.
    sheet.set_row(0, LINE_HEIGHT * (min(lines, _MOST_HEADER_LINES) + 1))
    for at, (column, width) in enumerate(columns):
        side = (
            {"align": "left", "indent": 1} if column.shown_as in (TEXT, TIME, MONTH) else {"align": "right"}
        )
        # Older versions of Excel show a long text as ### if its format is Text.
        wraps = column.shown_as == TEXT and width >= _WIDEST_TEXT
        look = {"text_wrap": True} if wraps else {"num_format": column.shown_as}
        sheet.set_column(at, at, width, style(valign="top", **side, **look))
        write_cell(sheet, 0, at, column.header, style(valign="top", **side, **HEADER_STYLE))
    sheet.freeze_panes(1, part.table.frozen)
    sheet.autofilter(0, 0, part.length, len(columns) - 1)
    sheet.repeat_rows(0)
    sheet.hide_gridlines(0)  # 0 hides none, and so prints them
