"""A draft for the first release may have added any name that the shipped rules have taken since."""

import pytest

import rdpa
from rdpa.rules.files.library import load_library
from rdpa.rules.files.releases import FIRST_RELEASE, first_listed
from rdpa.rules.formula.names import RESERVED
from support.cli import rdpa_command
from support.declared import case, priced, write_rules
from support.later_release import node, ship
from support.sampling import sampled
from support.study import write_runs

NEW_NAMES = sorted(name for name in load_library().node_names if first_listed()["name", name] > FIRST_RELEASE)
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


SPARE = {"direction": "up", "eligible": "online", "duration": "1 hour"}
LATER_CATEGORY = {
    "categories": {"big_load": node()},
    "steps": {"add_big": node(add_to_gtbd="sum(big_load.mw)")},
}


@pytest.mark.parametrize(
    "own_node",
    [
        {"parameters": {"big_load": {"value": 50, "unit": "MW"}}},
        {"inputs": {"big_load": {"default": 50, "unit": "MW"}}},
        {"outputs": {"big_load": "50 MW"}},
    ],
)
def test_a_later_category_counts_its_deployments_though_a_draft_has_its_name(tmp_path, monkeypatch, own_node):
    ship(monkeypatch, add=LATER_CATEGORY)
    rules = "+" + write_rules(tmp_path, steps={"add_mine": {"add_to_gtbd": "big_load"}}, **own_node)
    explained = rdpa.explain(case(deployments=[{"kind": "big_load", "mw": 400, "node": "X"}]), rules)
    assert explained.result.adders["energy"] == pytest.approx((400 + 50) * 0.01)
    assert [row["counted_mw"] for row in explained.to_dict()["deployments"]] == [400]
    assert not any("not counted" in note for note in explained.result.notes)
    assert any("`node` is ignored for big_load." in note for note in explained.result.notes)


def test_a_kind_that_a_draft_counts_too_is_counted_once_by_the_draft(tmp_path, monkeypatch):
    ship(monkeypatch, add=LATER_CATEGORY)
    steps = {"add_half": {"add_to_gtbd": "sum(big_load.mw) / 2"}}
    rules = "+" + write_rules(tmp_path, categories={"big_load": {}}, steps=steps)
    assert rdpa.run(case(deployments=[{"kind": "big_load", "mw": 400}]), rules).gtbd_adjustment_mw == 200


@pytest.mark.parametrize(
    "own_node",
    [{"parameters": {"spare": {"value": 50, "unit": "MW"}}}, {"services": {"spare": SPARE}}],
)
def test_a_later_service_is_cleared_though_a_draft_has_its_name(tmp_path, monkeypatch, own_node):
    ship(monkeypatch, add={"services": {"spare": node(**SPARE)}})
    offers = {"as_capability": {"spare": 200}, "as_offers": [{"mw": 200, "spare": 7}]}
    data = case(peaker=offers, demand_curves={"spare": [[0, 1000], [100, 1000]]})
    assert rdpa.run(data, "+" + write_rules(tmp_path, **own_node)).prices == {"energy": 70, "spare": 7}


def test_a_later_kind_of_a_service_has_no_demand_curve_though_a_draft_has_its_name(tmp_path, monkeypatch):
    ship(monkeypatch, add={"services": {"spare": node(**SPARE, counts_toward="rrs")}})
    rules = "+" + write_rules(tmp_path, parameters={"spare": {"value": 1}})
    with pytest.raises(rdpa.RdpaError, match="'spare' is a kind of 'rrs'"):
        rdpa.run(case(demand_curves={"spare": [[0, 1000], [100, 1000]]}), rules)


def test_a_later_definition_still_permits_though_a_draft_has_its_name(tmp_path, monkeypatch):
    category = node(when="permits(deployment.plan, 'wait')")
    definitions = {"slow_plan": node(permits={"wait": True})}
    ship(monkeypatch, add=LATER_CATEGORY | {"categories": {"big_load": category}, "definitions": definitions})
    rules = "+" + write_rules(tmp_path, parameters={"slow_plan": {"value": 1}})
    data = case(deployments=[{"kind": "big_load", "mw": 400, "plan": "slow_plan"}])
    assert rdpa.run(data, rules).gtbd_adjustment_mw == 400


@pytest.mark.parametrize("is_listed", [False, True])
def test_a_change_to_a_later_category_is_measured_if_its_kind_is_listed(tmp_path, monkeypatch, is_listed):
    category = {"categories": {"big_load": node(mw="min(deployment.mw, dc_tie_cap_mw)")}}
    ship(monkeypatch, add=LATER_CATEGORY | category)
    lower_cap = {"parameters": {"dc_tie_cap_mw": {"value": 300, "unit": "MW"}}}
    rules = "+" + write_rules(tmp_path, lower_cap, parameters={"big_load": {"value": 1}})
    files = write_runs(tmp_path, {"2026-08-12T12:00": 0})
    if is_listed:
        (tmp_path / "cuts.csv").write_text("kind,mw,start\nbig_load,400,2026-08-12T11:00\n")
        files.append(tmp_path / "cuts.csv")
    result = rdpa.run(rdpa.load_case(files, rules=rules), rules)
    assert result.gtbd_adjustment_mw == (300 if is_listed else 0)
    unmeasured = " ".join(note for note in result.notes if "not measured" in note)
    assert ("big_load" in unmeasured) is not is_listed and "_built_in" not in unmeasured
