"""The generator of synthetic days, and the two commands."""

from dataclasses import replace
from datetime import date

import pytest

import rdpa
from rdpa.ercot.synthetic import Recipe, day_cases, day_tables, write_days
from support.cli import REAL_RUN, needs_real_run, rdpa_command
from support.reports import (
    all_runs,
    saved,
    unit,
    written,
)
from support.sampling import sampled
from support.spellings import write_day

FIRST_LAYOUTS, BEFORE_RTC, UNDER_RTC = date(2016, 8, 11), date(2025, 8, 12), date(2026, 8, 12)
SMALL = Recipe(resources=30, runs=4)


@pytest.mark.parametrize("day", sampled([date(2025, 11, 2), date(2026, 1, 15), date(2026, 11, 1)]))
def test_the_three_spellings_give_the_same_cases(tmp_path, day):
    def cases(spelling):
        recipe = replace(SMALL, runs=24, constraints=2)
        return [
            (written(run), run.published)
            for run in all_runs(write_day(tmp_path / spelling, day, recipe, spelling))
        ]

    assert cases("ercot") == cases("gridstatus") == cases("api")


@pytest.mark.parametrize(("day", "hours"), [("2025-03-09", 23), ("2025-11-02", 25), ("2026-03-08", 23)])
def test_a_clock_change_loses_no_run(day, hours):
    cases = day_cases(date.fromisoformat(day), replace(SMALL, runs=48))
    assert len({case.time.timestamp() for case in cases}) == 2 * hours


@pytest.mark.parametrize("day", sampled([FIRST_LAYOUTS, BEFORE_RTC]))
def test_the_engine_finds_the_merit_orders_prices(day):
    runs = all_runs([table for _, table in day_tables(day, Recipe(resources=120, runs=24))])[1::2]
    assert max(run.published.adder for run in runs) > 1
    for run in runs:
        result = rdpa.run(run.case).to_dict()
        assert result["dispatch"]["system_lambda"] == pytest.approx(run.published.system_lambda, abs=0.01)
        assert result["adders"]["energy"] == pytest.approx(run.published.adder, abs=0.015)


def test_a_benchmark_day_is_co_optimised_congested_and_always_active():
    first, second, *_ = day_cases(UNDER_RTC, replace(SMALL, constraints=5, always_active=True))
    assert (first.resources.size, first.constraints.size, len(first.demand_curves)) == (30, 5, 5)
    assert first.deployments["mw"][0] != second.deployments["mw"][0]
    assert (first.resources["offer"].price != second.resources["offer"].price).any()
    assert {"ruc", "ers"} <= set(rdpa.run(first).to_dict()["active_categories"])


@needs_real_run
@pytest.mark.parametrize(
    "report", [name for name, _ in day_tables(UNDER_RTC, SMALL) if name.startswith("60d")]
)
def test_the_headers_are_ercots(report):
    real = (REAL_RUN.parent / "report-heads" / f"{report}_2026.csv").read_text().splitlines()[0]
    assert dict(day_tables(UNDER_RTC, SMALL))[report].columns == real.split(",")


@pytest.mark.slow
def test_a_day_of_2016_has_padded_curves_and_no_later_columns():
    tables = dict(day_tables(FIRST_LAYOUTS, SMALL))
    assert set(tables["60d_SCED_Gen_Resource_Data"]["SCED2 Curve-Price35"]) == {0}
    assert tables["NP6-323-CD"].columns[-5:] == ["RTORDPA", "RTRRUC", "RTRRMR", "RTDNCLR", "RTDERS"]


@needs_real_run
def test_the_generators_header_of_2016_is_ercots():
    real = (REAL_RUN.parent / "report-heads" / "60d_SCED_Gen_Resource_Data_2014.csv").read_text()
    ours = dict(day_tables(FIRST_LAYOUTS, SMALL))["60d_SCED_Gen_Resource_Data"]
    assert ours.columns == real.splitlines()[0].replace('"', "").split(",")


def generate(folder, *args):
    ran = rdpa_command("generate", folder, "--resources", 30, "--runs", 4, *args)
    assert ran.status == 0, ran.err
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_generate_follows_its_seed_and_labels_its_files(tmp_path):
    files = generate(tmp_path / "a", "--start", "2025-12-04", "--days", 2)
    assert all("synthetic" in name.lower() for name in files)
    assert [name[-14:-4] for name in files if "ESR" in name] == ["2025-12-05"]
    assert generate(tmp_path / "a", "--start", "2025-12-04", "--days", 2) == files
    assert generate(tmp_path / "b", "--start", "2025-12-04", "--days", 2, "--seed", 2) != files


@pytest.mark.parametrize("args", [[], ["--resources", 3], ["--start", "soon"], ["--seed", -1]])
def test_generate_refuses_bad_sizes_and_other_peoples_folders(tmp_path, args):
    saved(tmp_path, "mine.csv", "keep")
    assert rdpa_command("generate", tmp_path / "new" if args else tmp_path, *args).status == 2
    assert [path.name for path in tmp_path.iterdir()] == ["mine.csv"]


@pytest.mark.slow
def test_an_imported_case_prices_as_its_files_do(tmp_path):
    write_days(days := tmp_path / "days", UNDER_RTC, 1, replace(SMALL, constraints=2))
    at, out = ("--at", "2026-08-12T18:00"), tmp_path / "case.yaml"
    assert rdpa_command("import", days, *at, "--out", out).status == 0
    assert rdpa_command("import", days, *at).out == out.read_text()
    assert "already there" in rdpa_command("import", days, *at, "--out", out).err
    direct = rdpa_command("run", days, *at, "--format", "json").json
    imported = rdpa_command("run", out, "--format", "json").json
    assert imported["prices"] == pytest.approx(direct["prices"], abs=1e-6)
    assert direct["adders"]["energy"] > 0


def test_an_imported_case_loads_though_its_telemetry_is_odd(tmp_path):
    out = tmp_path / "case.yaml"
    ran = rdpa_command("import", saved(tmp_path, "units.csv", [unit(LSL=101)]), "--out", out)
    assert "one bus" in ran.err
    assert rdpa.load_case(out).resources["lsl"].tolist() == [101]
