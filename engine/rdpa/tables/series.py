"""Converts a Polars column of any type to text or to numbers."""

import polars as pl

BLANKS = ("", "na", "nan", "null", "none", "<na>")  # how R, pandas and databases write a missing number
BLANK_WORDS = ("NA", "<NA>", "NaN", "nan", "NaT", "NULL")  # in a column of words, `none` may be meant
# #N/A, #DIV/0!, #NAME? and their translations; Excel's column too narrow; LibreOffice's Err:502.
SPREADSHEET_ERROR = r"^(#N/?[ADVB]|#[\w/¡¿ ]+[!?]|#{3,}|#GETTING_DATA|Err:\d+)$"


def spreadsheet_error(cell: str, text: str) -> tuple[str, str]:
    """Returns the cause and the next move, for a cell whose text matches `SPREADSHEET_ERROR`."""
    return f"{cell} shows the spreadsheet error {text[:40]}.", "Correct its formula, or type the value in."


def as_text(column: pl.Series) -> pl.Series:
    """Converts any column to trimmed text, with '' for a blank."""
    if column.dtype.is_float():
        column = column.fill_nan(None).cast(pl.String).str.strip_suffix(".0")
    elif column.dtype.is_nested() or column.dtype in (pl.Object, pl.Binary, pl.Duration):
        texts = [None if cell is None else str(cell) for cell in column.to_list()]
        column = pl.Series(texts, dtype=pl.String)
    return column.cast(pl.String).fill_null("").str.strip_chars()


def is_filled(column: pl.Series) -> pl.Series:
    if column.dtype.is_nested():
        return column.is_not_null()
    if column.dtype.is_float():
        return column.is_not_nan().fill_null(False)
    return ~as_text(column).str.to_lowercase().is_in(BLANKS)


def as_number(column: pl.Series) -> pl.Series:
    return (column if column.dtype.is_numeric() else as_text(column)).cast(pl.Float64, strict=False)
