"""Reads each row's time. Neighbouring rows mostly share one, so it is read only where it may change."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import polars as pl

from rdpa.common.arrays import Floats, Indices
from rdpa.common.errors import RdpaError, SourceLocation
from rdpa.tables.layout import Layout, column_of
from rdpa.tables.series import BLANK_WORDS, as_text

FEW_TIMES = 50  # so few are quicker to read one by one than to start Polars on
_IF_SHIFTED = "If that is a part of another cell, look for a line break in a cell above."


@dataclass(frozen=True)
class RowTimes:
    """The rows at which a table's time may change, and the time from each on: POSIX seconds, or NaN."""

    rows: Indices
    seconds: Floats
    # The timestamps stop at the minute, as they do once Excel has saved a CSV file.
    lacks_seconds: bool = False

    def for_each_row(self, height: int) -> Floats:
        return self.seconds.repeat(np.diff(self.rows, append=height))


NO_TIMES = RowTimes(np.zeros(1, dtype=np.intp), np.zeros(1))


def times_from_cells(
    rows: Indices, cells: Sequence[tuple[str, ...]], lines: Indices, layout: Layout, label: str
) -> RowTimes:
    """Reads times from each row's time `cells`. A bad one is refused, as its row could be of any run."""
    seconds: dict[tuple[str, ...], float] = {}
    names = layout.time_columns
    for line, texts in zip(lines.tolist(), cells, strict=True):
        if texts not in seconds:
            # Reversed, so that the preferred spelling of a column wins.
            pairs = reversed(list(zip(names, texts, strict=True)))
            filled = {
                column_of(name): (layout.header(name), text)
                for name, text in pairs
                if text.strip("\x1a") not in ("", *BLANK_WORDS)
            }
            try:
                seconds[texts] = layout.kind.read_time(filled)
            except RdpaError as error:
                hint = f"{error.hint} {_IF_SHIFTED}"
                raise RdpaError(error.cause, hint, SourceLocation(label, line)) from None
    spellings = len(layout.spellings(layout.kind.time_columns[0]))
    stamps = " ".join(text for texts in seconds for text in texts[:spellings])
    return RowTimes(rows, np.array([seconds[texts] for texts in cells], dtype=float), _lacks_seconds(stamps))


def times_in_frame(frame: pl.DataFrame, layout: Layout, label: str) -> RowTimes:
    if not layout.is_timed:
        return NO_TIMES
    columns = [frame[name] for name in layout.time_columns]
    changed = np.any([column.ne_missing(column.shift()).to_numpy() for column in columns], axis=0)
    rows = np.flatnonzero(changed | (np.arange(frame.height) == 0))
    texts = pl.DataFrame({column.name: as_text(column.gather(rows)) for column in columns})
    seconds = np.full(len(rows), np.nan)
    if layout.kind.read_times and len(rows) > FEW_TIMES:
        first_spellings = (name for name in layout.kind.time_columns if name in layout.columns)
        seconds = layout.kind.read_times(
            {name: (layout.header(name), texts[name]) for name in first_spellings}
        )
    left = np.flatnonzero(np.isnan(seconds))
    lines = frame["line"].to_numpy()[rows[left]]
    seconds[left] = times_from_cells(rows[left], texts[left].rows(), lines, layout, label).seconds
    stamps = (texts[name].str.join(" ").item() for name in layout.spellings(layout.kind.time_columns[0]))
    return RowTimes(rows, seconds, _lacks_seconds(" ".join(stamps)))


def _lacks_seconds(stamps: str) -> bool:
    return ":" in stamps and not re.search(r":\d\d:\d\d", stamps)
