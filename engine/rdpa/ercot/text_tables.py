"""CSV and its kin, read a block of lines at a time so that a file of any size fits in memory."""

import csv
import io
import re
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from typing import IO

import numpy as np
import polars as pl
from numpy.lib.stride_tricks import sliding_window_view

from rdpa.common import limits
from rdpa.common.arrays import Flags, Indices
from rdpa.common.errors import Place, RdpaError
from rdpa.common.text import decode
from rdpa.ercot.header import HEAD_BYTES, Header, is_wide, split_line
from rdpa.ercot.layouts import column_of
from rdpa.ercot.members import Member, Opener, read_whole
from rdpa.ercot.stamps import TIMELESS, Dated, date_cells, date_frame, is_timed, time_columns

BLOCK_BYTES = 1 << 23
_LONGEST_LEAD = 200
_WORTH_POLARS = 1_000
_NEWLINE, _QUOTE = b'\n"'
# NumPy prints a long curve over several lines, each but the first set in by a space.
_WRAPPED_CURVE = re.compile(rb"[\])]\r?\n (array\(|\[)")
_WRAPPED_LINES = re.compile(rb"(?<=[\])])(?:\n (?:array\(|\[)[^\n]*)+")


@contextmanager
def open_text(member: Member, opener: Opener) -> Iterator[IO[bytes]]:
    """The member as bytes in which each line ends in a line feed and ASCII is ASCII."""
    with opener.open(member) as stream:
        head = stream.read(HEAD_BYTES)
        stream.seek(0)
        if is_wide(head) or re.search(rb"\r[^\n]", head) or _WRAPPED_CURVE.search(head):
            text = decode(read_whole(stream, member.label), member.label)
            yield io.BytesIO(_WRAPPED_LINES.sub(_unwrapped, text.encode()))
        else:
            yield stream


def _unwrapped(lines: re.Match[bytes]) -> bytes:
    """The line breaks move to the row's end, so that every row keeps its line number."""
    return lines[0].replace(b"\n", b"") + b"\n" * lines[0].count(b"\n")


def blocks(stream: IO[bytes], label: str) -> Iterator[bytes]:
    while block := stream.read(BLOCK_BYTES):
        rest = b"" if block.endswith(b"\n") else stream.readline(limits.LINE_BYTES)
        if len(rest) == limits.LINE_BYTES:
            cause = f"A line is longer than the limit of {limits.LINE_BYTES >> 20} MiB."
            raise RdpaError(cause, "Check that this is a table.", Place(label))
        yield block + rest


def line_starts(block: bytes) -> Indices:
    """Where each line begins, and then where the last one ends."""
    ends = np.flatnonzero(np.frombuffer(block, dtype=np.uint8) == _NEWLINE) + 1
    return np.concatenate([[0], ends, [] if block.endswith(b"\n") else [len(block)]]).astype(np.intp)


def date_lines(block: bytes, starts: Indices, header: Header, label: str, first_line: int) -> Dated:
    layout, names = header.layout, time_columns(header.layout)
    if not is_timed(layout):
        return TIMELESS
    rows = _alike_from(block, starts, header, names)
    if len(rows) > _WORTH_POLARS:
        lines = first_line + np.arange(len(starts) - 1)
        return date_frame(parse_lines(block, header, names, label, lines), layout, label)
    # Many reports come as a small file a run, and starting Polars on each would take most of the time.
    texts = (block[starts[row] : starts[row + 1]].decode(errors="replace") for row in rows.tolist())
    padding, positions = [""] * len(layout.headers), layout.positions
    split = (split_line(text.lstrip("\ufeff").rstrip("\r\n"), header.separator) + padding for text in texts)
    cells = [tuple(line[positions[name]].strip() for name in names) for line in split]
    return date_cells(rows, cells, first_line + rows, layout, label)


def _alike_from(block: bytes, starts: Indices, header: Header, names: Collection[str]) -> Indices:
    """The lines that may differ from the line above in these columns, told without parsing.

    A run's rows all begin with the same stamp, so only the first of them has to be read to date them all.
    """
    every = np.arange(len(starts) - 1)
    cells = 1 + max(position for name, position in header.layout.positions.items() if name in names)
    lead = re.compile(rb"(?:%b%b){%d}" % (_cell(header), _separator(header), cells))
    if not (first := lead.match(block)) or first.end() > min(_LONGEST_LEAD, len(block) - starts[-2]):
        return every
    leads = sliding_window_view(np.frombuffer(block, dtype=np.uint8), first.end())[starts[:-1]]
    changes = np.flatnonzero(np.concatenate([[True], (leads[1:] != leads[:-1]).any(axis=1)]))
    few = len(changes) <= _WORTH_POLARS
    return changes if few and all(lead.match(leads[line].tobytes()) for line in changes) else every


def misshapen(block: bytes, lines: int, header: Header) -> Flags:
    """The lines whose cells cannot line up with the header's."""
    width, separator = len(header.layout.headers), header.separator
    data = np.frombuffer(block, dtype=np.uint8)
    if np.count_nonzero(data == ord(separator)) == (width - 1) * lines:
        return np.zeros(lines, dtype=bool)
    starts = line_starts(block)
    separators, quotes = np.flatnonzero(data == ord(separator)), np.flatnonzero(data == _QUOTE)
    # A line with an odd number of quotation marks would put every later one out of step.
    counts = np.diff(quotes.searchsorted(starts))
    quotes = quotes[(counts % 2 == 0).repeat(counts)]
    quoted = np.concatenate([[0], np.diff(separators.searchsorted(quotes))[::2].cumsum()])
    cells = 1 + np.diff(separators.searchsorted(starts) - quoted[quotes.searchsorted(starts) // 2])
    wrong: Flags = cells != width
    # Some programs drop every row's trailing empty cells, and others add more.
    trimmed = not re.search(_separator(header) + rb"\r?\n", block) if wrong.any() else False
    for row in np.flatnonzero(wrong):
        line = block[starts[row] : starts[row + 1]].decode("latin-1")
        if cells[row] > width:
            wrong[row] = any(cell.strip() for cell in split_line(line, separator)[width:])
        else:
            wrong[row] = bool(line.strip(f" \r\n\x1a{separator}")) and not (trimmed and line.endswith("\n"))
    return wrong


def _parse(block: bytes, header: Header, wanted: Collection[str], numbers: Collection[str]) -> pl.DataFrame:
    layout = header.layout
    names = {position: name for name, position in layout.positions.items() if name in wanted}
    schema = {names.get(position, f"_{position}"): pl.String() for position in range(len(layout.headers))}
    # A first line of our own keeps Polars from skipping blank lines or judging the width by a short one.
    return (
        pl.scan_csv(
            header.separator.join(schema).encode() + b"\n" + block,
            separator=header.separator,
            schema={
                name: pl.Float64() if column_of(name) in numbers else kind for name, kind in schema.items()
            },
            truncate_ragged_lines=True,
        )
        .select(pl.col(list(names.values())))
        .collect()
    )


def parse_lines(
    block: bytes, header: Header, wanted: Collection[str], label: str, lines: Indices
) -> pl.DataFrame:
    """One row a line, with its `line` and whether it is `misquoted`."""
    if not block.isascii():
        block = decode(block, label).encode()
    misquoted = np.zeros(len(lines), dtype=bool)
    if (frame := _parse_numbers_or_text(block, header, wanted, len(lines))) is None:
        # Without its quotation marks a bad line still gives its time, so that only its run need fail.
        texts = block.removesuffix(b"\n").split(b"\n")
        sound = re.compile(rb"%b(?:%b%b)*\r*" % (_cell(header), _separator(header), _cell(header)))
        misquoted = np.array([b'"' in text and not sound.fullmatch(text) for text in texts])
        block = b"".join(
            (text.replace(b'"', b"") if bad else text) + b"\n"
            for text, bad in zip(texts, misquoted, strict=True)
        )
        frame = _parse_numbers_or_text(block, header, wanted, len(lines))
    if frame is None:
        raise RdpaError(
            "These lines cannot be read as a table.", "Save it again as CSV.", Place(label, int(lines[0]))
        )
    return frame.with_columns(line=lines, misquoted=misquoted)


def _parse_numbers_or_text(
    block: bytes, header: Header, wanted: Collection[str], lines: int
) -> pl.DataFrame | None:
    """Numbers come as text where any of them is not in plain form."""
    for numbers in (header.layout.numbers, ()):
        with suppress(pl.exceptions.PolarsError):
            if (frame := _parse(block, header, wanted, numbers)).height == lines:
                return frame
    return None


def _separator(header: Header) -> bytes:
    return re.escape(header.separator.encode())


def _cell(header: Header) -> bytes:
    return rb'(?:(?:"[^"\n]*")++|[^"\n%b]*+)' % _separator(header)


def parse_own_table(data: bytes, header: Header, label: str) -> pl.DataFrame:
    """A user's small table, whose cells may hold line breaks, with each row's `line`."""
    lines = io.StringIO(decode(data, label))
    reader = csv.reader(lines, delimiter=header.separator, skipinitialspace=True, strict=False)
    layout, rows, line = header.layout, [], header.line + 1
    try:
        for cells in reader:
            if any(cell.strip() for cell in cells[len(layout.headers) :]):
                cause = f"This row has {len(cells)} cells, and the header {len(layout.headers)}."
                raise RdpaError(
                    cause, "Put quotation marks around a value such as 1,250.", Place(label, line)
                )
            if any(
                cell.count(header.separator) >= len(layout.headers) - 1 and "\n" in cell for cell in cells
            ):
                raise csv.Error("a quotation mark is not closed")
            rows.append([line, *(cells[at] if at < len(cells) else "" for at in layout.positions.values())])
            line = header.line + 1 + reader.line_num
    except csv.Error as error:
        raise RdpaError(f"This row cannot be read: {error}.", "Mend it.", Place(label, line)) from None
    schema = {"line": pl.Int64(), **dict.fromkeys(layout.positions, pl.String())}
    return pl.DataFrame(rows, schema=schema, orient="row")
