"""Users' tables of deployments, facts and fuel prices."""

from datetime import datetime

import pytest
import xlsxwriter

import rdpa
from support.reports import (
    LATER,
    all_runs,
    noted,
    read_run,
    refusal,
    run_of,
    saved,
    saved_all,
    unit,
    written,
)

DEPLOYMENTS = """Kind,MW,Start,Recall,EEA Level
ERS,"1,250",08/12/2026 19:00,08/12/2026 19:33,1
,,2026-08-12T19:34,2026-08-12T20:00,3
Firm Load Shed,5e3,2026-08-12T19:34,,
vecl,7,2026-08-10T10:00,2026-08-10T11:00,2
"""


def test_each_run_takes_the_rows_that_hold_at_its_time(tmp_path):
    first, second = map(written, all_runs(saved_all(tmp_path, [unit(), unit(stamp=LATER)], DEPLOYMENTS)))
    ers = {
        "kind": "ers",
        "mw": 1250,
        "start": "2026-08-12T19:00:00-05:00",
        "recall": "2026-08-12T19:33:00-05:00",
    }
    assert (first["eea_level"], first["deployments"]) == (1, [ers])
    shed = {"kind": "firm_load_shed", "mw": 5000, "start": "2026-08-12T19:34:00-05:00"}
    assert (second["eea_level"], second["deployments"]) == (3, [ers, shed])


def test_a_deployment_recalled_yesterday_is_still_being_restored(tmp_path):
    table = "kind,mw,start,recall\ners,9,2026-08-11T20:00,2026-08-11T23:00\n"
    assert run_of(tmp_path, [unit(stamp="08/12/2026 00:30:10")], table).case.deployments.size == 1


def test_facts_are_laid_over_the_disclosure(tmp_path):
    facts = """name,rmr,deployed_for,technology,mitigated,moc,qse_hsl,qse_as_capability.regup,start,owner
a,yes,,,,,,,,Us
B,,Nonspin,QF,true,"[[0, 40], [100, 60]]",30,4,,Them
A,,,,true,55,,,2026-08-13,
GONE,yes,,,,,,,,
"""
    run = run_of(tmp_path, [unit(), unit("B")], facts, "date,fip\n2026-08-11,9\n2026-08-12,3.5\n")
    case = written(run)
    a, b = case["resources"].values()
    assert (a["rmr"], a["technology"], a.get("mitigated")) == (True, "combined_cycle", None)
    assert (b["deployed_for"], b["technology"], b["moc"]) == ("nonspin", "qf", [[0, 40], [100, 60]])
    assert (b["qse_hsl"], b["qse_as_capability"], case["fuel"]) == (30, {"regup": 4}, {"fip": 3.5})
    assert noted(run, "not in the disclosure: GONE.")
    assert noted(run, "are not used: owner.")


def test_a_workbook_holds_several_tables(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "mine.xlsx", {"default_date_format": "m/d/yy h:mm"}) as book:
        sheet = book.add_worksheet()
        sheet.write(0, 0, "Deployments")
        sheet.write_row(2, 1, ["kind", "mw", "start", "eea_level"])
        sheet.write_row(3, 1, ["ers", 12.5, datetime(2026, 8, 12, 19, 20), 2])
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["name", "rmr"])
        sheet.write_row(1, 0, ["A", True])
    case = written(read_run([saved(tmp_path, "units.csv", [unit()]), tmp_path / "mine.xlsx"]))
    assert case["deployments"] == [{"kind": "ers", "mw": 12.5, "start": "2026-08-12T19:20:00-05:00"}]
    assert (case["eea_level"], case["resources"]["A"]["rmr"]) == (2, True)


def test_a_table_given_twice_is_read_once(tmp_path):
    assert run_of(tmp_path, [unit()], DEPLOYMENTS, DEPLOYMENTS).case.deployments.size == 1


@pytest.mark.parametrize(
    ("table", "said"),
    [
        (
            "kind,mw,recal\ners,1,2026-08-12\n",
            ":1: 'recal' is not a column of a table of deployments. Did you",
        ),
        ("kind,mw,time\ners,1,2026-08-12\n", ":1: 'time' looks like a time"),
        (
            "kind,start\ners,2026-08-12\n",
            ":1: This looks like a table of deployments, but it has no column 'mw'",
        ),
        ("kind,mw\ners,1,250\n", ":2: This row has 3 cells"),
        ("kind;mw\ners;1,250\n", "unclear whether the comma in '1,250'"),
        ("kind,mw\n\ners,\n", ":3: This row has no mw"),
        ("kind,mw\ners,-4\n", ":2: `mw` is -4"),
        ("kind,mw,eea_level\n,,1.5\n", "whole number"),
        ("kind,mw,start,recall\ners,1,2026-08-12,2026-08-11\n", "ends before it starts"),
        ("kind,mw,start\ners,1,2026-11-01 01:30\n", "ambiguous"),
        ("name,rmr\nA,maybe\n", "neither true nor false"),
        ("name,rmr\nA,yes\nA,no\n", "different values of rmr"),
        ("name,contract_moc\nA,5\n", "means nothing without contract"),
        ('name,moc\nA,"[[0, 9], [5, 1]]"\n', "fall"),
        ("constraint,resource,shift_factor\nX,A,35\n", ":2: A shift factor of 35 is too large"),
    ],
)
def test_a_faulty_table_is_refused_with_its_line(tmp_path, table, said):
    reason = refusal(tmp_path, [unit()], table)
    assert "file2.csv" in reason
    assert said in reason


@pytest.mark.parametrize("table", ["kind,mw\n\nesr,5\n", "name,deployed_for\n\nA,fun\n"])
def test_a_fault_that_only_the_rules_can_see_points_to_the_table(tmp_path, table):
    with pytest.raises(rdpa.RdpaError, match=r"file2\.csv:3"):
        rdpa.run(run_of(tmp_path, [unit()], table).case)
