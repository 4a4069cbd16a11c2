"""The workbooks of `compare` and `sweep`."""

import re
from datetime import datetime

import pytest
from openpyxl.chart import BarChart, LineChart, ScatterChart

from support.cli import rdpa_command
from support.declared import case, write_case, write_rules
from support.study import write_runs
from support.workbooks import (
    chart_titles,
    column,
    drawn,
    records,
    summary_rows,
    the_chart,
    words,
    workbook_from,
)

MORE_LOAD = {"more_load": {"add_to_gtbd": "100 MW"}}


def test_a_draft_is_compared_by_resource_under_its_id(tmp_path):
    """100 MW of ERS add $1 to a lambda of $70, and the draft's further 100 MW add $1 more."""
    paid = {"value": "dispatch_run.base_point * energy_adder", "unit": "$/h"}
    draft = write_rules(tmp_path, steps=MORE_LOAD, outputs={"paid": paid})
    data = case({"name": "=1+1"}, {"name": "0012"}, deployments=[{"kind": "ers", "mw": 100}])
    book = workbook_from(tmp_path, "compare", write_case(tmp_path, data), "nprr1311", draft)
    fleet, peaker = records(book["By resource"])
    assert (fleet["Resource"], peaker["Resource"], peaker["Base Point (MW)\nmine"]) == ("=1+1", "0012", 0)
    for title, unit, values in [
        ("Base Point", "MW", [5000, 5000, 0]),
        ("LMP", "$/MWh", [70, 70, 0]),
        ("Settlement Point Price", "$/MWh", [71, 72, 1]),
        ("Pricing run's Base Point", "MW", [5100, 5200, 100]),
        ("Pricing run's LMP", "$/MWh", [71, 72, 1]),
        ("paid", "$/h", [None, 10_000, 10_000]),
    ]:
        headers = f"{title} ({unit})\nnprr1311", f"{title} ({unit})\nmine", f"{title} change ({unit})\nmine"
        assert [fleet[header] for header in headers] == values
    summary = summary_rows(book)
    assert summary["System Lambda"] == [70, 70] and summary["Pricing run's lambda"] == [71, 72, 1]
    assert summary["Energy adder"] == [1, 2, 1] and summary["Energy price"] == [71, 72, 1]
    # $1 and $2 on 5,000 MW for a twelfth of an hour.
    assert summary["Energy adder at GTBD"] == [416.67, 833.33, 416.66]
    assert summary["Made from"] == ["case.yaml"] and summary["Drafts"] == ["mine is from mine.yaml"]
    assert "more_load" in column(book["Causes"], "Step")
    assert str(tmp_path) not in words(*book) and "Synthetic" not in words(*book)


def test_the_chart_of_a_comparison_has_each_change(tmp_path):
    """rtc-b lifts a service from its offer to the peak of its demand curve, and nprr1311 to VOLL."""
    book = workbook_from(tmp_path, "compare", "example:load-shed", "rtc-b", "nprr1311")
    assert isinstance(the_chart(book), BarChart) and chart_titles(book)[1:] == ["Price", "$/MWh"]
    assert drawn(book) == {"nprr1311": [0, 5000 - 9052, 5000 - 7051, 5000 - 5050]}
    assert summary_rows(book)["Reg-Up adder"][:2] == [9052 - 15, 5000 - 15]
    prices = {row["Figure"]: row for row in records(book["Prices"])}
    assert prices["Reg-Up price"]["Change\nnprr1311"] == 5000 - 9052
    assert prices["Pricing run's lambda"]["rtc-b"] is None
    assert summary_rows(book)["Data"][0].startswith("Synthetic") and "By constraint" not in book


@pytest.mark.slow
def test_constraints_own_effects_and_notes_are_those_of_the_json(tmp_path):
    args = "compare", "example:grid", "in-force", "+grey-box+nprr1307"
    book, data = workbook_from(tmp_path, *args), rdpa_command(*args, "--format", "json").json
    baseline, other = data["results"]
    sheet = book["By constraint"]
    flows = dict(zip(column(sheet, "Constraint"), column(sheet, "Flow (MW)\nin-force"), strict=True))
    assert flows == baseline["dispatch"]["flows"] and flows
    effects = [row["Own effect"] for row in records(book["Own effects"]) if row["Figure"] == "Energy adder"]
    assert abs(sum(effects) - (other["adders"]["energy"] - baseline["adders"]["energy"])) < 1e-3
    for sheet in (book["Summary"], book["Notes"]):
        assert other["notes"] and all(note in words(sheet) for note in other["notes"])


def test_the_same_rules_twice_make_a_workbook_with_no_causes(tmp_path):
    book = workbook_from(tmp_path, "compare", "example:two-units", "rtc-b", "rtc-b")
    assert book.sheetnames == ["Summary", "Prices", "By resource", "Rules", "Notes", "Chart data"]
    assert "rtc-b changes no price." in summary_rows(book) and drawn(book) == {"rtc-b": [0]}


def test_a_sweep_of_time_has_a_time_axis(tmp_path):
    """900 MW of ERS are worth $9, less $2 an hour."""
    book = workbook_from(tmp_path, "sweep", "example:ers-recall", "--vary", "time=0h:5h:150min")
    times = [datetime(2026, 8, 12, 19, 30), datetime(2026, 8, 12, 22), datetime(2026, 8, 13, 0, 30)]
    assert column(book["Sweep"], "Time (Central)") == times
    assert column(book["Sweep"], "Pricing run's lambda ($/MWh)") == [79, 74, None]
    assert isinstance(the_chart(book), LineChart) and drawn(book) == {"in-force": [9, 4, 0]}
    assert chart_titles(book) == ["Energy adder", "Time (Central)", "$/MWh"]
    assert summary_rows(book)["2026-08-12 22:00:00 CDT"] == [70, 4, 74]
    assert "Energy adder lies between 0.00 and 9.00 $/MWh." in words(book["Summary"])


def test_a_sweep_of_a_number_has_a_row_for_each_value_and_rules(tmp_path):
    draft = write_rules(tmp_path, steps=MORE_LOAD)
    book = workbook_from(
        tmp_path, "sweep", "example:ers-recall", "rtc-b", draft, "--vary", "ers=200:100:-100"
    )
    rows = [(row["ers (MW)"], row["Rules"], row["Energy adder ($/MWh)"]) for row in records(book["Sweep"])]
    assert rows == [(200, "rtc-b", 2), (200, "mine", 3), (100, "rtc-b", 1), (100, "mine", 2)]
    assert isinstance(the_chart(book), ScatterChart) and drawn(book) == {"rtc-b": [2, 1], "mine": [3, 2]}


def test_a_sweep_draws_an_output_if_no_adder_moves(tmp_path):
    draft = write_rules(tmp_path, outputs={"half": {"value": "gtbd_mw / 2", "unit": "MW"}})
    book = workbook_from(
        tmp_path, "sweep", write_case(tmp_path, case()), draft, "--vary", "gtbd=4000:5000:1000"
    )
    assert drawn(book) == {"mine": [2000, 2500]} and chart_titles(book) == ["half", "gtbd_mw (MW)", "MW"]


def test_a_change_that_the_case_cannot_show_is_warned_of(tmp_path):
    files = write_runs(tmp_path, {"2026-08-12T12:00": 5})
    book = workbook_from(tmp_path, "compare", files[0], "in-force", "+nprr904", "--with", files[1])
    assert any(re.match(r"Under \+nprr904, .* is not measured here", row or "") for row in summary_rows(book))
