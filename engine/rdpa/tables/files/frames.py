"""Tables that are not text: what they share, and pandas or Polars frames."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

import numpy as np
import polars as pl

from rdpa.common.errors import RdpaError, SourceLocation
from rdpa.common.wording import listed
from rdpa.tables.kind import Kinds
from rdpa.tables.layout import Layout, recognise
from rdpa.tables.series import as_text


class Sheet(NamedTuple):
    """A table in memory. If it has a layout, `frame` has the columns that are read, and each row's `line`."""

    label: str
    layout: Layout | None
    frame: pl.DataFrame
    first_row: Sequence[object] = ()  # if it has no layout
    notes: tuple[str, ...] = ()


def select_columns(frame: pl.LazyFrame, layout: Layout, first_line: int) -> pl.LazyFrame:
    """Selects the columns that are read, under our names, with each row's `line` number."""
    chosen = [pl.nth(position).alias(name) for name, position in layout.positions.items()]
    return frame.select(chosen).with_row_index("line", first_line)


def unheaded_notes(body: pl.DataFrame, layout: Layout, column_names: Sequence[str]) -> list[str]:
    """Names the filled columns that have no header, but for row numbers. `body` has all the columns."""
    unheaded = [
        column_names[position]
        for position, header in enumerate(layout.headers)
        if not header.strip()
        and (texts := as_text(body[:, position])).ne("").any()
        and not (position == 0 and texts.str.contains(r"^\d*$").all())
    ]
    return [f"These columns have no header, so they are not used: {listed(unheaded)}."] if unheaded else []


def above_header_notes(rows: Iterable[tuple[int, Sequence[object]]], layout: Layout) -> list[str]:
    """Names the rows that look like the table's own, as when it was sorted along with its header.

    `rows` are the line number and the cells of each row above the header.
    """
    lines = []
    for line, cells in rows:
        filled = {name: cells[at] for name, at in layout.positions.items() if at < len(cells) and cells[at]}
        if len(filled) > 1 and any(str(cell)[0].isdigit() for cell in filled.values()):
            lines.append(str(line))
    return [f"These lines are above the header, so they are not used: {listed(lines)}."] if lines else []


def sheet_of(frame: pl.DataFrame, label: str, kinds: Kinds) -> Sheet:
    if not (layout := recognise(frame.columns, kinds)):
        return Sheet(label, None, frame, frame.columns)
    return Sheet(label, layout, select_columns(frame.lazy(), layout, 1).collect())


@contextmanager
def refusing_damage(label: str, what: str, *errors: type[BaseException]) -> Iterator[None]:
    errors += (pl.exceptions.PolarsError, pl.exceptions.PanicException)
    try:
        yield
    except errors as error:
        reason = str(error).partition("\n")[0][:200]
        cause = f"This is not a valid {what} ({reason})."
        raise RdpaError(cause, "Save it again.", SourceLocation(label)) from None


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
