"""Finds the tables in what a user hands over: files, folders, archives and data frames."""

import os
import re
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from itertools import chain, islice
from pathlib import Path
from typing import Any

import polars as pl

from rdpa.common.errors import RdpaError, SourceLocation
from rdpa.tables.files.archives import (
    HEAD_BYTES,
    OLD_WORKBOOK,
    PARQUET,
    Member,
    Opener,
    UnpackLimit,
    is_zip,
    naming_faults,
    read_whole,
    unpack,
    unsupported_archive,
)
from rdpa.tables.files.folders import files_in
from rdpa.tables.files.frames import (
    Sheet,
    above_header_notes,
    refusing_damage,
    select_columns,
    sheet_of,
    sheet_of_source,
    unheaded_notes,
)
from rdpa.tables.files.header import Header, find_header, first_row, split_line
from rdpa.tables.files.parquet import ParquetFile
from rdpa.tables.files.text import open_text, parse_small_table
from rdpa.tables.files.workbooks import SheetCells, sheets_of_workbook
from rdpa.tables.indexing import IndexedTable, index_frame, index_parquet, index_text
from rdpa.tables.kind import Kinds, header_key
from rdpa.tables.layout import Layout, recognise
from rdpa.tables.number_marks import NumberMarks, with_decimal_points
from rdpa.tables.origin import Origin, Page
from rdpa.tables.pieces import FoundTable, read_pieces
from rdpa.tables.series import as_text
from rdpa.tables.typed.spellings import join_spellings

Sources = Any
"""A path, a pandas or Polars frame, or a list of them."""
MapInWorkers = Callable[[Callable[[Any], Any], Sequence[Any]], Iterable[tuple[int, Any]]]
"""Maps a function over items in worker processes, and yields (index, result) pairs."""
Paths = Sequence[str | os.PathLike[str]]
_WORTH_SENDING_BYTES = 1 << 20


@dataclass(frozen=True)
class SmallTable:
    """A table that was read at once. `clashing` names the columns that contradict a preferred spelling."""

    table: FoundTable
    frame: pl.DataFrame
    clashing: Collection[str]


@dataclass(frozen=True)
class SkippedFile:
    """A file or sheet that is not read. If it looks like a table that is, `mismatch` says why not."""

    label: str
    mismatch: RdpaError | None = None
    first_row: Sequence[str] = ()
    may_be_wanted: bool = False  # it is hidden or packed, and not known to be some other table


@dataclass(frozen=True)
class OtherDays:
    """Stands for the files that hold only days that were not asked for: each kind's id, with each day."""

    held: Collection[tuple[str, date]]
    user_files: Sequence[str]  # those of them that hold a user's own table


Found = IndexedTable | SmallTable | SkippedFile | OtherDays


def each_source(sources: Sources) -> list[Any]:
    is_frame = hasattr(sources, "collect_schema") or hasattr(sources, "iloc")
    single = is_frame or isinstance(sources, str | os.PathLike)
    return [sources] if single or not isinstance(sources, Iterable) else list(sources)


@dataclass(frozen=True)
class TableFinder:
    """Finds tables of these `kinds`. `is_page` spots an API page by its first bytes; `read_page` reads it."""

    kinds: Kinds
    is_page: Callable[[bytes], bool]
    read_page: Callable[[bytes, str], tuple[pl.DataFrame, Page | None]]

    def find(
        self, sources: Sources, in_paths: Callable[[Paths], Iterable[Iterable[Found]]] | None = None
    ) -> Iterator[tuple[Any, str, Iterable[Found]]]:
        """Yields each source, its label, and what is found in it. `in_paths` may replace our own."""
        given = each_source(sources)
        paths = [source for source in given if isinstance(source, str | os.PathLike)]
        by_path = iter((in_paths or self.in_paths)(paths))
        for number, source in enumerate(given, 1):
            if isinstance(source, str | os.PathLike):
                yield source, os.fspath(source), next(by_path)
            elif isinstance(source, Member):  # a file that goes by another name than its path
                yield source, source.label, self.in_file(source)
            else:
                label = f"frame {number}"
                found = _in_sheet(sheet_of_source(source, label, self.kinds), Origin(label))
                yield source, label, [_skip_if_values_differ(found)]

    def in_paths(self, paths: Paths, in_workers: MapInWorkers | None = None) -> Iterable[Iterable[Found]]:
        files = [files_in(Path(path)) for path in paths]
        read = dict(self.in_large_files(list(chain(*files)), in_workers))
        return (self.in_files(own, read) for own in files)

    def in_large_files(
        self, files: Sequence[str], in_workers: MapInWorkers | None
    ) -> Iterator[tuple[str, list[Found]]]:
        """Has the workers read the files that are large enough to be worth sending, if there are any."""
        if in_workers:
            large = [file for file in map(Member.at, files) if _size(file) >= _WORTH_SENDING_BYTES]
            yield from ((large[number].label, found) for number, found in in_workers(self.in_file, large))

    def in_files(self, files: Iterable[str], already_read: Mapping[str, list[Found]]) -> Iterator[Found]:
        for file in files:
            yield from already_read.get(file) or self.in_file(Member.at(file))

    def in_file(self, file: Member) -> list[Found]:
        found: list[Found] = []
        with Opener() as opener, naming_faults(file.label):
            for member in unpack(file, opener, UnpackLimit(_size(file), file.label)):
                with naming_faults(member.label):
                    found += self._in_member(member, opener)
        return list(map(_skip_if_values_differ, found))

    def _in_member(self, member: Member, opener: Opener) -> list[Found]:
        label, origin = member.label, member.origin
        head = opener.head(member, HEAD_BYTES)
        if fault := unsupported_archive(head, label):
            return [SkippedFile(label, fault, may_be_wanted=True)]
        if head.startswith(PARQUET):
            with refusing_damage(label, "Parquet file"):
                return [self._in_parquet(member, opener)]
        if is_zip(head) or head.startswith(OLD_WORKBOOK):
            return self._in_workbook(opener.read(member), origin)
        if self.is_page(head):
            frame, page = self.read_page(opener.read(member), label)
            return [_in_sheet(sheet_of(frame, label, self.kinds), replace(origin, page=page))]
        if header := find_header(head, self.kinds):
            skipped = _skip_if_look_alike(header.layout, SourceLocation(label, header.line))
            return [skipped or _in_text(member, header, opener)]
        return [SkippedFile(label, first_row=first_row(head))]

    def _in_parquet(self, member: Member, opener: Opener) -> Found:
        file = ParquetFile(member, opener)
        if not (layout := recognise(file.headers, self.kinds)):
            return SkippedFile(member.label, first_row=file.headers)
        if skipped := _skip_if_look_alike(layout, SourceLocation(member.label)):
            return skipped
        table = FoundTable(member.origin, layout, member, notes=tuple(file.zone_notes(layout)))
        return _small_table(file.rows(layout), table) if layout.kind.is_small else index_parquet(file, table)

    def _in_workbook(self, data: bytes, origin: Origin) -> list[Found]:
        """Reads a workbook. Word's files begin alike, so a bad one is refused only if named .xl*."""
        sheets = sheets_of_workbook(data, origin.label)
        try:
            first = list(islice(sheets, 1))
        except RdpaError:
            if re.search(r"(?i)\.xl\w+(\.gz)?$", origin.label):
                raise
            return [SkippedFile(origin.label)]
        return [self._on_worksheet(cells, origin) for cells in chain(first, sheets)]

    def _on_worksheet(self, cells: SheetCells, origin: Origin) -> Found:
        sheet = cells.table(self.kinds)
        if sheet.layout and cells.is_hidden:
            cause = (
                f"This sheet is hidden, so it is left out, though it looks like {sheet.layout.kind.title}."
            )
            fault = RdpaError(cause, "To use it, unhide it.", SourceLocation(sheet.label))
            return SkippedFile(sheet.label, fault, may_be_wanted=True)
        return _in_sheet(sheet, origin)


def _size(file: Member) -> int:
    with naming_faults(file.label):
        return file.path.stat().st_size


def _in_text(member: Member, header: Header, opener: Opener) -> Found:
    table = FoundTable(member.origin, header.layout, member, header)
    with open_text(member, opener) as stream:
        *titles, _ = (stream.readline().decode(errors="replace") for _ in range(header.line))
        if header.layout.kind.is_user_made:
            cells = (split_line(title.rstrip("\r\n"), header.separator) for title in titles)
            table.notes += tuple(above_header_notes(enumerate(cells, 1), header.layout))
        if header.layout.kind.is_small:
            return _small_text_table(read_whole(stream, member.label), table, header)
        return index_text(stream, table, header)


def _small_text_table(data: bytes, table: FoundTable, header: Header) -> SmallTable:
    layout, label = table.layout, table.origin.label
    cells = parse_small_table(data, header, label)
    frame = select_columns(cells.lazy(), layout, 0).collect().with_columns(cells["line"])
    marks = NumberMarks(layout, label)
    if layout.number_columns:
        marks.add(frame)
    table.header = replace(header, has_decimal_commas=marks.has_decimal_commas(header.separator))
    column_numbers = [str(number) for number in range(1, cells.width)]
    table.notes += (*marks.notes(header.separator), *unheaded_notes(cells, layout, column_numbers))
    frame = with_decimal_points(frame, layout) if table.header.has_decimal_commas else frame
    return _small_table(frame, table)


def _in_sheet(sheet: Sheet, origin: Origin) -> Found:
    if not sheet.layout:
        return SkippedFile(sheet.label, first_row=[str(cell or "") for cell in sheet.first_row])
    table = FoundTable(replace(origin, label=sheet.label), sheet.layout, notes=sheet.notes)
    read = _small_table if sheet.layout.kind.is_small else index_frame
    return _skip_if_look_alike(sheet.layout, SourceLocation(sheet.label)) or read(sheet.frame, table)


def _small_table(frame: pl.DataFrame, table: FoundTable) -> SmallTable:
    frame, clashes = join_spellings(frame, table.layout)
    return SmallTable(table, frame, set(clashes))


def _skip_if_look_alike(layout: Layout, place: SourceLocation) -> SkippedFile | None:
    """Returns a `SkippedFile` for a look-alike and None for a good table. Raises for a damaged one."""
    if mismatch := layout.mismatch(place):
        return SkippedFile(place.file, mismatch)
    layout.refuse_if_damaged(place)
    return None


def _skip_if_values_differ(found: Found) -> Found:
    """Skips a look-alike that differs from the real report only in what a column holds."""
    if not isinstance(found, IndexedTable) or not found.pieces:
        return found
    layout, label = found.table.layout, found.table.origin.label
    patterns = {name: pattern for name, pattern in layout.kind.values_match.items() if name in layout.columns}
    if not patterns:
        return found
    with Opener() as opener:
        _, frame = next(read_pieces([(0, next(iter(found.pieces.values())))], opener))
    for name, pattern in patterns.items():
        for text in as_text(frame[name]).unique(maintain_order=True):
            if text and not re.fullmatch(pattern, header_key(text)):
                difference = f"its {layout.header(name)} is '{text[:40]}'"
                return SkippedFile(label, layout.fault(difference, SourceLocation(label)))
    return found
