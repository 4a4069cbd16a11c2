"""Reads the table on each sheet of a workbook, with its cells as Excel displays them."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from xml.etree.ElementTree import ParseError
from zipfile import BadZipFile

import numpy as np
import polars as pl

from rdpa.common.arrays import Flags
from rdpa.common.errors import RdpaError, SourceLocation
from rdpa.common.wording import listed
from rdpa.tables.files.frames import (
    Sheet,
    above_header_notes,
    refusing_damage,
    select_columns,
    unheaded_notes,
)
from rdpa.tables.files.header import MOST_TITLE_ROWS
from rdpa.tables.files.xlsx import NO_STORED_VALUE, Area, SheetMarkup, as_its_owner_sees_it, column_letters
from rdpa.tables.kind import Kinds
from rdpa.tables.layout import Layout, recognise
from rdpa.tables.number_marks import refuse_unclear_text_numbers
from rdpa.tables.series import SPREADSHEET_ERROR, as_text, spreadsheet_error


def sheets_of_workbook(data: bytes, label: str) -> Iterator["SheetCells"]:
    """Reads the sheets that are not empty, one at a time, since a year of them is large."""
    import fastexcel

    with refusing_damage(
        label, "workbook", fastexcel.FastExcelError, BadZipFile, ParseError, LookupError, ValueError
    ):
        data, markups = as_its_owner_sees_it(data, label)
        book = fastexcel.read_excel(data)
        for name in book.sheet_names:
            sheet = book.load_sheet(name, header_row=None, skip_rows=0, dtypes="string")
            if (frame := sheet.to_polars()).is_empty():
                continue
            markup = (markups or {}).get(name, SheetMarkup())
            first = sheet.available_columns()[0].absolute_index
            yield SheetCells(
                f"{label}[{name}]",
                frame,
                rows=(markup.rows or range(1, frame.height + 1))[: frame.height],
                columns=(markup.columns or range(1, first + frame.width + 1))[first : first + frame.width],
                markup=markup,
                is_hidden=sheet.visible != "visible",
                is_xlsx=markups is not None,
            )


@dataclass(frozen=True)
class SheetCells:
    """A sheet's cells as text. `rows` and `columns` have the sheet's own number for each of the frame's."""

    label: str
    frame: pl.DataFrame
    rows: Sequence[int]
    columns: Sequence[int]
    markup: SheetMarkup
    is_hidden: bool
    is_xlsx: bool

    def table(self, kinds: Kinds) -> Sheet:
        """Reads the table below the first header row, and refuses a cell whose meaning is unclear."""
        frame, covered = self._with_merged_cells_filled()
        if not (header := _header_in(frame, covered, kinds)):
            return Sheet(self.label, None, frame, frame.row(0))
        header_row, layout = header
        if self.is_hidden or layout.missing_headers or layout.mismatch(SourceLocation(self.label)):
            return Sheet(self.label, layout, pl.DataFrame())
        # Cells merged down over two rows make one row, unless the second has something of its own.
        read = list(layout.positions.values())
        filled = np.array([(as_text(frame[:, at]) != "").to_numpy() for at in read]).T
        is_row = (filled & ~covered[:, read]).any(axis=1) & (np.arange(frame.height) > header_row)
        self._refuse_unclear_merges(layout, is_row)
        body, lines = frame.filter(is_row), np.array(self.rows)[is_row]
        self._refuse_cells_with_no_value(body, lines.tolist(), layout)
        for position, text in enumerate(layout.headers):
            if layout.kind.is_user_made and re.match(SPREADSHEET_ERROR, text):
                raise self._no_value_fault(self.rows[header_row], position, "a header", text)
        table = select_columns(body.lazy(), layout, 0).collect().with_columns(line=lines)
        refuse_unclear_text_numbers(table, layout, self.label)
        notes = [*self._hidden_notes(layout, lines.tolist())]
        if layout.kind.is_user_made:
            notes += above_header_notes(zip(self.rows, frame.head(header_row).rows(), strict=False), layout)
            notes += unheaded_notes(body, layout, list(map(column_letters, self.columns)))
            notes += [] if self.is_xlsx else [self._old_format_note(body, lines.tolist(), layout)]
        return Sheet(self.label, layout, table, notes=tuple(notes))

    def _slices(self, area: Area) -> tuple[slice, slice]:
        """Returns the frame's rows and columns that lie in the area."""
        return (
            slice(bisect_left(self.rows, area.top), bisect_right(self.rows, area.bottom)),
            slice(bisect_left(self.columns, area.left), bisect_right(self.columns, area.right)),
        )

    def _first_cell(self, area: Area) -> tuple[int, int] | None:
        """Locates the area's top left cell, which holds its value, in the frame. None if it is blank."""
        rows, columns = self._slices(area._replace(bottom=area.top, right=area.left))
        is_held = rows.start < rows.stop and columns.start < columns.stop
        return (rows.start, columns.start) if is_held and self.frame[rows.start, columns.start] else None

    def _with_merged_cells_filled(self) -> tuple[pl.DataFrame, Flags]:
        """Copies each merged area's value to all its rows, and flags the cells that an area covers."""
        height = self.frame.height
        covered = np.zeros(self.frame.shape, dtype=bool)
        source_rows: dict[int, np.ndarray] = {}  # by column; `height` stands for a blank
        for area in self.markup.merged:
            (rows, columns), first = self._slices(area), self._first_cell(area)
            covered[rows, columns] = True
            for column in range(columns.start, columns.stop):
                if column not in source_rows:
                    source_rows[column] = np.arange(height)
                source_rows[column][rows] = first[0] if first and column == first[1] else height
            if first:
                covered[first] = False
        filled = (self.frame[:, at].extend_constant(None, 1).gather(rows) for at, rows in source_rows.items())
        return self.frame.with_columns(filled), covered

    def _refuse_unclear_merges(self, layout: Layout, is_row: Flags) -> None:
        names = {position: name for name, position in layout.positions.items()}
        for area in filter(self._first_cell, self.markup.merged):
            rows, columns = self._slices(area)
            row_count, place = is_row[rows].sum(), SourceLocation(self.label, area.top)
            further = [names[at] for at in range(columns.start + 1, columns.stop) if at in names]
            if further and row_count:
                cause = f"The merged cells {area} reach across into the column `{layout.header(further[0])}`."
                raise RdpaError(cause, "Unmerge them, and give each column its own value.", place)
            if row_count > 1 and (name := names.get(columns.start)) in layout.kind.amounts:
                cause = (
                    f"The merged cells {area} give one `{layout.header(str(name))}` for {row_count} rows. "
                    "It could be each row's, or their total."
                )
                raise RdpaError(cause, "Unmerge them, and give each row its own figure.", place)

    def _refuse_cells_with_no_value(self, body: pl.DataFrame, lines: Sequence[int], layout: Layout) -> None:
        """Refuses cells with no value. A report's error cells are left, to fail only their own time."""
        for name, position in layout.positions.items():
            texts = as_text(body[:, position])
            is_bad = texts == NO_STORED_VALUE
            if layout.kind.is_user_made:
                is_bad |= texts.str.contains(SPREADSHEET_ERROR)
            for row in is_bad.arg_true()[:1]:
                raise self._no_value_fault(lines[row], position, f"`{layout.header(name)}`", texts[row])

    def _no_value_fault(self, line: int, position: int, called: str, text: str) -> RdpaError:
        cell = f"Cell {column_letters(self.columns[position])}{line} ({called})"
        place = SourceLocation(self.label, line)
        if text != NO_STORED_VALUE:
            return RdpaError(*spreadsheet_error(cell, text), place)
        cause = f"{cell} has a formula with no stored value, as when a script saves a workbook."
        return RdpaError(cause, "Open it in Excel and save it, or type the value in.", place)

    def _old_format_note(self, body: pl.DataFrame, lines: Sequence[int], layout: Layout) -> str:
        blanks = [
            f"{column_letters(self.columns[position])}{lines[row]}"
            for position in sorted(layout.positions.values())
            for row in body[:, position].is_null().arg_true()
        ]
        doubt = f", and these blanks may be errors or merged cells: {listed(blanks)}" if blanks else ""
        return f"Save this workbook as .xlsx. In its format, a cell that shows 80% is read as 0.8{doubt}."

    def _hidden_notes(self, layout: Layout, lines: Sequence[int]) -> Iterator[str]:
        """Notes hidden rows and columns. They are read, as Excel's own sums count them too."""
        if rows := [str(line) for line in lines if line in self.markup.hidden_rows]:
            yield f"Hidden rows count like the others: {listed(rows)}. Delete any that should not."
        hidden_columns = self.markup.hidden_columns
        if names := [name for name, at in layout.positions.items() if self.columns[at] in hidden_columns]:
            yield f"Hidden columns are read like the others: {listed(list(map(layout.header, names)))}."


def _header_in(frame: pl.DataFrame, covered: Flags, kinds: Kinds) -> tuple[int, Layout] | None:
    """Finds the first row that heads a known kind, or else the first that lacks only some columns."""
    found: tuple[int, Layout] | None = None
    top = frame.head(MOST_TITLE_ROWS).rows()
    for row, cells in enumerate(top):
        if (layout := recognise(cells, kinds)) and (not found or not layout.missing_headers):
            found = row, layout
            if not layout.missing_headers:
                break
    # In a header of two tiers, the lower one names the columns, and the rest are merged down into it.
    while found and (row := found[0] + 1) < len(top) and covered[row, list(found[1].columns.values())].any():
        if not (layout := recognise(top[row], kinds)):
            break
        found = row, layout
    return found
