"""What formulas compute, through a draft that makes one of them the energy adder."""

import pytest

import rdpa
from rdpa.dispatch.solver import Solver
from rdpa.evaluate.evaluation import Evaluation, StepCache
from rdpa.evaluate.result import result_of
from rdpa.rules.ruleset import choose_rules
from support.fleet import fleet_case, write_draft

PEAKER = {
    "name": "PEAKER",
    "hsl": 100,
    "lsl": 20,
    "output": 19,
    "ramp_up": 2,
    "offer": [[0, 50], [40, 50], [40, 90]],
}
LINE = {"name": "LINE", "competitive": True, "limit_mw": 900, "flow_mw": 0, "max_shadow_price": 3000}
CASE = fleet_case(
    PEAKER,
    constraints=[{**LINE, "shift_factors": {"PEAKER": -0.25}}],
    deployments=[
        {"kind": "dc_tie_export", "mw": 300, "tie": "A"},
        {"kind": "dc_tie_export", "mw": 100, "tie": "A"},
        {"kind": "dc_tie_export", "mw": 50},
    ],
)


def adder(folder, formula):
    step = f'replace:\n  steps:\n    energy_adder: {{cite: "1", says: A test., value: "{formula}"}}\n'
    return rdpa.run(CASE, write_draft(folder, step)).adders["energy"]


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("count(output >= 0.95 * lsl) * 1 $/MWh", 2),
        ("count(ramp_up > 0) * 1 $/MWh + count(ramp_up != 2 MW/min) * 10 $/MWh", 1),
        ("600 $ / (30 minutes * 100 MW)", 12),
        ("sum(default(ramp_up, 1 MW/min)) * 1 hour / 1 MW * 1 $/MWh", 180),
        ("lowest(price_at(offer, 40 MW))", 20.4),
        ("highest(price_at(offer, 40 MW) - price_below(offer, 40 MW))", 40),
        ("highest(peak(-offer / 2 + 100 $/MWh))", 90),
        ("highest(price_at(offer - offer * 3, 0))", -40),
        ("lowest(lowest(shift_factor * constraint.max_shadow_price))", -750),
        ("sum(capped(dc_tie_export.mw, 200 MW, deployment.tie)) / 1 MW * 1 $/MWh", 250),
        ("highest(capped(dc_tie_export.mw, 200 MW, deployment.tie)) / 1 MW * 1 $/MWh", 150),
        ("normal_cdf(1) * 100 $/MWh", 84.1345),
        ("default(1 $/MWh / (eea_level * 1), abs(-7 $/MWh))", 7),
        ("sum(3 $/MWh if 'PEAKER' == name or hsl < 0 else 1 $/MWh)", 4),
        ("sum(2 $/MWh if hsl > 0 else missing)", 4),
    ],
)
def test_formula(tmp_path, formula, expected):
    assert adder(tmp_path, formula) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("formula", "said"),
    [
        ("sum(contract_moc if name == 'PEAKER' else 0)", "needs `contract_moc` for PEAKER"),
        ("fuel.fip * 10 MMBtu/MWh", "needs `fuel.fip`, which is not given"),
        ("1 $/MWh / (eea_level * 1)", "divides by 0"),
        ("unlimited", "no finite value"),
    ],
)
def test_a_value_that_cannot_be_worked_out_is_refused_with_its_cause(tmp_path, formula, said):
    with pytest.raises(rdpa.RdpaError, match=said):
        adder(tmp_path, formula)


@pytest.mark.parametrize(
    ("keys", "solves"),
    [
        ({}, 1),
        ({"eea_level": 3, "deployments": [{"kind": "firm_load_shed", "mw": 9}, {"kind": "ers", "mw": 9}]}, 1),
        ({"deployments": [{"kind": "ers", "mw": 9}]}, 2),
    ],
    ids=["quiet", "Load shed", "ERS"],
)
def test_only_what_is_needed_is_solved_and_rulesets_share_it(keys, solves):
    case, solver = rdpa.load_case(fleet_case(**keys)), Solver()
    step_cache = StepCache(case, solver)
    results = [
        result_of(Evaluation(step_cache, choose_rules(spec).at(case.time)))
        for spec in ("rtc-b", "grey-box", "nprr1307")
    ]
    assert solver.solves == solves
    assert [result.pricing is not None for result in results] == [solves == 2] * 3


@pytest.mark.parametrize(
    ("plan", "mw"), [("Mitigation Plan", 100), (None, 100), ("RAP", 0), ("extended_action_plan", 0)]
)
def test_load_shed_counts_only_under_a_plan_that_may_shed_it(plan, mw):
    shed = {"kind": "precontingency_load_shed", "mw": 100, **({"plan": plan} if plan else {})}
    result = rdpa.run(fleet_case(deployments=[shed]), "nprr1307")
    assert result.gtbd_adjustment_mw == mw
    assert any("is not counted" in note for note in result.notes) == (mw == 0)
