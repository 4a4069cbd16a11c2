"""The workbook of `replay`."""

import errno
from datetime import datetime

import openpyxl
import pytest

from rdpa.views.kit import table_sheet
from support.cli import rdpa_command
from support.declared import write_rules
from support.study import csv_rows, every, write_runs
from support.workbooks import chart_titles, column, drawn, records, summary_rows, words, workbook_from


@pytest.fixture(autouse=True)
def without_the_page(monkeypatch):
    """It takes most of a small replay's time."""
    monkeypatch.setattr("rdpa.views.study.files.to_page", lambda document: "")


def replay_of(folder, adder_at, broken=()):
    return "replay", *write_runs(folder / "data", adder_at, broken), "--out", folder / "study"


def quarter_hour():
    return dict(zip(every(5, "2026-08-12T12:00", 3), (3, 6, 9), strict=True))


@pytest.mark.slow
def test_totals_tables_and_the_chart_label_a_draft_by_its_id(tmp_path):
    """The adder averages $6 on 5,000 MW for a quarter of an hour, and the draft adds $1."""
    paid = {"value": "dispatch_run.base_point * energy_adder", "unit": "$/h"}
    fee = {"value": "12 $", "unit": "$"}
    draft = write_rules(
        tmp_path, steps={"more": {"add_to_gtbd": "100 MW"}}, outputs={"paid": paid, "fee": fee}
    )
    rules = "--rules", "in-force", "--rules", draft, "--set", "sced_interval=10"
    book = workbook_from(tmp_path, *replay_of(tmp_path, quarter_hour()), *rules)
    summary = summary_rows(book)
    assert summary["in-force"] == [0.25, 0.25, 6, 9, 7500]
    assert summary["mine"] == [0.25, 0.25, 7, 10, 8750, 1250]
    assert ("mine", 3, 8750, 1250) in [row[:4] for row in book["Summary"].values]
    assert summary["Made from"] == ["gen.csv, adders.csv"]
    assert drawn(book) == {"gains": [1250, None], "loses": [None, -1250]}
    assert drawn(book, 1) == {"in-force": [3, 6, 9], "mine": [4, 7, 10], "ERCOT's published": [3, 6, 9]}
    assert drawn(book, 2) == {"mine": [1, 1, 1]}
    intervals = records(book["Intervals"])
    assert [row["Adder at load ($)"] for row in intervals] == [
        round(n * 5000 / 12, 2) for n in (3, 4, 6, 7, 9, 10)
    ]
    assert [row["Change in energy adder ($/MWh)"] for row in intervals] == [0, 1] * 3
    assert [row["Change ($)"] for row in intervals] == [0, 416.67] * 3
    assert column(book["By day"], "Change ($)") == [0, 1250]
    assert column(book["Totals"], "Adder at GTBD ($)") == [7500, 8750]
    assert column(book["By month"], "Month") == [datetime(2026, 8, 1)] * 2
    assert column(book["Intervals"], "Rules") == ["in-force", "mine"] * 3
    assert column(book["Intervals"], "paid, total ($/h)") == [None, 20_000, None, 35_000, None, 50_000]
    assert column(book["Settlement"], "Energy adder ($/MWh)") == [6, 7]
    assert [row["Value"] for row in records(book["Outputs"]) if row["Name"]] == [20_000, 35_000, 50_000]
    assert {row["Output"]: row["Total"] for row in records(book["Output totals"])} == {
        "paid": 8750,
        "fee": 36,
    }
    assert {row["Bias ($/MWh)"] for row in records(book["Scores"]) if row["Figure"] == "adder"} == {0, 1}
    for sheet in (book["Summary"], book["Notes"]):
        assert "Under mine, fee is in $ for each run" in words(sheet)
    assert str(tmp_path) not in words(*book)


@pytest.mark.slow
def test_a_generated_day_is_marked_synthetic_and_has_every_row_of_the_tables(tmp_path):
    rdpa_command("generate", tmp_path / "data", "--congested", "--resources", 30, "--runs", 2)
    book = workbook_from(tmp_path, "replay", tmp_path / "data", "--out", tmp_path / "study", "--one-bus")
    stored = csv_rows(tmp_path / "study" / "settlement_point_prices.csv")
    rows = records(book["Settlement point prices"])
    assert stored and [(row["Settlement point"], row["Settlement Point Price ($/MWh)"]) for row in rows] == [
        (row["settlement_point"], float(row["price"]) if row["price"] else None) for row in stored
    ]
    assert summary_rows(book)["Data"][0].startswith("Synthetic")
    assert all("synthetic" in sheet.oddHeader.left.text for sheet in book)


@pytest.mark.slow
def test_whatever_the_command_warns_of_is_on_the_summary(tmp_path):
    adders = quarter_hour()
    args = *replay_of(tmp_path, adders, list(adders)[1:2]), "--rules", "in-force", "--rules", "+nprr904"
    book = workbook_from(tmp_path, *args, status=1)
    printed = rdpa_command(*args, "--format", "csv").err.splitlines()
    notes = [line.removeprefix("note: ").removeprefix("* ") for line in printed if line.startswith("note: ")]
    assert any("not measured" in note for note in notes) and any("oops" in note for note in notes)
    assert [note for note in notes if note not in words(book["Summary"])] == []
    assert "1 run could not be priced" in words(book["Summary"]) and drawn(book)["in-force"] == [3, None, 9]


def test_a_replay_in_which_every_run_fails_still_has_a_workbook(tmp_path):
    book = workbook_from(tmp_path, *replay_of(tmp_path, quarter_hour(), quarter_hour()), status=1)
    assert "Under the rules in force, no run could be priced." in summary_rows(book)
    assert drawn(book)["in-force"] == [None] * 3 and column(book["Intervals"], "Status") == ["failed"] * 3


@pytest.mark.slow
def test_the_repeated_hour_keeps_its_order(tmp_path):
    adders = dict(zip(every(60, "2026-11-01T00:30", 4), (1, 2, 3, 4), strict=True))
    book = workbook_from(tmp_path, *replay_of(tmp_path, adders))
    clocks = [(row["SCED run (Central)"].hour, row["UTC offset (h)"]) for row in records(book["Intervals"])]
    assert clocks == [(0, -5), (1, -5), (1, -6), (2, -6)] and drawn(book)["in-force"] == [1, 2, 3, 4]


@pytest.mark.slow
def test_days_that_are_years_apart_are_drawn_side_by_side(tmp_path):
    adders = {"2026-01-05T12:00": 4, "2026-01-05T12:05": 8, "2029-11-05T12:00": 6}
    book = workbook_from(tmp_path, *replay_of(tmp_path, adders))
    assert drawn(book)["in-force"] == [12 * 5000 / 12, 6 * 5000 / 12]
    assert chart_titles(book)[0] == "The energy adder, by day"


@pytest.mark.slow
def test_the_workbook_may_be_in_the_replays_own_folder(tmp_path):
    path = tmp_path / "study" / "results.xlsx"
    for adder, reused in ((3, 0), (3, 1), (4, 0)):
        args = replay_of(tmp_path, {"2026-08-12T12:00": adder})
        assert rdpa_command(*args, "--xlsx", path, "--format", "json").json["days_reused"] == reused
        assert drawn(openpyxl.load_workbook(path))["in-force"] == [adder]


def test_a_failure_to_write_the_workbook_keeps_the_replay(tmp_path, monkeypatch):
    def fail(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(table_sheet, "write_cell", fail)
    ran = rdpa_command(*replay_of(tmp_path, quarter_hour()), "--xlsx", tmp_path / "a.xlsx")
    assert ran.status == 2 and "The replay is complete" in ran.err and "$7,500" in ran.out
    assert len(csv_rows(tmp_path / "study" / "intervals.csv")) == 3 and not (tmp_path / "a.xlsx").exists()
