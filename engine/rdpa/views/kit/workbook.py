"""A document as an Excel workbook: its blocks on a summary, and then its sheets. Memory stays flat."""

import shutil
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext, suppress
from functools import cache, partial
from pathlib import Path
from typing import Any

import xlsxwriter
from xlsxwriter.exceptions import FileCreateError

from rdpa.common.errors import RdpaError, SourceLocation
from rdpa.common.files import scratch_folder
from rdpa.common.package import DISCLAIMER
from rdpa.common.wording import counted
from rdpa.views.kit.blocks import Alert, Document, Drawing, Section, Tiles, blocks_to_write
from rdpa.views.kit.cells import cell_text, shortened
from rdpa.views.kit.office import AUTHOR, write_package
from rdpa.views.kit.output import print_message
from rdpa.views.kit.progress import progress_bar
from rdpa.views.kit.sheet_chart import MOST_SERIES, chart_of, plot_sheet, with_bounds_as_series
from rdpa.views.kit.summary_sheet import SummarySheet, flattened
from rdpa.views.kit.table_sheet import SheetPart, parts_of, write_table
from rdpa.views.kit.tables import WHOLE, Column, Plot, Table

MOST_ROWS = 1_048_576  # Excel's limit, which counts the header
_SLOW_CELLS, _UNWIELDY_CELLS = 1_000_000, 50_000_000
# Measured on settlement point prices.
_CELLS_A_MINUTE, _BYTES_A_CELL, _SCRATCH_BYTES_A_CELL = 10_000_000, 4, 55
_LONGEST_PAGE_TITLE = 64  # Excel allows 255 characters for the whole header, with its escapes
_LETTER_PAPER = 1


def write_workbook(path: Path, document: Document) -> None:
    """Writes the whole file or leaves it as it was. For a large one, it first says how large."""
    brief = flattened(blocks_to_write(document.blocks, (Tiles, Drawing), is_brief=True))
    blocks = [with_bounds_as_series(block) if isinstance(block, Plot) else block for block in brief]
    plots = [block for block in blocks if isinstance(block, Plot)]
    chart_data = [parts_of(plot_sheet(plot, at), len(plot.points))[0] for at, plot in enumerate(plots, 1)]
    parts = [*(part for sheet in document.sheets() for part in parts_of(sheet, MOST_ROWS - 1)), *chart_data]
    rows, done = sum(part.length for part in parts), 0
    cells = sum(part.length * len(part.widths) for part in parts)
    with scratch_folder(path) as scratch:
        if is_slow := cells >= _SLOW_CELLS:
            _refuse_unless_room(path, scratch, cells)
            print_message(_size_warning(rows, cells, len(parts) + 1))
        packed = scratch / "workbook.xlsx"
        with progress_bar() if is_slow else nullcontext(lambda *_: None) as progress, _open(packed) as book:
            title = shortened(cell_text(document.title), 255)
            book.set_properties(
                {"author": AUTHOR, "category": AUTHOR, "title": title, "comments": DISCLAIMER}
            )
            style = cache(lambda **look: book.add_format(look))
            blocks[1:1] = map(Alert, _limits_met(plots, parts))
            blocks += [Section("Sheets", []), _contents(parts), DISCLAIMER]
            summary = SummarySheet(_add_sheet(book, "Summary", document), style, blocks)
            summary.write(document.title, map(partial(chart_of, book), plots, chart_data))
            for part in parts:
                for count in write_table(_add_sheet(book, part.name, document), part, style):
                    done += count
                    progress("Writing the workbook's rows", done, rows)
            progress("Compressing the workbook", 0, 0)
        with open(packed, "rb") as stream:
            write_package(path, stream)


@contextmanager
def _open(path: Path) -> Iterator[Any]:
    """Rows go to files beside `path` as they are written, and are compressed at the end."""
    book = xlsxwriter.Workbook(path, {"constant_memory": True, "tmpdir": path.parent, "use_zip64": True})
    try:
        yield book
        book.close()
    except FileCreateError as error:
        raise error.args[0] from None
    finally:
        for sheet in book.worksheets():  # Windows will not remove a file that is open
            with suppress(OSError):
                sheet.row_data_fh.close()


def _refuse_unless_room(path: Path, scratch: Path, cells: int) -> None:
    needed, free = cells * _SCRATCH_BYTES_A_CELL, shutil.disk_usage(scratch).free
    if needed > free:
        cause = f"Writing this takes about {_size(needed)} of disk for a time, and {_size(free)} is free."
        raise RdpaError(
            cause, "Choose a disk with more room, or a shorter period.", SourceLocation(str(path))
        )


def _size_warning(rows: int, cells: int, sheets: int) -> str:
    minutes = counted(-(-cells // _CELLS_A_MINUTE), "minute")
    size = f"The workbook has {rows:,} rows on {sheets:,} sheets: about {_size(cells * _BYTES_A_CELL)}"
    doubt = " Excel may not have the memory to open it: a shorter period gives a smaller one."
    return f"{size}, and {minutes} to write.{doubt if cells >= _UNWIELDY_CELLS else ''}"


def _size(count: int) -> str:
    return f"{count / 1e9:,.1f} GB" if count >= 1e9 else f"{count / 1e6:,.0f} MB"


def _add_sheet(book: Any, name: str, document: Document) -> Any:
    sheet = book.add_worksheet(name)
    sheet.set_landscape()
    sheet.set_paper(_LETTER_PAPER)
    sheet.fit_to_pages(1, 0)
    sheet.set_margins(left=0.5, right=0.5, top=0.65, bottom=0.65)
    title = shortened(cell_text(" ".join(document.title.split())), _LONGEST_PAGE_TITLE)
    # & begins a code. XlsxWriter takes even &&G for a picture, so bold is switched on and off in between.
    title = title.replace("&", "&&").replace("&G", "&&B&BG")
    made_up = " (synthetic data)" if document.is_synthetic else ""
    sheet.set_header(f"&L{title}{made_up}&R&A", {"scale_with_doc": False})
    sheet.set_footer(f"&L{DISCLAIMER}&RPage &P of &N", {"scale_with_doc": False})
    # Excel would offer to turn a name such as 0012 into a number.
    sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
    return sheet


def _limits_met(plots: Sequence[Plot], parts: Sequence[SheetPart]) -> Iterator[str]:
    for name, last in {part.table.name: part for part in parts if part.start}.items():
        yield (
            f"{name} has {last.start + last.length:,} rows, more than a sheet can hold, so it is split over "
            f"the sheets {name} 1 to {last.name}. A filter or a sum on one of them covers only its own rows."
        )
    if any(len(plot.series) > MOST_SERIES for plot in plots):
        yield f"The chart shows only the first {MOST_SERIES} rules."


def _contents(parts: Sequence[SheetPart]) -> Table:
    rows = []
    for part in parts:
        further = f"Rows {part.start + 1:,} to {part.start + part.length:,} of that table."
        rows.append((part.name, part.length, further if part.start else part.table.holds))
    return Table(["Sheet", Column("Rows", WHOLE), "Holds"], rows)
