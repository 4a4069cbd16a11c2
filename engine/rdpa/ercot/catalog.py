"""What a set of files holds, day by day, and reading one day of it at a time."""

import hashlib
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from typing import Any

import polars as pl

from rdpa.common.errors import RdpaError
from rdpa.common.figures import listed
from rdpa.common.times import from_seconds
from rdpa.ercot.day import Day, FailedRun, Run
from rdpa.ercot.deployments import last_dropped, without_copies
from rdpa.ercot.own_tables import Record
from rdpa.ercot.pages import MissingPages, missing_pages
from rdpa.ercot.pieces import Piece, Split
from rdpa.ercot.remarks import skipped, strange_columns
from rdpa.ercot.reports import (
    ADDERS,
    BY_POSTING,
    DEMAND,
    DEPLOYMENTS,
    LMPS,
    LOADS,
    OFFERS,
    OWN_TABLES,
    QUARTER_ADDERS,
    REPORTS,
    RESOURCES,
    Report,
)
from rdpa.ercot.rows import Rows
from rdpa.ercot.sources import Elsewhere, OwnTable, Sources, tables_in
from rdpa.ercot.stamps import day_of, midnight
from rdpa.ercot.task import DayTask

__all__ = [
    "Catalog",
    "DayTask",
    "FailedRun",
    "Input",
    "Readable",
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
    _deployments: list[list[Record]] = field(default_factory=list)
    _missing_pages: list[MissingPages] = field(default_factory=list)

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
        records[DEPLOYMENTS.id] += tuple(last_dropped(self._records[DEPLOYMENTS.id], midnight(day)))
        ordered = tuple(sorted(distinct.values(), key=_posting_order))
        return DayTask(day, ordered, records, frozenset(self._cut_by_pages[day]), self._listed)

    @cached_property
    def _listed(self) -> frozenset[str]:
        rows = [each.values for each in self._records[DEPLOYMENTS.id]]
        levels = ["eea_level"] * any("eea_level" in row for row in rows)
        return frozenset([*levels, *(row["kind"] for row in rows if "kind" in row)])

    @cached_property
    def _cut_by_pages(self) -> dict[date, set[tuple[str, float]]]:
        by_day: dict[date, set[tuple[str, float]]] = defaultdict(set)
        for each in self._missing_pages:
            for time in each.times:
                by_day[day_of(time)].add((each.report.id, time))
        return by_day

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
        if table.whole.layout.report is not DEPLOYMENTS:
            self._records[table.whole.layout.report_id] += table.records
        else:
            self._deployments.append(table.records)
        self.inputs.append(found)
        if table.unused_columns:
            self.remarks.append(
                f"These columns of {found.name} are not used: {listed(table.unused_columns)}."
            )

    @cached_property
    def _days_of(self) -> dict[Report, set[date]]:
        days: dict[Report, set[date]] = defaultdict(set)
        for day, pieces in self._pieces.items():
            for piece in pieces:
                days[piece.layout.report].update([day] if day else ())
        return days

    def _lacks(self, day: date, report: Report) -> bool:
        given = self._days_of[report]
        return bool(given) and day not in given and day >= report.since

    def inputs_lacking(self, day: date) -> list[Report]:
        """The reports that prices are made from, and that are given for other days alone."""
        return [report for report in (LOADS, OFFERS, DEMAND, ADDERS) if self._lacks(day, report)]

    @property
    def warnings(self) -> list[str]:
        """The remarks, and each report that is given for some of the days but not all."""
        gaps = [
            f"{report.title} is missing for {listed(lacking)}. {report.found_at}"
            for report in REPORTS.values()
            if (lacking := [str(day) for day in self.days if self._lacks(day, report)])
        ]
        return self.remarks + gaps


def _posting_order(piece: Piece) -> tuple[object, ...]:
    """Pieces that nothing else sets apart go by their content, so that the order of files never matters."""
    return piece.layout.report_id, piece.origin.order, min(piece.stamps, default=0), piece.digest


def _input(whole: Piece, content: object) -> Input:
    digest = hashlib.sha256(repr((whole.layout.report_id, content)).encode()).hexdigest()
    return Input(whole.origin.label, whole.layout.report.title, f"sha256:{digest}")


def catalog(sources: Sources, elsewhere: Elsewhere | None = None) -> Catalog:
    """Reads through files, folders, archives and frames once, noting where each day's rows are."""
    found, unknown, splits = Catalog(), [], []
    for table in tables_in(sources, elsewhere):
        if isinstance(table, Split):
            found._add_report(table)
            splits.append(table)
        elif isinstance(table, OwnTable):
            found._add_own_table(table)
        else:
            unknown.append(table)
    found.days = sorted(found._days_of[RESOURCES])
    if not found.days:
        held = sorted({each.report for each in found.inputs if each.report != RESOURCES.title})
        cause = "These files hold no SCED runs: the rows of 60d_SCED_Gen_Resource_Data are missing."
        raise RdpaError(cause + (f" They hold only {listed(held)}." if held else ""), RESOURCES.found_at)
    found._records[DEPLOYMENTS.id], repeats = without_copies(found._deployments)
    found._missing_pages = list(missing_pages(splits))
    found.remarks += [*repeats, *(each.remark for each in found._missing_pages)]
    found.remarks += [*strange_columns(splits), *skipped(unknown)]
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


Readable = tuple[pl.DataFrame | None, list[RdpaError]]
"""A report's rows, if it is given, and the faults for which some times are left out."""


def _readable(task: DayTask, report: Report, columns: Callable[[Rows], dict[str, Any]]) -> Readable:
    if (rows := task.read(report)) is None:
        return None, []
    faults = {time: fault for (time, _), fault in sorted(rows.faults.items(), key=lambda pair: pair[0])}
    rows = rows.sound()
    return pl.DataFrame({"time": rows["time"], **columns(rows)}, nan_to_null=True), list(faults.values())


def read_quarter_adders(task: DayTask) -> Readable:
    """NP6-324-CD's adders: `time` (the start, in POSIX seconds), `energy` and each service."""
    return _readable(task, QUARTER_ADDERS, lambda rows: rows.under("adder"))


def read_lmps(task: DayTask) -> Readable:
    """Each run's LMPs: `time` (POSIX seconds), `settlement_point` and `lmp`."""

    def columns(rows: Rows) -> dict[str, Any]:
        points = pl.Series(rows["name"].values, dtype=pl.String).gather(rows["name"].codes)
        return {"settlement_point": points, "lmp": rows["lmp"]}

    return _readable(task, LMPS, columns)
