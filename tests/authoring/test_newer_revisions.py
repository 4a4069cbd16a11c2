"""A draft written for the first release must still stack and pass, whatever has been put on file since."""

import pickle
import shutil

import pytest

import rdpa
from rdpa.common.times import parse_time
from rdpa.study.running.replay_rules import choose_replay_rules
from support.cli import CASES, ROOT, rdpa_command
from support.drafts import GRID, draft, findings_in, nodes, run_json, save
from support.fleet import fleet_case

CONTRACTED = CASES / "updates" / "contract-cap-in-force.yaml"


def test_its_change_wins_over_a_newer_one_in_force_and_both_the_result_and_check_say_so():
    save(draft(nodes("replace", contract_cap="value: 900 $/MWh")))
    result = rdpa.run(CONTRACTED, "+mine.yaml")
    assert result.dispatch.lmp["CONTRACTED"] == pytest.approx(900)
    assert (
        "Your draft mine and contract-caps both replace `contract_cap`. Yours is used, so contract-caps's "
        "change is lost. Add `extends: contract-caps` and merge the two."
    ) in result.notes
    save(draft(nodes("replace", capped_by_costs="value: capped_offer and not given(moc)")))
    checked = run_json("check", "mine.yaml")
    assert checked["passed"]
    assert [(each["severity"], each["about"]) for each in checked["findings"]] == [("warning", "nprr1330")]


def test_it_wins_over_a_newer_grey_box_too():
    save(draft(nodes("replace", market_offer="value: offer + 1 $/MWh")))
    assert rdpa.run(fleet_case(), "grey-box+mine.yaml").prices["energy"] == pytest.approx(71)


def test_one_that_changes_nothing_newer_has_no_finding_and_its_examples_no_note():
    case = GRID.replace("2026-08-12", "2027-02-01") + ", demand_curves: {rrs: [[1, 5]]}"
    example = f"examples: [{{name: Quiet, case: {{{case}}}, expect: {{notes: []}}}}]"
    assert findings_in(save(draft(example))) == []
    assert run_json("test", "mine.yaml")["passed"]


def test_one_that_leaves_a_newer_node_unread_still_passes():
    cap = "value: rtswcap if technology == 'other' else max(generic_cost, hydro_cost, verifiable_cost)"
    checked = run_json("check", save(draft(nodes("replace", cost_cap=cap))))
    assert checked["passed"]
    assert [each["about"] for each in checked["findings"]] == ["capacity_factor_multiplier"]


def test_one_that_replaces_voll_passes_and_is_told_that_the_switch_does_nothing():
    assert findings_in(save(draft(nodes("replace", "parameters", voll="value: 7000\nunit: $/MWh")))) == []
    notes = rdpa.run(fleet_case(inputs={"emergency_pricing": True}), "mine.yaml").notes
    assert any("lack `at_most: lowered_voll`" in note for note in notes)


@pytest.mark.slow
def test_a_copy_of_the_base_that_begins_later_leaves_the_earlier_years_uncovered(tmp_path):
    shutil.copytree(ROOT / "rulesets" / "examples", tmp_path / "own" / "examples")
    text = (ROOT / "rulesets" / "nprr626.yaml").read_text(encoding="utf-8")
    save(text.replace("effective: 2015-06-25", "effective: 2020-07-01"), "own/nprr626.yaml")
    assert run_json("check", "--rules-dir", "own")["passed"]
    with pytest.raises(rdpa.RdpaError, match="begin on 2020-07-01"):
        rdpa.run(fleet_case(time="2016-01-01"), rules_dir="own")


@pytest.mark.slow
def test_a_worker_that_is_sent_the_rules_composes_them_alike():
    save(draft(nodes(relief_value="add_to_gtbd: 1 MW")))  # contract-caps has this name too
    (rules,) = choose_replay_rules(["+nprr1315-companion+mine.yaml"], {}, None).all_rules
    time = parse_time("2026-09-01")
    assert pickle.loads(pickle.dumps(rules)).chooser.at(time).digest == rules.chooser.at(time).digest


def test_a_new_draft_extends_all_that_is_in_force():
    assert rdpa_command("new", "mine").status == 0
    assert set(rdpa.ruleset("mine.yaml").revisions) == {*rdpa.ruleset("2026-11-06").revisions, "mine"}
