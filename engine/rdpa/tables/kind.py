"""A kind of table: its columns, and how its header row is told from those of similar tables."""

import math
import re
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import polars as pl

from rdpa.common.arrays import Floats

TimeCells = Mapping[str, tuple[str, str]]
"""One row's time cells that are not blank: for each column, its header and the cell's text."""
TimeColumns = Mapping[str, tuple[str, pl.Series]]
"""Many rows' time cells: for each column, its header and the cells' texts."""


def header_key(header: str) -> str:
    """Keeps a header's letters and digits, in lower case: 'Time Stamp (UTC)' gives 'timestamputc'."""
    return re.sub(r"[^a-z0-9]", "", header.casefold())


def _no_time(cells: TimeCells) -> float:
    return math.nan


class ExtraColumn(NamedTuple):
    """A column that is not the kind's own, but is asked for in one reading. It is kept as text."""

    name: str
    spellings: str
    is_number: bool
    is_text: bool = False  # so that NA is a word in it, and not a blank


@dataclass(frozen=True, eq=False, kw_only=True)
class TableKind:
    """How to recognise a table. A list in a `str` is space-separated, as in "start starttime"."""

    id: str
    title: str
    where_to_get: str
    # Our name for each column, to its spellings as header keys, the preferred first. `#` stands for 1, 2...
    texts: Mapping[str, str]
    numbers: Mapping[str, str] = field(default_factory=dict)
    extras: tuple[ExtraColumn, ...] = ()
    shares: tuple[str, ...] = ()  # the `numbers` that are fractions, and so may be written as 35%
    amounts: tuple[str, ...] = ()  # the columns whose rows add up, so that two rows cannot share a cell
    # Each required header, as error messages show it, to our columns that can supply it. Any one will do.
    required: Mapping[str, str]
    # A header row matches only if it has one of these columns, and `share_required` of the required headers.
    identifying: str
    share_required: float = 0.6
    least_columns: int = 2  # of ours, that a header row must have
    may_have_one_column: bool = False
    # Regular expressions, matched against header keys.
    ignored: str = ""  # columns that this kind has and we ignore
    # By column: the other columns that are ignored if it is present.
    ignored_if_present: Mapping[str, str] = field(default_factory=dict)
    look_alike: str = ""  # columns that show the table to be a different, similar one
    # Tells this kind from a look-alike with the same headers: by column, a pattern that its values match.
    values_match: Mapping[str, str] = field(default_factory=dict)
    # Columns that a file may have under two spellings, with different values. The preferred one wins.
    may_differ: tuple[str, ...] = ()
    # The `numbers` that a table can do without, so that no flaw in them is refused. See `Cells.spare_number`.
    spare: tuple[str, ...] = ()
    read_apart: tuple[str, ...] = ()  # columns whose spellings are kept separate, and not merged
    verbatim: tuple[str, ...] = ()  # the `texts` in which a word such as NA is a name, and not a blank
    # Users write it, so it may have any other columns.
    is_user_made: bool = False
    # A small table is read at once, as text. Any other is indexed by day, and read a day at a time.
    is_small: bool = False
    # The columns that give a row's time, a timestamp first.
    time_columns: tuple[str, ...] = ()
    timed_by: tuple[str, ...] = ()  # a table has times only if it has one of these columns
    read_time: Callable[[TimeCells], float] = _no_time
    # Does the same for whole columns, but gives NaN for any row that it leaves to `read_time`.
    read_times: Callable[[TimeColumns], Floats] | None = None

    def holds_numbers(self, column: str) -> bool:
        """Tells whether one of the `texts` is read as a number later."""
        return False

    def is_identified(self, columns: Collection[str], other_headers: Sequence[str]) -> bool:
        """Tells whether a header row has what sets this kind apart, given the `columns` found in it."""
        return any(column in columns for column in self.identifying.split())

    @property
    def asked_for(self) -> tuple[object, ...]:
        """The columns that may differ from one reading of this kind to the next."""
        return self.extras, *self.numbers

    # By id, so that a copy in another process equals the original. What is `asked_for` does not count.
    def __eq__(self, other: object) -> bool:
        return isinstance(other, TableKind) and self.id == other.id

    def __hash__(self) -> int:
        return hash(self.id)


Kinds = tuple[TableKind, ...]
