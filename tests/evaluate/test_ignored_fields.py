"""A deployment's field that the rules do not read for its kind is named in a note."""

import re

import pytest

import rdpa
from rdpa.common.fields import DEPLOYMENT_FIELDS
from support.cli import rdpa_command
from support.fleet import fleet_case, write_draft

GIVEN = {
    "service": "nonspin",
    "unrestored_mw": 7,
    "contracted_mw": 80,
    "tie": "DC_E",
    "reason": "local_transmission",
    "advisory_limit_mw": 60,
    "scheduled_mw": 10,
    "plan": "mitigation_plan",
    "node": "FLEET",
}
TIE_LIMITS = {"tie", "reason", "advisory_limit_mw", "scheduled_mw"}
# From the text of each category and its step. Every kind takes `contracted_mw`.
USED = {
    "load_resource": {"service", "unrestored_mw"},
    "dc_tie_import": {"reason"},
    "firm_load_shed": {"reason", "plan"},
    "dc_tie_import_curtailment": TIE_LIMITS,
    "dc_tie_export_curtailment": TIE_LIMITS,
    "precontingency_load_shed": {"plan"},
}
ALL_KINDS = "grey-box+nprr1307+nprr1315-companion"


def ignored(notes):
    """The kinds for which each field is said to be ignored."""
    found = (re.match(r"`(\S+)` is ignored for (.*?)\. ", note) for note in notes)
    return {match[1]: match[2] for match in found if match}


def ignored_in(deployment, rules=None, **keys):
    return ignored(
        rdpa.run(fleet_case(eea_level=3, deployments=[{"mw": 100} | deployment]), rules, **keys).notes
    )


def test_every_optional_field_is_tried():
    never_named = {"kind", "mw", "published", "highest_eea_level"}
    assert DEPLOYMENT_FIELDS.keys() - GIVEN.keys() == {"start", "recall", *never_named}


@pytest.mark.parametrize("kind", sorted(rdpa.ruleset().library.deployment_kinds))
def test_each_kind_names_just_the_fields_that_it_does_not_use(kind):
    unused = GIVEN.keys() - USED.get(kind, set()) - {"contracted_mw"}
    assert ignored_in({"kind": kind} | GIVEN, ALL_KINDS) == dict.fromkeys(unused, kind)


def test_the_note_names_the_kinds_that_do_use_it():
    notes = rdpa.run(fleet_case(deployments=[{"kind": "ers", "mw": 100, "unrestored_mw": 5}])).notes
    assert "`unrestored_mw` is ignored for ers. These rules read it only for load_resource." in notes


def test_it_goes_by_the_revisions_and_readings_in_use():
    nonspin = {"kind": "load_resource", "service": "nonspin"}
    assert [*ignored_in(nonspin, "nprr1081"), *ignored_in(nonspin, "nprr1093")] == ["service"]
    tie = {"kind": "dc_tie_import", "reason": "local_transmission"}
    assert ignored_in(tie) == {"reason": "dc_tie_import"}
    assert ignored_in(tie, parameters={"import_outlasts_eea": True}) == {}


def test_published_mw_take_no_limit_and_no_recall():
    row = {"kind": "ers", "published": True, "contracted_mw": 80, "start": "2026-08-12T17:00"}
    assert ignored_in(row | {"recall": "2026-08-12T18:00"}) == dict.fromkeys(
        ("contracted_mw", "recall"), "published ers"
    )


DRAFT = """
add:
  inputs:
    share: {cite: '1', says: So., of: deployment, default: 1, quiet: true}
  categories:
    cut: {cite: '1', says: So., mw: deployment.mw}
  steps:
    add_cut: {cite: '1', says: So., add_to_gtbd: sum(share * cut.mw)}
    add_rest:
      {cite: "1", says: So.,
       add_to_gtbd: "sum(default(deployment.scheduled_mw, 0) if deployment.kind = 'ers' else 0)"}
"""


def test_a_draft_s_own_formulas_and_inputs_decide(tmp_path):
    draft = write_draft(tmp_path, DRAFT)
    row = {"recall": "2026-08-12T18:00", "contracted_mw": 80, "scheduled_mw": 5, "inputs": {"share": 0.5}}
    assert ignored_in({"kind": "cut"} | row, draft).keys() == {"recall", "contracted_mw", "scheduled_mw"}
    assert ignored_in({"kind": "ers"} | row, draft).keys() == {"inputs.share"}


def test_a_row_of_a_table_is_named_in_a_replay_s_summary(tmp_path):
    run = {"SCED Time Stamp": "09/01/2026 19:00:00", "Repeated Hour Flag": "N", "Resource Name": "FLEET"}
    run |= {"Telemetered Resource Status": "ON", "HSL": 10000, "LSL": 0, "HDL": 10000, "LDL": 0}
    run |= {
        "Base Point": 5000,
        "Telemetered Net Output": 5000,
        "SCED1 Curve-MW1": 0,
        "SCED1 Curve-Price1": 20,
    }
    (tmp_path / "gen.csv").write_text(f"{','.join(run)}\n{','.join(map(str, run.values()))}\n")
    (tmp_path / "mine.csv").write_text("kind,mw,service\ners,600,ecrs\nload_resource,50,ecrs\n")
    ran = rdpa_command("replay", tmp_path / "gen.csv", tmp_path / "mine.csv", "--out", tmp_path / "out")
    assert "`service` is ignored for ers. These rules read it only for load_resource." in ran.words
