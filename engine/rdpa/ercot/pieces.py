"""Splitting a table by operating day, and fetching one day's piece of it later."""

import hashlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from datetime import date
from itertools import groupby
from typing import IO, Any

import numpy as np
import polars as pl

from rdpa.common.errors import Place, RdpaError
from rdpa.ercot import text_tables
from rdpa.ercot.frames import named, refusing_damage
from rdpa.ercot.header import Header, refuse_another_header
from rdpa.ercot.layouts import Layout
from rdpa.ercot.members import Member, Opener, reading
from rdpa.ercot.postings import Origin
from rdpa.ercot.stamps import Dated, date_frame, day_of, is_timed

_PARQUET_ROWS = 1 << 16
_NEAR_ROWS = 64


@dataclass(frozen=True, slots=True)
class Span:
    """A stretch of a file: bytes of text, or rows of Parquet."""

    start: int
    stop: int
    line: int
    lines: int


@dataclass(eq=False, slots=True)
class Piece:
    """One day of one table: `spans` of a member to read later, or else the `rows` themselves."""

    origin: Origin
    layout: Layout
    member: Member | None = None
    header: Header | None = None
    spans: list[Span] = field(default_factory=list)
    rows: pl.DataFrame | None = None
    digest: str = ""
    stamps: set[float] = field(default_factory=set)
    lacks_seconds: bool = False


@dataclass
class Split:
    """A table's pieces by day, as they are found. A table without times has one, for the day None."""

    whole: Piece
    pieces: dict[date | None, Piece] = field(default_factory=dict)
    times_in_order: list[float] = field(default_factory=list)  # of a page of the API, as its rows go
    _stamps: set[float] = field(default_factory=set)
    _digests: dict[date | None, Any] = field(default_factory=dict)

    def stretches(self, dated: Dated, height: int) -> Iterator[tuple[date | None, int, int]]:
        """Each unbroken stretch of one day's rows. A row with no time goes with its neighbour."""
        timed = ~np.isnan(dated.seconds)
        if not height or not timed.any():
            return
        distinct, which = np.unique(dated.seconds[timed], return_inverse=True)
        self._stamps.update(distinct.tolist())
        self.whole.lacks_seconds |= dated.lacks_seconds
        days = [day_of(each) if is_timed(self.whole.layout) else None for each in distinct.tolist()]
        ordinals = np.array([day.toordinal() if day else 0 for day in days])[which]
        firsts = np.flatnonzero(np.diff(ordinals, prepend=-1))
        edges = [0, *dated.rows[timed][firsts[1:]].tolist(), height]
        for number, first in enumerate(firsts):
            yield days[which[first]], edges[number], edges[number + 1]

    def add(self, day: date | None, span: Span, content: bytes | memoryview, may_join: bool) -> None:
        if day not in self.pieces:
            whole = self.whole
            self.pieces[day] = Piece(whole.origin, whole.layout, whole.member, whole.header)
            self._digests[day] = hashlib.sha256(repr(whole.layout.headers).encode())
        self._digests[day].update(content)
        spans = self.pieces[day].spans
        # Where days are interleaved, reading a few rows too many beats a span a row.
        if may_join and spans and span.line - spans[-1].line - spans[-1].lines < _NEAR_ROWS:
            last = spans.pop()
            span = Span(last.start, span.stop, last.line, span.line + span.lines - last.line)
        spans.append(span)

    def add_frame(self, frame: pl.DataFrame, offset: int = 0) -> None:
        hashes = frame.drop("line").hash_rows().to_numpy()
        seen = set()
        dated = date_frame(frame, self.whole.layout, self.whole.origin.label)
        if self.whole.origin.page:
            self.times_in_order += [
                time for time, _ in groupby(dated.seconds[~np.isnan(dated.seconds)].tolist())
            ]
        for day, first, stop in self.stretches(dated, frame.height):
            span = Span(offset + first, offset + stop, offset + first, stop - first)
            self.add(day, span, hashes[first:stop].tobytes(), day in seen)
            seen.add(day)

    def finish(self) -> "Split":
        for day, piece in self.pieces.items():
            piece.digest = self._digests.pop(day).hexdigest()
            piece.lacks_seconds = self.whole.lacks_seconds
        for stamp in self._stamps if is_timed(self.whole.layout) else ():
            self.pieces[day_of(stamp)].stamps.add(stamp)
        return self


def split_text(stream: IO[bytes], whole: Piece, header: Header) -> Split:
    """Splits what is left of a stream that stands just below its header."""
    split, offset, line = Split(whole), stream.tell(), header.line + 1
    for block in text_tables.blocks(stream, whole.origin.label):
        starts = text_tables.line_starts(block)
        dated = text_tables.date_lines(block, starts, header, whole.origin.label, line)
        for row in dated.rows[np.isnan(dated.seconds)].tolist():
            refuse_another_header(
                block[starts[row] : starts[row + 1]], header, Place(whole.origin.label, line + row)
            )
        seen = set()
        for day, first, stop in split.stretches(dated, len(starts) - 1):
            begin, end = int(starts[first]), int(starts[stop])
            span = Span(offset + begin, offset + end, line + first, stop - first)
            split.add(day, span, memoryview(block)[begin:end], day in seen)
            seen.add(day)
        offset, line = offset + len(block), line + len(starts) - 1
    return split.finish()


def split_parquet(table: pl.LazyFrame, whole: Piece) -> Split:
    split, offset = Split(whole), 0
    while (frame := _parquet_rows(table, whole.layout, offset, _PARQUET_ROWS)).height:
        split.add_frame(frame, offset)
        offset += frame.height
    return split.finish()


def split_frame(frame: pl.DataFrame, whole: Piece) -> Split:
    split = Split(whole)
    split.add_frame(frame)
    for piece in split.pieces.values():
        piece.rows = pl.concat(frame[span.start : span.stop] for span in piece.spans)
    return split.finish()


def _parquet_rows(table: pl.LazyFrame, layout: Layout, start: int, count: int) -> pl.DataFrame:
    return named(table.slice(start, count), layout, start + 1).collect()


def scan_parquet(member: Member, opener: Opener) -> pl.LazyFrame:
    source = opener.seekable(member)
    return pl.scan_parquet(source, glob=False, hive_partitioning=False)


_Lines = tuple[int, Span, bytes]


def _text_spans(pieces: Iterable[tuple[int, Piece]], opener: Opener) -> Iterator[list[_Lines]]:
    """The pieces' lines in batches, since many of ERCOT's reports come as one small file a run."""
    batch: list[_Lines] = []
    size = 0
    for origin, piece in pieces:
        assert piece.member is not None
        with reading(piece.origin.label), text_tables.open_text(piece.member, opener) as stream:
            for span in piece.spans:
                stream.seek(span.start)
                block = stream.read(span.stop - span.start)
                if len(block) != span.stop - span.start:
                    raise RdpaError(
                        "The file changed while being read.", "Try again.", Place(piece.origin.label)
                    )
                batch.append((origin, span, block))
                size += len(block)
                if size >= text_tables.BLOCK_BYTES:
                    yield batch
                    batch, size = [], 0
    if batch:
        yield batch


def _parse_batch(batch: list[_Lines], header: Header, label: str) -> pl.DataFrame:
    block = b"".join(lines if lines.endswith(b"\n") else lines + b"\n" for _, _, lines in batch)
    counts = [span.lines for _, span, _ in batch]
    numbers = np.concatenate([np.arange(span.line, span.line + span.lines) for _, span, _ in batch])
    return text_tables.parse_lines(block, header, header.layout.positions, label, numbers).with_columns(
        origin=np.repeat([origin for origin, _, _ in batch], counts),
        misshapen=np.concatenate(
            [text_tables.misshapen(lines, span.lines, header) for _, span, lines in batch]
        ),
    )


def fetch(pieces: list[tuple[int, Piece]], opener: Opener) -> Iterator[tuple[Piece, pl.DataFrame]]:
    """The rows of numbered pieces, a block at a time, each with its `line` and its piece's number."""
    by_number = dict(pieces)
    for header, alike in groupby(pieces, lambda each: each[1].header):
        if header is not None:
            for batch in _text_spans(alike, opener):
                first = by_number[batch[0][0]]
                yield first, _parse_batch(batch, header, first.origin.label)
            continue
        for number, piece in alike:
            for frame in _frames_of(piece, opener):
                yield piece, frame.with_columns(origin=number, misshapen=False, misquoted=False)


def _frames_of(piece: Piece, opener: Opener) -> Iterator[pl.DataFrame]:
    if piece.rows is not None:
        yield from piece.rows.iter_slices(_PARQUET_ROWS)
    elif piece.member is not None:
        with reading(piece.origin.label), refusing_damage(piece.origin.label, "Parquet file"):
            table = scan_parquet(piece.member, opener)
            for span in piece.spans:
                yield _parquet_rows(table, piece.layout, span.start, span.lines)
