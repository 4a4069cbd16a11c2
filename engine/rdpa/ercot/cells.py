"""A block of a table's cells, turned into numbers and labels. A bad cell fails only its own run."""

from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import polars as pl

from rdpa.case.entry import Entry
from rdpa.common import limits
from rdpa.common.arrays import Flags, Floats, Labels
from rdpa.common.errors import Place, RdpaError
from rdpa.ercot.layouts import Layout
from rdpa.ercot.pieces import Piece
from rdpa.ercot.respelled import BLANKS
from rdpa.ercot.rows import Rows, relabel
from rdpa.ercot.stamps import as_text

MEND = "Mend the cell, or download the file again."
_FLOAT32_NOISE = 2.0**-23
_THOUSANDS = r"^[-+]?[1-9]\d{0,2}(,\d{3})+$"
_COMMA_NUMBER = r"^[-+]?[\d.]*,\d+([eE][-+]?\d+)?$"


def without_noise(numbers: Floats) -> Floats:
    """ERCOT keeps MW and prices as float32, so 9.9 comes as 9.89999961853027 in one spelling alone."""
    with np.errstate(invalid="ignore", over="ignore"):
        rounded = numbers.round(2)
        return np.where(abs(numbers - rounded) <= _FLOAT32_NOISE * abs(numbers), rounded, numbers)


def with_decimal_points(frame: pl.DataFrame, names: Collection[str], piece: Piece) -> pl.DataFrame:
    """A table that is not parted by commas may use them for decimals, if its numbers show so."""
    if piece.header is None or piece.header.separator == ",":
        return frame
    if not (texts := [name for name in names if frame[name].dtype == pl.String]):
        return frame
    cells = pl.concat(frame[name].drop_nulls().unique() for name in texts).str.strip_chars()
    commas = cells.filter(cells.str.contains(_COMMA_NUMBER))
    decimals, has_points = commas.filter(~commas.str.contains(_THOUSANDS)), cells.str.contains(r"\.").any()
    if len(decimals) and not has_points:
        return frame.with_columns(pl.col(texts).str.replace(",", "."))
    if len(decimals) or (len(commas) and not has_points and piece.header.separator == ";"):
        cause = f"It is unclear whether the comma in '{[*decimals, *commas][0]}' marks decimals or thousands."
        raise RdpaError(cause, "Write numbers like 1250.5.", Place(piece.origin.label))
    return frame


@dataclass(frozen=True)
class Cells:
    """`rows` starts with each row's time and place, and takes the blame for bad cells."""

    frame: pl.DataFrame
    layout: Layout
    rows: Rows

    @cached_property
    def _filled(self) -> set[str]:
        return {column.name for column in self.frame.get_columns() if column.null_count() < len(column)}

    def has(self, name: str) -> bool:
        """Whether the column is there, and holds anything."""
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
                if text.casefold() not in BLANKS:
                    numbers[row] = Entry.loose(text, f"`{self.layout.header(name)}`").number()
            except RdpaError as error:
                self.rows.blame(row, error.cause, error.hint)
        return numbers

    def needed_number(self, name: str) -> Floats:
        numbers = self.number(name)
        self.refuse_blank(name, np.isnan(numbers))
        return numbers

    def refuse_blank(self, name: str, blank: Flags) -> None:
        for row in self.rows.first_by_run(blank):
            self.rows.blame(row, f"`{self.layout.header(name)}` is blank.", MEND)

    def text(self, name: str) -> Labels:
        """Trimmed and in upper case, as ERCOT writes its names and codes."""
        if not self.has(name):
            return Labels(np.zeros(self.frame.height, dtype=np.intp), ("",))
        column = self.frame[name]
        column = column if column.dtype == pl.String and not column.has_nulls() else as_text(column)
        distinct = column.unique(maintain_order=True)
        codes = column.cast(pl.Enum(distinct)).to_physical().to_numpy().astype(np.intp)
        values = tuple(distinct.to_list())
        labels, tidy = Labels(codes, values), distinct.str.strip_chars().str.normalize().str.to_uppercase()
        return labels if tidy.equals(distinct) else relabel(labels, tidy.to_list())

    def needed_text(self, name: str) -> Labels:
        labels = self.text(name)
        self.refuse_blank(name, labels.among({""}))
        return labels
