"""Finding the tables in what a user hands over: paths of every kind, and data frames."""

import os
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import polars as pl

from rdpa.common.errors import Place, RdpaError
from rdpa.ercot import frames, text_tables
from rdpa.ercot.detect import OLD_WORKBOOK, PARQUET, is_api_page, is_report, is_zip
from rdpa.ercot.header import HEAD_BYTES, find_header
from rdpa.ercot.layouts import Layout, recognise
from rdpa.ercot.members import Allowance, Member, Opener, files_in, read_whole, reading, unpack
from rdpa.ercot.own_tables import Record, read_records, unused_columns
from rdpa.ercot.pieces import Piece, Split, fetch, scan_parquet, split_frame, split_parquet, split_text
from rdpa.ercot.postings import Origin
from rdpa.ercot.reports import OWN_TABLES, key_of
from rdpa.ercot.respelled import join_spellings
from rdpa.ercot.stamps import as_text

Sources = Any
"""A path, a pandas or Polars frame, or a list of them."""
Elsewhere = Callable[[Callable[[Any], Any], Sequence[Any]], Iterable[tuple[int, Any]]]
"""Has other processes call a function on each item, and gives each item's number and result."""

_WORTH_SENDING_BYTES = 1 << 20


@dataclass(frozen=True)
class OwnTable:
    whole: Piece
    records: list[Record]
    unused_columns: list[str]


@dataclass(frozen=True)
class Unknown:
    """`mismatch` says how it differs from the report that it looks like, if there is one."""

    label: str
    mismatch: RdpaError | None = None


Found = Split | OwnTable | Unknown


def each_source(sources: Sources) -> list[Any]:
    single = (
        isinstance(sources, str | os.PathLike)
        or hasattr(sources, "collect_schema")
        or hasattr(sources, "iloc")
    )
    return [sources] if single or not isinstance(sources, Iterable) else list(sources)


def tables_in(sources: Sources, elsewhere: Elsewhere | None = None) -> Iterator[Found]:
    """Every table. A folder or archive may hold other things too, but each source must hold a table."""
    given = each_source(sources)
    files = [_files_of(source) if isinstance(source, str | os.PathLike) else None for source in given]
    large = [file for own in files for file in own or () if elsewhere and _size(file) >= _WORTH_SENDING_BYTES]
    ready = {large[number]: tables for number, tables in elsewhere(_in_file, large)} if elsewhere else {}
    for number, (source, own) in enumerate(zip(given, files, strict=True), 1):
        label, known, mismatch = f"frame {number}" if own is None else os.fspath(source), False, None
        tables: Iterable[Found]
        if own is None:
            tables = [_in_sheet(frames.given_frame(source, label), Origin(label))]
        else:
            tables = (found for file in own for found in ready.get(file) or _in_file(file))
        for found in map(_unless_other_values, tables):
            if isinstance(found, Unknown):
                mismatch = mismatch or found.mismatch
            else:
                known = True
            yield found
        if not known:
            cause = "This holds no report or table that rdpa knows; they are told by their column headers."
            hint = "See docs/ercot-files.md for the reports and their columns."
            if own is not None and not is_report(source):
                hint += " A case goes to `rdpa run`, `explain`, `compare` or `sweep`."
            raise mismatch or RdpaError(cause, hint, Place(label))


def _files_of(source: str | os.PathLike[str]) -> list[Member]:
    return [Member(file.absolute(), str(file)) for file in files_in(Path(source))]


def _size(file: Member) -> int:
    with reading(file.label):
        return file.path.stat().st_size


def _in_file(file: Member) -> list[Found]:
    found: list[Found] = []
    with Opener() as opener, reading(file.label):
        for inner in unpack(file, opener, Allowance(_size(file), file.label)):
            with reading(inner.label):
                found += _in_member(inner, opener)
    return found


def _in_member(member: Member, opener: Opener) -> Iterator[Found]:
    origin = member.origin
    with opener.open(member) as stream:
        head = stream.read(HEAD_BYTES)
    if head.startswith(PARQUET):
        with frames.refusing_damage(member.label, "Parquet file"):
            yield _in_parquet(member, opener, origin)
    elif is_zip(head) or head.startswith(OLD_WORKBOOK):
        yield from _in_document(member, opener, origin)
    elif is_api_page(head):
        sheet, page = frames.api_page(_whole(member, opener), member.label)
        yield _in_sheet(sheet, replace(origin, page=page))
    elif header := find_header(head):
        yield _unless_ours(header.layout, Place(member.label, header.line)) or _in_text(
            opener, Piece(origin, header.layout, member, header)
        )
    else:
        yield Unknown(member.label)


def _unless_ours(layout: Layout | None, place: Place) -> Unknown | None:
    """A damaged copy of one of ours is refused."""
    mismatch = layout.mismatch(place) if layout else None
    if layout is None or mismatch:
        return Unknown(place.file, mismatch)
    layout.refuse_flaws(place)
    return None


def _unless_other_values(found: Found) -> Found:
    """Some of gridstatus's frames differ from ours only in what a column holds."""
    if not isinstance(found, Split) or not found.pieces:
        return found
    layout, label = found.whole.layout, found.whole.origin.label
    if not (columns := [name for name in layout.report.holds if name in layout.columns]):
        return found
    with Opener() as opener:
        _, frame = next(fetch([(0, next(iter(found.pieces.values())))], opener))
    for name in columns:
        values = (text for text in as_text(frame[name]).unique(maintain_order=True) if text)
        if odd := [text for text in values if not re.fullmatch(layout.report.holds[name], key_of(text))]:
            cause = (
                f"This looks like {layout.report.title}, but its {layout.header(name)} is '{odd[0][:40]}'."
            )
            return Unknown(label, RdpaError(cause, layout.report.found_at, Place(label)))
    return found


def _whole(member: Member, opener: Opener) -> bytes:
    with opener.open(member) as stream:
        return read_whole(stream, member.label)


def _in_document(member: Member, opener: Opener, origin: Origin) -> list[Found]:
    """Word, Outlook and Windows keep files as Excel does, so only its name shows a damaged workbook."""
    data = _whole(member, opener)
    try:
        sheets = list(frames.sheets(data, member.label))
    except RdpaError:
        if re.search(r"(?i)\.xl\w+(\.gz)?$", member.label):
            raise
        return [Unknown(member.label)]
    return [_in_sheet(sheet, origin) for sheet in sheets]


def _in_text(opener: Opener, whole: Piece) -> Found:
    assert whole.header is not None and whole.member is not None
    with text_tables.open_text(whole.member, opener) as stream:
        for _ in range(whole.header.line):
            stream.readline()
        if whole.layout.report not in OWN_TABLES:
            return split_text(stream, whole, whole.header)
        label = whole.origin.label
        return _own_table(text_tables.parse_own_table(read_whole(stream, label), whole.header, label), whole)


def _in_parquet(member: Member, opener: Opener, origin: Origin) -> Found:
    table = scan_parquet(member, opener)
    layout = recognise(table.collect_schema().names())
    if unknown := _unless_ours(layout, Place(member.label)):
        return unknown
    assert layout is not None
    if layout.report in OWN_TABLES:
        return _in_sheet(frames.whole(table.collect(), member.label), origin)
    return split_parquet(table, Piece(origin, layout, member))


def _in_sheet(sheet: frames.Sheet, origin: Origin) -> Found:
    label, layout, frame = sheet
    if unknown := _unless_ours(layout, Place(label)):
        return unknown
    assert layout is not None
    whole = Piece(replace(origin, label=label), layout)
    return _own_table(frame, whole) if layout.report in OWN_TABLES else split_frame(frame, whole)


def _own_table(frame: pl.DataFrame, whole: Piece) -> OwnTable:
    frame, clashes = join_spellings(frame, whole.layout)
    place = Place(whole.origin.label, whole.header.line if whole.header else None)
    return OwnTable(whole, list(read_records(frame, whole)), unused_columns(whole.layout, clashes, place))
