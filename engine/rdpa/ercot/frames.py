"""Tables that are not text: workbooks, Parquet, pages of ERCOT's API, and pandas or Polars frames."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
import polars as pl

from rdpa.common.errors import Place, RdpaError
from rdpa.common.text import decode
from rdpa.ercot.header import MOST_TITLE_ROWS
from rdpa.ercot.layouts import Layout, recognise
from rdpa.ercot.postings import Page

_OF_BAD_JSON = (ValueError, KeyError, TypeError, AttributeError, OverflowError, RecursionError)

Sheet = tuple[str, Layout | None, pl.DataFrame]


def named(frame: pl.LazyFrame, layout: Layout, first_line: int) -> pl.LazyFrame:
    """The columns that we read, under our names, with each row's `line`."""
    chosen = [pl.nth(position).alias(name) for name, position in layout.positions.items()]
    return frame.select(chosen).with_row_index("line", first_line)


def whole(frame: pl.DataFrame, label: str) -> Sheet:
    layout = recognise(frame.columns)
    return label, layout, named(frame.lazy(), layout, 1).collect() if layout else frame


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


def sheets(data: bytes, label: str) -> Iterator[Sheet]:
    """Each sheet that holds anything, from its header row down."""
    import fastexcel

    with refusing_damage(label, "workbook", fastexcel.FastExcelError):
        book = fastexcel.read_excel(data)
        for name in book.sheet_names:
            cells = book.load_sheet(name, header_row=None, skip_rows=0, dtypes="string").to_polars()
            if not cells.is_empty():
                yield _below_header(cells, f"{label}[{name}]")


def _below_header(cells: pl.DataFrame, label: str) -> Sheet:
    fits = [(row, recognise(top)) for row, top in enumerate(cells.head(MOST_TITLE_ROWS).iter_rows(), 1)]
    found = [(row, layout) for row, layout in fits if layout]
    if not found:
        return label, None, cells
    row, layout = min(found, key=lambda fit: bool(fit[1].lacks))
    return label, layout, named(cells.slice(row).lazy(), layout, row + 1).collect()


def api_page(data: bytes, label: str) -> tuple[Sheet, Page | None]:
    """With its place in a longer result, if it has one."""
    with refusing_damage(label, "page of ERCOT's API", *_OF_BAD_JSON):
        page = json.loads(decode(data, label))
        if isinstance(page, list):
            raise RdpaError("This is a list of pages of ERCOT's API.", "Save each as a file.", Place(label))
        fields = page.get("fields")
        if "data" not in page or not isinstance(fields, list) or not all(isinstance(f, dict) for f in fields):
            return (label, None, pl.DataFrame()), None
        names = [field.get("name", f"_{number}") for number, field in enumerate(fields)]
        rows = [[None if cell is None else str(cell) for cell in row] for row in page["data"]]
        frame = pl.DataFrame(rows, schema=dict.fromkeys(names, pl.String()), orient="row")
        return whole(frame, label), _page_of(page.get("_meta") or {}, names, len(rows))


def _page_of(meta: dict[str, Any], names: list[str], rows: int) -> Page | None:
    keys = ("currentPage", "totalPages", "pageSize", "totalRecords")
    number, pages, size, records = (int(meta.get(key) or 0) for key in keys)
    if rows >= records and (records or pages <= 1):
        return None
    query = dict(meta.get("query") or {})
    asked = {key: value for key, value in dict(query.get("parameters") or {}).items() if key != "page"}
    same = json.dumps([names, pages, records, asked, query.get("sortedBy")], sort_keys=True)
    number = max(number, 1)
    expected = min(size, records - (number - 1) * size) if pages > 1 else records
    return Page(same, number, max(pages, number), rows >= expected)


def _text_of(cell: Any) -> str:
    nested = isinstance(cell, list | tuple | np.ndarray)
    return f"[{','.join(map(_text_of, cell))}]" if nested else str(cell)


def _from_pandas(column: Any) -> pl.Series:
    # Polars's own conversion needs PyArrow, and fails on the mixed cells that pandas allows.
    if column.dtype.kind in "fiu":
        return pl.Series(column.to_numpy(dtype=float, na_value=np.nan), nan_to_null=True)
    if column.dtype == object:
        cells = zip(column.tolist(), column.isna().tolist(), strict=True)
        return pl.Series([None if blank else _text_of(cell) for cell, blank in cells], dtype=pl.String)
    codes, values = column.factorize()
    return pl.Series([*map(str, values), None], dtype=pl.String).gather(codes % (len(values) + 1))


def given_frame(source: Any, label: str) -> Sheet:
    if isinstance(source, pl.DataFrame | pl.LazyFrame):
        return whole(source.lazy().collect(), label)
    if not hasattr(source, "iloc") or not hasattr(source, "columns"):
        cause = f"A source is a {type(source).__name__}."
        raise RdpaError(cause, "Give a path, or a pandas or Polars DataFrame.")
    if any(name is not None and name not in source.columns for name in source.index.names):
        source = source.reset_index(allow_duplicates=True)
    if not (layout := recognise(list(source.columns))):
        return label, None, pl.DataFrame()
    columns = {name: _from_pandas(source.iloc[:, position]) for name, position in layout.positions.items()}
    return label, layout, pl.DataFrame(columns).with_row_index("line", 1)
