"""Curves as the reports write them: a pair of columns a point, or one cell of [[MW, price], ...]."""

import numpy as np
import polars as pl

from rdpa.common import limits
from rdpa.common.arrays import Flags, Floats, Indices
from rdpa.common.curves import Curves, where
from rdpa.ercot.cells import MEND, Cells, without_noise
from rdpa.ercot.respelled import BLANKS
from rdpa.ercot.rows import starts_of
from rdpa.ercot.stamps import as_text

# gridstatus rounds each point to the cent, so smaller differences mean nothing.
_ROUNDING = 0.0101
_OPEN, _CLOSE, _ITEM = r"[\[{(]", r"[\]})]", r"[^\[\]{}(),]+"
_PAIRS = rf"^{_OPEN}\s*({_OPEN}{_ITEM},{_ITEM}{_CLOSE}\s*(,\s*{_OPEN}{_ITEM},{_ITEM}{_CLOSE}\s*)*)?{_CLOSE}$"


def read_points(cells: Cells, curve: str) -> Curves:
    """Every point that is not blank, as written. Files that were joined may have both forms."""
    found = _curves_of(cells, curve, *_from_lists(cells, curve)) if cells.has(curve) else None
    if f"{curve}.mw1" in cells.layout.columns:
        paired = _curves_of(cells, curve, *_from_columns(cells, curve))
        return paired if found is None else where(paired.given, paired, found)
    return Curves.missing(len(cells.rows)) if found is None else found


def _curves_of(cells: Cells, curve: str, row: Indices, mw: Floats, price: Floats) -> Curves:
    whole = np.maximum(abs(mw), abs(price)) <= limits.MAGNITUDE
    if not whole.all():
        cause = f"A point of the curve under {_header(cells, curve)} lacks a sound MW or price."
        _blame(cells, row[~whole & ~(np.isnan(mw) & np.isnan(price))], cause)
        row, mw, price = row[whole], mw[whole], price[whole]
    counts = np.bincount(row, minlength=len(cells.rows))
    return Curves(without_noise(mw), without_noise(price), starts_of(counts))


def _header(cells: Cells, curve: str) -> str:
    column = curve if curve in cells.layout.columns else f"{curve}.mw1"
    return f"`{cells.layout.header(column)}`"


def _blame(cells: Cells, rows: Indices, cause: str) -> None:
    for row in cells.rows.first_by_run(np.bincount(rows, minlength=len(cells.rows)) > 0):
        cells.rows.blame(row, cause, MEND)


def _from_columns(cells: Cells, curve: str) -> tuple[Indices, Floats, Floats]:
    numbers = [name.removeprefix(f"{curve}.mw") for name in cells.layout.columns if f"{curve}.mw" in name]
    used = [n for n in numbers if cells.has(f"{curve}.mw{n}") or cells.has(f"{curve}.price{n}")] or ["1"]
    mw, price = (np.array([cells.raw_number(f"{curve}.{part}{n}") for n in used]) for part in ("mw", "price"))
    row, point = np.nonzero(~(np.isnan(mw) & np.isnan(price)).T)
    at = point * len(cells.rows) + row
    return row, mw.take(at), price.take(at)


def _from_lists(cells: Cells, curve: str) -> tuple[Indices, Floats, Floats]:
    column = cells.frame[curve]
    numbers, counts, sound = _unnest(column) if column.dtype.is_nested() else _split(as_text(column))
    _blame(cells, np.flatnonzero(~sound), f"{_header(cells, curve)} is not a curve like [[MW, price], ...].")
    return np.arange(len(counts)).repeat(counts), numbers[0::2], numbers[1::2]


def _unnest(column: pl.Series) -> tuple[Floats, Indices, Flags]:
    try:
        curves = column.cast(pl.List(pl.List(pl.Float64)))
    except pl.exceptions.PolarsError:
        return _split(as_text(column))
    paired = curves.list.eval(pl.element().list.len().fill_null(0) == 2).list.all().fill_null(True)
    counts = curves.list.len().fill_null(0) * paired
    numbers = curves.filter(counts > 0).explode().explode()
    return numbers.to_numpy(), counts.to_numpy().astype(np.intp), paired.to_numpy()


def _split(texts: pl.Series) -> tuple[Floats, Indices, Flags]:
    listed = texts.str.contains(_PAIRS)
    if (texts.str.starts_with("[") & ~listed).any():
        texts = _as_lists(texts)
        listed = texts.str.contains(_PAIRS)
    sound = (listed | texts.str.head(5).str.to_lowercase().is_in(BLANKS)).to_numpy(writable=True)
    counts = ((texts.str.count_matches(",", literal=True) + 1) // 2 * listed).to_numpy().astype(np.intp)
    items = texts.filter(counts > 0).str.split(",").explode().str.strip_chars("[]{}() \t")
    numbers = items.cast(pl.Float64, strict=False)
    unread = np.flatnonzero(numbers.is_null().to_numpy())
    wrong = unread[~items.gather(unread).str.to_lowercase().is_in(BLANKS).to_numpy()]
    sound[starts_of(2 * counts).searchsorted(wrong, "right") - 1] = False
    return numbers.to_numpy(), counts, sound


def _as_lists(texts: pl.Series) -> pl.Series:
    """Curves as NumPy prints them, which is how pandas saves those that it read from Parquet."""
    texts = texts.str.replace_all(r"np\.\w+\(([^()]*)\)", "$1")
    texts = texts.str.replace_all(r"array\((\[[^\[\]]*\])(,\s*dtype=\w+)?\)", "$1")
    spaced = texts.str.replace_all(r"([\d.])\s+([-\d.])", "$1,$2")
    return texts.zip_with(texts.str.contains(","), spaced).str.replace_all(r"\]\s+\[", "],[")


def without_padding(curves: Curves, direction: int) -> Curves:
    """Old files fill unused points with 0,0. One such point is real if the curve can go on to it."""
    zero = (curves.mw == 0) & (curves.price == 0)
    given = np.flatnonzero(curves.given)
    if not zero[curves.starts[1:][given] - 1].any():
        return curves
    position = np.arange(len(zero))
    last = np.maximum.reduceat(np.where(zero, -1, position), curves.starts[given])
    goes_on = (curves.mw[last] <= 0) & (direction * curves.price[last] <= 0)
    lone = curves.counts[given] == 1
    stops = np.zeros(len(curves), dtype=np.intp)
    stops[given] = np.where(last >= 0, last + 1 + goes_on, curves.starts[given] + lone)
    kept = position < stops[curves.row]
    counts = np.bincount(curves.row[kept], minlength=len(curves))
    return Curves(curves.mw[kept], curves.price[kept], starts_of(counts))


def read_curves(cells: Cells, curve: str, direction: int) -> tuple[Curves, Flags]:
    """Curves that rise (`direction` 1) or fall (-1), and the rows that do not by more than rounding."""
    curves = without_padding(read_points(cells, curve), direction)
    wrong = np.zeros(len(curves), dtype=bool)
    mw, price = curves.mw.copy(), direction * curves.price
    follows = np.diff(curves.row) == 0
    for values in (mw, price):
        while len(back := np.flatnonzero(follows & (values[1:] < values[:-1]))):
            wrong[curves.row[back[values[back] - values[back + 1] > _ROUNDING]]] = True
            values[back + 1] = values[back]
    return Curves(mw, direction * price, curves.starts), wrong


def lies_below(lower: Curves, upper: Curves) -> Flags:
    """The rows where, at some MW, the first rising curve is under the second by more than rounding."""
    found = np.zeros(len(lower), dtype=bool)
    both = lower.given & upper.given
    if both.any():
        found[lower.row[lower.price < _prices_near(upper, lower, -_ROUNDING) - _ROUNDING]] = True
        found[upper.row[upper.price > _prices_near(lower, upper, _ROUNDING) + _ROUNDING]] = True
    return found & both


def _prices_near(curves: Curves, points: Curves, shift: float) -> Floats:
    """Each row's price at its `points`. Laying the rows end to end makes this a single interpolation."""
    first = curves.starts[:-1].clip(max=len(curves.mw) - 1)[points.row]
    last = (curves.starts[1:] - 1)[points.row]
    offsets, mw = np.zeros(len(curves)), points.mw + shift
    low, high = curves.mw[curves.starts[:-1][curves.given]], curves.last_mw()[curves.given]
    offsets[curves.given] = np.cumsum(high - low + 1) - high
    along = np.minimum(mw, curves.mw[last]) + offsets[points.row]
    prices = np.interp(along, curves.mw + offsets[curves.row], curves.price)
    return np.where(mw < curves.mw[first], curves.price[first], prices)
