"""Small outputs keep their figures everywhere, prices keep their rounding, and noise stays out of sight."""

from statistics import NormalDist

import pytest

import rdpa
from rdpa.common.small_figures import amount_text
from support.cli import rdpa_command
from support.declared import case, priced, write_case, write_rules
from support.study import csv_rows, every, write_runs
from support.workbooks import workbook_from

# From tables of the normal distribution.
TAIL_4, TAIL_5, TAIL_7, TAIL_8 = 3.167e-5, 2.867e-7, 1.280e-12, 6.221e-16
LAMBDA, BASE_POINT = "dispatch_run.system_lambda", "dispatch_run.base_point"


@pytest.mark.parametrize(
    ("formula", "value"),
    [
        ("normal_cdf(-4)", TAIL_4),
        ("normal_cdf(-8)", TAIL_8),
        ("1 - normal_cdf(7)", TAIL_7),
        (f"1 - normal_cdf({LAMBDA} / 14 $/MWh)", TAIL_5),
        (f"normal_cdf((66 $/MWh - {LAMBDA}) / 1 $/MWh)", TAIL_4),
        (f"{BASE_POINT} / 1000000000", {"FLEET": 5e-6, "PEAKER": 0}),
        (f"{LAMBDA} / 3000000", 2.333e-5),
        (f"{LAMBDA} / 3000", 0.0233),  # a price of a cent or more has four decimals
        ("1000 / 3", 333.3333),
        ("0.1 + 0.2 - 0.3", 0),
        ("(0.1 + 0.2 - 0.3) * 5000 MW", 0),
        # What a solver that is a little off would leave.
        (f"{LAMBDA} - 69.999999 $/MWh", 0),
        (f"max({LAMBDA} - 69.9999999 $/MWh, 0) * 5000 MW", 0),
        (f"{LAMBDA} - 69.99561 $/MWh", 0.0044),  # more than noise, but good only to four decimals
        (f"max(sum({BASE_POINT}) - 4999.99999 MW, 0) / 100 MW", 0),
    ],
)
def test_an_output_keeps_its_figures_and_loses_its_noise(tmp_path, formula, value):
    result = priced(tmp_path, case(), steps={"inner": formula}, outputs={"x": formula, "y": "inner"})
    assert result.outputs == {"x": value, "y": value}


@pytest.mark.parametrize(
    ("value", "unit", "text"),
    [
        (TAIL_4, "", "0.00003167"),
        (-TAIL_5, "MW", "-2.867e-07"),
        (0.1587, "", "0.1587"),
        (0.1587, "$/MWh", "0.16"),
        (0.5, "", "0.50"),
        (0.99999, "", "1.00"),
        (1234.567, "$", "1,234.57"),
        (0, "", "0.00"),
    ],
)
def test_how_a_value_is_written(value, unit, text):
    assert amount_text(value, unit) == text


@pytest.fixture
def drafts(tmp_path):
    """Two drafts whose probabilities are far less than a cent apart."""
    return [
        write_rules(tmp_path, name=name, steps={"tail": f"normal_cdf(-{z})"}, outputs={"lolp": "tail"})
        for name, z in (("four", 4), ("five", 5))
    ]


def test_compare_finds_the_change_and_its_cause(drafts):
    comparison = rdpa.compare(case(), drafts)
    (change,) = comparison.to_dict()["differences"]
    assert change["change"] == comparison.to_frame()["value_change"][-1] == -3.138e-5
    causes = [(cause["step"], cause["baseline_value"], cause["value"]) for cause in change["causes"]]
    assert causes == [("tail", "0.00003167", "2.867e-07")]
    assert "-0.00003138" in comparison._repr_html_()


@pytest.mark.slow
def test_each_command_prints_the_figures(tmp_path, drafts):
    file = write_case(tmp_path, case())
    for command in (
        ("run", file, "--rules", drafts[0]),
        ("explain", file, "--rules", drafts[0]),
        ("sweep", file, drafts[0], "--vary", "ers=0:10:10"),
        ("diff", *drafts, "--witness", "--tries", 3, "--out", tmp_path / "witness.yaml"),
    ):
        assert "0.00003167" in rdpa_command(*command).out, command


def formats_of(book, value):
    cells = (cell for sheet in book for row in sheet.iter_rows() for cell in row)
    return {cell.number_format for cell in cells if cell.value == value}


@pytest.mark.slow
def test_a_workbook_shows_the_figures(tmp_path, drafts):
    file = write_case(tmp_path, case())
    book = workbook_from(tmp_path, "compare", file, *drafts)
    assert [formats_of(book, value) for value in (TAIL_4, TAIL_5, -3.138e-5)] == [
        {"0.00000000"},
        {"0.000E+00"},
        {"+0.00000000;-0.00000000;0"},
    ]
    book = workbook_from(tmp_path, "sweep", file, *drafts, "--vary", "ers=0:10:10")
    assert formats_of(book, TAIL_4) == {"0.00000000"}


@pytest.mark.slow
def test_a_replay_stores_and_totals_the_figures(tmp_path):
    files = write_runs(tmp_path / "data", dict.fromkeys(every(5, "2026-08-12T12:00", 3), 0))
    rules = write_rules(tmp_path, outputs={"lolp": "normal_cdf(-4)", "unserved": "normal_cdf(-4) * 1 MW"})
    command = "replay", *files, "--rules", rules, "--out", tmp_path / "out"
    lolp, unserved = rdpa_command(*command, "--format", "json").json["outputs"]
    assert lolp["mean"] == lolp["lowest"] == TAIL_4
    assert unserved["total"] == pytest.approx(NormalDist().cdf(-4) * 15 / 60, rel=1e-3)
    assert {float(row["value"]) for row in csv_rows(tmp_path / "out" / "outputs.csv")} == {TAIL_4}
    assert "0.00003167" in (tmp_path / "out" / "report.html").read_text()
    assert formats_of(workbook_from(tmp_path, *command), TAIL_4) == {"0.00000000"}


@pytest.mark.parametrize("path", ["outputs.lolp", "steps.tail"])
@pytest.mark.parametrize(
    ("expected", "status"), [("0.0000317", 0), ("0.00003", 0), ("0.00004", 1), ("0.003", 1)]
)
def test_an_example_is_held_to_the_figures_that_it_gives(tmp_path, path, expected, status):
    (tmp_path / "mine.yaml").write_text(f"""
format: 1
id: mine
title: Mine
status: draft
extends: nprr1311
add:
  steps: {{tail: {{cite: "6.9", says: So., value: normal_cdf(-4)}}}}
  outputs: {{lolp: {{cite: "6.9", says: So., value: tail}}}}
examples:
  - {{name: A tail, case: "example:two-units", expect: {{{path}: {expected}}}}}
""")
    ran = rdpa_command("test", tmp_path / "mine.yaml")
    assert ran.status == status and f"{path} {expected} 0.00003167" in ran.words
