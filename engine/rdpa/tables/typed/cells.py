"""Turns a block of a table's cells into numbers and labels."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import polars as pl

from rdpa.case.entry import Entry
from rdpa.common import limits
from rdpa.common.arrays import Flags, Floats, Labels
from rdpa.common.errors import RdpaError
from rdpa.common.numbers import share_of
from rdpa.tables.kind import ExtraColumn
from rdpa.tables.layout import Layout, column_of
from rdpa.tables.origin import Origin
from rdpa.tables.pieces import Piece
from rdpa.tables.series import SPREADSHEET_ERROR, as_number, as_text, is_filled, spreadsheet_error
from rdpa.tables.typed.rows import Rows, relabel
from rdpa.tables.typed.spellings import join_spellings

_FLOAT32_NOISE = 2.0**-23
_GUARDED = r"^'+([-+=@])"  # the apostrophe that keeps a spreadsheet from running a name as a formula
_FLAWS = {
    "misquoted": ("A quotation mark is out of place, or a cell holds a line break.", "Correct the row."),
    "misshapen": (
        "This row does not have the header's number of cells.",
        "It was cut short, or a value with a comma lacks its quotation marks.",
    ),
    "undated": ("This row has no time.", "Fill it in, or delete the row."),
}


def without_noise(numbers: Floats) -> Floats:
    """Undoes float32, which writes 9.9 as 9.89999961853027, so that every copy of a table reads the same."""
    with np.errstate(invalid="ignore", over="ignore"):
        rounded = numbers.round(2)
        return np.where(abs(numbers - rounded) <= _FLOAT32_NOISE * abs(numbers), rounded, numbers)


def extra_texts(frame: pl.DataFrame, column: ExtraColumn) -> pl.Series:
    """Reads an extra column. A plain number gets one spelling, so that copies of a table read the same."""
    texts = as_text(frame[column.name])
    if not column.is_number:
        return texts
    numbers = as_number(texts)
    tidy = as_text(pl.Series(without_noise(numbers.to_numpy())))
    return tidy.zip_with(numbers.is_finite().fill_null(False) | ~is_filled(texts), texts)


def _labels_of(texts: pl.Series) -> tuple[Labels, pl.Series]:
    """Also returns the distinct texts."""
    distinct = texts.unique(maintain_order=True)
    codes = texts.cast(pl.Enum(distinct)).to_physical().to_numpy().astype(np.intp)
    return Labels(codes, tuple(distinct.to_list())), distinct


@dataclass(frozen=True)
class Cells:
    """A block of cells. Readers add columns to `rows`, which starts with each row's time and place."""

    frame: pl.DataFrame
    layout: Layout
    rows: Rows
    clashes: tuple[str, ...] = ()  # the columns of `frame` that flag where a second spelling disagrees

    @cached_property
    def _filled(self) -> set[str]:
        return {column.name for column in self.frame.get_columns() if column.null_count() < len(column)}

    def has(self, name: str) -> bool:
        """Tells whether the column is present, and not wholly blank."""
        return name in self._filled

    def number(self, name: str) -> Floats:
        return without_noise(self.raw_number(name))

    def raw_number(self, name: str) -> Floats:
        if not self.has(name):
            return np.full(self.frame.height, np.nan)
        column = self.frame[name]
        if not column.dtype.is_numeric():
            return self._number_from_text(name)
        numbers: Floats = (column if column.dtype == pl.Float64 else column.cast(pl.Float64)).to_numpy()
        return self._number_from_text(name) if (abs(numbers) > limits.MAGNITUDE).any() else numbers

    def _number_from_text(self, name: str) -> Floats:
        texts = as_text(self.frame[name])
        numbers: Floats = texts.cast(pl.Float64, strict=False).to_numpy(writable=True)
        odd = np.flatnonzero(~(abs(numbers) <= limits.MAGNITUDE) & (texts != "").to_numpy())
        for row, text in zip(odd.tolist(), texts.gather(odd).to_list(), strict=True):
            numbers[row] = np.nan
            try:
                numbers[row] = self._parse_number(text, name)
            except RdpaError as error:
                self.rows.fail_row(row, error.cause, error.hint)
        return numbers

    def _parse_number(self, text: str, name: str) -> float:
        cell = f"`{self.layout.header(name)}`"
        if re.match(SPREADSHEET_ERROR, text):
            raise RdpaError(*spreadsheet_error(cell, text))
        if name in self.layout.kind.shares and text.endswith("%"):
            return share_of(Entry.loose(text.removesuffix("%"), cell).number())
        return Entry.loose(text, cell).number()

    def spare_number(self, name: str) -> tuple[Floats, Flags]:
        """Reads one of the kind's `spare` columns, and flags the flawed cells, which are taken as blank."""
        column = self.frame[name]
        numbers = as_number(column).to_numpy(writable=True)
        is_flawed = ~(abs(numbers) <= limits.MAGNITUDE) & is_filled(column).to_numpy()
        if (odd := np.flatnonzero(is_flawed)).size:
            texts = Labels.of(as_text(column.gather(odd)).to_list())
            parsed = np.full(len(texts.values), np.nan)
            for code, text in enumerate(texts.values):  # such as 1,250
                with suppress(RdpaError):
                    parsed[code] = self._parse_number(text, name)
            numbers[odd] = parsed[texts.codes]
            is_flawed &= np.isnan(numbers)
        for spelling in (spelling for spelling in self.clashes if column_of(spelling) == name):
            is_flawed |= self.frame[spelling].to_numpy()
        return without_noise(np.where(is_flawed, np.nan, numbers)), is_flawed

    def needed_number(self, name: str) -> Floats:
        numbers = self.number(name)
        self.refuse_blank(name, np.isnan(numbers))
        return numbers

    def refuse_blank(self, name: str, blank: Flags) -> None:
        self.rows.fail(blank, f"`{self.layout.header(name)}` is blank.")

    def text(self, name: str) -> Labels:
        """Reads a column trimmed and in upper case, so that names match however they were typed."""
        if not self.has(name):
            return Labels(np.zeros(self.frame.height, dtype=np.intp), ("",))
        column = self.frame[name]
        column = column if column.dtype == pl.String and not column.has_nulls() else as_text(column)
        labels, distinct = _labels_of(column)
        tidy = distinct.str.strip_chars().str.replace(_GUARDED, "${1}").str.normalize().str.to_uppercase()
        for error in distinct.filter(distinct.str.contains(SPREADSHEET_ERROR)):
            self.rows.fail(labels.among({error}), *spreadsheet_error(f"`{self.layout.header(name)}`", error))
        return labels if tidy.equals(distinct) else relabel(labels, tidy.to_list())

    def needed_text(self, name: str) -> Labels:
        labels = self.text(name)
        self.refuse_blank(name, labels.among({""}))
        return labels


def cells_in_block(
    frame: pl.DataFrame,
    piece: Piece,
    times: Floats,
    origins: Sequence[Origin],
    wanted: Callable[[Floats], Flags],
) -> Cells:
    """Takes a block from `read_pieces`, with each row's time, and keeps the rows at `wanted` times."""
    layout = piece.layout
    frame, clashes = join_spellings(frame, layout)
    frame = frame.with_columns(**clashes)
    if np.isnan(times).any() or not layout.is_timed:
        is_blank = pl.all_horizontal(_blank_or_header(layout, frame.schema))
        filled = frame.select(~is_blank).to_series().to_numpy()
        frame, times = frame.filter(filled), times[filled]
    # A row with no time fails the rows around it, since it may be one of them.
    frame = frame.with_columns(undated=np.isnan(times))
    if np.isnan(times).any():
        times = pl.Series(times, nan_to_null=True).forward_fill().backward_fill().to_numpy()
    if layout.is_timed and not (kept := wanted(times)).all():
        frame, times = frame.filter(kept), times[kept]
    places = {name: frame[name].to_numpy().astype(np.intp) for name in ("line", "origin")}
    rows = Rows({"time": times, **places}, origins)
    for flaw, message in _FLAWS.items():
        rows.fail(frame[flaw].to_numpy(), *message)
    for name in (name for name in clashes if column_of(name) not in layout.kind.spare):
        first = layout.header(column_of(name))
        cause = f"`{first}` and `{layout.header(name)}` are one column, but they differ here."
        rows.fail(frame[name].to_numpy(), cause, "Keep one.")
    for extra in layout.extras:
        rows[extra.name] = _labels_of(extra_texts(frame, extra))[0]
    return Cells(frame, layout, rows, tuple(clashes))


def _blank_or_header(layout: Layout, schema: pl.Schema) -> Iterator[pl.Expr]:
    """Flags, in each column, the cells that are blank or repeat the header, as in joined files."""
    for name in layout.columns:
        if schema[name].is_nested():
            yield pl.col(name).is_null()
        else:
            text = pl.col(name).cast(pl.String).fill_null("").str.strip_chars(' \t\r\x1a\ufeff"')
            yield text.is_in(["", layout.header(name)])
