"""What holds for every workbook: its cells' types, its layout, long tables, and how it is saved."""

import errno
import os
import shutil
import zipfile
from datetime import datetime
from pathlib import Path
from types import SimpleNamespace

import openpyxl
import pytest

from rdpa.common.errors import RdpaError
from rdpa.views.kit import table_sheet, workbook
from rdpa.views.kit.blocks import Alert, Document, Facts
from rdpa.views.kit.tables import CENTS, TIME, WHOLE, Column, Plot, Series, Sheet, Table
from support.cli import rdpa_command
from support.workbooks import chart_titles, column, drawn, summary_rows, the_chart, words

PLOT = Plot("Adders", "$/MWh", Column("Adder"), ["Energy"], [Series("in-force", [5.0])])
COMPARE = "compare", "example:two-units", "rtc-b", "nprr1311"


def written(folder, columns=(), rows=(), plot=PLOT, title="A title", opening=()):
    tables = [Sheet("Rows", "Some rows.", columns, rows)] if columns else []
    workbook.write_workbook(
        folder / "book.xlsx", Document("test", title, [*opening, plot], True, lambda: tables)
    )
    return openpyxl.load_workbook(folder / "book.xlsx")


def counting(count):
    return [Column("Number", WHOLE)], [[number] for number in range(count)]


@pytest.mark.parametrize(
    "text",
    [
        "=1+1",
        "+nprr1307",
        "-x",
        "@a",
        "{=A1}",
        "http://a.example",
        "0012",
        "1E5",
        "=Rows!$A$1",
        "<r>&</r>",
        " a ",
    ],
)
def test_text_stays_text_wherever_it_is(tmp_path, text):
    plot = Plot(text, text, Column(text), [text], [Series(text, [1.0])])
    opening = [text, Alert(text), Facts([(text, text)]), Table([text], [[text]])]
    book = written(tmp_path, [Column(text)], [[text]], plot, text, opening)
    cells = [cell for sheet in book for row in sheet for cell in row]
    assert [cell for cell in cells if cell.data_type == "f" or cell.hyperlink] == []
    found = [
        (cell.parent.title, cell.data_type) for cell in cells if cell.value == text and not cell.quotePrefix
    ]
    assert found == [("Summary", "s")] * 7 + [("Rows", "s")] * 2 + [("Chart data", "s")] * 5
    assert drawn(book) == {text: [1]} and chart_titles(book) == [text] * 3


def test_what_a_file_cannot_hold_is_shown_as_an_escape(tmp_path):
    odd, shown = "a\x00\x1b\udc80\uffffb", r"a\x00\x1b\udc80\uffffb"
    book = written(
        tmp_path, [Column(odd)], [[odd]], Plot(odd, odd, Column(odd), [odd], [Series(odd, [1])]), odd
    )
    assert column(book["Rows"], shown) == [shown]
    assert book.properties.title == shown and drawn(book) == {shown: [1]}


@pytest.mark.parametrize(("letter", "count"), [("a", 32_768), ("\U0001f600", 16_384)])
def test_a_text_too_long_for_a_cell_says_that_it_is_cut(tmp_path, letter, count):
    book = written(tmp_path, [Column("Text")], [[letter * (count - 1)], [letter * count]])
    whole, cut = column(book["Rows"], "Text")
    assert whole == letter * (count - 1)
    assert cut.endswith("[cut here: a cell holds no more]") and len(cut.encode("utf-16-le")) <= 2 * 32_767


def test_an_ampersand_in_a_page_header_is_no_code(tmp_path):
    written(tmp_path, title="R&D &G " + "&G" * 300)
    xml = zipfile.ZipFile(tmp_path / "book.xlsx").read("xl/worksheets/sheet1.xml").decode()
    header = xml.split("<oddHeader>")[1].split("</oddHeader>")[0].replace("&amp;", "&")
    assert (
        header.startswith("&LR&&D &&&B&BG &&")
        and header.endswith("(synthetic data)&R&A")
        and len(header) <= 255
    )


def test_numbers_keep_their_precision_and_a_missing_one_is_empty(tmp_path):
    numbers = [1 / 3, 0.0, None, float("nan"), float("inf"), -123_456_789_012.5]
    sheet = written(tmp_path, [Column("Price", CENTS, "$/MWh")], [[each] for each in numbers])["Rows"]
    assert column(sheet, "Price ($/MWh)") == [1 / 3, 0, None, None, "unlimited", -123_456_789_012.5]
    assert sheet["A2"].number_format == "#,##0.00"
    assert sheet.column_dimensions["A"].width > len("-123,456,789,012.50")


def test_the_two_passes_of_the_repeated_hour_are_told_apart(tmp_path):
    times = map(datetime.fromisoformat, ["2026-11-01T06:30:20Z", "2026-11-01T07:30:20Z"])
    sheet = written(tmp_path, [Column("Run", TIME)], [[time] for time in times])["Rows"]
    clock = datetime(2026, 11, 1, 1, 30, 20)
    assert list(sheet.values) == [("Run (Central)", "UTC offset (h)"), (clock, -5), (clock, -6)]


def test_a_table_is_ready_to_filter_and_to_print(tmp_path):
    book = written(tmp_path, *counting(3))
    sheet = book["Rows"]
    assert (sheet.freeze_panes, sheet.auto_filter.ref, sheet.print_title_rows) == ("B2", "A1:A4", "$1:$1")
    for each in book:
        assert (each.page_setup.orientation, each.page_setup.fitToHeight) == ("landscape", 0)
        assert "not ERCOT's settlement" in each.oddFooter.left.text and "&P" in each.oddFooter.right.text


@pytest.mark.parametrize(
    ("count", "sheets"),
    [
        (0, {}),
        (5, {"Rows": 5}),
        (6, {"Rows 1": 5, "Rows 2": 1}),
        (15, {"Rows 1": 5, "Rows 2": 5, "Rows 3": 5}),
    ],
)
def test_a_long_table_is_split_with_no_row_lost_or_repeated(tmp_path, monkeypatch, count, sheets):
    monkeypatch.setattr(workbook, "MOST_ROWS", 6)
    monkeypatch.setattr(table_sheet, "_ROWS_A_BATCH", 2)
    book = written(tmp_path, *counting(count))
    assert book.sheetnames == ["Summary", *sheets, "Chart data"]
    assert [number for name in sheets for number in column(book[name], "Number")] == list(range(count))
    assert {name: summary_rows(book)[name][0] for name in sheets} == sheets
    assert (f"Rows has {count} rows, more than a sheet can hold" in words(book["Summary"])) == (count > 5)


def test_a_large_workbook_says_first_how_large_it_is(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(workbook, "_SLOW_CELLS", 10)
    written(tmp_path, *counting(19))
    out, err = capsys.readouterr()
    assert out == "" and err.startswith("The workbook has 20 rows on 3 sheets") and "20 of 20" in err
    monkeypatch.setattr(shutil, "disk_usage", lambda _: SimpleNamespace(free=10))
    with pytest.raises(RdpaError, match="of disk"):
        written(tmp_path, *counting(19))


def test_the_chart_covers_no_cell_that_holds_anything(tmp_path):
    book = written(tmp_path, opening=["A long lead. " * 400])
    anchor = the_chart(book).anchor
    assert anchor._from.row == anchor.to.row
    assert {cell.value for cell in book["Summary"][anchor.to.row + 1]} == {None}
    assert words(book["Summary"]).count("lead.") == 400


@pytest.mark.parametrize("values", [[0.0, 0.0], [None, None]])
def test_a_chart_of_nothing_still_has_a_scale(tmp_path, values):
    times = list(map(datetime.fromisoformat, ["2026-08-12T12:00Z", "2026-08-12T13:00Z"]))
    book = written(tmp_path, plot=Plot("Adder", "$/MWh", Column("Time", TIME), times, [Series("a", values)]))
    scale = the_chart(book).y_axis.scaling
    assert drawn(book) == {"a": values} and (scale.min, scale.max) == (0, 1)


def test_our_workbook_is_replaced_but_not_once_it_is_edited(tmp_path):
    written(tmp_path)
    book = written(tmp_path, title="Second")
    assert book["Summary"]["A1"].value == "Second" and book.properties.creator == "rdpa"
    book.properties.lastModifiedBy = "An analyst"
    book.save(tmp_path / "book.xlsx")
    with pytest.raises(RdpaError, match="has been edited"):
        written(tmp_path, title="Third")
    assert openpyxl.load_workbook(tmp_path / "book.xlsx")["Summary"]["A1"].value == "Second"


@pytest.mark.parametrize(
    "where", [(table_sheet, "write_cell"), (zipfile.ZipFile, "write")], ids=["rows", "zip"]
)
def test_a_full_disk_leaves_the_old_workbook_and_nothing_else(tmp_path, monkeypatch, where):
    def fail(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    written(tmp_path)
    before = (tmp_path / "book.xlsx").read_bytes()
    monkeypatch.setattr(*where, fail)
    with pytest.raises(RdpaError, match="No space left"):
        written(tmp_path, *counting(3))
    assert {path.name: path.read_bytes() for path in tmp_path.iterdir()} == {"book.xlsx": before}


@pytest.mark.parametrize(
    "command",
    [
        ("compare", "absent.yaml", "a", "b"),
        ("sweep", "absent.yaml", "--vary", "x"),
        ("replay", "absent", "--out", "o"),
    ],
    ids=lambda command: command[0],
)
@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("mine.xlsx", "rdpa did not write it"),
        ("mine.xlsx/a.xlsx", "cannot be written"),
        (".", "This is a folder"),
        ("o/intervals.csv", "ends in .xlsx"),
        ("a" * 300 + ".xlsx", "cannot be written"),
    ],
    ids=["theirs", "under a file", "folder", "suffix", "long"],
)
def test_a_bad_place_is_refused_before_the_input_is_read(tmp_path, monkeypatch, command, name, cause):
    monkeypatch.chdir(tmp_path)
    Path("mine.xlsx").write_text("Mine")
    ran = rdpa_command(*command, "--xlsx", name)
    assert ran.status == 2 and cause in ran.err
    assert os.listdir() == ["mine.xlsx"] and Path("mine.xlsx").read_text() == "Mine"


def test_standard_output_is_the_same_with_a_workbook(tmp_path):
    ran = rdpa_command(*COMPARE, "--format", "json", "--xlsx", tmp_path / "new" / "a.xlsx")
    assert ran.json == rdpa_command(*COMPARE, "--format", "json").json
    assert ran.err == f"Wrote {tmp_path / 'new' / 'a.xlsx'}\n" and os.listdir(tmp_path / "new") == ["a.xlsx"]
