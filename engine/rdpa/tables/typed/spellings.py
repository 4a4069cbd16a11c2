"""Joins the columns of a table that spells one thing in several ways, each filled in some of its rows."""

import polars as pl

from rdpa.tables.kind import header_key
from rdpa.tables.layout import Layout, column_of
from rdpa.tables.series import BLANK_WORDS, BLANKS, as_number, as_text, is_filled

_SHARE_APART = 1e-6  # one spelling may have come through float32


def join_spellings(frame: pl.DataFrame, layout: Layout) -> tuple[pl.DataFrame, dict[str, pl.Series]]:
    """Gives each row the first spelling that it fills, and flags the rows where another disagrees.

    In every column, the words that programs write in an empty cell, such as R's NA, become nulls.
    """
    frame, clashes, kind = _with_blanks_as_nulls(frame, layout), {}, layout.kind
    for spelling in layout.respelled:
        if (name := column_of(spelling)) in (*kind.time_columns, *kind.read_apart):
            continue
        first, other = frame[name], frame[spelling]
        has_first, has_other = is_filled(first), is_filled(other)
        if name in layout.numbers:
            # pandas's fillna(0) writes the blanks of a joined file as zeros.
            has_first &= ~(has_other & as_number(first).eq_missing(0))
            has_other &= ~(has_first & as_number(other).eq_missing(0))
        if not has_first.any():
            frame = frame.with_columns(other.alias(name))
        elif has_other.any():
            is_same_word = header_key(layout.header(name)) == header_key(layout.header(spelling))
            if (is_same_word or name not in kind.may_differ) and (both := has_first & has_other).any():
                clashes[spelling] = both & ~_agree(first, other)
            if first.dtype != other.dtype:
                first, other = as_text(first), as_text(other)
            frame = frame.with_columns(first.zip_with(has_first, other))
    return frame, {spelling: rows for spelling, rows in clashes.items() if rows.any()}


def _with_blanks_as_nulls(frame: pl.DataFrame, layout: Layout) -> pl.DataFrame:
    """Turns words such as NA into nulls, except in a name or a declared input that is text."""
    kept = {*layout.kind.required.values(), *layout.kind.verbatim}
    kept.update(extra.name for extra in layout.extras if extra.is_text)
    schema, numbers, blanked = frame.schema, set(layout.number_columns), []
    for name in (name for name in layout.positions if schema[name] == pl.String):
        text = pl.col(name).str.strip_chars()
        if name in numbers:
            blanked.append(pl.when(~text.str.to_lowercase().is_in(BLANKS)).then(pl.col(name)))
        elif column_of(name) not in kept:
            blanked.append(pl.when(~text.is_in(BLANK_WORDS)).then(pl.col(name)))
    return frame.with_columns(blanked)


def _agree(first: pl.Series, other: pl.Series) -> pl.Series:
    is_near = (as_number(first) - as_number(other)).abs() <= _SHARE_APART * as_number(first).abs()
    return is_near.fill_null(False) | (as_text(first).str.to_uppercase() == as_text(other).str.to_uppercase())
