"""The parts of a workbook. A view lists them, and `workbook.py` writes them."""

from collections.abc import Iterable, Sequence
from datetime import datetime
from typing import Any, NamedTuple

import polars as pl

from rdpa.common.times import CENTRAL
from rdpa.views.kit.blocks import Facts
from rdpa.views.kit.cells import cell_text

# Excel's number formats. They round only what is shown.
CENTS, CHANGE = "#,##0.00", "+#,##0.00;-#,##0.00;0.00"
WHOLE, WHOLE_CHANGE = "#,##0", "+#,##0;-#,##0;0"
FINE, PLAIN = "#,##0.0000", "General"
TIME, MONTH, TEXT = "yyyy-mm-dd hh:mm:ss", "yyyy-mm", "@"

_MOST_TEXTS = 40


class Column(NamedTuple):
    title: str
    shown_as: str = TEXT
    unit: str = ""
    under: str = ""  # the rules, where several stand side by side
    wraps_at: int = 0  # the width of a column of sentences, whose rows grow to fit them
    may_be_small: bool = False  # a small value then shows its significant figures

    @property
    def header(self) -> str:
        title = f"{self.title} ({self.unit})" if self.unit else self.title
        return f"{title}\n{self.under}" if self.under else title


class Table(NamedTuple):
    """`name` is its sheet's, so it is never a user's text. `rows` has the `columns`, in their order."""

    name: str
    about: str
    columns: Sequence[Column]
    rows: pl.LazyFrame
    frozen: int = 1  # the columns that stay in view


class Figures(NamedTuple):
    """A few rows of text and numbers on the summary."""

    columns: Sequence[Column]
    rows: Sequence[Sequence[str | float | None]]


class Plot(NamedTuple):
    """Lines over numbers or over evenly spaced times, or bars over names."""

    title: str
    unit: str
    axis: Column
    places: Sequence[str] | Sequence[float] | Sequence[datetime]
    series: Sequence[tuple[str, Sequence[float | None]]]


class Heading(NamedTuple):
    text: str


class Warnings(NamedTuple):
    texts: Sequence[str]


SummaryPart = str | Heading | Warnings | Facts | Figures


class Workbook(NamedTuple):
    """The summary has the title, `opening`, the plot and `closing`. A table with no rows gets no sheet."""

    title: str
    is_synthetic: bool
    opening: Sequence[SummaryPart]
    plot: Plot
    closing: Sequence[SummaryPart]
    tables: Sequence[Table]


def table_of(
    name: str, about: str, columns: Sequence[Column], rows: Iterable[Sequence[Any]], frozen: int = 1
) -> Table:
    """A table from rows that are in memory."""
    rows = list(rows)
    series = (_series(str(at), column, [row[at] for row in rows]) for at, column in enumerate(columns))
    return Table(name, about, columns, pl.DataFrame(series).lazy(), frozen)


def notes_table(notes: Sequence[str]) -> Table:
    rows = [[note] for note in notes or ["There are no notes."]]
    return table_of("Notes", "What was assumed or left out.", [Column("Note", wraps_at=120)], rows, frozen=0)


def first_few(texts: Sequence[str], sheet: str) -> list[str]:
    """As many texts as suit the summary, and where to find the rest."""
    shown, rest = texts[:_MOST_TEXTS], texts[_MOST_TEXTS:]
    return [*shown, f"{len(rest):,} more are on the sheet {sheet}."] if rest else [*shown]


def _series(name: str, column: Column, values: Sequence[Any]) -> pl.Series:
    if column.shown_as == TEXT:
        # Polars cannot hold a lone surrogate.
        return pl.Series(name, [value and cell_text(value) for value in values], pl.String)
    if column.shown_as == TIME:
        instants = [value and round(value.timestamp() * 1e6) for value in values]
        return pl.Series(name, instants, pl.Int64).cast(pl.Datetime("us", CENTRAL.key))
    return pl.Series(name, values, pl.Date if column.shown_as == MONTH else pl.Float64)
