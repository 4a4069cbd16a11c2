"""One day's piece of a table: where its rows are, and reading them in any process."""

import zlib
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field, replace
from itertools import groupby

import numpy as np
import polars as pl

from rdpa.common.arrays import Floats, sorted_union
from rdpa.common.errors import RdpaError, SourceLocation
from rdpa.tables.files.archives import Member, Opener, naming_faults
from rdpa.tables.files.frames import refusing_damage
from rdpa.tables.files.header import Header
from rdpa.tables.files.parquet import ParquetFile
from rdpa.tables.files.text import BLOCK_BYTES, misshapen_lines, open_text, parse_lines
from rdpa.tables.layout import Layout
from rdpa.tables.origin import Origin

BLOCK_ROWS = 1 << 16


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
    notes: tuple[str, ...] = ()  # what had to be assumed in reading it


@dataclass(eq=False, slots=True)
class Piece(FoundTable):
    """One day of one table: `spans` of its file to read later, or else the `rows` themselves.

    `kept` has the compressed text of some spans, where reaching them means unpacking all that comes before.
    """

    spans: list[Span] = field(default_factory=list)
    kept: dict[Span, bytes] = field(default_factory=dict)
    rows: Sequence[pl.DataFrame | bytes] = ()  # bytes are a compressed Arrow file
    digest: str = ""
    stamps: Floats = field(default_factory=lambda: np.zeros(0))  # its distinct times, in order
    lacks_seconds: bool = False


def joined_piece(pieces: list[Piece]) -> Piece:
    """Joins the pieces of one table, so that several days can be read at once."""
    if len(pieces) == 1:
        return pieces[0]
    spans: list[Span] = []
    for span in sorted((span for piece in pieces for span in piece.spans), key=lambda span: span.start):
        if not spans or span.start >= spans[-1].stop:
            spans.append(span)
        elif span.stop > (last := spans[-1]).stop:  # where days are interleaved, their spans overlap
            spans[-1] = Span(last.start, span.stop, last.line, span.line + span.lines - last.line)
    return replace(
        pieces[0],
        spans=spans,
        kept={span: text for piece in pieces for span, text in piece.kept.items()},
        rows=[rows for piece in pieces for rows in piece.rows],
        digest=" ".join(piece.digest for piece in pieces),
        stamps=sorted_union(piece.stamps for piece in pieces),
    )


def read_pieces(pieces: list[tuple[int, Piece]], opener: Opener) -> Iterator[tuple[Piece, pl.DataFrame]]:
    """Reads (number, piece) pairs a block at a time. Rows get a `line`, and the number as their `origin`."""
    by_number = dict(pieces)
    for header, same_header in groupby(pieces, lambda numbered: numbered[1].header):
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
    """Yields the pieces' lines in batches, since a report may come as hundreds of small files a day."""
    batch: list[_SpanText] = []
    size = 0
    for number, piece in pieces:
        for span, block in _texts_of(piece, opener):
            batch.append((number, span, block))
            size += len(block)
            if size >= BLOCK_BYTES:
                yield batch
                batch, size = [], 0
    if batch:
        yield batch


def _texts_of(piece: Piece, opener: Opener) -> Iterator[tuple[Span, bytes]]:
    assert piece.member is not None
    with naming_faults(piece.origin.label), ExitStack() as stack:
        stream = None
        for span in piece.spans:
            if span in piece.kept:
                yield span, zlib.decompress(piece.kept[span])
                continue
            stream = stream or stack.enter_context(open_text(piece.member, opener))
            stream.seek(span.start)
            if len(block := stream.read(span.stop - span.start)) != span.stop - span.start:
                place = SourceLocation(piece.origin.label)
                raise RdpaError("The file changed while being read.", "Try again.", place)
            yield span, block


def _parse_batch(batch: list[_SpanText], header: Header, label: str) -> pl.DataFrame:
    block = b"".join(lines if lines.endswith(b"\n") else lines + b"\n" for _, _, lines in batch)
    counts = [span.lines for _, span, _ in batch]
    numbers = np.concatenate([np.arange(span.line, span.line + span.lines) for _, span, _ in batch])
    return parse_lines(block, header, header.layout.positions, label, numbers).with_columns(
        origin=np.repeat([number for number, _, _ in batch], counts),
        misshapen=np.concatenate([misshapen_lines(lines, span.lines, header) for _, span, lines in batch]),
    )


def _frames_of(piece: Piece, opener: Opener) -> Iterator[pl.DataFrame]:
    if piece.rows:
        frame = pl.concat(pl.read_ipc(rows) if isinstance(rows, bytes) else rows for rows in piece.rows)
        if frame.height > sum(span.lines for span in piece.spans):  # the joined days were interleaved
            frame = frame.unique("line").sort("line")
        yield from frame.iter_slices(BLOCK_ROWS)
    elif piece.member is not None:
        with naming_faults(piece.origin.label), refusing_damage(piece.origin.label, "Parquet file"):
            file = ParquetFile(piece.member, opener)
            for span in piece.spans:
                yield file.rows(piece.layout, span.start, span.lines)
