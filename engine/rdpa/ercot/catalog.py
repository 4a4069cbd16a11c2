"""Catalogues what a set of files holds, day by day."""

import hashlib
import os
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property, partial

import numpy as np

from rdpa.case.portfolio import Portfolio
from rdpa.common.arrays import Floats
from rdpa.common.basis import MODEL, PUBLISHED
from rdpa.common.day_range import DayRange
from rdpa.common.errors import SourceLocation
from rdpa.common.fields import INPUTS_PREFIX
from rdpa.common.grouping import grouped
from rdpa.common.notes import Note
from rdpa.common.sources import has_synthetic_name
from rdpa.common.times import day_of, midnight, split_by_day
from rdpa.common.wording import day_spans, listed
from rdpa.ercot.detect import is_api_page
from rdpa.ercot.file_notes import skipped_notes, unknown_column_notes
from rdpa.ercot.no_runs import no_runs_fault, no_table_fault
from rdpa.ercot.portfolios import JoinedPortfolios
from rdpa.ercot.reading.api_pages import missing_pages, read_api_page
from rdpa.ercot.reading.day_files import DayFiles, posted_if_it_matters
from rdpa.ercot.reading.input_columns import InputColumns, undeclared_built_in_inputs
from rdpa.ercot.reading.postings import posting_of
from rdpa.ercot.reading.report import Report
from rdpa.ercot.reading.user_tables import Record, date_notes, read_records, records_by_day, unused_columns
from rdpa.ercot.reports import PRICE_INPUTS, PUBLISHED_REPORTS, REPORTS, TABLE_KINDS, USER_TABLES, table_kinds
from rdpa.ercot.reports.adders import ADDERS
from rdpa.ercot.reports.deployments import (
    DEPLOYMENTS,
    kinds_listed,
    last_dropped,
    with_highest_eea_levels,
    without_copies,
)
from rdpa.ercot.reports.generators import GENERATORS
from rdpa.ercot.reports.inputs import INPUTS_BY_PERIOD, split_off_inputs, undeclared_inputs
from rdpa.ercot.reports.portfolio import (
    PORTFOLIO,
    PortfolioTable,
    quantities_of,
    read_portfolio,
    unused_portfolio_columns,
)
from rdpa.ercot.unused import UserTables, unused_notes
from rdpa.tables.day_finder import DayFinder
from rdpa.tables.indexing import IndexedTable
from rdpa.tables.pieces import FoundTable, Piece, joined_piece
from rdpa.tables.sources import Found, MapInWorkers, OtherDays, SkippedFile, SmallTable, Sources, TableFinder


@dataclass(frozen=True)
class InputTable:
    """One table that was found, as a replay's manifest lists it."""

    name: str
    report: str
    digest: str


class Catalog:
    """Reads through files, folders, archives and frames once, and notes where each day's rows are.

    `days` are the operating days that have SCED runs, in order. `file_notes` are about single files.
    The columns of the `declared` inputs are read too. With `only`, `days` are just those in that range, and
    may be none, while `all_days` are the rest too. `progress` then counts the files that are read anew.

    The runs are those of the report `runs_from`, which depends on the `basis`. If none is given, files with
    no offers get the published one.

    The `portfolio` is no part of any day's files. One run has no amounts, so `for_one_run` reads only the
    inputs that stand in a portfolio table.
    """

    def __init__(
        self,
        sources: Sources,
        in_workers: MapInWorkers | None = None,
        declared: InputColumns = (),
        only: DayRange | None = None,
        progress: Callable[[int, int], None] = lambda done, total: None,
        basis: str | None = MODEL,
        for_one_run: bool = False,
    ) -> None:
        self.declared = declared
        self._quantities = () if for_one_run else quantities_of(declared)
        self._portfolio_tables: list[PortfolioTable] = []
        self._built_in_columns = {built_in.column for built_in in undeclared_built_in_inputs(declared)}
        finder = TableFinder(table_kinds(declared), is_api_page, read_api_page)
        in_paths = DayFinder(finder, only, progress).in_paths if only else finder.in_paths
        self._input_columns: set[str] = set()  # in the user's small tables
        self.inputs: list[InputTable] = []
        self.file_notes: list[Note] = []
        self._user_tables = UserTables()
        self._day_files: dict[tuple[date, ...], DayFiles] = {}
        self._labels_by_note: dict[str, list[str]] = defaultdict(list)
        self._pieces: dict[date | None, list[Piece]] = defaultdict(list)
        self._days_of: dict[str, set[date]] = defaultdict(set)  # by the id of a report
        self._tables: dict[str, list[list[Record]]] = {
            kind.id: [] for kind in USER_TABLES if kind != PORTFOLIO
        }
        indexed, small, skipped = [], [], []
        for found in self._tables_in(finder.find(sources, partial(in_paths, in_workers=in_workers))):
            if isinstance(found, IndexedTable):
                self._add_report(found)
                indexed.append(found)
            elif isinstance(found, SmallTable):
                (self._add_portfolio if found.table.layout.kind == PORTFOLIO else self._add_user_table)(found)
                small.append(found.table)
            elif isinstance(found, OtherDays):
                for kind, day in found.held:
                    self._days_of[kind].add(day)
                self._user_tables.of_other_days += found.user_files
            else:
                skipped.append(found)
        has_only_adders = self._days_of[ADDERS.id] and not self._days_of[GENERATORS.id]
        self.basis = basis or (PUBLISHED if has_only_adders else MODEL)
        self.runs_from = GENERATORS if self.basis == MODEL else ADDERS
        self.all_days = sorted(self._days_of[self.runs_from.id])
        self.days = [day for day in self.all_days if not only or day in only]
        passed_over = set() if basis else self._days_of[ADDERS.id].difference(self.all_days)
        self._days_without_offers = sorted(day for day in passed_over if not only or day in only)
        if not self.all_days:
            titles = {report.title for report in REPORTS if self._days_of[report.id]}
            raise no_runs_fault(self.runs_from, titles, {table.report for table in self.inputs})
        for table in (*(found.table for found in indexed), *small) if self.basis == MODEL else ():
            self._note_built_in_inputs_unused(table)
        self._portfolios: JoinedPortfolios | None = None
        self.portfolio: Portfolio | None = None
        if self._portfolio_tables:
            self._portfolios = JoinedPortfolios(self._portfolio_tables, self._quantities, self.days)
            self.portfolio = self._portfolios.portfolio
            self._tables[INPUTS_BY_PERIOD.id].append(list(self._portfolios.input_records()))
        records = {kind: [row for table in own for row in table] for kind, own in self._tables.items()}
        records[DEPLOYMENTS.id], repeats = without_copies(self._tables[DEPLOYMENTS.id])
        records[DEPLOYMENTS.id] = with_highest_eea_levels(records[DEPLOYMENTS.id])
        self._records = {
            kind: dict(zip(self.days, records_by_day(rows, self.days), strict=True))
            for kind, rows in records.items()
        }
        dropped = last_dropped(records[DEPLOYMENTS.id], list(map(midnight, self.days)))
        self._dropped = dict(zip(self.days, dropped, strict=True))
        self._listed_kinds = kinds_listed(records[DEPLOYMENTS.id])
        for text, labels in self._labels_by_note.items():
            self.file_notes.append(Note("how-read", "{rows}: " + text, rows=tuple(labels)))
        self.file_notes += repeats
        gaps = list(missing_pages(indexed))
        self.file_notes += [note for note, _ in gaps]
        self._cut_by_pages = grouped((day_of(time), (kind, time)) for _, cut in gaps for kind, time in cut)
        self.file_notes += [*unknown_column_notes(indexed), *skipped_notes(skipped)]

    def _note_built_in_inputs_unused(self, table: FoundTable) -> None:
        columns = (extra.name for extra in table.layout.extras if extra.name in self._built_in_columns)
        if headers := list(map(table.layout.header, columns)):
            text = f"These columns of {{place}} are used only with --basis published: {listed(headers)}."
            self._note_file("columns-unused", table.origin.label, text)

    @cached_property
    def blocks(self) -> list[list[date]]:
        """The `days` that are read together: one at a time for the model, and otherwise a month."""
        by_month = self.basis == PUBLISHED
        return list(grouped((day.replace(day=1) if by_month else day, day) for day in self.days).values())

    @cached_property
    def times(self) -> Floats:
        """The SCED runs of all the `days`, in POSIX seconds."""
        by_block = (self.files_of(days).times_in(self.runs_from) for days in self.blocks)
        return np.concatenate([np.zeros(0), *by_block])

    @property
    def is_named_synthetic(self) -> bool:
        """Whether any file has a name of the kind that `rdpa generate` gives."""
        return has_synthetic_name(tuple(os.path.basename(table.name) for table in self.inputs))

    def day(self, day: date) -> DayFiles:
        return self.files_of([day])

    def files_of(self, days: Sequence[date]) -> DayFiles:
        """Returns the files of some of the `days`, which follow one another there."""
        if (key := tuple(days)) not in self._day_files:
            self._day_files[key] = self._files_of(days)
        return self._day_files[key]

    def _files_of(self, days: Sequence[date]) -> DayFiles:
        pieces = (piece for day in (*days, None) for piece in self._distinct_pieces(day))
        by_table = grouped((id(piece.origin), piece) for piece in pieces)
        ordered = tuple(sorted(map(joined_piece, by_table.values()), key=_posting_order))
        records = {
            kind: tuple({id(record): record for day in days for record in by_day[day]}.values())
            for kind, by_day in self._records.items()
        }
        records[DEPLOYMENTS.id] += tuple(self._dropped[days[0]])
        columns = self._input_columns.union(extra.name for piece in ordered for extra in piece.layout.extras)
        inputs = frozenset(column.removeprefix(INPUTS_PREFIX) for column in columns - self._built_in_columns)
        cut_by_pages = frozenset(cut for day in days for cut in self._cut_by_pages[day])
        return DayFiles(days[0], days[-1], ordered, records, cut_by_pages, self._listed_kinds, inputs)

    def _distinct_pieces(self, day: date | None) -> Iterable[Piece]:
        """Returns a day's pieces. Of exact copies, only the last is read."""
        pieces = sorted(self._pieces.get(day, ()), key=_posting_order)
        return {(piece.digest, posted_if_it_matters(piece)): piece for piece in pieces}.values()

    def days_with(self, report: Report) -> set[date]:
        return self._days_of[report.id]

    def missing_price_inputs(self, day: date) -> list[Report]:
        """Lists the reports that prices depend on, and that other days have but this one lacks."""
        return [report for report in PRICE_INPUTS if self._is_missing(report, day)]

    @property
    def warnings(self) -> list[Note]:
        """The notes on files, on reports that only some days have, and on what reaches no run of any day."""
        reports = REPORTS if self.basis == MODEL else PUBLISHED_REPORTS
        gaps = [
            Note("report-missing", f"{report.title} is missing for {listed(days)}. {report.where_to_get}")
            for report in reports
            if (days := [str(day) for day in self.days if self._is_missing(report, day)])
        ]
        on_portfolio = list(self._portfolios.warnings(self.times)) if self._portfolios else []
        return self.file_notes + gaps + self.basis_notes + self.unused_notes(self.times) + on_portfolio

    @property
    def basis_notes(self) -> list[Note]:
        """Names the days that are left out only because no basis was chosen."""
        if not self._days_without_offers:
            return []
        text = (
            f"These days have ERCOT's adders but no offers: {day_spans(self._days_without_offers)}. "
            "To answer them, add --basis published."
        )
        return [Note("days-without-offers", text)]

    def unused_notes(self, times: Floats) -> list[Note]:
        """Notes what the user's tables give that applies to none of the runs at these sorted times."""
        days = {day for day, _ in split_by_day(times)}
        files = (self.files_of(block) for block in self.blocks if not days.isdisjoint(block))
        return list(unused_notes(self._user_tables, files, times))

    def _is_missing(self, report: Report, day: date) -> bool:
        given = self._days_of[report.id]
        return report.warn_if_missing and bool(given) and day not in given and day >= report.since

    def _add_report(self, found: IndexedTable) -> None:
        for day, piece in found.pieces.items():
            self._pieces[day].append(piece)
        self._days_of[found.table.layout.kind.id].update(filter(None, found.pieces))
        self._note_reading(found.table, bool(found.pieces))
        if found.table.layout.kind.is_user_made:
            self._user_tables.by_run.append(found)
        self.inputs.append(_input_table(found.table, [piece.digest for piece in found.pieces.values()]))

    def _add_user_table(self, found: SmallTable) -> None:
        records, unused = list(read_records(found)), unused_columns(found)
        if not self._list_if_new(found, [record.values for record in records], bool(records), unused):
            return
        layout = found.table.layout
        self._user_tables.by_period.append(records)
        case_columns = (declared.column for declared in self.declared if declared.of == "case")
        records, inputs = split_off_inputs(records, [*case_columns, *self._built_in_columns])
        if layout.kind != INPUTS_BY_PERIOD:
            self._tables[layout.kind.id].append(records)
        self._tables[INPUTS_BY_PERIOD.id].append(inputs)

    def _add_portfolio(self, found: SmallTable) -> None:
        if not self._quantities and not found.table.layout.extras:
            return
        unused = unused_portfolio_columns(found) if self._quantities else []
        table = read_portfolio(found, self._quantities)
        if self._list_if_new(found, table.digest, not table.rows.is_empty(), unused):
            self._portfolio_tables.append(table)

    def _list_if_new(self, found: SmallTable, content: object, has_rows: bool, unused: list[str]) -> bool:
        """Lists a user's table among the `inputs`, with its notes, unless it is a copy of another."""
        table = _input_table(found.table, content)
        if any(known.digest == table.digest for known in self.inputs):
            self._note_file("repeated", table.name, "{place} repeats another table, so it is read once.")
            return False
        self.inputs.append(table)
        self._input_columns.update(extra.name for extra in found.table.layout.extras)
        self._note_reading(found.table, has_rows, *date_notes(found))
        if unused:
            template = f"These columns of {{place}} are not used: {listed(unused)}."
            self._note_file("columns-unused", table.name, template)
        return True

    def _note_file(self, code: str, label: str, template: str) -> None:
        self.file_notes.append(Note(code, template, place=SourceLocation(label)))

    def _note_reading(self, table: FoundTable, has_rows: bool, *notes: str) -> None:
        if not has_rows:
            self._note_file("no-rows", table.origin.label, "{place} has a header but no rows.")
        for note in (*table.notes, *notes):
            self._labels_by_note[note].append(table.origin.label)

    def _tables_in(self, sources: Iterable[tuple[object, str, Iterable[Found]]]) -> Iterator[Found]:
        """Yields the tables and skipped files. Each source must hold at least one table that we read."""
        for source, label, tables in sources:
            has_table, skipped = False, []
            for found in tables:
                if isinstance(found, SkippedFile):
                    skipped.append(found)
                else:
                    has_table = True
                    yield found
            if has_table:
                yield from skipped
            elif len(skipped) == 1 and (columns := undeclared_inputs(skipped[0].first_row, TABLE_KINDS)):
                text = "{place} is left out: these rules declare no input that it can give."
                self._note_file("table-unused", label, f"{text} Its columns are {listed(columns)}.")
            else:
                raise next(
                    (file.mismatch for file in skipped if file.mismatch), no_table_fault(source, label)
                )


def _posting_order(piece: Piece) -> tuple[object, ...]:
    """Returns a sort key. Ties go by content, so that the order of the files never matters."""
    return piece.layout.kind.id, posting_of(piece.origin).order, piece.stamps[:1].tolist(), piece.digest


def _input_table(table: FoundTable, content: object) -> InputTable:
    digest = hashlib.sha256(repr((table.layout.kind.id, content)).encode()).hexdigest()
    return InputTable(table.origin.label, table.layout.kind.title, f"sha256:{digest}")
