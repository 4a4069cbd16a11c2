"""What describes one of ERCOT's reports, and the columns that many of them share."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Literal, cast

from rdpa.common.arrays import Floats
from rdpa.common.notes import Note
from rdpa.ercot.reading.repeats import latest_without_repeats
from rdpa.ercot.reading.stamps import TIME_COLUMNS, column_seconds, row_seconds
from rdpa.tables.kind import TableKind, TimeCells, TimeColumns
from rdpa.tables.pieces import FoundTable
from rdpa.tables.typed.cells import Cells
from rdpa.tables.typed.rows import Rows

RTC_B_BEGAN = date(2025, 12, 5)
DISCLOSURE = "NP3-965-ER (60-Day SCED Disclosure)"
SEE_THE_DOCS = "See docs/your-tables.md for its columns."
_REPEATED_HOUR = {"repeated": "repeatedhourflag repeathourflag dstflag repeatedhour"}
STAMP_COLUMNS = {
    "stamp": "scedtimestamputc scedtimestamp scedtimestamplocal scedtime time timestamp",
    **_REPEATED_HOUR,
}
HOUR_COLUMNS = {
    "stamp": "intervalstartutc intervalstart intervalstartlocal",
    "date": "deliverydate",
    "hour": "hourending deliveryhour",
    **_REPEATED_HOUR,
}
STAMP_REQUIRED = {"SCED Time Stamp": "stamp"}


def read_numbers(cells: Cells, leaving_out: Sequence[str] = ()) -> Rows:
    for name in sorted(cells.layout.numbers.difference(leaving_out)):
        cells.rows[name] = cells.number(name)
    return cells.rows


@dataclass(frozen=True, eq=False, kw_only=True)
class Report(TableKind):
    read: Callable[[Cells], Rows] = read_numbers
    # The columns that tell apart the rows of one time, and what drops the rows that files repeat.
    row_keys: tuple[str, ...] = ()
    drop_repeats: Callable[[Rows, Sequence[str]], Rows] = latest_without_repeats
    # With "posting", every posting is kept, since the one that counts depends on the time.
    rows_by: Literal["run", "interval", "posting"] = "run"
    since: date = date.min  # its first operating day
    defines_runs: bool = False  # the model can price the runs that this report has
    warn_if_missing: bool = True  # from a day of a replay, when other days have it
    variant_column: str = ""  # where two of ERCOT's files share the layout, a column that only one has

    time_columns: tuple[str, ...] = TIME_COLUMNS
    timed_by: tuple[str, ...] = ("stamp", "hour")
    read_time: Callable[[TimeCells], float] = row_seconds
    read_times: Callable[[TimeColumns], Floats] | None = column_seconds
    # gridstatus adds an interval beside a run's timestamp. A table with only the interval is another report.
    ignored_if_present: Mapping[str, str] = field(
        default_factory=lambda: {"stamp": "interval(start|end)(utc|local)?"}
    )

    @property
    def name(self) -> str:
        return self.title.partition(" ")[0]

    def missing_note(self, effect: str) -> Note:
        return Note("report-missing", f"{self.title} is missing, so {effect}. {self.where_to_get}")


def report_of(table: FoundTable) -> Report:
    return cast(Report, table.layout.kind)


def from_ercot(product: str) -> str:
    return f"Get data product {product} from ercot.com."
