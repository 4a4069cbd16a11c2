"""Finds the header row of a text table, below any title rows, and the separator that it uses."""

import csv
import re
from dataclasses import dataclass

from rdpa.common.errors import RdpaError, SourceLocation
from rdpa.tables.kind import Kinds
from rdpa.tables.layout import Layout, recognise

MOST_TITLE_ROWS = 40
_SEPARATORS = ",;\t|"


@dataclass(frozen=True)
class Header:
    layout: Layout
    separator: str
    line: int
    kinds: Kinds  # all that it was chosen among
    has_decimal_commas: bool = False  # known only once the whole table has been seen


def split_line(line: str, separator: str) -> list[str]:
    try:
        return next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    except csv.Error:
        return []


def _top_lines(head: bytes) -> list[str]:
    # Every header that we know is ASCII, so the encoding can wait.
    text = head.replace(b"\0", b"").decode("ascii", "ignore")
    return re.split(r"\r*\n|\r", text)[:MOST_TITLE_ROWS]


def first_row(head: bytes) -> list[str]:
    line = next(filter(None, _top_lines(head)), "")
    return split_line(line, max(_SEPARATORS, key=line.count))


def find_header(head: bytes, kinds: Kinds) -> Header | None:
    """Finds the first row that is a known header, or else the first that lacks only some columns."""
    near = None
    for number, line in enumerate(_top_lines(head), 1):
        for separator in [candidate for candidate in _SEPARATORS if candidate in line] or ",":
            if layout := recognise(split_line(line, separator), kinds):
                if not layout.missing_headers:
                    return Header(layout, separator, number, kinds)
                near = near or Header(layout, separator, number, kinds)
    return near


def refuse_another_header(line: bytes, header: Header, place: SourceLocation) -> None:
    """Refuses a second header with other columns, as in files joined end to end. A repeat is allowed."""
    if (other := find_header(line, header.kinds)) and any(
        header.layout.header(name) != other.layout.header(name) or other.layout.columns.get(name) != position
        for name, position in header.layout.columns.items()
    ):
        cause = "A second header begins here, and its columns are not those of the first."
        raise RdpaError(cause, "Give the files that were joined one by one.", place)
