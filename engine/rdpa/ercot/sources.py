"""Finding the tables in what a user hands over: paths of every kind, and data frames."""

import os
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any

import polars as pl

from rdpa.common.errors import Place, RdpaError
from rdpa.ercot import frames, text_tables
from rdpa.ercot.detect import OLD_WORKBOOK, PARQUET, is_api_page, is_zip
from rdpa.ercot.header import HEAD_BYTES, find_header
from rdpa.ercot.layouts import recognise
from rdpa.ercot.members import Allowance, Member, Opener, files_in, read_whole, reading, unpack
from rdpa.ercot.own_tables import Record, read_records, unused_columns
from rdpa.ercot.pieces import Piece, Split, scan_parquet, split_frame, split_parquet, split_text
from rdpa.ercot.reports import OWN_TABLES
from rdpa.ercot.rows import Origin

Sources = Any
"""A path, a pandas or Polars frame, or a list of them."""


@dataclass(frozen=True)
class OwnTable:
    whole: Piece
    records: list[Record]
    unused_columns: list[str]


@dataclass(frozen=True)
class Unknown:
    label: str


Found = Split | OwnTable | Unknown


def each_source(sources: Sources) -> list[Any]:
    single = (
        isinstance(sources, str | os.PathLike)
        or hasattr(sources, "collect_schema")
        or hasattr(sources, "iloc")
    )
    return [sources] if single or not isinstance(sources, Iterable) else list(sources)


def tables_in(sources: Sources) -> Iterator[Found]:
    """Every table. A folder or archive may hold other things too, but each source must hold a table."""
    for number, source in enumerate(each_source(sources), 1):
        is_path = isinstance(source, str | os.PathLike)
        label, known = os.fspath(source) if is_path else f"frame {number}", False
        for found in _in_path(Path(source)) if is_path else [_in_sheet(frames.given_frame(source, label))]:
            known |= not isinstance(found, Unknown)
            yield found
        if not known:
            cause = "This holds no report or table that rdpa knows; they are told by their column headers."
            raise RdpaError(cause, "See docs/ercot-files.md for the reports and their columns.", Place(label))


def _in_path(path: Path) -> Iterator[Found]:
    for file in files_in(path):
        with Opener() as opener, reading(str(file)):
            member = Member(file.absolute(), str(file))
            for inner in unpack(member, opener, Allowance(file.stat().st_size, member.label)):
                with reading(inner.label):
                    yield from _in_member(inner, opener)


def _in_member(member: Member, opener: Opener) -> Iterator[Found]:
    origin = Origin(member.label, member.posted, member.is_supplement)
    with opener.open(member) as stream:
        head = stream.read(HEAD_BYTES)
    if head.startswith(PARQUET):
        with frames.refusing_damage(member.label, "Parquet file"):
            yield _in_parquet(member, opener, origin)
    elif is_zip(head) or head.startswith(OLD_WORKBOOK):
        yield from (_in_sheet(sheet, origin) for sheet in frames.sheets(_whole(member, opener), member.label))
    elif is_api_page(head):
        yield _in_sheet(frames.api_page(_whole(member, opener), member.label), origin)
    elif header := find_header(head):
        header.layout.refuse_flaws(Place(member.label, header.line))
        with text_tables.open_text(member, opener) as stream:
            yield _in_text(stream, Piece(origin, header.layout, member, header))
    else:
        yield Unknown(member.label)


def _whole(member: Member, opener: Opener) -> bytes:
    with opener.open(member) as stream:
        return read_whole(stream, member.label)


def _in_text(stream: IO[bytes], whole: Piece) -> Found:
    assert whole.header is not None
    for _ in range(whole.header.line):
        stream.readline()
    if whole.layout.report not in OWN_TABLES:
        return split_text(stream, whole, whole.header)
    label = whole.origin.label
    return _own_table(text_tables.parse_own_table(read_whole(stream, label), whole.header, label), whole)


def _in_parquet(member: Member, opener: Opener, origin: Origin) -> Found:
    table = scan_parquet(member, opener)
    if not (layout := recognise(table.collect_schema().names())):
        return Unknown(member.label)
    if layout.report in OWN_TABLES:
        return _in_sheet(frames.whole(table.collect(), member.label), origin)
    layout.refuse_flaws(Place(member.label))
    return split_parquet(table, Piece(origin, layout, member))


def _in_sheet(sheet: frames.Sheet, origin: Origin | None = None) -> Found:
    label, layout, frame = sheet
    if layout is None:
        return Unknown(label)
    layout.refuse_flaws(Place(label))
    whole = Piece(Origin(label, origin.posted, origin.is_supplement) if origin else Origin(label), layout)
    return _own_table(frame, whole) if layout.report in OWN_TABLES else split_frame(frame, whole)


def _own_table(frame: pl.DataFrame, whole: Piece) -> OwnTable:
    unused = unused_columns(
        whole.layout, Place(whole.origin.label, whole.header.line if whole.header else None)
    )
    return OwnTable(whole, list(read_records(frame, whole)), unused)
