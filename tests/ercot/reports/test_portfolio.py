"""A portfolio table: how it is told from other tables, and how its cells are read."""

import csv
import io
from datetime import datetime
from pathlib import Path

import pandas as pd
import polars as pl
import pytest

from rdpa.common.errors import RdpaError
from rdpa.ercot.catalog import Catalog
from rdpa.ercot.reading.input_columns import InputColumn
from rdpa.ercot.reports import table_kinds
from rdpa.tables.layout import recognise
from support.portfolios import DAY, HOUR, catalog_of, refusal, rows_of, seconds, shipped_columns, warnings_of
from support.reports import saved, zipped
from support.user_workbooks import workbook

NAMES = ["007", "NA", "1E5", "null", "=x", "NaN", "a  b"]
START, END = datetime(2026, 8, 12, 19), datetime(2026, 8, 12, 20)


def case_input(name):
    return InputColumn(name, "case", "", True, False)


def kind_of(header, *declared):
    layout = recognise(header.split(","), table_kinds(shipped_columns() + declared))
    return layout and layout.kind.id


def test_the_rows_are_as_written(tmp_path):
    text = (
        "start,end,QSE,Settlement Point,Generation (MWh),reg_up_sold_mw,non_spin_awarded_mw,"
        "load_ratio_share,memo\n"
        f'{HOUR}, Genco ,hb_north,"1,250.5",5 MW,,2%,first\n,,,,,,,,\n{HOUR},GENCO,,50 MWh,NA,0,0.5,\n'
    )
    catalog = catalog_of(tmp_path, text)
    assert catalog.portfolio.rows.to_dict(as_series=False) == {
        "start": [seconds(f"{DAY}T19:00-05:00")] * 2,
        "end": [seconds(f"{DAY}T20:00-05:00")] * 2,
        "qse": ["Genco", "Genco"],
        "settlement_point": ["HB_NORTH", ""],
        "generation_mwh": [1250.5, 50],
        "regup_sold_mw": [5, None],
        "nonspin_awarded_mw": [None, 0],
        "load_ratio_share": [0.02, 0.5],
    }
    assert catalog.inputs[-1].report == "a portfolio table"
    assert [note.text.partition("p.csv")[2] for note in catalog.warnings] == [" are not used: memo."]


def test_a_table_with_no_qse_is_one_portfolio_and_tables_are_joined(tmp_path):
    rows = rows_of(
        tmp_path, f"start;end;load_mwh\n{HOUR.replace(',', ';')};2,5\n", f"date,qse,sold_mw\n{DAY},A,3\n"
    )
    assert rows.select("qse", "load_mwh", "sold_mw").rows() == [("(portfolio)", 2.5, None), ("A", None, 3)]


def as_text_cells(sheet):
    for cell in sheet["C"]:
        cell.data_type = "s"


@pytest.mark.parametrize("form", ["csv", "zip", "xlsx", "parquet", "polars", "pandas"])
def test_names_stay_text_in_every_kind_of_file(tmp_path, form):
    frame = pl.DataFrame({"start": START, "end": END, "qse": NAMES, "sold_mw": range(len(NAMES))})
    frame.write_parquet(parquet := io.BytesIO())
    table = {
        "csv": frame.write_csv,
        "zip": lambda: ("p.zip", zipped({"p.csv": frame.write_csv()})),
        "xlsx": lambda: ("p.xlsx", workbook([frame.columns, *frame.rows()], as_text_cells)),
        "parquet": lambda: ("p.parquet", parquet.getvalue()),
        "polars": lambda: frame,
        "pandas": lambda: pd.DataFrame(frame.to_dicts()),
    }[form]()
    start = seconds(f"{DAY}T19:00-05:00")
    expected = [(start, name, number) for number, name in enumerate(NAMES)]
    assert rows_of(tmp_path, table).select("start", "qse", "sold_mw").rows() == expected


@pytest.mark.parametrize(
    ("header", "cells", "words"),
    [
        (
            "generation_mw",
            "5",
            "p.csv:1: 'generation_mw' is in MW, but a portfolio table has `generation_mwh`",
        ),
        ("qse,Generation (MW)", "A,5", "MW times its hours"),
        ("load_mw,system_load_mw", "5,9", "`load_mwh`, in MWh"),
        ("load_mwh,bought_mwh", "5,5", "MWh divided by its hours"),
        ("load_mwh,system_load_mwh", "5,5", "`system_load_mw`, in MW"),
        ("load_kwh", "5", "Convert it to MWh"),
        ("load_mwh", "50 MW", "p.csv:2: `load_mwh` is in MWh, but '50 MW' is in MW"),
        ("sold_mw", "50MWh", "p.csv:2: `sold_mw` is in MW, but '50MWh' is in MWh"),
        ("generaton_mwh", "5", "Did you mean 'generation_mwh'?"),
        ("qse,generation", "A,5", "Did you mean 'generation_mwh'?"),
        ("load_mwh,setlement_point", "5,A", "Did you mean 'settlement_point'?"),
        ("load_mwh,system_load", "5,5", "Did you mean 'system_load_mw'?"),
        ("load_ratio_share", "2", "p.csv:2: `load_ratio_share` is 2. It must be from 0 to 1."),
        ("load_ratio_share", "120%", "It must be from 0 to 1."),
        ("load_mwh", "inf", "'inf' is not a finite number"),
        ("load_mwh", "#N/A", "p.csv:2: `load_mwh` shows the spreadsheet error #N/A"),
        ("qse,load_mwh", "#REF!,1", "`qse` shows the spreadsheet error"),
        ("qse,load_mwh", " ,1", "p.csv:2: This row has no `qse`"),
    ],
)
def test_a_mistake_is_refused(tmp_path, header, cells, words):
    assert words in refusal(tmp_path, f"start,end,{header}\n{HOUR},{cells}\n")


def test_mw_beside_their_mwh_are_only_unused(tmp_path):
    text = f"start,end,load_mw,load_mwh\n{HOUR},5,5\n"
    assert warnings_of(tmp_path, text) == ["These columns of p.csv are not used: load_mw."]


@pytest.mark.parametrize(
    ("header", "declared", "kind"),
    [
        ("start,end,load_mw", "load_mw", "inputs"),
        ("start,end,headroom_mw,system_load_mw", "headroom_mw", "inputs"),
        ("start,end,headroom_mw,sold_mw", "headroom_mw", "inputs"),
        ("start,end,load_mw,generation_mw", "load_mw", "inputs"),
        ("start,end,prc,load_mw", "prc", "inputs"),
        ("start,end,inputs.load_mw", "", None),
        ("interval_start,Generation (MW)", "", "portfolio"),
        ("date,load_mw", "", "portfolio"),
        ("date,load_mw", "load_mw", "inputs"),
        ("SCED Timestamp,RepeatedHourFlag,headroom_mw", "", None),
        ("start,end,shed_mw", "", None),
        ("start,end,system_load_mw,system_headroom_mw", "", "inputs"),
        ("start,end,qse,headroom_mw", "headroom_mw", "portfolio"),
        ("start,end,load_mwh,system_load_mw", "", "portfolio"),
        ("start,end,resource,qse,generation_mwh", "", "portfolio"),
        ("OperDay,HourEnding,DSTFlag,load_mwh", "", "portfolio"),
        ("kind,mw,start,end,load_mwh", "", "deployments"),
        ("name,rmr,start,end,headroom_mw", "", "facts"),
        ("date,fip,load_mw", "", "fuel"),
    ],
)
def test_which_table_a_header_begins(header, declared, kind):
    assert kind_of(header, *map(case_input, declared.split())) == kind


def test_resource_facts_may_give_an_input_that_is_named_like_a_quantity():
    declared = InputColumn("headroom_mw", "resource", "", True, False)
    assert kind_of("name,qse,start,end,headroom_mw", declared) == "facts"


def test_a_portfolio_alone_is_told_which_report_it_needs(tmp_path):
    with pytest.raises(RdpaError, match=r"A portfolio needs the adders.* Add NP6-323-CD"):
        Catalog(saved(tmp_path, "p.csv", f"date,load_mwh\n{DAY},1\n"), declared=shipped_columns(), basis=None)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["our_headers.csv", "neighbour_headers.csv"])
def test_no_report_of_ercots_is_taken_for_a_portfolio(name):
    with open(Path(__file__).with_name(name), newline="", encoding="utf-8") as stream:
        headers = [next(csv.reader([row["header"]])) for row in csv.DictReader(stream)]
    kinds = table_kinds(shipped_columns())
    layouts = filter(None, (recognise(header, kinds) for header in headers))
    assert [layout.headers for layout in layouts if layout.kind.id == "portfolio"] == []


def test_an_input_that_is_named_like_a_quantity_is_headed_as_an_input(tmp_path):
    text = f"start,end,qse,headroom_mw,inputs.headroom_mw\n{HOUR},A,5,7\n"
    catalog = catalog_of(tmp_path, text, declared=[case_input("headroom_mw")])
    assert catalog.portfolio.rows["headroom_mw"].to_list() == [5]
    assert [row.values["inputs.headroom_mw"] for row in catalog.day(catalog.days[0]).records["inputs"]] == [
        "7"
    ]
