"""Curves in a table: a pair of columns for each point, or one cell of [[MW, price], ...]."""

import numpy as np
import polars as pl

from rdpa.common import limits
from rdpa.common.arrays import Flags, Floats, Indices
from rdpa.common.curves import Curves, starts_of, where
from rdpa.tables.series import BLANKS, as_text
from rdpa.tables.typed.cells import Cells, without_noise

_OPEN, _CLOSE, _ITEM = r"[\[{(]", r"[\]})]", r"[^\[\]{}(),]+"
_PAIRS = rf"^{_OPEN}\s*({_OPEN}{_ITEM},{_ITEM}{_CLOSE}\s*(,\s*{_OPEN}{_ITEM},{_ITEM}{_CLOSE}\s*)*)?{_CLOSE}$"


def read_points(cells: Cells, curve: str) -> Curves:
    """Reads every point that is not blank, as written. Files that were joined may have both forms."""
    found = _curves_of(cells, curve, *_from_lists(cells, curve)) if cells.has(curve) else None
    if f"{curve}.mw1" in cells.layout.columns:
        paired = _curves_of(cells, curve, *_from_columns(cells, curve))
        return paired if found is None else where(paired.given, paired, found)
    return Curves.missing(len(cells.rows)) if found is None else found


def _curves_of(cells: Cells, curve: str, row: Indices, mw: Floats, price: Floats) -> Curves:
    whole = np.maximum(abs(mw), abs(price)) <= limits.MAGNITUDE
    if not whole.all():
        cause = f"A point of the curve under {_header(cells, curve)} lacks a valid MW or price."
        _fail(cells, row[~whole & ~(np.isnan(mw) & np.isnan(price))], cause)
        row, mw, price = row[whole], mw[whole], price[whole]
    counts = np.bincount(row, minlength=len(cells.rows))
    return Curves(without_noise(mw), without_noise(price), starts_of(counts))


def _header(cells: Cells, curve: str) -> str:
    column = curve if curve in cells.layout.columns else f"{curve}.mw1"
    return f"`{cells.layout.header(column)}`"


def _fail(cells: Cells, rows: Indices, cause: str) -> None:
    cells.rows.fail(np.bincount(rows, minlength=len(cells.rows)) > 0, cause)


def _from_columns(cells: Cells, curve: str) -> tuple[Indices, Floats, Floats]:
    numbers = [name.removeprefix(f"{curve}.mw") for name in cells.layout.columns if f"{curve}.mw" in name]
    used = [n for n in numbers if cells.has(f"{curve}.mw{n}") or cells.has(f"{curve}.price{n}")] or ["1"]
    mw, price = (np.array([cells.raw_number(f"{curve}.{part}{n}") for n in used]) for part in ("mw", "price"))
    filled = np.flatnonzero(~(np.isnan(mw) & np.isnan(price)).T)  # much quicker than nonzero() of a table
    row = filled // len(used)
    at = (filled - row * len(used)) * len(cells.rows) + row
    return row, mw.take(at), price.take(at)


def _from_lists(cells: Cells, curve: str) -> tuple[Indices, Floats, Floats]:
    column = cells.frame[curve]
    numbers, counts, is_readable = (
        _unnest(column) if column.dtype.is_nested() else _split_texts(as_text(column))
    )
    cause = f"{_header(cells, curve)} is not a curve like [[MW, price], ...]."
    _fail(cells, np.flatnonzero(~is_readable), cause)
    return np.arange(len(counts)).repeat(counts), numbers[0::2], numbers[1::2]


def _unnest(column: pl.Series) -> tuple[Floats, Indices, Flags]:
    try:
        curves = column.cast(pl.List(pl.List(pl.Float64)))
    except pl.exceptions.PolarsError:
        return _split_texts(as_text(column))
    paired = curves.list.eval(pl.element().list.len().fill_null(0) == 2).list.all().fill_null(True)
    counts = curves.list.len().fill_null(0) * paired
    numbers = curves.filter(counts > 0).explode().explode()
    return numbers.to_numpy(), counts.to_numpy().astype(np.intp), paired.to_numpy()


def _split_texts(texts: pl.Series) -> tuple[Floats, Indices, Flags]:
    is_list = texts.str.contains(_PAIRS)
    if (texts.str.starts_with("[") & ~is_list).any():
        texts = _as_lists(texts)
        is_list = texts.str.contains(_PAIRS)
    is_readable = (is_list | texts.str.head(5).str.to_lowercase().is_in(BLANKS)).to_numpy(writable=True)
    counts = ((texts.str.count_matches(",", literal=True) + 1) // 2 * is_list).to_numpy().astype(np.intp)
    items = texts.filter(counts > 0).str.split(",").explode().str.strip_chars("[]{}() \t")
    numbers = items.cast(pl.Float64, strict=False)
    unread = np.flatnonzero(numbers.is_null().to_numpy())
    wrong = unread[~items.gather(unread).str.to_lowercase().is_in(BLANKS).to_numpy()]
    is_readable[starts_of(2 * counts).searchsorted(wrong, "right") - 1] = False
    return numbers.to_numpy(), counts, is_readable


def _as_lists(texts: pl.Series) -> pl.Series:
    """Rewrites curves that NumPy printed, as it does when pandas saves a Parquet file as CSV."""
    texts = texts.str.replace_all(r"np\.\w+\(([^()]*)\)", "$1")
    texts = texts.str.replace_all(r"array\((\[[^\[\]]*\])(,\s*dtype=\w+)?\)", "$1")
    spaced = texts.str.replace_all(r"([\d.])\s+([-\d.])", "$1,$2")
    return texts.zip_with(texts.str.contains(","), spaced).str.replace_all(r"\]\s+\[", "],[")
