import csv
import io
import json
import re

import jsonschema
import pytest
import yaml

import rdpa
from rdpa.case.examples import example_names
from support.cli import CASES, REAL_RUN, ROOT, needs_real_run, rdpa_command
from support.fleet import FLEET, fleet_case

RESULT_SCHEMA = json.loads((ROOT / "schemas" / "result.schema.json").read_text())


def saved(folder, case):
    path = folder / "case.yaml"
    path.write_text(yaml.safe_dump(case, sort_keys=False))
    return path


@needs_real_run
def test_the_real_run_is_priced_under_the_rules_of_its_day():
    ran = rdpa_command("run", REAL_RUN)
    assert re.search(r"energy \(lambda\) +41\.06 +43\.87 +0\.00 +2\.80 ", ran.out)
    assert "nprr1148 (" in ran.out
    assert "1,067 of 1,082" in ran.out


@pytest.mark.parametrize("name", example_names())
def test_json_fits_the_published_schema_and_equals_the_api(name):
    printed = rdpa_command("run", f"example:{name}", "--format", "json").json
    jsonschema.validate(printed, RESULT_SCHEMA)
    assert printed.keys() <= RESULT_SCHEMA["properties"].keys()
    assert printed == rdpa.run(f"example:{name}").to_dict()


def test_deploy_eea_and_set(tmp_path):
    case, imports = saved(tmp_path, fleet_case()), ("--deploy", "DC Tie Import=1,500", "--format", "json")
    calm = rdpa_command("run", case, *imports).json
    assert (calm["pricing"], calm["adders"]) == (None, {"energy": 0})
    assert any("1,500 MW of dc_tie_import is not counted" in note for note in calm["notes"])
    alert = rdpa_command("run", case, *imports, "--eea", 1, "--set", "dc_tie_cap_mw=800").json
    assert (alert["adders"]["energy"], alert["ruleset"]["overrides"]) == (8, {"dc_tie_cap_mw": 800})


def test_csv_is_one_table_with_notes_on_standard_error(tmp_path):
    ran = rdpa_command("run", saved(tmp_path, fleet_case()), "--deploy", "ers=300", "--format", "csv")
    (row,) = csv.DictReader(io.StringIO(ran.out))
    assert [float(row[key]) for key in ("dispatch_price", "pricing_price", "adder", "price")] == [
        70,
        73,
        3,
        73,
    ]
    assert ran.err.startswith("note: With no demand curves")


def test_each_solve_can_be_written_as_an_lp(tmp_path):
    case = saved(tmp_path, fleet_case(deployments=[{"kind": "ers", "mw": 300}]))
    assert rdpa_command("run", case, "--write-lp", tmp_path / "lp").status == 0
    files = sorted((tmp_path / "lp").iterdir())
    assert [path.name for path in files] == ["01-dispatch_step_one.lp", "02-pricing_step_one.lp"]
    assert all("FLEET" in path.read_text() and "balance" in path.read_text() for path in files)


@pytest.mark.parametrize(
    ("keys", "culprit", "message"),
    [
        (
            {"resources": [{**FLEET, "status": "ONRUK"}]},
            "ONRUK",
            "FLEET has status 'ONRUK'.*Did you mean 'ONRUC'",
        ),
        ({"resources": [{**FLEET, "deployed_for": "nonspn"}]}, "nonspn", "Did you mean 'nonspin'"),
        ({"resources": [{**FLEET, "mitigated": True}]}, "mitigated", "`contract`, `moc` or `costs`"),
        ({"resources": [{**FLEET, "as_capability": {"regp": 5}}]}, "regp", "Did you mean 'regup'"),
        ({"deployments": [{"kind": "erss", "mw": 5}]}, "erss", "Did you mean 'ers'"),
        ({"deployments": [{"kind": "ruc", "mw": 5}]}, "kind: ruc", "category is of resources"),
        (
            {"deployments": [{"kind": "precontingency_load_shed", "mw": 5, "plan": "mitigation"}]},
            "plan:",
            "plan",
        ),
        ({"time": "2015-05-01T12:00"}, "2015-05", "begin on 2015-06-25"),
    ],
)
def test_bad_input_gets_one_message_with_its_file_and_line(tmp_path, keys, culprit, message):
    path = saved(tmp_path, fleet_case(**keys))
    line = next(number for number, text in enumerate(path.read_text().splitlines(), 1) if culprit in text)
    ran = rdpa_command("run", path)
    assert (ran.status, ran.out, ran.err.count("\n")) == (2, "", 1)
    assert ran.err.startswith(f"error: {path}:{line}:")
    assert re.search(message, ran.err)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--set", "rhour=3"], "Did you mean 'rhours'"),
        (["--set", "rhours"], "lacks a name or a value"),
        (["--set", "rhours=nan"], "not a finite number"),
        (["--set", "rhours=3 MW"], "wrong unit"),
        (["--set", "rhours=3", "--set", "RHours=4"], "two values"),
        (["--deploy", "ers=-5"], "ers"),
        (["--solver", "abacus"], "highs"),
        (["--at", "2026-01-01"], "one SCED run"),
        (["--with", "facts.csv"], "goes with ERCOT's reports"),
        (["--rules-dir", "nowhere"], "cannot be read"),
        (["--eea", "4"], "--eea"),
    ],
)
def test_a_bad_flag_is_refused(flags, message):
    ran = rdpa_command("run", CASES / "quiet.yaml", *flags)
    assert (ran.status, ran.out) == (2, "")
    assert message in ran.err


def test_a_failed_solve_is_status_3_and_no_price(monkeypatch):
    monkeypatch.setattr("rdpa.dispatch.pulp.solvers.TIME_LIMIT_SECONDS", 0.0)
    ran = rdpa_command("run", "example:grid")
    assert (ran.status, ran.out) == (3, "")
    assert "was not solved" in ran.err


def test_list_gives_only_those_in_force_on_a_date():
    everything = {each["id"]: each for each in rdpa_command("list", "--format", "json").json["revisions"]}
    assert (everything["nprr1311"]["effective"], everything["nprr1307"]["effective"]) == ("2026-04-01", None)
    assert everything["nprr1214"]["status"] == everything["nprr1310"]["status"] == "not-modelled"
    during_uri = rdpa_command("list", "--on", "2021-02-16", "--format", "json").json["revisions"]
    assert [each["id"] for each in during_uri] == ["nprr626", "puct-51617"]


def test_a_printed_example_is_a_case_to_start_from(tmp_path):
    assert "two-units" in rdpa_command("example").out
    path = tmp_path / "mine.yaml"
    path.write_text(rdpa_command("example", "two-units").out)
    assert rdpa.run(path).to_dict() == rdpa.run("example:two-units").to_dict()
