"""A table on the sheets of a workbook, streamed a batch of rows at a time."""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

import polars as pl

from rdpa.common.errors import RdpaError
from rdpa.common.times import CENTRAL
from rdpa.views.kit.cells import (
    HEADER_STYLE,
    LINE_HEIGHT,
    ROW_STYLE,
    SMALL_WIDTH,
    TALLEST_ROW,
    cell_text,
    line_count,
    number_format,
    number_width,
    write_cell,
)
from rdpa.views.kit.tables import DAY, MONTH, TEXT, TIME, WHOLE, Column, Sheet

_MOST_COLUMNS = 16_384  # Excel's limit
_ROWS_A_BATCH = 20_000
_DAY_OF_1970 = 25_569  # as Excel counts days
_NARROWEST, _WIDEST_WORD, _WIDEST_TEXT = 8, 13, 40
_OFFSET = Column("UTC offset", WHOLE, "h")


class SheetPart(NamedTuple):
    """The `length` rows of a sheet's table from `start` on, which is all of them unless it is split."""

    name: str
    table: Sheet
    rows: pl.LazyFrame
    start: int
    length: int
    widths: Sequence[int]


def _frame(table: Sheet) -> pl.LazyFrame:
    if isinstance(table.rows, pl.LazyFrame):
        return table.rows
    rows = list(table.rows)
    series = (_series(column, [row[at] for row in rows]) for at, column in enumerate(table.columns))
    return pl.LazyFrame({str(at): values for at, values in enumerate(series)})


def _series(column: Column, values: Sequence[Any]) -> pl.Series:
    if column.format == TEXT:
        # Polars cannot hold a lone surrogate.
        return pl.Series([value and cell_text(value) for value in values], dtype=pl.String)
    if column.format == TIME:
        instants = [value and round(value.timestamp() * 1e6) for value in values]
        return pl.Series(instants, dtype=pl.Int64).cast(pl.Datetime("us", CENTRAL.key))
    return pl.Series(values, dtype=pl.Date if column.format in (DAY, MONTH) else pl.Float64)


def _in_excel_terms(table: Sheet) -> tuple[Sheet, pl.LazyFrame]:
    """Dates become Excel's day numbers. A time is by the Central clock, and its offset follows it."""
    columns, values, frozen = [], [], table.frozen
    for at, column in enumerate(table.columns):
        value = pl.nth(at)
        if column.format == TIME:
            offset = (value.dt.base_utc_offset() + value.dt.dst_offset()).dt.total_seconds() / 3600
            columns += [column._replace(unit="Central"), _OFFSET]
            values += [_day_number(value.dt.replace_time_zone(None)), offset]
            frozen += at < table.frozen
        else:
            columns.append(column)
            values.append(_day_number(value) if column.format in (DAY, MONTH) else value)
    rows = _frame(table).select(value.alias(str(at)) for at, value in enumerate(values))
    return table._replace(columns=columns, frozen=frozen), rows


def _day_number(time: pl.Expr) -> pl.Expr:
    days = time.dt.epoch("us") / 86_400e6 + _DAY_OF_1970
    return days - (days < 61).cast(pl.Float64)  # Excel has a 29 February 1900


def parts_of(table: Sheet, rows_a_sheet: int) -> list[SheetPart]:
    """A table that is too long for one sheet gets several, with numbers. One with no rows gets none."""
    table, rows = _in_excel_terms(table)
    if len(table.columns) > _MOST_COLUMNS:
        cause = f"The sheet {table.name} needs {len(table.columns):,} columns; Excel has {_MOST_COLUMNS:,}."
        raise RdpaError(cause, "Give fewer rules.")
    sizes = (
        pl.nth(at).str.len_chars() if column.format == TEXT else _finite_size(pl.nth(at))
        for at, column in enumerate(table.columns)
    )
    length, *largest = (
        rows.select(pl.len(), *(size.max() for size in sizes)).collect(engine="streaming").row(0)
    )
    widths = [_width(column, size or 0) for column, size in zip(table.columns, largest, strict=True)]
    starts = range(0, length, rows_a_sheet)
    names = [f"{table.name} {n}" for n, _ in enumerate(starts, 1)] if len(starts) > 1 else [table.name]
    return [
        SheetPart(name, table, rows, start, min(rows_a_sheet, length - start), widths)
        for name, start in zip(names, starts, strict=False)
    ]


def _finite_size(number: pl.Expr) -> pl.Expr:
    return pl.when(number.is_finite()).then(number.abs())


def _width(column: Column, largest: float) -> int:
    """`largest` is the size of its largest number, or the length of its longest text."""
    if column.format == TEXT:
        width = min(math.ceil(largest * 1.2) + 2, column.wraps_at or _WIDEST_TEXT)
    else:
        width = max(number_width(largest, column.format.excel), SMALL_WIDTH * _keeps_small(column))
    word = max(map(len, column.header.split()), default=0)
    return max(width, min(word + 2, _WIDEST_WORD), _NARROWEST)


def write_table(sheet: Any, part: SheetPart, style: Callable[..., Any]) -> Iterator[int]:
    """Yields the number of rows in each batch, once it is written."""
    _write_header(sheet, part, style)
    wrapped = [(at, part.widths[at]) for at, column in enumerate(part.table.columns) if column.wraps_at]
    small = {at: column for at, column in enumerate(part.table.columns) if _keeps_small(column)}
    # One pass, since a table that is worked out on the way cannot be entered in the middle.
    rows, done = part.rows.slice(part.start, part.length), 0
    for batch in rows.collect_batches(chunk_size=_ROWS_A_BATCH):
        for row, values in enumerate(batch.iter_rows(), done + 1):
            if wrapped:
                _fit_row(sheet, row, [(values[at] or "", width) for at, width in wrapped])
            for at, value in enumerate(values):
                if at in small:
                    write_cell(sheet, row, at, value, _small_style(value, small[at], style))
                elif value is not None:
                    write_cell(sheet, row, at, value)
        done += batch.height
        yield batch.height


def _keeps_small(column: Column) -> bool:
    return column.format.small_unit is not None


def _small_style(value: object, column: Column, style: Callable[..., Any]) -> Any:
    return style(valign="top", align="right", num_format=number_format(value, column.format), **ROW_STYLE)


def _fit_row(sheet: Any, row: int, texts: Sequence[tuple[str, int]], spare_lines: int = 0) -> None:
    """Not every program fits a row to its wrapped text."""
    lines = max(line_count(text, width - 1) for text, width in texts) + spare_lines
    if lines > 1:
        sheet.set_row(row, min(LINE_HEIGHT * lines, TALLEST_ROW))


def _write_header(sheet: Any, part: SheetPart, style: Callable[..., Any]) -> None:
    columns = list(zip(part.table.columns, part.widths, strict=True))
    # The spare line is for the filters' buttons.
    _fit_row(sheet, 0, [(column.header, width) for column, width in columns], spare_lines=1)
    for at, (column, width) in enumerate(columns):
        side = {"align": "left", "indent": 1} if column.format == TEXT else {"align": "right"}
        look = {"text_wrap": True} if column.wraps_at else {"num_format": column.format.excel}
        sheet.set_column(at, at, width, style(valign="top", **side, **look, **ROW_STYLE))
        write_cell(sheet, 0, at, column.header, style(valign="top", **side, **HEADER_STYLE))
    whole = 0, 0, part.length, len(columns) - 1
    sheet.freeze_panes(1, part.table.frozen)
    sheet.autofilter(*whole)
    sheet.print_area(*whole)
    sheet.repeat_rows(0)
