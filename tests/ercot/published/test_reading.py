"""Reading many runs at once from ERCOT's small reports and the user's tables."""

from datetime import date

import numpy as np
import polars as pl
import pytest
import xlsxwriter

from rdpa.case.rows import rows_of
from rdpa.common.errors import RdpaError
from rdpa.common.times import parse_time
from rdpa.ercot.catalog import Catalog
from rdpa.ercot.published.runs import read_published
from rdpa.ercot.reading.input_columns import InputColumn
from support.reports import adders, read_run, saved_all, unit

STAMPS = [f"08/12/2026 19:{minute}:20" for minute in (30, 35, 40)]
NO_MW = dict.fromkeys(
    ("RTDNCLR", "RTDERS", "RTDCTIEIMPORT", "RTDCTIEEXPORT", "RTBLTIMPORT", "RTBLTEXPORT"), 0
)
THREE = [adders(stamp, **NO_MW) for stamp in STAMPS]
NAN = float("nan")


def read(folder, *tables, declared=(), inputs=None):
    catalog = Catalog(saved_all(folder, *tables), declared=declared, basis="published")
    return read_published(catalog.files_of(catalog.days), declared, inputs)


def old_adders(stamp, **cells):
    return {"SCEDTimestamp": stamp, "RepeatedHourFlag": "N", "SystemLambda": 30, "RTORDPA": 2} | cells


def deployed(reading, run):
    rows = rows_of(reading.runs.take(np.array([run])).deployments)
    return [(row["kind"], row.get("mw"), row.get("published", False)) for row in rows]


def noted(reading, code):
    return [runs.tolist() for note, runs in reading.notes if note.code == code]


def failures(reading):
    return {run: str(error) for run, error in reading.failures.items()}


def test_each_report_gives_its_figures_and_a_blank_is_unknown(tmp_path):
    rows = [adders(STAMPS[0], RTRDPARRS=4, RTRRUC=90), adders(STAMPS[1], SystemLambda="", RTRDPA=0)]
    mcpcs = [{"SCEDTimestamp": STAMPS[1], "ASType": "RRS", "MCPC": 7}]
    gtbd = [{"SCEDTimestamp": stamp, "GTBD": 500} for stamp in (STAMPS[0], STAMPS[2])]
    runs = read(tmp_path, rows, mcpcs, gtbd).runs
    assert runs.times.tolist() == [parse_time(stamp).timestamp() for stamp in STAMPS[:2]]
    expected = {"system_lambda": [20, NAN], "adder": [1.5, 0], "service_adder.rrs": [4, NAN]}
    np.testing.assert_equal(dict(runs.figures), expected | {"ruc_mw": [90, NAN], "mcpc.rrs": [NAN, 7]})
    np.testing.assert_equal(dict(runs.fields), {"gtbd_mw": [500, NAN], "eea_level": [0, 0]})


def test_the_reserves_and_the_reserve_error_are_fields(tmp_path):
    rows = [old_adders("02/15/2021 01:00:20", RTORPA=3, RTOLCAP=4000, RTOFFCAP=900)]
    runs = read(tmp_path, rows, [{"date": "2021-02-15", "mu": -20}], inputs={"sigma": "1200 MW"}).runs
    reserves = {name: column[0] for name, column in runs.fields.items() if name.startswith("reserves")}
    assert reserves == {
        "reserves.rtolcap": 4000,
        "reserves.rtoffcap": 900,
        "reserves.mu": -20,
        "reserves.sigma": 1200,
    }
    assert (runs.figures["reserve_adder"][0], dict(runs.inputs)) == (3, {})


def test_load_is_gtbd_or_else_the_users_or_else_the_hourly_report(tmp_path):
    gtbd = [{"SCEDTimestamp": STAMPS[0], "GTBD": 100}]
    users = [{"start": "2026-08-12 19:00", "end": "2026-08-12 19:40", "system_load_mw": 200}]
    hourly = [{"OperDay": "08/12/2026", "HourEnding": "20:00", "COAST": 1, "TOTAL": 300, "DSTFlag": "N"}]
    later = [*THREE, adders("08/12/2026 20:00:20")]
    np.testing.assert_equal(read(tmp_path, later, gtbd, users, hourly).load_mw, [100, 200, 300, NAN])


def test_a_bad_hour_of_load_fails_no_run(tmp_path):
    hourly = [{"OperDay": "08/12/2026", "HourEnding": "20:00", "COAST": 1, "TOTAL": "x", "DSTFlag": "N"}]
    reading = read(tmp_path, THREE, hourly)
    assert (reading.failures, noted(reading, "bad-rows")) == ({}, [[True] * 3])
    assert np.isnan(reading.load_mw).all()


def test_ercots_mw_replace_the_users_rows_only_where_it_gives_some(tmp_path):
    rows = [THREE[0] | {"RTDERS": 300}, THREE[1], THREE[2] | {"RTDERS": -5}]
    reading = read(tmp_path, rows, [{"kind": "ers", "mw": 100, "start": "2026-08-12 19:00"}])
    expected = [[("ers", 300, True)], [("ers", 100, False)], [("ers", 5, True)]]
    assert [deployed(reading, run) for run in range(3)] == expected
    assert noted(reading, "published-mw-used") == [[True, False, True]]
    assert noted(reading, "negative-mw") == [[False, False, True]]


def test_mw_that_the_report_lacks_are_unknown_unless_the_user_lists_the_kind(tmp_path):
    rows = [THREE[0] | {"RTDERS": "", "RTDNCLR": ""}]
    reading = read(tmp_path, rows, [{"kind": "ers", "mw": 100, "start": "2026-09-01 19:00"}])
    assert deployed(reading, 0) == [("load_resource", None, True)]


def test_declared_shed_is_taken_off_the_transfer_and_stays_after_its_recall(tmp_path):
    period = {"start": "2026-08-12 19:35", "recall": "2026-08-12 19:40"}
    shed = [{"kind": "firm_load_shed", "mw": 1000, **period, "eea_level": 3}]
    reading = read(tmp_path, [row | {"RTBLTIMPORT": 1040} for row in THREE], shed)
    assert [deployed(reading, run) for run in range(3)] == [
        [("blt_import", 1040, True)],
        [("firm_load_shed", 1000, False), ("blt_import", 40, True)],
        [("firm_load_shed", 1000, False), ("blt_import", 1040, True)],
    ]
    assert noted(reading, "shed-in-transfer") == [[True, False, True]]
    assert reading.runs.fields["eea_level"].tolist() == [0, 3, 0]


def test_a_bad_row_fails_its_run_alone(tmp_path):
    gtbd = [{"SCEDTimestamp": stamp, "GTBD": mw} for stamp, mw in zip(STAMPS, (1, 1, "lots"), strict=True)]
    found = failures(read(tmp_path, [THREE[0] | {"RTRDPA": "x"}, *THREE[1:]], gtbd))
    assert list(found) == [0, 2]
    assert "file1.csv:2: `RTRDPA`" in found[0]
    assert "file2.csv:4: `GTBD`" in found[2]


def test_inputs_that_disagree_or_are_not_mw_fail_their_runs(tmp_path):
    rows = [("19:00", "19:36", 5), ("19:33", "19:37", 6), ("19:38", "19:45", -1)]
    table = [{"start": f"2026-08-12 {a}", "end": f"2026-08-12 {b}", "sigma": mw} for a, b, mw in rows]
    found = failures(read(tmp_path, THREE, table))
    assert list(found) == [1, 2]
    assert "file2.csv:3: This row and" in found[1]
    assert "file2.csv:4: The input `sigma` is -1" in found[2]


def test_the_rules_may_declare_an_input_that_needs_no_declaring(tmp_path):
    declared = (
        InputColumn("mu", "case", "", False, True),
        InputColumn("system_load_mw", "case", "", True, False),
    )
    table = [{"SCED Timestamp": STAMPS[1], "mu": "high", "system_load_mw": 70}]
    reading = read(tmp_path, THREE, table, declared=declared)
    inputs = {name: texts.tolist() for name, texts in reading.runs.inputs.items()}
    assert inputs == {"mu": ["", "high", ""], "system_load_mw": ["", "70", ""]}
    assert (reading.failures, reading.load_mw[1]) == ({}, 70)


def test_the_model_leaves_out_what_only_the_published_basis_reads(tmp_path):
    clashing = [{"date": "2026-08-12", "system_load_mw": mw} for mw in (1, 2)]
    case = read_run(saved_all(tmp_path, [unit()], [adders(RTOLCAP="x")], clashing)).case
    assert case.inputs == {}
    assert any("used only with --basis published: system_load_mw" in note for note in case.notes)


@pytest.mark.parametrize(
    ("row", "words"),
    [
        (old_adders("12/05/2025 00:00:20"), "the columns from before RTC+B"),
        (adders("12/05/2025 00:00:20", RTORPA=4), "the columns from before RTC+B"),
        (adders("12/04/2025 23:55:20"), "the columns of RTC+B"),
        (old_adders("06/24/2015 23:55:20"), "before the adder existed"),
    ],
)
def test_a_report_of_the_wrong_era_is_named(tmp_path, row, words):
    (message,) = failures(read(tmp_path, [row])).values()
    assert "file1.csv:2: " in message
    assert words in message


def test_files_of_both_eras_may_be_joined(tmp_path):
    reading = read(tmp_path, [old_adders("12/04/2025 23:55:20", RTORPA=1), adders("12/05/2025 00:00:20")])
    assert (reading.failures, reading.runs.figures["adder"].tolist()) == ({}, [2, 1.5])


@pytest.mark.parametrize("as_frame", [False, True])
def test_days_whose_rows_are_interleaved_are_each_read_once(tmp_path, as_frame):
    stamps = [(day, minute) for minute in (10, 15, 20) for day in (12, 13)]
    rows = [adders(f"08/{day}/2026 19:{minute}:20", SystemLambda=day * minute) for day, minute in stamps]
    catalog = Catalog(pl.DataFrame(rows) if as_frame else saved_all(tmp_path, rows), basis=None)
    reading = read_published(catalog.files_of(catalog.days))
    assert (catalog.basis, catalog.blocks) == ("published", [[date(2026, 8, 12), date(2026, 8, 13)]])
    assert reading.runs.figures["system_lambda"].tolist() == [120, 180, 240, 130, 195, 260]


def test_a_workbook_has_a_sheet_for_each_month_and_a_bad_cell_names_its_row(tmp_path):
    with xlsxwriter.Workbook(path := tmp_path / "year.xlsx") as book:
        for month in (7, 8):
            sheet = book.add_worksheet(f"M{month}")
            sheet.write_row(0, 0, ["Historical adders"])
            sheet.write_row(1, 0, adders())
            for day in (1, 2, 3):
                cell = "oops" if (month, day) == (8, 2) else month * day
                sheet.write_row(
                    1 + day, 0, adders(f"{month}/{day}/2026 10:00:20", SystemLambda=cell).values()
                )
    catalog = Catalog(path, basis=None)
    july, august = (read_published(catalog.files_of(days)) for days in catalog.blocks)
    assert (july.runs.figures["system_lambda"].tolist(), july.failures) == ([7, 14, 21], {})
    assert list(failures(august)) == [1]
    assert "year.xlsx[M8]:4: `SystemLambda`" in failures(august)[1]


@pytest.mark.parametrize(
    ("basis", "table", "words"),
    [("published", [unit()], "needs NP6-323-CD.*--basis model"), ("model", THREE, "--basis published")],
)
def test_a_basis_without_its_report_is_refused(tmp_path, basis, table, words):
    with pytest.raises(RdpaError, match=words):
        Catalog(saved_all(tmp_path, table), basis=basis)


def test_a_resource_fact_is_given_only_in_the_runs_that_its_row_covers(tmp_path):
    period = {"start": "2026-08-12T19:33", "end": "2026-08-12T19:38"}
    facts = [{"name": "A", "deployed_for": "nonspin", **period}, {"name": "B", "rmr": True}]
    given = read(tmp_path, THREE, facts).runs.resource_facts
    np.testing.assert_equal(dict(given), {"deployed_for": [False, True, False], "rmr": [True] * 3})
