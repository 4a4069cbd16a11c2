"""Finds the tables of some days only, and leaves closed the files that are known to hold other days."""

import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from itertools import chain
from pathlib import Path

import polars as pl

from rdpa.common.day_range import DayRange
from rdpa.common.package import engine_digest
from rdpa.tables.day_index import DayIndex, Entry
from rdpa.tables.files.archives import Member
from rdpa.tables.files.folders import files_in
from rdpa.tables.indexing import IndexedTable
from rdpa.tables.sources import Found, MapInWorkers, OtherDays, Paths, SkippedFile, TableFinder

_ANY_DAY, _NO_TABLE = "any day", "no table"
_SKIPPED_FILES_OPENED = 20  # in each source, to say why they are skipped; the rest are only named
_WORTH_SAVING_SECONDS = 0.25


@dataclass(frozen=True)
class DayFinder:
    """Finds the tables of `days`. `progress` is called with the new files read so far, and their total."""

    finder: TableFinder
    days: DayRange
    progress: Callable[[int, int], None]

    def in_paths(self, paths: Paths, in_workers: MapInWorkers | None) -> Iterator[Iterable[Found]]:
        listed = [(path, files_in(path)) for path in map(Path, paths)]
        files = list(chain.from_iterable(own for _, own in listed))
        readers = [engine_digest(), pl.__version__, [(kind.id, kind.asked_for) for kind in self.finder.kinds]]
        index = DayIndex(listed, readers)
        already_read = self._read_new_files(files, index, in_workers)
        entries, first = index.entries(), 0
        for _, own in listed:
            start, stop = (entries["position"].search_sorted(at, "left") for at in (first, first + len(own)))
            opened, left_closed = self._pick(entries[start:stop], files)
            first += len(own)
            yield chain(self.finder.in_files(opened, already_read), left_closed)

    def _read_new_files(
        self, files: Sequence[str], index: DayIndex, in_workers: MapInWorkers | None
    ) -> dict[str, list[Found]]:
        """Adds new files to the index, and returns the tables in those that hold the days asked for."""
        positions: dict[str, int] = {files[position]: position for position in index.unread()}
        total, wanted, started = len(positions), {}, time.monotonic()
        large = self.finder.in_large_files(list(positions), in_workers)
        others = (
            (file, self.finder.in_file(Member.at(file))) for file in list(positions) if file in positions
        )
        try:
            for file, found in chain(large, others):
                index.add(positions.pop(file), entries := set(_entries_of(found)))
                if any(day in self.days if day else kind == _ANY_DAY for kind, day in entries):
                    wanted[file] = found
                if time.monotonic() - started >= _WORTH_SAVING_SECONDS:
                    self.progress(total - len(positions), total)
        finally:  # a bad file or Ctrl-C must not lose the work so far
            if total and time.monotonic() - started >= _WORTH_SAVING_SECONDS:
                index.save()
        return wanted

    def _pick(self, entries: pl.DataFrame, files: Sequence[str]) -> tuple[list[str], list[Found]]:
        """Returns which of a source's files to open, and placeholders for the others."""
        is_asked = entries["day"].is_between(self.days.first or date.min, self.days.last or date.max)
        wanted = entries["position"].filter(is_asked.fill_null(False) | (entries["kind"] == _ANY_DAY))
        skipped = entries["position"].filter(entries["kind"] == _NO_TABLE).to_list()
        opened = sorted({*wanted, *skipped[:_SKIPPED_FILES_OPENED]})
        left_closed: list[Found] = [SkippedFile(files[number]) for number in skipped[_SKIPPED_FILES_OPENED:]]
        if held := entries.filter(~is_asked).select("kind", "day").unique().rows():
            user_kinds = [kind.id for kind in self.finder.kinds if kind.is_user_made]
            users = set(entries["position"].filter(entries["kind"].is_in(user_kinds))).difference(opened)
            left_closed.append(OtherDays(held, [files[position] for position in sorted(users)]))
        return [files[position] for position in opened], left_closed


def _entries_of(found: Sequence[Found]) -> Iterator[Entry]:
    tables = [table for table in found if not isinstance(table, SkippedFile) or table.may_be_wanted]
    if not tables:
        yield _NO_TABLE, None
    for table in tables:
        if isinstance(table, IndexedTable):
            yield from ((table.table.layout.kind.id, day) for day in table.pieces if day)
        if not isinstance(table, IndexedTable) or _may_bear_on_any_day(table):
            yield _ANY_DAY, None


def _may_bear_on_any_day(indexed: IndexedTable) -> bool:
    """Tells whether to always open it: it has no times or no rows, or is a page, and any may be missing."""
    return None in indexed.pieces or not indexed.pieces or indexed.table.origin.page is not None
