"""Indexes a table by day, so that one day's piece of it can be read later, in any process."""

import hashlib
import io
import re
import zlib
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from datetime import date
from itertools import groupby
from typing import IO, Any, Self

import numpy as np
import polars as pl

from rdpa.common.arrays import Floats, Indices, sorted_union
from rdpa.common.errors import SourceLocation
from rdpa.common.times import split_by_day
from rdpa.tables.files.archives import HEAD_BYTES
from rdpa.tables.files.header import Header, refuse_another_header
from rdpa.tables.files.parquet import ParquetFile
from rdpa.tables.files.text import blocks_of_lines, line_starts, parse_lines, times_in_lines
from rdpa.tables.number_marks import NumberMarks
from rdpa.tables.pieces import BLOCK_ROWS, FoundTable, Piece, Span
from rdpa.tables.times import RowTimes, times_in_frame

_MERGE_GAP_ROWS = 64
_MOST_KEPT_BYTES = 1 << 18  # of one day of one table
_TINY_BYTES = 1 << 11  # the text of such a file costs less to keep than to unpack again
_QUOTED_DECIMAL_COMMA = re.compile(rb'"[-\d.]*\d,(\d\d?|\d{4,})"')


@dataclass
class IndexedTable:
    """A table's pieces by day. A table without times has one piece, under the key None."""

    table: FoundTable
    pieces: dict[date | None, Piece] = field(default_factory=dict)
    times_in_order: list[float] = field(default_factory=list)  # kept only for a page of an API's result
    _stamps: list[Floats] = field(default_factory=list)
    _digests: dict[date | None, Any] = field(default_factory=dict)
    _lacks_seconds: bool = False

    def _add_block(self, times: RowTimes, block: memoryview, starts: Indices, offset: int, line: int) -> None:
        """Indexes a block that lies at `offset` and `line`. `starts` has each row's start, then the end."""
        seen = set()
        for day, first, stop in self._day_ranges(times, len(starts) - 1):
            begin, end = int(starts[first]), int(starts[stop])
            span = Span(offset + begin, offset + end, line + first, stop - first)
            if day not in self.pieces:
                table = self.table
                self.pieces[day] = Piece(table.origin, table.layout, table.member, table.header)
                self._digests[day] = hashlib.sha256(repr(table.layout.headers).encode())
            self._digests[day].update(block[begin:end])
            spans = self.pieces[day].spans
            # Where days are interleaved, reading a few rows too many is cheaper than a span for each row.
            if day in seen and span.line - spans[-1].line - spans[-1].lines < _MERGE_GAP_ROWS:
                last = spans.pop()
                span = Span(last.start, span.stop, last.line, span.line + span.lines - last.line)
            spans.append(span)
            seen.add(day)

    def _day_ranges(self, times: RowTimes, height: int) -> Iterator[tuple[date | None, int, int]]:
        """Yields each unbroken range of one day's rows. A row with no time goes with its neighbour."""
        timed = ~np.isnan(times.seconds)
        if not height or not timed.any():
            return
        distinct, which = np.unique(times.seconds[timed], return_inverse=True)
        self._stamps.append(distinct)
        self._lacks_seconds |= times.lacks_seconds
        days = list(split_by_day(distinct)) if self.table.layout.is_timed else [(None, slice(0, 1))]
        numbers = np.searchsorted([own.stop for _, own in days], which, "right")
        firsts = np.flatnonzero(np.diff(numbers, prepend=-1))
        edges = [0, *times.rows[timed][firsts[1:]].tolist(), height]
        for number, first in enumerate(firsts):
            yield days[numbers[first]][0], edges[number], edges[number + 1]

    def add_frame(self, frame: pl.DataFrame, offset: int = 0) -> None:
        hashes = frame.drop("line").hash_rows().to_numpy()
        times = times_in_frame(frame, self.table.layout, self.table.origin.label)
        if self.table.origin.page:
            known = times.seconds[~np.isnan(times.seconds)].tolist()
            self.times_in_order += [time for time, _ in groupby(known)]
        self._add_block(times, hashes.data, np.arange(frame.height + 1), offset, offset)

    def add_text(self, block: bytes, header: Header, offset: int, line: int) -> int:
        """Indexes whole lines that start at byte `offset` and line `line`. Returns how many there are."""
        label, starts = self.table.origin.label, line_starts(block)
        times = times_in_lines(block, starts, header, label, line)
        for row in times.rows[np.isnan(times.seconds)].tolist():
            place = SourceLocation(label, line + row)
            refuse_another_header(block[starts[row] : starts[row + 1]], header, place)
        self._add_block(times, memoryview(block), starts, offset, line)
        return len(starts) - 1

    def keep_small_days(self, block: bytes, offset: int) -> None:
        """Keeps the text of the block just added, so that a year in one zip is not unpacked for each day."""
        for piece in self.pieces.values():
            is_in_block = piece.spans[-1].start >= offset
            if is_in_block and sum(span.stop - span.start for span in piece.spans) <= _MOST_KEPT_BYTES:
                for span in (span for span in piece.spans if span.start >= offset):
                    piece.kept[span] = zlib.compress(block[span.start - offset : span.stop - offset], 1)

    def finish(self) -> Self:
        header = self.table.header
        for day, piece in self.pieces.items():
            piece.header = header
            # The same text can mean other numbers, depending on the table's other days.
            self._digests[day].update(b"," if header and header.has_decimal_commas else b"")
            piece.digest = self._digests.pop(day).hexdigest()
            piece.lacks_seconds = self._lacks_seconds
        stamps, self._stamps = sorted_union(self._stamps), []
        for day, own in split_by_day(stamps) if self.table.layout.is_timed else ():
            self.pieces[day].stamps = stamps[own]
        return self


def index_text(stream: IO[bytes], table: FoundTable, header: Header) -> IndexedTable:
    """Indexes a text table by day. The stream must be just past its header row."""
    layout, label = header.layout, table.origin.label
    indexed, offset, line = IndexedTable(table), stream.tell(), header.line + 1
    marks, may_have_commas = NumberMarks(layout, label), header.separator != "," or layout.kind.is_user_made
    is_plain_file = isinstance(stream, io.BufferedReader)
    for block in blocks_of_lines(stream, label):
        lines = line + np.arange(indexed.add_text(block, header, offset, line))
        # A published report with commas between cells is large, so only its first lines are looked at.
        is_first_block = line == header.line + 1
        may_have_commas |= is_first_block and bool(_QUOTED_DECIMAL_COMMA.search(block, 0, HEAD_BYTES))
        if may_have_commas and layout.number_columns:
            marks.add(parse_lines(block, header, layout.number_columns, label, lines, as_written=True))
        if not is_plain_file and (len(indexed.pieces) > 2 or offset + len(block) <= _TINY_BYTES):
            indexed.keep_small_days(block, offset)
        offset, line = offset + len(block), line + len(lines)
    table.header = replace(header, has_decimal_commas=marks.has_decimal_commas(header.separator))
    table.notes += tuple(marks.notes(header.separator))
    return indexed.finish()


def index_parquet(file: ParquetFile, table: FoundTable) -> IndexedTable:
    indexed, offset = IndexedTable(table), 0
    while (frame := file.rows(table.layout, offset, BLOCK_ROWS)).height:
        indexed.add_frame(frame, offset)
        offset += frame.height
    return indexed.finish()


def _packed(rows: pl.DataFrame) -> bytes:
    # The oldest format copies only these rows' text, and not the whole column's.
    return rows.write_ipc(None, compression="zstd", compat_level=pl.CompatLevel.oldest()).getvalue()


def index_frame(frame: pl.DataFrame, table: FoundTable) -> IndexedTable:
    indexed = IndexedTable(table)
    indexed.add_frame(frame)
    for piece in indexed.pieces.values():
        rows = pl.concat(frame[span.start : span.stop] for span in piece.spans)
        # A caller's frame is in memory anyway, but years of a workbook's sheets would fill it.
        is_packed = table.origin.names and len(indexed.pieces) > 2
        piece.rows = [_packed(rows) if is_packed else rows]
    return indexed.finish()
