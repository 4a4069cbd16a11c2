"""What a set of files holds, day by day, and reading one day of it at a time."""

import hashlib
import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date

import polars as pl

from rdpa.common.errors import RdpaError
from rdpa.common.times import from_seconds
from rdpa.ercot.day import Day, FailedRun, Run
from rdpa.ercot.notes import listed
from rdpa.ercot.own_tables import Record
from rdpa.ercot.pieces import Piece, Split
from rdpa.ercot.reports import BY_POSTING, LMPS, OWN_TABLES, QUARTER_ADDERS, REPORTS, RESOURCES, Report
from rdpa.ercot.rows import Rows
from rdpa.ercot.sources import Elsewhere, OwnTable, Sources, tables_in
from rdpa.ercot.task import DayTask

__all__ = [
    "Catalog",
    "DayTask",
    "FailedRun",
    "Input",
    "Run",
    "catalog",
    "read_day",
    "read_lmps",
    "read_quarter_adders",
]


@dataclass(frozen=True)
class Input:
    """One table that was found, for a manifest."""

    name: str
    report: str
    digest: str


@dataclass(repr=False)
class Catalog:
    """`days` are the operating days that have SCED runs, in order, and `remarks` are about single files."""

    days: list[date] = field(default_factory=list)
    inputs: list[Input] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)
    _pieces: dict[date | None, list[Piece]] = field(default_factory=lambda: defaultdict(list))
    _records: dict[str, list[Record]] = field(default_factory=lambda: {each.id: [] for each in OWN_TABLES})

    def day(self, day: date) -> DayTask:
        pieces = sorted([*self._pieces.get(day, ()), *self._pieces.get(None, ())], key=_posting_order)
        # Of a day's exact copies only the last is read; but some reports go by when each was posted.
        distinct = {
            (piece.digest, piece.layout.report in BY_POSTING and piece.origin.posted): piece
            for piece in pieces
        }
        records = {
            table: tuple(each for each in rows if each.touches(day)) for table, rows in self._records.items()
        }
        return DayTask(day, tuple(sorted(distinct.values(), key=_posting_order)), records)

    def _add_report(self, split: Split) -> None:
        for day, piece in split.pieces.items():
            self._pieces[day].append(piece)
        if not split.pieces:
            self.remarks.append(f"{split.whole.origin.label} has a header but no rows.")
        self.inputs.append(_input(split.whole, [piece.digest for piece in split.pieces.values()]))

    def _add_own_table(self, table: OwnTable) -> None:
        found = _input(table.whole, [record.values for record in table.records])
        if any(each.digest == found.digest for each in self.inputs):
            self.remarks.append(f"{found.name} repeats another table, so it is read once.")
            return
        self._records[table.whole.layout.report_id] += table.records
        self.inputs.append(found)
        if table.unused_columns:
            self.remarks.append(
                f"These columns of {found.name} are not used: {listed(table.unused_columns)}."
            )

    def _days_of(self, report: Report) -> set[date]:
        return {
            day
            for day, pieces in self._pieces.items()
            if day and any(p.layout.report is report for p in pieces)
        }

    @property
    def warnings(self) -> list[str]:
        """The remarks, and each report that is given for some of the days but not all."""
        gaps = [
            f"{report.title} is missing for {listed(lacking)}. {report.found_at}"
            for report in REPORTS.values()
            if (given := self._days_of(report))
            and (lacking := [str(day) for day in self.days if day not in given])
        ]
        return self.remarks + gaps


def _posting_order(piece: Piece) -> tuple[object, ...]:
    """Pieces that nothing else sets apart go by their content, so that the order of files never matters."""
    origin, posted = piece.origin, piece.origin.posted
    first = min(piece.stamps, default=0)
    return (
        piece.layout.report_id,
        origin.is_supplement,
        -math.inf if posted is None else posted,
        first,
        piece.digest,
    )


def _input(whole: Piece, content: object) -> Input:
    digest = hashlib.sha256(repr((whole.layout.report_id, content)).encode()).hexdigest()
    return Input(whole.origin.label, whole.layout.report.title, f"sha256:{digest}")


def catalog(sources: Sources, elsewhere: Elsewhere | None = None) -> Catalog:
    """Reads through files, folders, archives and frames once, noting where each day's rows are."""
    found, unknown = Catalog(), []
    for table in tables_in(sources, elsewhere):
        if isinstance(table, Split):
            found._add_report(table)
        elif isinstance(table, OwnTable):
            found._add_own_table(table)
        elif not table.label.lower().endswith((".txt", ".md")):
            unknown.append(table.label)
    found.days = sorted(found._days_of(RESOURCES))
    if not found.days:
        held = sorted({each.report for each in found.inputs if each.report != RESOURCES.title})
        cause = "These files hold no SCED runs: the rows of 60d_SCED_Gen_Resource_Data are missing."
        raise RdpaError(cause + (f" They hold only {listed(held)}." if held else ""), RESOURCES.found_at)
    if unknown:
        found.remarks.append(f"Skipped, as no report that rdpa reads: {listed(unknown)}.")
    return found


def read_day(task: DayTask, one_bus: bool = False) -> Iterator[Run | FailedRun]:
    """The day's runs in time order. One that cannot be read is a FailedRun, and the rest go on."""
    try:
        day = Day(task, one_bus=one_bus)
    except RdpaError as error:
        yield from (FailedRun(from_seconds(time), str(error)) for time in task.times)
        return
    for time in task.times:
        try:
            yield day.run(time)
        except RdpaError as error:
            yield FailedRun(from_seconds(time), str(error))


def _sound_rows(task: DayTask, report: Report) -> Rows | None:
    rows = task.read(report)
    if rows is not None and rows.faults:
        raise rows.faults[min(rows.faults)]
    return rows


def read_quarter_adders(task: DayTask) -> pl.DataFrame | None:
    """NP6-324-CD's adders, if given: `time` (the start, in POSIX seconds), `energy` and each service."""
    rows = _sound_rows(task, QUARTER_ADDERS)
    return (
        None
        if rows is None
        else pl.DataFrame({"time": rows["time"], **rows.under("adder")}, nan_to_null=True)
    )


def read_lmps(task: DayTask) -> pl.DataFrame | None:
    """Each run's LMPs, if given: `time` (POSIX seconds), `settlement_point` and `lmp`."""
    if (rows := _sound_rows(task, LMPS)) is None:
        return None
    points = pl.Series(rows["name"].values, dtype=pl.String).gather(rows["name"].codes)
    return pl.DataFrame({"time": rows["time"], "settlement_point": points, "lmp": rows["lmp"]})
