"""Constraints that share a name and a contingency, but not their stations."""

import pytest

import rdpa
from support.cli import rdpa_command
from support.reports import noted, read_run, refusal, run_of, saved_all, written
from support.study import csv_rows, fleet
from support.two_buses import ADDER, LIMIT, TIMES, constraint, reports
from support.two_buses import written as written_folder

FIRST, SECOND = TIMES[:2]
FACTORS = "constraint,contingency,resource,shift_factor\n"
OWN_FACTORS = FACTORS + "LINE@A-B,,FLEET,0.5\nline@c-d,,FLEET,-0.25\n"


def between(start, end, kv=(138, 138)):
    return {"FromStation": start, "ToStation": end, "FromStationkV": kv[0], "ToStationkV": kv[1]}


def pair(time=FIRST, prices=(0, 0)):
    return [constraint(time, prices[0]) | between("A", "B"), constraint(time, prices[1]) | between("C", "D")]


def factors_by_name(run):
    return {row["name"]: row["shift_factors"]["FLEET"] for row in written(run)["constraints"]}


def test_each_takes_its_own_factors_though_all_their_figures_are_equal(tmp_path):
    run = run_of(tmp_path, [fleet(FIRST)], pair(), OWN_FACTORS)
    assert (factors_by_name(run), run.network) == ({"LINE@A-B": 0.5, "LINE@C-D": -0.25}, "given")


def test_factors_under_the_bare_name_serve_both_but_make_the_run_weak(tmp_path):
    run = run_of(tmp_path, [fleet(FIRST)], pair(), FACTORS + "LINE,,FLEET,0.5\n")
    assert (factors_by_name(run), run.network) == ({"LINE@A-B": 0.5, "LINE@C-D": 0.5}, "weak")
    assert noted(run, "named LINE@A-B, LINE@C-D")


def test_a_narrower_name_wins_over_the_bare_one(tmp_path):
    run = run_of(tmp_path, [fleet(FIRST)], pair(), FACTORS + "LINE,,FLEET,0.5\nLINE@C-D,,FLEET,0.1\n")
    assert (factors_by_name(run), run.network) == ({"LINE@A-B": 0.5, "LINE@C-D": 0.1}, "given")


def test_a_name_with_stations_also_serves_a_day_with_no_namesake(tmp_path):
    assert factors_by_name(run_of(tmp_path, [fleet(FIRST)], pair()[1:], OWN_FACTORS)) == {"LINE": -0.25}


def test_the_one_with_no_factors_is_named(tmp_path):
    run = run_of(tmp_path, [fleet(FIRST)], pair(prices=(5, 5)), FACTORS + "LINE@A-B,,FLEET,0.5\n")
    assert noted(run, "left out: LINE@C-D.")


def test_the_windings_of_one_transformer_are_told_apart_by_voltage(tmp_path):
    lines = [constraint(FIRST, 0) | between("A", "A", (345, low)) for low in (138, 13.8)]
    run = run_of(tmp_path, [fleet(FIRST)], lines, FACTORS + "LINE,,FLEET,0.5\nLINE@A-A@345-13.8,,FLEET,0.1\n")
    assert factors_by_name(run) == {"LINE@A-A@345-138": 0.5, "LINE@A-A@345-13.8": 0.1}


def test_each_keeps_its_own_shadow_price_of_the_run_before(tmp_path):
    lines = pair(FIRST, (7, 30)) + pair(SECOND)[::-1]
    run = run_of(tmp_path, [fleet(FIRST), fleet(SECOND)], lines, OWN_FACTORS, at=SECOND)
    previous = {row["name"]: row["previous_shadow_price"] for row in written(run)["constraints"]}
    assert previous == {"LINE@A-B": 7, "LINE@C-D": 30}


@pytest.mark.parametrize(
    ("named", "lines", "meant"),
    [
        ("LINE", pair(), ["LINE@A-B", "LINE@C-D"]),
        ("LINE:BASE CASE", pair(), ["LINE@A-B", "LINE@C-D"]),
        ("LINE@C-D", pair(), ["LINE@C-D"]),
        ("LINE@A-B:BASE CASE", pair()[:1], ["LINE"]),
        ("LINE:BASE CASE", pair()[:1], ["LINE"]),
        ("LINE@C-D", pair()[:1], None),
    ],
)
def test_a_contract_may_use_any_of_a_constraints_names(tmp_path, named, lines, meant):
    facts = f"name,contract,contract_constraints\nFLEET,transmission,{named}\n"
    run = run_of(tmp_path, [fleet(FIRST)], lines, OWN_FACTORS, facts)
    assert written(run)["resources"]["FLEET"].get("contract_constraints") == meant


def test_two_different_rows_for_the_same_stations_are_refused(tmp_path):
    lines = [constraint(FIRST, price) | between("A", "B") | {"ConstraintID": price} for price in (1, 2)]
    assert "LINE BASE CASE A-B 138-138 is given twice" in refusal(tmp_path, [fleet(FIRST)], lines)


def test_the_refusal_of_a_file_with_no_stations_asks_for_them(tmp_path):
    message = refusal(tmp_path, [fleet(FIRST)], [constraint(FIRST, 1), constraint(FIRST, 2)])
    assert "given twice" in message and "FromStation" in message


def test_a_copy_with_no_stations_is_not_a_second_constraint(tmp_path):
    respelt = [constraint(FIRST, 0) | between(" a", "b", ("138.0", "138.0"))]
    files = saved_all(tmp_path, [fleet(FIRST)], pair()[:1], [constraint(FIRST, 0)], respelt, OWN_FACTORS)
    assert factors_by_name(read_run(files)) == {"LINE": 0.5}


def test_a_copy_with_no_stations_that_could_be_either_is_refused(tmp_path):
    assert "has no stations" in refusal(tmp_path, [fleet(FIRST)], pair(), [constraint(FIRST, 0)])


@pytest.fixture
def both_ways(tmp_path):
    """The two buses' line, and the same line's flow to the west, which is far from its limit."""
    tables = reports()
    tables["constraints"] = [row | between("WEST", "EAST") for row in tables["constraints"]]
    tables["constraints"] += [constraint(time, 0, flow=-LIMIT) | between("EAST", "WEST") for time in TIMES]
    return written_folder(tmp_path / "in", tables)


def test_they_are_fitted_apart_and_written_under_names_that_read_back(both_ways, tmp_path):
    out = tmp_path / "factors.csv"
    (day,) = rdpa_command("network", both_ways, "--out", out, "--format", "json").json["days"]
    binding = {row["constraint"]: row["runs_binding"] for row in day["constraints"]}
    assert binding == {"LINE@EAST-WEST": 0, "LINE@WEST-EAST": len(TIMES)}
    factors = {(row["constraint"], row["resource"]): float(row["shift_factor"]) for row in csv_rows(out)}
    assert (len(factors), factors["LINE@WEST-EAST", "WEST_UNIT1"]) == (4, pytest.approx(0.6, abs=2e-4))
    (both_ways / "lmps.csv").unlink()
    run = read_run([both_ways, out], TIMES[3])
    assert (run.network, rdpa.run(run.case).adders["energy"]) == ("given", pytest.approx(ADDER, abs=0.001))


def test_an_imported_case_keeps_both(both_ways, tmp_path):
    case = tmp_path / "case.yaml"
    assert rdpa_command("import", both_ways, "--at", TIMES[3].isoformat(), "--out", case).status == 0
    result = rdpa.run(case)
    assert set(result.dispatch.shadow_prices) == {"LINE@WEST-EAST", "LINE@EAST-WEST"}
    assert result.adders["energy"] == pytest.approx(ADDER, abs=0.001)
