"""CSV and other delimited text, read a block of lines at a time so that a file of any size fits in memory."""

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
from rdpa.common.errors import RdpaError, SourceLocation
from rdpa.common.text import decode
from rdpa.tables.files.archives import HEAD_BYTES, Member, Opener, read_whole
from rdpa.tables.files.header import Header, split_line
from rdpa.tables.layout import column_of
from rdpa.tables.number_marks import with_decimal_points
from rdpa.tables.times import FEW_TIMES, NO_TIMES, RowTimes, times_from_cells, times_in_frame

BLOCK_BYTES = 1 << 23
_LONGEST_PREFIX = 200
_MOST_LINES_WITHOUT_POLARS = 1_000
_LINES_PARSED_FOR_A_TIME = 20  # by Polars, while Python reads one line's time
_NEWLINE, _QUOTE = b'\n"'
# NumPy prints a long curve over several lines, and indents all but the first by a space.
_WRAPPED_CURVE = re.compile(rb"[\])]\r?\n (array\(|\[)")
_WRAPPED_LINES = re.compile(rb"(?<=[\])])(?:\n (?:array\(|\[)[^\n]*)+")


@contextmanager
def open_text(member: Member, opener: Opener) -> Iterator[IO[bytes]]:
    """Opens the file as bytes. UTF-16 and UTF-32 become UTF-8, lone CRs become LFs, and curves unwrap."""
    with opener.open(member) as stream:
        head = stream.read(HEAD_BYTES)
        stream.seek(0)
        is_utf16_or_32 = head.count(0) > len(head) // 4
        if is_utf16_or_32 or re.search(rb"\r[^\n]", head) or _WRAPPED_CURVE.search(head):
            text = decode(read_whole(stream, member.label), member.label)
            yield io.BytesIO(_WRAPPED_LINES.sub(_unwrapped, text.encode()))
        else:
            yield stream


def _unwrapped(lines: re.Match[bytes]) -> bytes:
    """Joins a wrapped curve. Its line breaks move to the row's end, so later rows keep their numbers."""
    return lines[0].replace(b"\n", b"") + b"\n" * lines[0].count(b"\n")


def blocks_of_lines(stream: IO[bytes], label: str) -> Iterator[bytes]:
    while block := stream.read(BLOCK_BYTES):
        rest = b"" if block.endswith(b"\n") else stream.readline(limits.LINE_BYTES)
        if len(rest) == limits.LINE_BYTES:
            cause = f"A line is longer than the limit of {limits.LINE_BYTES >> 20} MiB."
            raise RdpaError(cause, "Check that this is a table.", SourceLocation(label))
        yield block + rest


def line_starts(block: bytes) -> Indices:
    """Returns the byte at which each line begins, and then the end of the last line."""
    ends = np.flatnonzero(np.frombuffer(block, dtype=np.uint8) == _NEWLINE) + 1
    return np.concatenate([[0], ends, [] if block.endswith(b"\n") else [len(block)]]).astype(np.intp)


def times_in_lines(block: bytes, starts: Indices, header: Header, label: str, first_line: int) -> RowTimes:
    layout, names = header.layout, header.layout.time_columns
    if not layout.is_timed:
        return NO_TIMES
    rows = _lines_that_may_differ(block, starts, header, names)
    if len(rows) > min(_MOST_LINES_WITHOUT_POLARS, FEW_TIMES + len(starts) // _LINES_PARSED_FOR_A_TIME):
        lines = first_line + np.arange(len(starts) - 1)
        return times_in_frame(parse_lines(block, header, names, label, lines), layout, label)
    # A table may come as thousands of small files, and starting Polars on each would take most of the time.
    texts = (block[starts[row] : starts[row + 1]].decode(errors="replace") for row in rows.tolist())
    padding, positions = [""] * len(layout.headers), layout.positions
    split = (split_line(text.lstrip("\ufeff").rstrip("\r\n"), header.separator) + padding for text in texts)
    cells = [tuple(line[positions[name]].strip() for name in names) for line in split]
    return times_from_cells(rows, cells, first_line + rows, layout, label)


def _lines_that_may_differ(block: bytes, starts: Indices, header: Header, names: Collection[str]) -> Indices:
    """Finds, without parsing, the lines that may differ from the line above in these columns.

    Rows of one time mostly begin with the same bytes, so only the first of them needs its time read.
    """
    every = np.arange(len(starts) - 1)
    cells = 1 + max(position for name, position in header.layout.positions.items() if name in names)
    prefix = re.compile(rb"(?:%b%b){%d}" % (_cell_regex(header), _separator_regex(header), cells))
    if not (first := prefix.match(block)) or first.end() > min(_LONGEST_PREFIX, len(block) - starts[-2]):
        return every
    prefixes = sliding_window_view(np.frombuffer(block, dtype=np.uint8), first.end())[starts[:-1]]
    changes = np.flatnonzero(np.concatenate([[True], (prefixes[1:] != prefixes[:-1]).any(axis=1)]))
    few = len(changes) <= _MOST_LINES_WITHOUT_POLARS
    return changes if few and all(prefix.match(prefixes[line].tobytes()) for line in changes) else every


def misshapen_lines(block: bytes, line_count: int, header: Header) -> Flags:
    """Flags the lines that have too many or too few cells for the header."""
    width, separator = len(header.layout.headers), header.separator
    data = np.frombuffer(block, dtype=np.uint8)
    if np.count_nonzero(data == ord(separator)) == (width - 1) * line_count:
        return np.zeros(line_count, dtype=bool)
    starts = line_starts(block)
    separators, quotes = np.flatnonzero(data == ord(separator)), np.flatnonzero(data == _QUOTE)
    # Ignore the quotation marks of a line with an odd number, or later lines' marks would pair up wrongly.
    quote_counts = np.diff(quotes.searchsorted(starts))
    quotes = quotes[(quote_counts % 2 == 0).repeat(quote_counts)]
    quoted = np.concatenate([[0], np.diff(separators.searchsorted(quotes))[::2].cumsum()])
    cells = 1 + np.diff(separators.searchsorted(starts) - quoted[quotes.searchsorted(starts) // 2])
    wrong: Flags = cells != width
    # Some programs drop every row's trailing empty cells, and others add more.
    trimmed = not re.search(_separator_regex(header) + rb"\r?\n", block) if wrong.any() else False
    for row in np.flatnonzero(wrong):
        line = block[starts[row] : starts[row + 1]].decode("latin-1")
        if cells[row] > width:
            wrong[row] = any(cell.strip() for cell in split_line(line, separator)[width:])
        else:
            wrong[row] = bool(line.strip(f" \r\n\x1a{separator}")) and not (trimmed and line.endswith("\n"))
    return wrong


def _parse(block: bytes, header: Header, wanted: Collection[str], numbers: Collection[str]) -> pl.DataFrame:
    layout = header.layout
    # By position, since an extra column may be one of the kind's own too.
    positions = {name: position for name, position in layout.positions.items() if name in wanted}
    numeric = {position for name, position in positions.items() if column_of(name) in numbers}
    schema = {f"_{at}": pl.Float64() if at in numeric else pl.String() for at in range(len(layout.headers))}
    # Prepend a header, or Polars would skip blank lines, or count the columns from a short first line.
    return (
        pl.scan_csv(
            header.separator.join(schema).encode() + b"\n" + block,
            separator=header.separator,
            schema=schema,
            truncate_ragged_lines=True,
        )
        .select(**{name: pl.col(f"_{position}") for name, position in positions.items()})
        .collect()
    )


def parse_lines(
    block: bytes,
    header: Header,
    wanted: Collection[str],
    label: str,
    lines: Indices,
    as_written: bool = False,
) -> pl.DataFrame:
    """Parses a row from each line, with its `line` number and whether it is `misquoted`.

    Numbers come as numbers, or as text with decimal points, unless they are wanted `as_written`.
    """
    numbers = () if as_written or header.has_decimal_commas else header.layout.numbers
    if not block.isascii():
        block = decode(block, label).encode()
    misquoted = np.zeros(len(lines), dtype=bool)
    if (frame := _parse_numbers_or_text(block, header, wanted, numbers, len(lines))) is None:
        # Strip a misquoted line's quotation marks: its time can then be read, and only that time fails.
        texts = block.removesuffix(b"\n").split(b"\n")
        cell, separator = _cell_regex(header), _separator_regex(header)
        well_quoted = re.compile(rb"%b(?:%b%b)*\r*" % (cell, separator, cell))
        misquoted = np.array([b'"' in text and not well_quoted.fullmatch(text) for text in texts])
        block = b"".join(
            (text.replace(b'"', b"") if bad else text) + b"\n"
            for text, bad in zip(texts, misquoted, strict=True)
        )
        frame = _parse_numbers_or_text(block, header, wanted, numbers, len(lines))
    if frame is None:
        place = SourceLocation(label, int(lines[0]))
        raise RdpaError("These lines cannot be read as a table.", "Save it again as CSV.", place)
    if header.has_decimal_commas:
        frame = with_decimal_points(frame, header.layout)
    return frame.with_columns(line=lines, misquoted=misquoted)


def _parse_numbers_or_text(
    block: bytes, header: Header, wanted: Collection[str], numbers: Collection[str], line_count: int
) -> pl.DataFrame | None:
    """Parses the lines. Columns of numbers are read as text if any cell is not a plain number."""
    for parsed in (numbers, ()):
        with suppress(pl.exceptions.PolarsError):
            if (frame := _parse(block, header, wanted, parsed)).height == line_count:
                return frame
    return None


def _separator_regex(header: Header) -> bytes:
    return re.escape(header.separator.encode())


def _cell_regex(header: Header) -> bytes:
    return rb'(?:(?:"[^"\n]*")++|[^"\n%b]*+)' % _separator_regex(header)


def parse_small_table(data: bytes, header: Header, label: str) -> pl.DataFrame:
    """Parses every column, and adds `line`. It is slower than `parse_lines`, but allows line breaks."""
    stream = io.StringIO(decode(data, label))
    reader = csv.reader(stream, delimiter=header.separator, skipinitialspace=True, strict=False)
    width, rows, line = len(header.layout.headers), [], header.line + 1
    try:
        for cells in reader:
            if len(cells) > width and any(cell.strip() for cell in cells[width:]):
                cause = f"This row has {len(cells)} cells, and the header {width}."
                hint = "Put quotation marks around a value such as 1,250."
                raise RdpaError(cause, hint, SourceLocation(label, line))
            multiline = [cell for cell in cells if "\n" in cell] if "\n" in "".join(cells) else ()
            if multiline and any(cell.count(header.separator) >= width - 1 for cell in multiline):
                raise csv.Error("a quotation mark is not closed")
            rows.append((*cells[:width], *[""] * (width - len(cells)), line))
            line = header.line + 1 + reader.line_num
    except csv.Error as error:
        place = SourceLocation(label, line)
        raise RdpaError(f"This row cannot be read: {error}.", "Correct it.", place) from None
    schema = {**{f"_{at}": pl.String() for at in range(width)}, "line": pl.Int64()}
    return pl.DataFrame(rows, schema=schema, orient="row")
