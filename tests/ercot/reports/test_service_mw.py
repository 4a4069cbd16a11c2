"""Each resource's service responsibilities or awards, from the disclosure to a formula."""

import math

import polars as pl
import pytest

import rdpa
from rdpa.case.write import case_to_yaml
from support.cli import REAL_RUN, needs_real_run
from support.declared import case, write_rules
from support.reports import all_runs, load, saved, unit, written
from support.written_cases import load_text

SERVICES = ("regup", "regdn", "rrs", "rrs_ffr", "nonspin", "ecrs", "rrs_ufr")
HEADERS = {
    "Ancillary Service ": "REGUP REGDN RRS RRSFFR NSRS ECRS",
    "AS Responsibility for ": "RegUp RegDown RRS RRSFFR NonSpin ECRS",
    "as_responsibility_for_": "regup regdown rrs rrsffr nonspin ecrs",
    "AS Awards ": "REGUP REGDN RRSPFR RRSFFR NSPIN ECRS RRSUFR",
    "as_awards_": "regup regdown rrspfr rrsffr nonspin ecrs rrsufr",
    "AS": "REGUP REGDN RRS RRSFFR NSRS ECRS",
}
OLD, NEW = "Ancillary Service REGUP", "AS Awards REGUP"


def read(tmp_path, *tables):
    """Returns each resource's `as_mw`, and the notes on cells that were left out."""
    (run,) = all_runs([saved(tmp_path, f"{number}.csv", rows) for number, rows in enumerate(tables)])
    found = {name: row.get("as_mw") for name, row in written(run)["resources"].items()}
    return found, [note for note in run.case.notes if "responsibility or award" in note]


@pytest.mark.parametrize("prefix", HEADERS)
def test_every_spelling_is_read_from_generators_and_loads(tmp_path, prefix):
    cells = {prefix + name: mw for mw, name in enumerate(HEADERS[prefix].split(), 1)}
    expected = dict(zip(SERVICES, cells.values(), strict=False))
    assert read(tmp_path, [unit() | cells], [load() | cells]) == ({"A": expected, "L": expected}, [])


def test_an_export_may_have_both_families_with_one_blank_or_zero(tmp_path):
    pairs = {"A": (5, ""), "B": ("NA", 6), "C": (0, 7), "D": ("", "")}
    rows = [unit(name) | {OLD: old, NEW: new} for name, (old, new) in pairs.items()]
    assert read(tmp_path, rows) == ({"A": {"regup": 5}, "B": {"regup": 6}, "C": {"regup": 7}, "D": None}, [])


@pytest.mark.parametrize(
    "cells", [{OLD: "#REF!"}, {OLD: "yes"}, {OLD: "1e30"}, {OLD: "inf"}, {OLD: 4, NEW: 5}]
)
def test_a_flawed_cell_is_left_out_with_a_note(tmp_path, cells):
    found, (note,) = read(tmp_path, [unit() | {OLD: "1,250.5"}, unit("B") | cells])
    assert found == {"A": {"regup": 1250.5}, "B": None}
    assert "0.csv:3: " in note and note.endswith("This applies to B.")


def test_a_repeated_header_or_row_is_not_refused_for_these_columns(tmp_path):
    rows = [unit(name) | {OLD: mw} for name, mw in (("A", ""), ("A", 3), ("B", 4), ("B", 5))]
    found, (note,) = read(tmp_path, rows)
    assert found == {"A": {"regup": 3}, "B": None} and note.endswith("This applies to B.")
    path = saved(tmp_path, "twice.csv", [unit() | {OLD: 3, NEW: 3}])
    path.write_text(path.read_text().replace(NEW, OLD))
    assert rdpa.load_case(path).resources["as_mw.regup"].tolist() == [3]


def test_an_imported_case_keeps_them_and_loads_though_one_is_negative(tmp_path):
    path = saved(tmp_path, "units.csv", [unit() | {OLD: 2.5}, unit("B") | {OLD: -0.1}])
    assert load_text(case_to_yaml(rdpa.load_case(path))).resources["as_mw.regup"].tolist() == [2.5, 0]


def test_formulas_read_them_by_name_and_as_a_table_though_a_draft_has_the_name(tmp_path):
    outputs = {
        "as_mw": "sum(default(service.mw, 0))",
        "regulation": "default(as_mw.regup, -1 MW)",
        "listed": "sum(count(given(service.mw)))",
    }
    data = case(peaker={"as_mw": {"regup": 3, "rrs_ffr": 4}})
    found = rdpa.run(data, "+" + write_rules(tmp_path, outputs=outputs)).outputs
    assert (found["as_mw"], found["regulation"]) == ({"FLEET": 0, "PEAKER": 7}, {"FLEET": -1, "PEAKER": 3})
    assert found["listed"] == 2


@needs_real_run
@pytest.mark.slow
def test_on_the_real_run_ffr_is_apart_from_rrs():
    table, resources = pl.read_csv(REAL_RUN, infer_schema_length=None), rdpa.load_case(REAL_RUN).resources
    for service, column in zip(SERVICES, HEADERS["as_responsibility_for_"].split(), strict=False):
        total = table[f"as_responsibility_for_{column}"].sum()
        assert math.fsum(resources[f"as_mw.{service}"]) == pytest.approx(total, abs=0.01)
    has_ffr = resources["as_mw.rrs_ffr"] > 0
    assert has_ffr.sum() == 26 and not resources["as_mw.rrs"][has_ffr].any()


@needs_real_run
def test_a_real_loads_award_is_what_it_self_provides(tmp_path):
    real = REAL_RUN.parent / "report-heads" / "60d_Load_Resource_Data_in_SCED_2026.csv"
    (run,) = all_runs([saved(tmp_path, "units.csv", [unit(stamp="07/08/2026 00:00:21")]), real])
    assert written(run)["resources"]["AAPIPLNC_LD3"]["as_mw"] == {"rrs_ufr": 12.6}
