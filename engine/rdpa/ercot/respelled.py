"""Joining the columns of a table that spells one thing in several ways, each filled in some of its rows."""

from collections.abc import Collection

import polars as pl

from rdpa.ercot.layouts import Layout, column_of
from rdpa.ercot.reports import key_of
from rdpa.ercot.stamps import as_text

BLANKS = ("", "nan", "null", "none", "<na>")
# Their spellings need not be one thing (a capped price and a plain one, say), so the preferred one stands.
_MAY_DIFFER = ("lambda", "mcpc", "type", "name", "soc.mwh")
_SHARE_APART = 1e-6  # one spelling may have come through float32


def join_spellings(
    frame: pl.DataFrame, layout: Layout, leaving: Collection[str] = ()
) -> tuple[pl.DataFrame, dict[str, pl.Series]]:
    """Each row takes the first spelling that it fills. Gives also where each other one disagrees."""
    clashes = {}
    for spelling in layout.respelled:
        if (name := column_of(spelling)) in leaving:
            continue
        first, other = frame[name], frame[spelling]
        has_first, has_other = _filled(first), _filled(other)
        if name in layout.numbers:
            # pandas's fillna(0) writes the blanks of a joined file as zeros.
            has_first &= ~(has_other & _number(first).eq_missing(0))
            has_other &= ~(has_first & _number(other).eq_missing(0))
        if not has_first.any():
            frame = frame.with_columns(other.alias(name))
        elif has_other.any():
            is_same_word = key_of(layout.header(name)) == key_of(layout.header(spelling))
            if (is_same_word or name not in _MAY_DIFFER) and (both := has_first & has_other).any():
                clashes[spelling] = both & ~_agree(first, other)
            if first.dtype != other.dtype:
                first, other = as_text(first), as_text(other)
            frame = frame.with_columns(first.zip_with(has_first, other))
    return frame, {spelling: rows for spelling, rows in clashes.items() if rows.any()}


def _filled(column: pl.Series) -> pl.Series:
    if column.dtype.is_nested():
        return column.is_not_null()
    if column.dtype.is_float():
        return column.is_not_nan().fill_null(False)
    return ~as_text(column).str.to_lowercase().is_in(BLANKS)


def _number(column: pl.Series) -> pl.Series:
    return (column if column.dtype.is_numeric() else as_text(column)).cast(pl.Float64, strict=False)


def _agree(first: pl.Series, other: pl.Series) -> pl.Series:
    is_near = (_number(first) - _number(other)).abs() <= _SHARE_APART * _number(first).abs()
    return is_near.fill_null(False) | (as_text(first).str.to_uppercase() == as_text(other).str.to_uppercase())
