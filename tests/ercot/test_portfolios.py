"""A replay's portfolio: its warnings, what it leaves out of the days' files, and its example."""

import csv
from datetime import date
from pathlib import Path

import polars as pl
import pytest

import rdpa
from rdpa.common.day_range import DayRange
from rdpa.ercot.catalog import Catalog
from support.cli import ROOT, rdpa_command
from support.portfolios import DAY, HOUR, catalog_of, rows_of, shipped_columns, warnings_of
from support.reports import saved

HEADER = "start,end,qse,settlement_point,load_mwh,sold_mw\n"


def span(start, end, day=DAY):
    return f"{day} {start},{day} {end}"


def test_rows_that_overlap_in_one_column_are_kept_with_one_warning(tmp_path):
    rows = [f"{HOUR},A,X,4,", f"{span('19:00', '19:15')},A,X,,1", f"{span('19:15', '19:30')},a,x,1,1"]
    text = HEADER + "\n".join([*rows, f"{span('19:45', '20:00')},A,X,1,"])
    assert rows_of(tmp_path, text)["load_mwh"].sum() == 6
    assert warnings_of(tmp_path, text) == [
        "Lines 2 and 4 of p.csv overlap in time, and both give `load_mwh` for A, so they are added. "
        "In all, 2 rows overlap another. Delete any that is a repeat."
    ]


@pytest.mark.parametrize("other", ["B,X,4,", "A,Y,4,", "A,X,0,4"])
def test_another_qse_point_or_column_is_no_overlap(tmp_path, other):
    assert warnings_of(tmp_path, f"{HEADER}{HOUR},A,X,4,0\n{HOUR},{other}\n") == []


def test_a_share_that_is_written_beside_each_point_is_an_overlap(tmp_path):
    (warning,) = warnings_of(tmp_path, f"date,settlement_point,load_ratio_share\n{DAY},X,2%\n{DAY},Y,2%\n")
    assert "both give `load_ratio_share`, so they are added" in warning


def test_a_copy_is_read_once_and_another_table_is_added(tmp_path):
    text = f"{HEADER}{HOUR},A,X,4,\n"
    tables = text, text, text.replace(",4,", ",5,")
    assert rows_of(tmp_path, *tables)["load_mwh"].to_list() == [4, 5]
    repeat, overlap = warnings_of(tmp_path, *tables)
    assert repeat.startswith("p1.csv repeats another table") and overlap.startswith(
        "p.csv:2 and p2.csv:2 overlap"
    )


def test_intervals_that_a_qse_lacks_are_counted(tmp_path):
    rows = [
        f"{HOUR},A",
        f"{span('19:00', '19:15')},B",
        f"{span('19:45', '19:50')},B",
        f"{span('19:15', '21:00')},C",
    ]
    assert warnings_of(tmp_path, "start,end,qse,sold_mw\n" + "".join(f"{row},1\n" for row in rows)) == [
        f"The portfolio does not cover 2 of the replay's 4 intervals for B "
        f"(the first starts at {DAY} 19:15), "
        f"1 for C (the first starts at {DAY} 19:00). It has no amounts there.",
        "The portfolio covers only part of 1 of the replay's 4 intervals for B "
        f"(the first starts at {DAY} 19:45). The rest counts as 0.",
    ]


def test_a_portfolio_of_other_days_is_none(tmp_path):
    text = "date,load_mwh\n2026-08-10,1\n2026-08-11,1\n"
    assert catalog_of(tmp_path, text).portfolio is None
    (warning,) = warnings_of(tmp_path, text)
    assert f"p.csv is for 2026-08-10 to 2026-08-11, wholly outside the replay's days, {DAY}," in warning


def test_only_the_chosen_days_are_kept_with_or_without_the_index(tmp_path, monkeypatch):
    monkeypatch.setattr("rdpa.tables.day_finder._WORTH_SAVING_SECONDS", 0)
    text = f"start,end,qse,load_mwh\n2026-08-11,{DAY},A,1\n2026-08-11,2026-08-13,B,2\n"
    text += "2026-08-13,2026-08-14,B,3\n"
    sources = [
        table.name for table in catalog_of(tmp_path, text, days=("2026-08-11", DAY, "2026-08-13")).inputs
    ]
    for _ in range(2):
        catalog = Catalog(
            sources, None, shipped_columns(), DayRange(date(2026, 8, 12), date(2026, 8, 12)), basis=None
        )
        assert catalog.portfolio.rows["load_mwh"].to_list() == [2]
        warning = catalog.warnings[-1]
        assert "2 rows outside the replay's days" in warning.text and "no row for A." in warning.text


def test_only_its_inputs_reach_a_days_files(tmp_path):
    def digest(*tables):
        catalog = catalog_of(tmp_path, *tables)
        return catalog.day(catalog.days[0]).digest

    assert digest(f"{HEADER}{HOUR},A,X,4,\n") == digest()
    header = "start,end,qse,load_mwh,system_load_mw\n"
    first = digest(f"{header}{HOUR},A,4,900\n")
    assert first == digest(f"{header}{HOUR},B,1,\n{HOUR},C,2,900\n{HOUR},A,5,900\n")
    assert first != digest(f"{header}{HOUR},A,4,901\n")


@pytest.mark.slow
@pytest.mark.parametrize("more", ["", ",system_headroom_mw"])
def test_one_run_takes_no_notice_of_a_portfolios_quantities(tmp_path, more):
    text = f"date,qse,rrs_sold_mw,load_mw{more}\n2021-02-15,A,x,1{more and ',5'}\n"
    sources = ["example:uri", saved(tmp_path, "p.csv", text)]
    result = rdpa.run(sources, "2021-02-15", at="2021-02-15T10:00")
    assert result.adders["energy"] == pytest.approx(4153.6367) and "p.csv" not in " ".join(result.notes)


def test_the_example_is_listed_and_has_every_declared_column():
    assert "portfolio" in rdpa_command("example").out.split()
    header = rdpa_command("example", "portfolio").out.partition("\n")[0].split(",")
    assert {column.name for column in shipped_columns() if column.of == "portfolio"} <= set(header)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["example:portfolio", "p.csv", "p.xlsx"])
def test_the_example_has_amounts_in_uri(tmp_path, monkeypatch, name):
    monkeypatch.chdir(tmp_path)
    if "." in name:
        assert rdpa_command("example", "portfolio", "--out", name).status == 0
        assert "already there" in rdpa_command("example", "portfolio", "--out", name).err
    ran = rdpa_command(
        "replay", "example:uri", name, "--from", "2021-02-15", "--to", "2021-02-15", "--out", "study"
    )
    assert "marked `synthetic`" in " ".join(ran.out.split())
    with (ROOT / "examples" / "uri" / "adders.csv").open() as rows:
        first_runs = ("02/15/2021 10:00", "02/15/2021 10:05", "02/15/2021 10:10")
        adder = (
            sum(
                float(row["RTORDPA"])
                for row in csv.DictReader(rows)
                if row["SCEDTimestamp"].startswith(first_runs)
            )
            / 3
        )
    values = pl.read_csv(Path("study", "settlement_values.csv")).filter(
        pl.col("interval_start").str.contains("15.10:00")
    )
    amounts = {(name, row): value for name, row, value in values.select("name", "row", "value").rows()}
    assert amounts["adder_on_energy", "GENCO"] == pytest.approx(-adder * (200 - 120) / 4, abs=0.01)
    assert amounts["adder_uplift", "RETAIL"] == pytest.approx(adder * 2000 / 4 * 800 / 48780.34, abs=0.01)
