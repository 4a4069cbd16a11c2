"""Tables that are not text: workbooks, Parquet, and pandas or Polars frames."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

import numpy as np
import polars as pl

from rdpa.common.errors import Place, RdpaError
from rdpa.tables.files.archives import Member, Opener
from rdpa.tables.files.header import MOST_TITLE_ROWS
from rdpa.tables.kind import Kinds
from rdpa.tables.layout import Layout, recognise


class Sheet(NamedTuple):
    """A table in memory. If it has a layout, `frame` has the columns that are read, and each row's `line`."""

    label: str
    layout: Layout | None
    frame: pl.DataFrame
    first_row: Sequence[object] = ()  # if it has no layout


def select_columns(frame: pl.LazyFrame, layout: Layout, first_line: int) -> pl.LazyFrame:
    """The columns that are read, under our names, with each row's `line` number."""
    chosen = [pl.nth(position).alias(name) for name, position in layout.positions.items()]
    return frame.select(chosen).with_row_index("line", first_line)


def sheet_of(frame: pl.DataFrame, label: str, kinds: Kinds) -> Sheet:
    if not (layout := recognise(frame.columns, kinds)):
        return Sheet(label, None, frame, frame.columns)
    return Sheet(label, layout, select_columns(frame.lazy(), layout, 1).collect())


@contextmanager
def refusing_damage(label: str, what: str, *errors: type[BaseException]) -> Iterator[None]:
    damage: tuple[type[BaseException], ...] = (
        pl.exceptions.PolarsError,
        pl.exceptions.PanicException,
        *errors,
    )
    try:
        yield
    except damage as error:
        reason = str(error).partition("\n")[0][:200]
        raise RdpaError(f"This is not a sound {what} ({reason}).", "Save it again.", Place(label)) from None


def sheets_of_workbook(data: bytes, label: str, kinds: Kinds) -> Iterator[Sheet]:
    """Each sheet that is not empty, from its header row down."""
    import fastexcel

    with refusing_damage(label, "workbook", fastexcel.FastExcelError):
        book = fastexcel.read_excel(data)
        for name in book.sheet_names:
            cells = book.load_sheet(name, header_row=None, skip_rows=0, dtypes="string").to_polars()
            if not cells.is_empty():
                yield _below_header(cells, f"{label}[{name}]", kinds)


def _below_header(cells: pl.DataFrame, label: str, kinds: Kinds) -> Sheet:
    fits = [
        (row, recognise(top, kinds)) for row, top in enumerate(cells.head(MOST_TITLE_ROWS).iter_rows(), 1)
    ]
    found = [(row, layout) for row, layout in fits if layout]
    if not found:
        return Sheet(label, None, cells, cells.row(0))
    row, layout = min(found, key=lambda fit: bool(fit[1].missing_headers))
    return Sheet(label, layout, select_columns(cells.slice(row).lazy(), layout, row + 1).collect())


def scan_parquet(member: Member, opener: Opener) -> pl.LazyFrame:
    return pl.scan_parquet(opener.seekable(member), glob=False, hive_partitioning=False)


def parquet_rows(table: pl.LazyFrame, layout: Layout, start: int, count: int) -> pl.DataFrame:
    return select_columns(table.slice(start, count), layout, start + 1).collect()


def sheet_of_source(source: Any, label: str, kinds: Kinds) -> Sheet:
    if isinstance(source, pl.DataFrame | pl.LazyFrame):
        return sheet_of(source.lazy().collect(), label, kinds)
    if not hasattr(source, "iloc") or not hasattr(source, "columns"):
        cause = f"A source is a {type(source).__name__}."
        raise RdpaError(cause, "Give a path, or a pandas or Polars DataFrame.")
    if any(name is not None and name not in source.columns for name in source.index.names):
        source = source.reset_index(allow_duplicates=True)
    if not (layout := recognise(list(source.columns), kinds)):
        return Sheet(label, None, pl.DataFrame(), list(source.columns))
    columns = {name: _from_pandas(source.iloc[:, position]) for name, position in layout.positions.items()}
    return Sheet(label, layout, pl.DataFrame(columns).with_row_index("line", 1))


def _from_pandas(column: Any) -> pl.Series:
    # Polars's own conversion needs PyArrow, and fails on the mixed cells that pandas allows.
    if column.dtype.kind in "fiu":
        return pl.Series(column.to_numpy(dtype=float, na_value=np.nan), nan_to_null=True)
    if column.dtype == object:
        cells = zip(column.tolist(), column.isna().tolist(), strict=True)
        return pl.Series([None if blank else _text_of(cell) for cell, blank in cells], dtype=pl.String)
    codes, values = column.factorize()
    return pl.Series([*map(str, values), None], dtype=pl.String).gather(codes % (len(values) + 1))


def _text_of(cell: Any) -> str:
    nested = isinstance(cell, list | tuple | np.ndarray)
    return f"[{','.join(map(_text_of, cell))}]" if nested else str(cell)
