"""A workbook's cell means what its owner sees, or is refused by name."""

import io
import re
from datetime import datetime

import pytest
import xlsxwriter

from support.reports import LATER, all_runs, noted, refusal, run_of, saved_all, unit, written
from support.user_workbooks import with_sheet_xml, workbook

START, RECALL = datetime(2026, 8, 12, 19), datetime(2026, 8, 12, 20)
HEADER = ["kind", "mw", "start", "recall"]
TIMES = {"start": "2026-08-12T19:00:00-05:00", "recall": "2026-08-12T20:00:00-05:00"}
ERS, VECL = {"kind": "ers", "mw": 600} | TIMES, {"kind": "vecl", "mw": 300} | TIMES
ROWS = [HEADER, ["ers", 600, START, RECALL], ["vecl", 300, START, RECALL]]


def deployments(folder, book):
    return written(run_of(folder, [unit()], book))["deployments"]


def setting(**cells):
    return lambda sheet: [sheet.__setitem__(cell, value) for cell, value in cells.items()]


def merging(*areas):
    return lambda sheet: [sheet.merge_cells(area) for area in areas]


def formatting(number_format, *cells):
    return lambda sheet: [setattr(sheet[cell], "number_format", number_format) for cell in cells]


@pytest.mark.parametrize(
    ("cell", "error"), [("C2", "#N/A"), ("C1", "#REF!"), ("D3", "#REF!"), ("A3", "#NAME?"), ("B2", "#DIV/0!")]
)
def test_an_error_is_refused_with_its_cell(tmp_path, cell, error):
    said = refusal(tmp_path, [unit()], workbook(ROWS, setting(**{cell: error})))
    assert f"[events]:{cell[1]}: Cell {cell} " in said
    assert f"spreadsheet error {error}" in said


def test_an_error_in_a_text_column_is_refused_in_a_csv_file_too(tmp_path):
    said = refusal(tmp_path, [unit()], "kind,mw,tie\ndc_tie_import,5,#N/A\n")
    assert ":2: `tie` shows the spreadsheet error #N/A" in said


@pytest.mark.parametrize("column", ["SCED1 Curve-MW3", "Telemetered Resource Status"])
def test_an_error_in_a_report_fails_only_its_run(tmp_path, column):
    rows = [unit(), unit(stamp=LATER) | {column: "#N/A"}]
    good, bad = all_runs(saved_all(tmp_path, workbook([list(rows[0]), *(list(r.values()) for r in rows)])))
    assert good.case.gtbd_mw == 50
    assert f":3: `{column}` shows the spreadsheet error #N/A" in str(bad.error)


def test_errors_and_formulas_outside_the_table_do_not_matter(tmp_path):
    book = workbook([[None, *row] for row in ROWS], setting(F1="check", F2="#N/A", F3="=C2*2", A9="=1/0"))
    assert deployments(tmp_path, book) == [ERS, VECL]


def test_a_formula_with_no_stored_value_is_refused(tmp_path):
    said = refusal(tmp_path, [unit()], workbook(ROWS, setting(D3="=C3+1/24")))
    assert "Cell D3 (`recall`) has a formula with no stored value" in said


def test_the_zero_that_xlsxwriter_stores_is_no_value_but_a_stored_figure_is(tmp_path):
    def book(*stored):
        with xlsxwriter.Workbook(stream := io.BytesIO()) as made:
            sheet = made.add_worksheet()
            sheet.write_row(0, 0, ["kind", "mw"])
            sheet.write(1, 0, "ers")
            sheet.write_formula(1, 1, "=2*300", None, *stored)
        return stream.getvalue()

    assert "Cell B2 (`mw`) has a formula with no stored value" in refusal(tmp_path, [unit()], book())
    assert deployments(tmp_path, book(600)) == [{"kind": "ers", "mw": 600}]


def test_a_formula_that_gives_empty_text_is_a_blank(tmp_path):
    def calculated(xml):
        return re.sub(r'<c r="D2".*?</c>', '<c r="D2" t="str"><f>""</f><v></v></c>', xml)

    book = with_sheet_xml(workbook(ROWS[:2]), calculated)
    assert deployments(tmp_path, book) == [{"kind": "ers", "mw": 600, "start": TIMES["start"]}]


def test_cells_merged_down_give_their_value_to_each_row(tmp_path):
    assert deployments(tmp_path, workbook(ROWS, merging("C2:C3", "D2:D3"))) == [ERS, VECL]


def test_a_value_left_under_a_merged_cell_is_not_seen(tmp_path):
    book = workbook(ROWS, setting(C3=datetime(2026, 8, 12, 3)))
    merged = '</sheetData><mergeCells><mergeCell ref="C2:C1048576"/></mergeCells>'
    book = with_sheet_xml(book, lambda xml: xml.replace("</sheetData>", merged))
    assert deployments(tmp_path, book) == [ERS, VECL]


def test_a_row_merged_to_make_it_taller_counts_once(tmp_path):
    rows = [[*HEADER, "remark"], [*ROWS[1], "first"], [None] * 4 + ["second"]]
    assert deployments(tmp_path, workbook(rows, merging("A2:A3", "B2:B3", "C2:C3", "D2:D3"))) == [ERS]


def test_a_row_sorted_above_the_header_is_named(tmp_path):
    run = run_of(tmp_path, [unit()], workbook([ROWS[1], HEADER, ROWS[2]]))
    assert written(run)["deployments"] == [VECL]
    assert noted(run, "above the header, so they are not used: 1.")


def test_a_merged_title_and_a_header_of_two_tiers(tmp_path):
    rows = [["My events"], ["kind", "mw", "When"], [None, None, "start", "recall"], ROWS[1]]
    assert deployments(tmp_path, workbook(rows, merging("A1:D1", "A2:A3", "B2:B3", "C2:D2"))) == [ERS]


@pytest.mark.parametrize(
    ("area", "said"),
    [("B2:B3", "B2:B3 give one `mw` for 2 rows"), ("C3:D3", "C3:D3 reach across into the column `recall`")],
)
def test_merged_cells_of_unclear_meaning_are_refused(tmp_path, area, said):
    assert said in refusal(tmp_path, [unit()], workbook(ROWS, merging(area)))


@pytest.mark.parametrize("state", ["hidden", "veryHidden"])
def test_a_hidden_sheet_is_left_out_and_named(tmp_path, state):
    def add_scratch(sheet):
        scratch = sheet.parent.create_sheet("scratch")
        for row in (HEADER, ["ers", 900, "#N/A"]):
            scratch.append(row)
        scratch.sheet_state = state

    run = run_of(tmp_path, [unit()], workbook(ROWS, add_scratch))
    assert written(run)["deployments"] == [ERS, VECL]
    assert noted(run, "[scratch]: This sheet is hidden, so it is left out")


def test_a_workbook_whose_only_table_is_hidden_is_refused(tmp_path):
    def hide(sheet):
        sheet.parent.create_sheet("cover")["A1"] = "Our study"
        sheet.parent.active, sheet.sheet_state = 1, "hidden"

    assert "[events]: This sheet is hidden" in refusal(tmp_path, [unit()], workbook(ROWS, hide))


def test_hidden_rows_and_columns_count_and_are_named(tmp_path):
    def hide(sheet):
        sheet.row_dimensions[3].hidden = sheet.column_dimensions["D"].hidden = True

    run = run_of(tmp_path, [unit()], workbook(ROWS, hide))
    assert written(run)["deployments"] == [ERS, VECL]
    assert noted(run, "Hidden rows count like the others: 3.")
    assert noted(run, "Hidden columns are read like the others: recall.")


@pytest.mark.parametrize(
    ("number_format", "stored"), [("0%", 0.8), ("0.00%", 0.8), ("0.0 %", 0.8), ('0"%"', 80), (r"0\%", 80)]
)
def test_a_percentage_is_the_one_shown(tmp_path, number_format, stored):
    rows = [["name", "costs.commercial_operations_date", "costs.gas_pct"], ["A", "2010-01-01", stored]]
    run = run_of(tmp_path, [unit()], workbook(rows, formatting(number_format, "C2")))
    assert written(run)["resources"]["A"]["costs"]["gas_pct"] == 80


def test_a_percentage_is_no_amount_of_mw(tmp_path):
    assert ":2: `mw`: '60000%'" in refusal(tmp_path, [unit()], workbook(ROWS, formatting("0%", "B2")))


@pytest.mark.parametrize("cell", ["XFD1048576", "Z1048576", "XFD1", "XFD900"])
@pytest.mark.parametrize("stray", [" ", "x"])
def test_a_stray_cell_far_away_changes_nothing(tmp_path, cell, stray):
    assert deployments(tmp_path, workbook(ROWS, setting(**{cell: stray}))) == [ERS, VECL]


def test_a_row_far_below_still_counts_under_its_own_number(tmp_path):
    far = {"A900000": "vecl", "B900000": 300, "XFD5": " "}
    assert deployments(tmp_path, workbook(ROWS[:2], setting(**far))) == [ERS, {"kind": "vecl", "mw": 300}]
    assert ":900000: Cell C900000" in refusal(
        tmp_path, [unit()], workbook(ROWS, setting(C900000="#N/A", **far))
    )


def test_cells_with_no_reference_and_tags_with_a_prefix(tmp_path):
    def respelled(xml):
        xml = re.sub(r' r="\w+"', "", xml).replace("xmlns=", "xmlns:x=")
        return re.sub(r"<(/?)(\w)", r"<\1x:\2", xml)

    book = with_sheet_xml(workbook(ROWS, setting(D3="#N/A")), respelled)
    assert "Cell D3 (`recall`) shows" in refusal(tmp_path, [unit()], book)


@pytest.mark.parametrize("text", ["1,200", "1.200"])
def test_text_that_is_a_different_number_in_europe_is_refused(tmp_path, text):
    assert "marks decimals or thousands" in refusal(tmp_path, [unit()], workbook(ROWS, setting(B2=text)))
    assert deployments(tmp_path, workbook(ROWS[:2], setting(B2=1.125))) == [ERS | {"mw": 1.125}]


def test_a_chart_on_a_sheet_of_its_own_is_passed_over(tmp_path):
    with xlsxwriter.Workbook(stream := io.BytesIO()) as book:
        sheet, chart = book.add_worksheet(), book.add_chart({"type": "bar"})
        sheet.write_row(0, 0, ["kind", "mw"])
        sheet.write_row(1, 0, ["ers", 600])
        chart.add_series({"values": "=Sheet1!$B$2:$B$2"})
        book.add_chartsheet().set_chart(chart)
    assert deployments(tmp_path, stream.getvalue()) == [{"kind": "ers", "mw": 600}]
