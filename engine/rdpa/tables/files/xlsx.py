"""Reads what Excel displays of an .xlsx workbook, beyond the stored values that fastexcel gives.

fastexcel is many times as fast as a reader in Python, which matters for a year of reports. But it reads an
error as a blank and 80% as 0.8, and holds in memory the whole rectangle out to the farthest cell. So a
sheet with such cells is first rewritten without them.
"""

import io
import posixpath
import re
import zipfile
from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple
from xml.etree import ElementTree
from xml.sax.saxutils import escape, quoteattr

from rdpa.common.errors import RdpaError, SourceLocation
from rdpa.tables.files.zips import TolerantZip

NO_STORED_VALUE = "#NO VALUE!"  # stands in a cell whose formula was never calculated
WORKBOOK_PART = "xl/workbook.xml"
_BUILT_IN_PERCENT_FORMATS = ("9", "10")
_ALWAYS_ALLOWED_CELLS = 2_000_000
_MOST_BLANKS_PER_VALUE = 20
_WIDEST_TABLE, _LAST_COLUMN = 500, 16_384


class Area(NamedTuple):
    """A rectangle of cells, with both ends included. Rows and columns count from 1."""

    top: int
    left: int
    bottom: int
    right: int

    def __str__(self) -> str:
        return f"{column_letters(self.left)}{self.top}:{column_letters(self.right)}{self.bottom}"


@dataclass
class SheetMarkup:
    """A sheet's merged and hidden cells. If it was rewritten, `rows` and `columns` are the old numbers."""

    merged: list[Area] = field(default_factory=list)
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    rows: list[int] | None = None
    columns: list[int] | None = None


def column_letters(number: int) -> str:
    return column_letters((number - 1) // 26) + chr(ord("A") + (number - 1) % 26) if number else ""


def _column_number(letters: str) -> int:
    return sum((ord(letter) - ord("A") + 1) * 26**power for power, letter in enumerate(reversed(letters)))


def _row_and_column(reference: str) -> tuple[int, int]:
    if not (found := re.fullmatch(r"\$?([A-Z]{1,3})\$?(\d+)", reference.upper())):
        raise ValueError(f"'{reference[:20]}' is not a cell")
    return int(found[2]), _column_number(found[1])


def as_its_owner_sees_it(data: bytes, label: str) -> tuple[bytes, dict[str, SheetMarkup] | None]:
    """Returns the workbook to give to fastexcel, and each sheet's markup, or None if it is not .xlsx."""
    if not zipfile.is_zipfile(io.BytesIO(data)):
        return data, None
    with TolerantZip(io.BytesIO(data)) as book:
        if WORKBOOK_PART not in book.namelist():
            return data, None
        workbook = ElementTree.fromstring(book.read(WORKBOOK_PART))
        percent_styles, markup, rewritten = _percent_styles(book), {}, {}
        # A program that cannot calculate formulas asks Excel to do so on opening the file.
        is_uncalculated = any(
            _is_on(settings.get("fullCalcOnLoad")) for settings in workbook.iterfind("{*}calcPr")
        )
        for name, part in _sheet_parts(book, workbook):
            xml = book.read(part)
            markup[name] = own = _markup_of(xml)
            if _needs_rewriting(xml, percent_styles):
                cells = _cells_as_seen(xml, percent_styles, is_uncalculated)
                rewritten[part] = _without_gaps(cells, own, SourceLocation(f"{label}[{name}]"))
        if not rewritten:
            return data, markup
        with zipfile.ZipFile(packed := io.BytesIO(), "w") as copy:
            for part in dict.fromkeys(book.namelist()):
                copy.writestr(part, rewritten.get(part) or book.read(part))
    return packed.getvalue(), markup


def _is_on(flag: str | None) -> bool:
    return flag in ("1", "true")


def _sheet_parts(book: TolerantZip, workbook: ElementTree.Element) -> Iterator[tuple[str, str]]:
    """Yields each sheet's name, and the part of the zip that holds its cells."""
    links = ElementTree.fromstring(book.read("xl/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): posixpath.join("/xl", link.attrib["Target"]) for link in links}
    parts = {f"/{part}".replace("\\", "/").casefold(): part for part in book.namelist()}
    for sheet in workbook.iterfind("{*}sheets/{*}sheet"):
        link_id = next((value for key, value in sheet.attrib.items() if key.endswith("}id")), None)
        if link_id in targets:
            yield sheet.attrib["name"], parts[posixpath.normpath(targets[link_id]).casefold()]


def _percent_styles(book: TolerantZip) -> set[str]:
    """Finds the cell styles that show 0.8 as 80%. A % sign in quotes is only a label."""
    if "xl/styles.xml" not in book.namelist():
        return set()
    styles = ElementTree.fromstring(book.read("xl/styles.xml"))
    formats = set(_BUILT_IN_PERCENT_FORMATS)
    for custom in styles.iterfind("{*}numFmts/{*}numFmt"):
        if "%" in re.sub(r'"[^"]*"|[\\_*].|\[[^\]]*\]', "", custom.get("formatCode", "")):
            formats.add(custom.attrib["numFmtId"])
    cell_styles = enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
    return {str(number) for number, style in cell_styles if style.get("numFmtId") in formats}


def _tags(xml: bytes, name: str, having: str) -> Iterator[dict[str, str]]:
    """Yields the attributes of each such tag. A pattern finds them much faster than an XML parser."""
    if re.search(having.encode(), xml):
        for tag in re.findall(rf"<(?:\w+:)?{name}\s[^>]*{having}[^>]*".encode(), xml):
            yield dict(re.findall(r"""(\w+)=["']([^"']*)""", tag.decode()))


def _markup_of(xml: bytes) -> SheetMarkup:
    markup, hidden = SheetMarkup(), """hidden=["'](?:1|true)"""
    for tag in _tags(xml[max(xml.rfind(b"sheetData"), 0) :], "mergeCell", "ref="):
        first, _, last = tag["ref"].partition(":")
        markup.merged.append(Area(*_row_and_column(first), *_row_and_column(last or first)))
    markup.hidden_rows = {int(tag["r"]) for tag in _tags(xml, "row", hidden) if "r" in tag}
    for tag in _tags(xml, "col", hidden):
        markup.hidden_columns.update(range(int(tag["min"]), min(int(tag["max"]), _LAST_COLUMN) + 1))
    return markup


def _needs_rewriting(xml: bytes, percent_styles: Collection[str]) -> bool:
    signs = [rb"t=[\"']e[\"']", rb"<f[\s>/]", rb":f[\s>/]"]
    signs += [rb"s=[\"']%b[\"']" % style.encode() for style in percent_styles]
    if "0" in percent_styles or any(re.search(sign, xml) for sign in signs):
        return True
    last_row = max(map(int, re.findall(rb"row\s[^>]*?\br=[\"'](\d+)", xml)), default=0)
    far_columns = set(re.findall(rb"r=[\"']([A-Z][A-Z]+)", xml))
    last_column = max((_column_number(letters.decode()) for letters in far_columns), default=26)
    return last_column > _WIDEST_TABLE or _is_too_empty(last_row * last_column, xml.count(b"c>"))


def _is_too_empty(cells: int, values: int) -> bool:
    return cells > max(_ALWAYS_ALLOWED_CELLS, values * _MOST_BLANKS_PER_VALUE)


def _cells_as_seen(
    xml: bytes, percent_styles: Collection[str], is_uncalculated: bool
) -> dict[int, dict[int, str]]:
    """Returns the XML that follows each filled cell's reference, by row and column."""
    cells: dict[int, dict[int, str]] = defaultdict(dict)
    row = 0
    for _, element in ElementTree.iterparse(io.BytesIO(xml)):
        if element.tag.rpartition("}")[2] != "row":
            continue
        row, column = int(element.get("r", row + 1)), 0
        for cell in element.iterfind("{*}c"):
            column = _row_and_column(cell.attrib["r"])[1] if "r" in cell.attrib else column + 1
            if seen := _cell_as_seen(cell, percent_styles, is_uncalculated):
                cells[row][column] = seen
        element.clear()
    return cells


def _cell_as_seen(cell: ElementTree.Element, percent_styles: Collection[str], is_uncalculated: bool) -> str:
    kind, style, value = cell.get("t", "n"), cell.get("s", "0"), cell.findtext("{*}v")
    if cell.find("{*}f") is not None:
        is_empty_text = kind == "str" and value == ""
        # XlsxWriter stores 0 as the value of every formula.
        has_value = value or is_empty_text or kind == "inlineStr"
        if not has_value or (is_uncalculated and value == "0"):
            return _text_cell(NO_STORED_VALUE)
    if kind == "inlineStr":
        runs = (*cell.iterfind("{*}is/{*}t"), *cell.iterfind("{*}is/{*}r/{*}t"))
        return _text_cell("".join(run.text or "" for run in runs))
    if kind == "e":
        return _text_cell(value or "#VALUE!")
    if not value:
        return ""
    if kind == "n" and style in percent_styles:
        return _text_cell(f"{float(value) * 100:.15g}%")
    return f"t={quoteattr(kind)} s={quoteattr(style)}><v>{escape(value)}</v>"


def _text_cell(text: str) -> str:
    return f't="inlineStr"><is><t>{escape(text)}</t></is>' if text.strip() else ""


def _without_gaps(cells: dict[int, dict[int, str]], markup: SheetMarkup, place: SourceLocation) -> bytes:
    """Writes a sheet of these cells with no empty row or column. `markup` gets their original numbers."""
    markup.rows, markup.columns = sorted(cells), sorted({column for row in cells.values() for column in row})
    if _is_too_empty(len(markup.rows) * len(markup.columns), sum(map(len, cells.values()))):
        cause = f"This sheet's cells lie scattered out to column {column_letters(markup.columns[-1])}."
        raise RdpaError(cause, "Copy the table alone into a new workbook.", place)
    letters = {column: column_letters(number) for number, column in enumerate(markup.columns, 1)}
    rows = (
        f'<row r="{number}">'
        + "".join(f'<c r="{letters[column]}{number}" {rest}</c>' for column, rest in cells[row].items())
        + "</row>"
        for number, row in enumerate(markup.rows, 1)
    )
    return f"<worksheet><sheetData>{''.join(rows)}</sheetData></worksheet>".encode()
