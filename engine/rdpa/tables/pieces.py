"""Indexes a table by day, so that one day's piece of it can be read later, in any process."""

import hashlib
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from datetime import date
from itertools import groupby
from typing import IO, Any, Self

import numpy as np
import polars as pl

from rdpa.common.errors import Place, RdpaError
from rdpa.common.times import day_of
from rdpa.tables.files.archives import Member, Opener, naming_faults
from rdpa.tables.files.frames import parquet_rows, refusing_damage, scan_parquet
from rdpa.tables.files.header import Header, refuse_another_header
from rdpa.tables.files.text import (
    BLOCK_BYTES,
    blocks_of_lines,
    line_starts,
    misshapen_lines,
    open_text,
    parse_lines,
    times_in_lines,
)
from rdpa.tables.layout import Layout
from rdpa.tables.origin import Origin
from rdpa.tables.times import RowTimes, times_in_frame

_BLOCK_ROWS = 1 << 16
_MERGE_GAP_ROWS = 64


@dataclass(frozen=True, slots=True)
class Span:
    """A range of a file, in bytes of text or rows of Parquet. It has `lines` lines, the first at `line`."""

    start: int
    stop: int
    line: int
    lines: int


@dataclass(eq=False, slots=True)
class FoundTable:
    """A recognised table. `member` is the file to read it from later; `header` is set if that is text."""

    origin: Origin
    layout: Layout
    member: Member | None = None
    header: Header | None = None


@dataclass(eq=False, slots=True)
class Piece(FoundTable):
    """One day of one table: `spans` of its file to read later, or else the `rows` themselves."""

    spans: list[Span] = field(default_factory=list)
    rows: pl.DataFrame | None = None
    digest: str = ""
    stamps: set[float] = field(default_factory=set)
    lacks_seconds: bool = False


@dataclass
class IndexedTable:
    """A table's pieces by day. A table without times has one piece, under the key None."""

    table: FoundTable
    pieces: dict[date | None, Piece] = field(default_factory=dict)
    times_in_order: list[float] = field(default_factory=list)  # kept only for a page of an API's result
    _stamps: set[float] = field(default_factory=set)
    _digests: dict[date | None, Any] = field(default_factory=dict)
    _lacks_seconds: bool = False

    def add_block(self, times: RowTimes, height: int, locate: Callable[[int, int], tuple[Span, Any]]) -> None:
        """Indexes `height` rows. `locate(first, stop)` gives those rows' span, and bytes for the digest."""
        seen = set()
        for day, first, stop in self._day_ranges(times, height):
            span, content = locate(first, stop)
            if day not in self.pieces:
                table = self.table
                self.pieces[day] = Piece(table.origin, table.layout, table.member, table.header)
                self._digests[day] = hashlib.sha256(repr(table.layout.headers).encode())
            self._digests[day].update(content)
            spans = self.pieces[day].spans
            # Where days are interleaved, reading a few rows too many is cheaper than a span for each row.
            if day in seen and span.line - spans[-1].line - spans[-1].lines < _MERGE_GAP_ROWS:
                last = spans.pop()
                span = Span(last.start, span.stop, last.line, span.line + span.lines - last.line)
            spans.append(span)
            seen.add(day)

    def _day_ranges(self, times: RowTimes, height: int) -> Iterator[tuple[date | None, int, int]]:
        """Each unbroken range of one day's rows. A row with no time goes with its neighbour."""
        timed = ~np.isnan(times.seconds)
        if not height or not timed.any():
            return
        distinct, which = np.unique(times.seconds[timed], return_inverse=True)
        self._stamps.update(distinct.tolist())
        self._lacks_seconds |= times.lacks_seconds
        days = [day_of(each) if self.table.layout.is_timed else None for each in distinct.tolist()]
        ordinals = np.array([day.toordinal() if day else 0 for day in days])[which]
        firsts = np.flatnonzero(np.diff(ordinals, prepend=-1))
        edges = [0, *times.rows[timed][firsts[1:]].tolist(), height]
        for number, first in enumerate(firsts):
            yield days[which[first]], edges[number], edges[number + 1]

    def add_frame(self, frame: pl.DataFrame, offset: int = 0) -> None:
        hashes = frame.drop("line").hash_rows().to_numpy()
        times = times_in_frame(frame, self.table.layout, self.table.origin.label)
        if self.table.origin.page:
            self.times_in_order += [
                time for time, _ in groupby(times.seconds[~np.isnan(times.seconds)].tolist())
            ]

        def locate(first: int, stop: int) -> tuple[Span, bytes]:
            span = Span(offset + first, offset + stop, offset + first, stop - first)
            return span, hashes[first:stop].tobytes()

        self.add_block(times, frame.height, locate)

    def add_text(self, block: bytes, header: Header, offset: int, line: int) -> int:
        """Indexes whole lines that start at byte `offset` and line `line`. Returns how many there are."""
        label, starts = self.table.origin.label, line_starts(block)
        times = times_in_lines(block, starts, header, label, line)
        for row in times.rows[np.isnan(times.seconds)].tolist():
            refuse_another_header(block[starts[row] : starts[row + 1]], header, Place(label, line + row))

        def locate(first: int, stop: int) -> tuple[Span, memoryview]:
            begin, end = int(starts[first]), int(starts[stop])
            span = Span(offset + begin, offset + end, line + first, stop - first)
            return span, memoryview(block)[begin:end]

        self.add_block(times, len(starts) - 1, locate)
        return len(starts) - 1

    def finish(self) -> Self:
        for day, piece in self.pieces.items():
            piece.digest = self._digests.pop(day).hexdigest()
            piece.lacks_seconds = self._lacks_seconds
        for stamp in self._stamps if self.table.layout.is_timed else ():
            self.pieces[day_of(stamp)].stamps.add(stamp)
        return self


def index_text(stream: IO[bytes], table: FoundTable, header: Header) -> IndexedTable:
    """The stream must be just past its header row."""
    indexed, offset, line = IndexedTable(table), stream.tell(), header.line + 1
    for block in blocks_of_lines(stream, table.origin.label):
        line += indexed.add_text(block, header, offset, line)
        offset += len(block)
    return indexed.finish()


def index_parquet(scan: pl.LazyFrame, table: FoundTable) -> IndexedTable:
    indexed, offset = IndexedTable(table), 0
    while (frame := parquet_rows(scan, table.layout, offset, _BLOCK_ROWS)).height:
        indexed.add_frame(frame, offset)
        offset += frame.height
    return indexed.finish()


def index_frame(frame: pl.DataFrame, table: FoundTable) -> IndexedTable:
    indexed = IndexedTable(table)
    indexed.add_frame(frame)
    for piece in indexed.pieces.values():
        piece.rows = pl.concat(frame[span.start : span.stop] for span in piece.spans)
    return indexed.finish()


def read_pieces(pieces: list[tuple[int, Piece]], opener: Opener) -> Iterator[tuple[Piece, pl.DataFrame]]:
    """Reads (number, piece) pairs a block at a time. Rows get a `line`, and the number as their `origin`."""
    by_number = dict(pieces)
    for header, same_header in groupby(pieces, lambda each: each[1].header):
        if header is not None:
            for batch in _text_batches(same_header, opener):
                first = by_number[batch[0][0]]
                yield first, _parse_batch(batch, header, first.origin.label)
            continue
        for number, piece in same_header:
            for frame in _frames_of(piece, opener):
                yield piece, frame.with_columns(origin=number, misshapen=False, misquoted=False)


_SpanText = tuple[int, Span, bytes]  # a piece's number, one of its spans, and that span's text


def _text_batches(pieces: Iterable[tuple[int, Piece]], opener: Opener) -> Iterator[list[_SpanText]]:
    """The pieces' lines in batches, since a report may come as hundreds of small files a day."""
    batch: list[_SpanText] = []
    size = 0
    for number, piece in pieces:
        assert piece.member is not None
        with naming_faults(piece.origin.label), open_text(piece.member, opener) as stream:
            for span in piece.spans:
                stream.seek(span.start)
                block = stream.read(span.stop - span.start)
                if len(block) != span.stop - span.start:
                    raise RdpaError(
                        "The file changed while being read.", "Try again.", Place(piece.origin.label)
                    )
                batch.append((number, span, block))
                size += len(block)
                if size >= BLOCK_BYTES:
                    yield batch
                    batch, size = [], 0
    if batch:
        yield batch


def _parse_batch(batch: list[_SpanText], header: Header, label: str) -> pl.DataFrame:
    block = b"".join(lines if lines.endswith(b"\n") else lines + b"\n" for _, _, lines in batch)
    counts = [span.lines for _, span, _ in batch]
    numbers = np.concatenate([np.arange(span.line, span.line + span.lines) for _, span, _ in batch])
    return parse_lines(block, header, header.layout.positions, label, numbers).with_columns(
        origin=np.repeat([number for number, _, _ in batch], counts),
        misshapen=np.concatenate([misshapen_lines(lines, span.lines, header) for _, span, lines in batch]),
    )


def _frames_of(piece: Piece, opener: Opener) -> Iterator[pl.DataFrame]:
    if piece.rows is not None:
        yield from piece.rows.iter_slices(_BLOCK_ROWS)
    elif piece.member is not None:
        with naming_faults(piece.origin.label), refusing_damage(piece.origin.label, "Parquet file"):
            table = scan_parquet(piece.member, opener)
            for span in piece.spans:
                yield parquet_rows(table, piece.layout, span.start, span.lines)
