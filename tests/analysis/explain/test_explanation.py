import pytest

import rdpa
from rdpa.analysis.explain.explanation import explanation_of
from rdpa.analysis.explain.shares import round_to_total
from rdpa.dispatch.solver import Solver
from rdpa.evaluate.evaluation import StepCache
from rdpa.rules.ruleset import choose_rules
from support.cli import CASES
from support.fleet import FLEET, fleet_case

RUC = {"name": "RUC", "status": "ONRUC", "hsl": 800, "lsl": 500, "output": 500, "offer": [[0, 10]]}


def explain(case, rules="nprr1311"):
    case = rdpa.load_case(case)
    return explanation_of(StepCache(case, Solver()), choose_rules(rules).at(case.time)).to_dict()


def test_shares_on_a_straight_offer_follow_the_mw():
    # The RUC unit's $10 offer stays at its floor while its category is switched off.
    shares = explain(fleet_case(RUC, deployments=[{"kind": "ers", "mw": 200}]))["shares"]
    assert shares["adders"] == {"energy": {"ruc": 5, "ers": 2}}
    assert "Shapley" in shares["method"]


def test_what_categories_cause_only_together_is_shared_equally():
    # Alone they add $1 and $2. Together they pass a step of $100.
    fleet = FLEET | {"offer": [[0, 20], [5250, 72.5], [5250, 172.5], [10000, 220]]}
    deployments = [{"kind": "ers", "mw": 100}, {"kind": "vecl", "mw": 200}]
    found = explain(fleet_case(resources=[fleet], deployments=deployments), "nprr1238")
    assert found["shares"]["adders"]["energy"] == {"ers": 51, "vecl": 52}


def test_a_train_that_ruc_moved_up_is_rucs_share():
    found = explain(CASES / "ruc-combined-cycle.yaml")
    assert found["shares"]["adders"]["energy"] == {"ruc": found["adders"]["energy"]} != {"ruc": 0}


def test_many_categories_are_taken_in_two_orders_and_an_export_has_a_negative_share():
    kinds = ["ers", "vecl", "tdsp_load_management", "dc_tie_import", "blt_import", "dc_tie_export"]
    case = fleet_case(eea_level=1, deployments=[{"kind": kind, "mw": 100} for kind in kinds])
    shares = explain(case, "grey-box")["shares"]
    assert shares["adders"]["energy"] == {kind: -1 if kind == "dc_tie_export" else 1 for kind in kinds}
    assert "reverse" in shares["method"]


def test_shares_add_up_to_each_adder_on_the_grid():
    found = explain("example:grid")
    assert {name: sum(each.values()) for name, each in found["shares"]["adders"].items()} == pytest.approx(
        found["adders"]
    )


def test_rounded_shares_still_add_up():
    assert sorted(round_to_total([1 / 3] * 3, 1, 2)) == [0.33, 0.33, 0.34]
    assert round_to_total([0.667, 0.666, 0.667], 2, 2) == [0.67, 0.66, 0.67]


@pytest.mark.parametrize(
    "deployment, counted, reason",
    [
        ({"kind": "ers"}, 100, ""),
        ({"kind": "ers", "contracted_mw": 60}, 60, "contracted"),
        ({"kind": "ers", "start": "2026-08-12T20:00"}, 0, "starts in 30 minutes"),
        ({"kind": "ers", "recall": "2026-08-12T17:15"}, 50, "recalled 135 minutes ago"),
        ({"kind": "load_resource", "start": "2026-08-12T19:26"}, 40, "4 minutes into its ramp"),
        ({"kind": "dc_tie_import"}, 0, "6.5.7.3.1(1)(e)"),
        ({"kind": "vecl"}, 0, "nprr1238"),
    ],
)
def test_each_deployment_has_its_mw_or_a_reason(deployment, counted, reason):
    (found,) = explain(fleet_case(deployments=[deployment | {"mw": 100}]))["deployments"]
    assert found["counted_mw"] == counted
    assert reason in found["reason"] if reason else not found["reason"]


def test_relaxed_and_widened_limits():
    slow = {
        "name": "SLOW",
        "hsl": 1200,
        "lsl": 0,
        "output": 1000,
        "ramp_up": 1,
        "ramp_down": 5,
        "offer": [[0, 200]],
    }
    assert explain(fleet_case(slow, RUC))["limits"] == [
        {"resource": "RUC", "category": "ruc", "ldl": [500, 0], "hdl": [800, 800], "base_point": [500, 0]},
        {
            "resource": "SLOW",
            "category": None,
            "ldl": [975, 700],
            "hdl": [1005, 1060],
            "base_point": [975, 700],
        },
    ]


def test_who_set_each_price():
    setters = explain("example:services")["price_setters"]
    assert [[(each["price"], each["by"]) for each in run] for run in setters.values()] == [
        [(65, "GAS at 4,500 MW"), (250, "the offer of OLD_STEAM")],
        [(70, "GAS at 5,000 MW"), (300, "the offer of GAS")],
    ]


def test_a_demand_curve_and_a_broken_constraint_set_prices_too():
    unmet = explain(fleet_case(demand_curves={"rrs": [[0, 90], [10, 90]]}))["price_setters"]["dispatch"]
    assert unmet[1] == {"of": "rrs", "price": 90, "by": "its demand curve, with 0 MW of 10 MW bought"}
    broken = explain("example:shortage")["price_setters"]["dispatch"]
    assert broken[1] == {"of": "EXPORT", "price": 3500, "by": "its maximum shadow price"}


def test_steps_come_in_order_with_paragraph_formula_and_values():
    steps = {step["step"]: step for step in explain("example:two-units")["steps"]}
    wanted = ["ruc", "dispatch_run", "pricing_run", "lambda_rise", "energy_adder"]
    assert [name for name in steps if name in wanted] == wanted
    assert {key: steps["lambda_rise"][key] for key in ("cite", "formula", "given", "value")} == {
        "cite": "6.5.7.3.1(2)(o)",
        "formula": ["max(pricing_lambda - system_lambda, 0)"],
        "given": ["pricing_lambda = 70 $/MWh", "system_lambda = 65 $/MWh"],
        "value": "5 $/MWh",
    }


def test_long_lists_are_summarised():
    units = [{"name": f"U{n}", "hsl": n, "lsl": 0, "output": 0, "offer": [[0, 500]]} for n in range(1, 100)]
    steps = {step["step"]: step["value"] for step in explain(fleet_case(*units))["steps"]}
    assert steps["dispatch_hdl"] == "100 values of 1 to 10,000 MW; 14,950 MW in all"
    assert steps["online"] == "true for FLEET, U1, U2, U3, U4 and 95 more"


@pytest.mark.parametrize("rules", ["nprr1148", "grey-box+nprr1307+nprr1315-companion"])
@pytest.mark.parametrize("name", ["battery", "dc-ties", "fuel-cost-cap", "load-shed-ordc"])
def test_an_explanation_holds_the_result_unchanged(name, rules):
    found, result = (
        explain(CASES / f"{name}.yaml", rules),
        rdpa.run(CASES / f"{name}.yaml", rules).to_dict(),
    )
    assert {key: found[key] for key in result} == result
