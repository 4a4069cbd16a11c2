"""Rival drafts may give one output different units or rows. Neither is subtracted from the other."""

import pytest

import rdpa
from support.cli import rdpa_command
from support.declared import case, write_case, write_rules
from support.study import every, replayed, write_runs
from support.workbooks import records, workbook_from

RATE, AMOUNT = "1200 $/h", "1200 $/h * sced_interval"
BY_RESOURCE = "dispatch_run.base_point * 1 $/MWh"


def rivals(folder, *formulas):
    return [write_rules(folder, name=f"d{at}", outputs={"x": formula}) for at, formula in enumerate(formulas)]


@pytest.mark.slow
@pytest.mark.parametrize(
    "formulas",
    [
        (RATE, AMOUNT),
        (RATE, BY_RESOURCE),
        (BY_RESOURCE, "dispatch_run.base_point"),
        ({"unit": "h", "value": "2 h"}, {"unit": "min", "value": "2 h"}),
    ],
)
def test_compare_gives_no_change_and_says_why(tmp_path, formulas):
    drafts = rivals(tmp_path, *formulas)
    comparison = rdpa.compare(case(), drafts)
    assert set(comparison.to_frame().filter(rules=drafts[1], output="x")["value_change"]) == {None}
    assert "kept apart" in comparison.to_dict()["notes"][0]
    book = workbook_from(tmp_path, "compare", write_case(tmp_path, case()), *drafts)
    assert {row["Change\nd1"] for row in records(book["Prices"]) if row["Unit"] != "$ for 5 minutes"} <= {
        0,
        None,
    }


def test_rules_with_no_such_output_still_count_as_zero(tmp_path):
    frame = rdpa.compare(case(), ["nprr1311", *rivals(tmp_path, RATE, AMOUNT)]).to_frame()
    assert frame.filter(output="x")["value_change"].to_list() == [1200, 100]


def test_two_payments_meet_in_the_dollars_for_the_interval(tmp_path):
    words = rdpa_command("compare", write_case(tmp_path, case()), *rivals(tmp_path, RATE, AMOUNT)).words
    assert "x ($/h) 1,200.00 - x ($) - 100.00 $ for 5 minutes" in words and "x 100.00 100.00 Why" in words


def test_a_step_whose_unit_alone_changes_is_the_cause(tmp_path):
    drafts = [
        write_rules(tmp_path, name=name, steps={"size": size}, outputs={"x": "size"})
        for name, size in (("power", "100 MW"), ("money", "100 $/h"))
    ]
    differences = rdpa.compare(case(), drafts).to_dict()["differences"]
    assert [(row["unit"], row["causes"][0]["step"]) for row in differences] == [
        ("MW", "size"),
        ("$/h", "size"),
    ]


def test_a_sweep_gives_each_value_its_unit(tmp_path):
    sweep = rdpa.sweep(case(), rules=rivals(tmp_path, RATE, AMOUNT), vary={"ers": [0]})
    assert sweep.to_frame().select("output_x", "unit_x").rows() == [(1200, "$/h"), (100, "$")]
    assert "kept apart" in sweep.notes()[-1]


@pytest.mark.slow
def test_a_replay_gives_each_value_its_unit(tmp_path):
    files = write_runs(tmp_path / "data", dict.fromkeys(every(5, "2026-08-12T12:00", 2), 0))
    study = replayed(files, tmp_path / "out", rivals(tmp_path, RATE, AMOUNT))
    assert study.intervals.select("output_x", "unit_x").rows() == [(1200, "$/h"), (100, "$")] * 2
    assert any("kept apart" in warning for warning in study.to_dict()["warnings"])
