"""The words that programs write in an empty cell, such as R's NA."""

import polars as pl

from rdpa.tables.layout import Layout, column_of
from rdpa.tables.series import BLANKS

BLANK_WORDS = ("NA", "<NA>", "NaN", "nan", "NaT", "NULL")  # in a column of words, `none` may be meant


def with_blanks_as_nulls(frame: pl.DataFrame, layout: Layout) -> pl.DataFrame:
    """Turns words such as NA into nulls, except in a required name or a declared input that is text."""
    kept = {*layout.kind.required.values(), *(extra.name for extra in layout.extras if extra.is_text)}
    schema, numbers, blanked = frame.schema, set(layout.number_columns), []
    for name in (name for name in layout.positions if schema[name] == pl.String):
        text = pl.col(name).str.strip_chars()
        if name in numbers:
            blanked.append(pl.when(~text.str.to_lowercase().is_in(BLANKS)).then(pl.col(name)))
        elif column_of(name) not in kept:
            blanked.append(pl.when(~text.is_in(BLANK_WORDS)).then(pl.col(name)))
    return frame.with_columns(blanked)
