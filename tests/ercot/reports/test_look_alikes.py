"""Telling our reports from ERCOT's others. The neighbours' headers are real; each row names its source."""

import csv
import io
from pathlib import Path

import pytest

from rdpa.common.errors import RdpaError, SourceLocation
from rdpa.ercot.catalog import Catalog
from rdpa.ercot.reports import TABLE_KINDS
from rdpa.tables.files.archives import OLD_WORKBOOK
from rdpa.tables.layout import recognise
from support.reports import (
    STAMP,
    adders,
    demand,
    noted,
    read_run,
    refusal,
    saved,
    service_offer,
    unit,
    written,
    zipped,
)
from support.sampling import sampled

# gridstatus gives LMPs by bus the columns of those by settlement point.
TOLD_BY_VALUES = "NP6-787-CD"
LMP = {
    "SCED Timestamp": STAMP,
    "Market": "REAL_TIME_SCED",
    "Location": "A",
    "Location Type": "Resource Node",
    "LMP": 1,
}


def headers(name):
    with open(Path(__file__).with_name(name), newline="", encoding="utf-8") as stream:
        return [
            row | {"cells": next(csv.reader(io.StringIO(row["header"])))} for row in csv.DictReader(stream)
        ]


def is_read(row):
    layout = recognise(row["cells"], TABLE_KINDS)
    return bool(layout and not layout.mismatch(SourceLocation("file")))


@pytest.mark.slow
def test_no_neighbour_is_taken_for_ours_or_for_a_damaged_copy():
    neighbours = headers("neighbour_headers.csv")
    assert len(neighbours) > 250
    assert {(row["product"], row["spelling"]) for row in neighbours if is_read(row)} == {
        (TOLD_BY_VALUES, "gridstatus")
    }


def test_every_real_header_of_ours_is_read_whole():
    layouts = {row["title"]: recognise(row["cells"], TABLE_KINDS) for row in headers("our_headers.csv")}
    assert len(layouts) > 40
    assert {
        title: (each.missing_headers, each.unknown_headers)
        for title, each in layouts.items()
        if each.missing_headers or each.unknown_headers
    } == {}


@pytest.mark.parametrize("pack", sampled([False, True]))
def test_whatever_is_not_ours_is_skipped_with_one_note(tmp_path, pack):
    others = {
        f"other{number}.csv": row["header"] + "\n"
        for number, row in enumerate(headers("neighbour_headers.csv"))
    }
    others = {name: text for name, text in others.items() if "Location Type" not in text}
    others |= {
        "by-bus.csv": [LMP | {"Location Type": "Electrical Bus"}],
        "day-ahead.csv": [{"Time": STAMP, "Market": "DAY_AHEAD_HOURLY", "Location": "A", "LMP": 1}],
        "Thumbs.db": OLD_WORKBOOK + bytes(600),
        "notice.docx": zipped({"word/document.xml": "kind,mw\ners,1\n", "[Content_Types].xml": ""}),
        "archive.json": '{"_meta": {"totalRecords": 1}, "archives": []}',
        "chart.json": '{"fields": ["a"], "data": [[1]]}',
        "shopping.csv": "kind,price\ntea,3\n",
    }
    files = others | {"gen.csv": [unit()], "lmps.csv": [LMP]}
    for name, content in ({"all.zip": zipped(files)} if pack else files).items():
        saved(tmp_path, name, content)
    found = Catalog(tmp_path)
    assert [each.name[-8:].strip("/!") for each in found.inputs] == ["gen.csv", "lmps.csv"]
    assert [f"and {len(others) - 5} more." in note.text for note in found.file_notes] == [True]


def test_the_curves_of_ruc_are_not_a_later_posting_of_sceds(tmp_path):
    saved(tmp_path, "gen.csv", [unit()])
    saved(tmp_path, "offers.csv", [service_offer("A", "ONRES", {"MW": 10, "REGUP": 4})])
    saved(tmp_path, "cdr.00024893.20260812.045540.csv", demand())
    ruc = [row | {"RUCTimeStamp": STAMP} for row in demand(curve=((0, 5000), (99, 5000)))]
    path = saved(tmp_path, "cdr.00026382.20260812.160303.csv", ruc)
    run = read_run(tmp_path)
    assert written(run)["demand_curves"] == {"regup": [[0, 900], [20, 100]]} and noted(run, path.name)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ([row | {"RUCTimeStamp": STAMP} for row in demand()], "'RUCTimeStamp' is another report's"),
        ([{"SCEDTimestamp": STAMP, "ElectricalBus": "A", "LMP": 1}], "'ElectricalBus' is another report's"),
        ([LMP | {"Location Type": "Electrical Bus"}], "its Location Type is 'Electrical Bus'"),
    ],
)
def test_one_that_is_named_is_refused(tmp_path, content, cause):
    assert cause in refusal(tmp_path, [unit()], content)


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("adders.csv", [{"SystemLambda": 70, "RTRDPA": 1, "RTOLHSL": 9}], "no column 'SCED Time Stamp'"),
        ("own.csv", "kind,size,start,notes\ners,5,,\n", "no column 'mw'"),
        ("year.xls", OLD_WORKBOOK + bytes(600), "not a valid workbook"),
    ],
)
def test_a_damaged_copy_of_ours_is_refused_in_a_folder_too(tmp_path, name, content, cause):
    saved(tmp_path, "gen.csv", [unit()])
    saved(tmp_path, name, content)
    with pytest.raises(RdpaError, match=cause):
        Catalog(tmp_path)


def test_a_column_that_nobody_knows_is_named_and_the_report_read(tmp_path):
    saved(tmp_path, "gen.csv", [unit()])
    saved(tmp_path, "adders.csv", [adders(RTDNEW=5)])
    run = read_run(tmp_path)
    assert run.published.adder == 1.5 and noted(run, "not known to have these columns: RTDNEW.")
