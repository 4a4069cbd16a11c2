"""A draft for the first release may have added any name that the shipped rules have taken since."""

import pytest

import rdpa
from rdpa.rules.files.library import load_library
from rdpa.rules.first_release import first_release_names
from rdpa.rules.formula.names import RESERVED
from support.cli import rdpa_command
from support.declared import case, priced, write_rules
from support.sampling import sampled

NEW_NAMES = sorted(load_library().node_names - first_release_names())
DEPLOYMENTS = [
    {"kind": "ers", "mw": 300, "recall": "2026-08-12T18:00"},
    {"kind": "load_resource", "mw": 200, "start": "2026-08-12T19:25"},
]


@pytest.mark.parametrize("name", sampled(NEW_NAMES))
def test_a_draft_keeps_a_name_that_is_now_built_in(tmp_path, name):
    parameters = {name: {"value": 50, "unit": "MW"}}
    steps = {"add_mine": {"add_to_gtbd": name}}
    rules, data = write_rules(tmp_path, parameters=parameters, steps=steps), case(deployments=DEPLOYMENTS)
    for spec in (rules, f"+{rules}", f"nprr1214-sketch+{rules}"):
        result = rdpa.run(data, spec, {name: 70})
        assert result.gtbd_adjustment_mw == 200 + 100 + 70
        assert result.settlement_point_prices["FLEET"] == pytest.approx(73.7, abs=1e-3)
        assert not any("not measured" in note for note in result.notes)


@pytest.mark.slow
def test_such_a_draft_passes_every_command_and_is_told(tmp_path):
    steps = {"settlement_point_price": "50 MW", "add_mine": {"add_to_gtbd": "settlement_point_price"}}
    rules = write_rules(tmp_path, steps=steps)
    for args in (
        ["check"],
        ["review"],
        ["show"],
        ["graph"],
        ["diff", "nprr1311"],
        ["compare", "example:grid", "nprr1311"],
    ):
        assert rdpa_command(*args, rules).status == 0
    diff = rdpa_command("diff", "nprr1311", rules, "--format", "json").json
    assert "settlement_point_price" in [change["name"] for change in diff["changes"]]
    assert any("put yours under `replace`" in note for note in rdpa.run(case(), rules).notes)


def test_a_name_of_the_first_release_is_still_refused(tmp_path):
    with pytest.raises(rdpa.RdpaError, match="already exists"):
        priced(tmp_path, case(), steps={"add_ers": "1 MW"})


def test_formulas_reserve_no_name_that_the_first_release_left_free():
    assert len(RESERVED) == 43  # as in commit 18e4ea0
