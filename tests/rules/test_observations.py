"""`observed:` as a rule author meets it."""

import shutil

import pytest

import rdpa
from rdpa.common.errors import RdpaError
from rdpa.common.package import shipped_folder
from rdpa.rules.observations import observations_of
from support.drafts import draft, nodes, run_json, save

SKETCH = """observed:
  system_lambda: published.system_lambda
  ruc.active: published.ruc_mw > 0
  pricing_lambda:
    at_least: published.system_lambda + published.adder if published.adder > 0 else -unlimited
    at_most: voll
"""


@pytest.fixture(autouse=True)
def in_own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def in_force(body):
    """The body begins on line 7."""
    return save(draft("effective: 2026-09-01\n" + body, status="in-force", extends="nprr1323"))


def observed(at="2026-09-12", **options):
    return {str(entry.target.expr): entry for entry in observations_of(rdpa.ruleset(at=at, **options))}


def test_a_revision_in_force_adds_observations_and_replaces_earlier_ones():
    assert run_json("check", in_force(SKETCH))["findings"] == []
    found = observed(rules_dir=".")
    assert list(found["pricing_lambda"].formulas) == ["at_least", "at_most"]
    assert list(found["system_lambda"].formulas) == ["value"]
    assert "pricing_lambda" not in observed("2026-08-31", rules_dir=".")


def test_observations_move_no_digest():
    in_force(SKETCH)
    assert rdpa.ruleset(at="2026-09-12", rules_dir=".").digest == rdpa.ruleset(at="2026-09-12").digest


@pytest.mark.parametrize("value", ["0", "{value: 0}", "sum(deployment.mw) * 0 $/MWh / 1 MW"])
def test_an_entry_may_be_a_bare_number_or_any_formula(value):
    permits = "any(permits(deployment.plan, 'load_shed_before_contingency'))"
    body = f'observed:\n  reserve_adder: {value}\n  rmr.active: false\n  ers.active: "{permits}"\n'
    assert run_json("check", in_force(body))["findings"] == []


@pytest.mark.parametrize(
    ("entry", "code", "column", "words"),
    [
        ("system_lamda: published.system_lambda", "unknown-name", 3, "Did you mean 'system_lambda'"),
        ("ruc.active: published.ruc > 0", "unknown-name", 15, "published.ruc_mw"),
        ("pricing_lambda: {at_least: published.ruc_mw}", "wrong-unit", 30, "$/MWh"),
        ("online: true", "wrong-type", 3, "cannot be observed"),
        ("unlimited: 5", "wrong-type", 3, "cannot be observed"),
        ("lambda_rise: {says: So.}", "missing-key", 3, "tells nothing"),
        ("mcpc: as_in_force", "unknown-name", 9, "if_changed"),
        ("mcpc: {value: as_in_force, if_changed: vol}", "unknown-name", 3, "Did you mean 'voll'"),
        ("energy_adder: published.adder +", "formula-syntax", 33, "Nothing follows"),
        ("energy_adder: {value: 0, when: online}", "wrong-shape", 34, "single value"),
    ],
)
def test_a_fault_is_shown_at_its_line_and_stops_the_rules_being_used(entry, code, column, words):
    (finding,) = run_json("check", in_force(f"observed:\n  {entry}\n"))["findings"]
    assert (finding["code"], finding["line"], finding["column"]) == (code, 8, column)
    assert words in f"{finding['cause']} {finding['hint']}"
    with pytest.raises(RdpaError, match=r"mine\.yaml:8"):
        observed(rules_dir=".")


def test_an_observation_of_a_node_that_the_rules_lack_is_left_out():
    assert "mcpc" in observed()
    assert "mcpc" not in observed("2022-08-12")
    shutil.copy(shipped_folder("rulesets") / "observed.yaml", ".")
    in_force("remove: [rmr]\n")
    assert "mcpc" not in observed("2022-08-12", rules_dir=".")
    assert observed().keys() - observed(rules_dir=".").keys() == {"rmr.active"}


def test_a_built_in_observation_of_a_node_of_another_type_is_left_out():
    in_force(nodes("replace", shortage_price="value: splice(250 $/MWh, 100 MW, 9000 $/MWh)"))
    assert "dispatch_run.system_lambda" in observed().keys() - observed(rules_dir=".").keys()


def test_a_copy_of_a_built_in_file_from_before_observations_takes_the_built_in_ones():
    text = (shipped_folder("rulesets") / "rtc-b.yaml").read_text(encoding="utf-8")
    save(text[: text.index("\nobserved:")], "rtc-b.yaml")
    assert observed(rules_dir=".")["dispatch_run.mcpc"].if_changed == "voll"
