"""Tables and plots. They hold numbers and times as such, and each column says how its values are written."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import datetime
from functools import partial
from itertools import takewhile
from typing import TYPE_CHECKING, Any, NamedTuple

from rdpa.common.small_figures import amount_text
from rdpa.common.wording import ABSENT, cents, clock, dollars, whole_dollars
from rdpa.views.kit.about import About

if TYPE_CHECKING:
    import polars as pl


class CellFormat(NamedTuple):
    """How a value is written as text, and the number format with which Excel shows it the same way."""

    text: Callable[[Any], str]
    excel: str
    small_unit: str | None = (
        None  # if given, a value that is small in this unit keeps its significant figures
    )

    def keeping_small(self, unit: str) -> "CellFormat":
        """This format for an output in `unit`, which may be far less than a cent."""
        return CellFormat(partial(amount_text, unit=unit, signed=self.excel[0] == "+"), self.excel, unit)

    def starred(self) -> "CellFormat":
        """This format with an asterisk, which points to a note."""
        excel = ";".join(f'{part}"*"' for part in self.excel.split(";"))
        return CellFormat(lambda value: f"{self.text(value)}*", excel)


TEXT = CellFormat(str, "@")
TIME = CellFormat(clock, "yyyy-mm-dd hh:mm:ss")
DAY = CellFormat("{:%Y-%m-%d}".format, "yyyy-mm-dd")
MONTH = CellFormat("{:%Y-%m}".format, "yyyy-mm")
CENTS = CellFormat(cents, "#,##0.00")
CHANGE = CellFormat(partial(cents, signed=True), "+#,##0.00;-#,##0.00;0.00")
WHOLE = CellFormat("{:,.0f}".format, "#,##0")
FINE = CellFormat("{:,.4f}".format, "#,##0.0000")
PLAIN = CellFormat("{:,.10g}".format, "General")
DOLLARS = CellFormat(whole_dollars, '"$"#,##0;-"$"#,##0')
DOLLAR_CHANGE = CellFormat(partial(whole_dollars, signed=True), '+"$"#,##0;-"$"#,##0;"$"0')
DOLLARS_AND_CENTS = CellFormat(dollars, '"$"#,##0.00;-"$"#,##0.00')


def _in_words(below: str, above: str, zero: str) -> CellFormat:
    """Dollars to the cent, with a word in place of the sign. In Excel the number keeps its sign."""

    def text(value: float) -> str:
        return f"{below if value < 0 else above} {dollars(abs(value))}" if value else zero

    return CellFormat(text, f'"{above} $"#,##0.00;"{below} $"#,##0.00;"{zero}"')


PAID_OR_CHARGED = _in_words("paid", "charged", "$0.00")
GAINS_OR_LOSES = _in_words("gains", "loses", "no change")
_LONGEST_BAR = 10  # characters


class Column(NamedTuple):
    title: str
    format: CellFormat = TEXT
    unit: str = ""
    under: str = ""  # the rules, where several stand side by side
    wraps_at: int = 0  # the width of a column of sentences

    @property
    def header(self) -> str:
        title = f"{self.title} ({self.unit})" if self.unit else self.title
        return f"{title}\n{self.under}" if self.under else title

    @property
    def is_numeric(self) -> bool:
        return self.format not in (TEXT, TIME, DAY, MONTH)


def number_columns(*titles: str, format: CellFormat = CENTS) -> list[Column]:
    return [Column(title, format) for title in titles]


class Cell(NamedTuple):
    """A value with a format other than its column's, or with a subject. Most cells are bare values."""

    value: Any
    format: CellFormat | None = None
    about: About | None = None

    @property
    def text(self) -> str:
        """Text stands as it is, even in a column of numbers."""
        if isinstance(self.value, str):
            return self.value
        return ABSENT if self.value is None else (self.format or PLAIN).text(self.value)


class Bars(NamedTuple):
    """A bar for each row of a table, before the column `at`. `sides` head those below 0 and those above."""

    at: int
    values: Sequence[float]
    sides: tuple[str, str]


class Table:
    """A table that is short enough to read. A bare title is a column of text, and an empty row is a gap."""

    def __init__(
        self,
        columns: Iterable[Column | str],
        rows: Iterable[Sequence[Any]],
        caption: str = "",
        indent: int = 0,
        bars: Bars | None = None,
    ) -> None:
        self.columns = [Column(column) if isinstance(column, str) else column for column in columns]
        self.rows = [list(self._cells(row)) if row else [] for row in rows]
        self.caption, self.indent, self.bars = caption, indent, bars

    def with_text_bars(self, is_ascii: bool = False) -> "Table":
        """Adds the bars as two columns, for a format that has no plots. Any value but 0 gets some bar."""
        if not self.bars:
            return self
        at, values, (left, right) = self.bars
        whole, left_half, right_half = "#::" if is_ascii else "\u2588\u258c\u2590"
        largest, sides = max(map(abs, values), default=0), []
        for value in values:
            blocks, half = divmod(max(round(2 * _LONGEST_BAR * abs(value) / largest), 1) if value else 0, 2)
            bar = whole * blocks
            sides.append([right_half * half + bar, ""] if value < 0 else ["", bar + left_half * half])
        rows = ([*row[:at], *bars, *row[at:]] for row, bars in zip(self.rows, sides, strict=True))
        columns = Column(left, PLAIN), Column(right, wraps_at=_LONGEST_BAR)
        return Table([*self.columns[:at], *columns, *self.columns[at:]], rows, self.caption, self.indent)

    def _cells(self, row: Sequence[Any]) -> Iterator[Cell]:
        for column, value in zip(self.columns, row, strict=True):
            cell = value if isinstance(value, Cell) else Cell(value)
            yield cell._replace(format=cell.format or column.format)

    @property
    def headers(self) -> list[str]:
        return [column.header for column in self.columns]

    @property
    def label_count(self) -> int:
        """The first column and the text after it say what a row is, so each part of a table has them."""
        return 1 + len(list(takewhile(lambda column: not column.is_numeric, self.columns[1:])))

    @property
    def texts(self) -> list[list[str]]:
        """The rows as text, without the gaps."""
        return [[cell.text for cell in row] for row in self.rows if row]


class Sheet(NamedTuple):
    """A table of any length, for a workbook. `name` is the sheet's, so it is never a user's text."""

    name: str
    holds: str
    columns: Sequence[Column]
    rows: "pl.LazyFrame | Iterable[Sequence[Any]]"
    frozen: int = 1  # the columns that stay in view


def notes_sheet(notes: Sequence[str]) -> Sheet:
    rows = [[note] for note in notes or ["There are no notes."]]
    return Sheet("Notes", "What was assumed or left out.", [Column("Note", wraps_at=120)], rows, frozen=0)


class Series(NamedTuple):
    name: str
    values: Sequence[float | None]
    is_reference: bool = False  # drawn in grey behind the others, as ERCOT's own figures are
    # For each point whose value is blank but lies between two bounds. A bound may be infinite.
    bounds: Sequence[tuple[float, float] | None] = ()
    colour: int | None = None  # its place in the palette, if that is not its place among the series

    def colour_at(self, index: int) -> int:
        return index if self.colour is None else self.colour


class Shading(NamedTuple):
    """Periods of time, in order, that a plot shades. A doubt is only a strip along its foot."""

    name: str
    periods: Sequence[tuple[datetime, datetime]]
    is_doubt: bool = False


class Plot(NamedTuple):
    """Lines over numbers or evenly spaced times, or bars over names, days or months, as `axis` says.

    With an `end`, each value holds until the next point, and the last one until `end`. Only a plot over
    times, days or months has `shadings`. In a ranking, each name has one bar, in the colour of its series.
    """

    title: str
    unit: str
    axis: Column
    points: Sequence[Any]
    series: Sequence[Series]
    caption: str = ""
    end: float | datetime | None = None
    shadings: Sequence[Shading] = ()
    is_ranking: bool = False

    @property
    def has_bars(self) -> bool:
        return self.axis.format in (TEXT, DAY, MONTH)
