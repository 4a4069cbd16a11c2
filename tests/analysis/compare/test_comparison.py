import pytest

import rdpa
from rdpa.analysis.compare.comparison import comparison_of
from rdpa.dispatch.solver import Solver
from rdpa.evaluate.evaluation import StepCache
from support.cli import REAL_RUN, needs_real_run, rdpa_command
from support.fleet import FLEET, fleet_case, write_draft

# Expensive, and held at 950 MW by its ramp until a pricing run lets it fall to 400.
SLOW = {
    "name": "SLOW",
    "hsl": 1200,
    "lsl": 300,
    "output": 1000,
    "ramp_up": 10,
    "ramp_down": 10,
    "offer": [[0, 90]],
}
IDLE_CLR = {"name": "CLR", "kind": "clr", "hsl": 10, "lsl": 10, "output": 10, "offer": [[0, 900]]}


def case_with(*resources, **mw):
    return fleet_case(*resources, deployments=[{"kind": kind, "mw": each} for kind, each in mw.items()])


def difference(case, rules, quantity="adders.energy", **options):
    found = rdpa.compare(case, rules, **options).to_dict()["differences"]
    return next(each for each in found if each["quantity"] == quantity)


def cause_steps(found):
    return [(cause["step"], cause["change"]) for cause in found["causes"]]


@needs_real_run
@pytest.mark.slow
def test_on_the_real_run_the_limit_test_is_the_cause():
    compared = rdpa_command("compare", REAL_RUN, "nprr1311", "nprr904", "--format", "json").json
    assert [each["adders"]["energy"] for each in compared["results"]] == pytest.approx(
        [2.804, 0.955], abs=0.005
    )
    for each in compared["differences"]:
        assert [(c["step"], c["cite"], c["revision"]) for c in each["causes"]] == [
            ("generator_limit_test", "6.5.7.3.1(2)(c)", "nprr904")
        ]
    assert [each["quantity"] for each in compared["differences"]] == ["adders.energy", "prices.energy"]


@pytest.mark.slow
def test_a_run_that_rulesets_share_is_solved_once():
    case, solver = rdpa.load_case(case_with(ers=100, precontingency_load_shed=200)), Solver()
    rulesets = [rdpa.ruleset(spec, at=case.time) for spec in ("rtc-b", "nprr1311", "nprr1198", "nprr1307")]
    comparison_of(StepCache(case, solver), rulesets)
    assert solver.solves == 3  # the dispatch run, and pricing runs with 100 and with 300 MW more


@pytest.mark.slow
def test_results_are_those_of_run():
    case, specs = case_with(SLOW, ers=100, vecl=50), ["nprr1148", "grey-box", "+nprr1238"]
    assert rdpa.compare(case, specs).to_dict()["results"] == [
        rdpa.run(case, spec).to_dict() for spec in specs
    ]


@pytest.mark.slow
def test_rules_that_differ_in_nothing_that_the_case_touches_have_no_differences():
    assert rdpa.compare(case_with(ers=100), ["rtc-b", "grey-box+nprr1307"]).to_dict()["differences"] == []


def test_a_step_whose_value_differs_to_no_effect_is_not_a_cause():
    found = difference(case_with(SLOW, IDLE_CLR, ers=100), ["nprr1311", "nprr904"])
    assert found["change"] == pytest.approx(-5.5)
    assert cause_steps(found) == [("generator_limit_test", "replaced")]


@pytest.mark.parametrize("order, change", [(1, "added"), (-1, "removed")])
def test_a_step_on_one_side_only(order, change):
    found = difference(case_with(precontingency_load_shed=200), ["nprr1311", "nprr1307"][::order])
    assert found["change"] == pytest.approx(2 * order)
    assert cause_steps(found) == [
        ("precontingency_load_shed", change),
        ("add_precontingency_load_shed", change),
    ]
    assert {cause["revision"] for cause in found["causes"]} == {"nprr1307"}


def test_a_dated_parameter():
    case = case_with(firm_load_shed=100) | {"eea_level": 3}
    found = difference(case, ["2021-12-31", "2022-01-01"])
    assert cause_steps(found) == [("voll", "dated")]
    assert (found["causes"][0]["baseline_value"], found["causes"][0]["value"]) == (
        "2,000 $/MWh",
        "5,000 $/MWh",
    )


def test_a_parameter_that_is_set_on_one_side():
    case = case_with(dc_tie_import=2000) | {"eea_level": 1}
    found = difference(case, ["nprr1311", rdpa.ruleset("nprr1311", parameters={"dc_tie_cap_mw": 1500})])
    assert (found["change"], cause_steps(found)) == (pytest.approx(2.5), [("dc_tie_cap_mw", "set")])


def test_a_changed_formula_that_only_passes_a_difference_on_is_not_a_cause():
    # RTC+B rewrites the step that gives the adder, but here only the ramp of NPRR1093 makes the difference.
    found = difference("example:load-resources", ["nprr1081", "nprr1311"])
    assert cause_steps(found) == [("load_resource_ramp", "replaced")]


def test_co_optimisation_is_put_down_to_the_solve_that_was_rewritten():
    found = difference("example:grid", ["nprr1148", "rtc-b"], "dispatch.system_lambda")
    assert [(cause["step"], cause["revision"]) for cause in found["causes"]] == [
        ("dispatch_step_one", "rtc-b")
    ]


def test_a_sixth_service_is_its_own_cause():
    case = fleet_case(demand_curves={"rrs": [[0, 50], [10, 50]], "drrs": [[0, 40], [10, 40]]})
    found = difference(case, ["nprr1311", "nprr1309"], "dispatch.mcpc.drrs")
    assert (found["baseline_value"], found["value"], cause_steps(found)) == (None, 40, [("drrs", "added")])


def test_a_new_service_that_bids_capacity_away_is_the_cause_of_anothers_price():
    # A MW of the shared block would earn $40 less its $1 offer as DRRS, so RRS pays that and its own $3.
    offers = {"as_capability": {"rrs": 20, "drrs": 20}, "as_offers": [{"mw": 15, "rrs": 3, "drrs": 1}]}
    curves = {"rrs": [[0, 90], [10, 90]], "drrs": [[0, 40], [10, 40]]}
    case = fleet_case(resources=[FLEET | offers], demand_curves=curves)
    found = difference(case, ["nprr1311", "nprr1309"], "dispatch.mcpc.rrs")
    assert (found["baseline_value"], found["value"], cause_steps(found)) == (3, 42, [("drrs", "added")])


def test_stacked_revisions_and_their_interaction():
    # 1238 brings its 200 MW, and its pricing run frees 550 MW of SLOW; 904 takes those back.
    found = difference(case_with(SLOW, vecl=200), ["in-force", "+nprr1238+nprr904"])
    assert found["change"] == pytest.approx(2)
    assert found["split"] == {"revisions": {"nprr904": 0, "nprr1238": 7.5}, "base": 0, "interaction": -5.5}


def test_revisions_that_cancel_out_are_still_split():
    found = difference("example:slow-ramp", ["nprr1311", "+nprr1105+nprr904"])
    assert (found["change"], found["causes"], found["split"]["interaction"]) == (0, [], -5.5)


def test_a_revision_is_weighed_on_top_of_those_that_it_extends():
    split = difference("example:load-resources", ["nprr1081", "nprr1148"])["split"]
    assert split == {"revisions": {"nprr1093": -5, "nprr1148": 3}, "base": 0, "interaction": 0}


def test_what_only_the_baseline_has_is_not_called_interaction():
    split = difference("example:load-programs", ["+nprr1315-companion", "+nprr1006+nprr1238"])["split"]
    assert split == {"revisions": {"nprr1006": 1, "nprr1238": 2}, "base": -3.5, "interaction": 0}


def test_revisions_that_compile_only_together_are_compared_with_a_note(tmp_path):
    node = "replace: {steps: {add_ers: {cite: '1', says: A test., add_to_gtbd: %d * sum(ers.mw)}}}"
    write_draft(tmp_path, node % 2, id="one")
    write_draft(tmp_path, node % 3, id="two")
    write_draft(tmp_path, node % 4, id="both", extends="[one, two]")
    compared = rdpa.compare(case_with(ers=100), ["nprr1311", "both"], rules_dir=tmp_path).to_dict()
    assert (compared["differences"][0]["change"], compared["differences"][0]["split"]) == (3, None)
    assert "cannot each be priced alone" in compared["notes"][0]


def test_an_offer_cap_moves_lmps_and_base_points_and_no_adder():
    found = rdpa.compare("example:contracted-unit", ["nprr1311", "nprr1315-companion"]).to_dict()[
        "differences"
    ]
    assert {each["quantity"]: each["changes"] for each in found} == {
        "dispatch.lmp": pytest.approx({"MOBILE": 2000 - 2670}),
        "dispatch.base_points": pytest.approx({"MOBILE": 100, "GAS": -100}),
    }
    assert [cause_steps(each) for each in found] == [[("contract_cap", "replaced")]] * 2


@pytest.mark.parametrize("minutes", [5, 15])
def test_dollars_are_for_the_interval_at_gtbd(minutes):
    found = difference(case_with(vecl=300), ["nprr1311", "nprr1238"], parameters={"sced_interval": minutes})
    assert found["dollars"] == pytest.approx(3 * 5000 * minutes / 60)


def test_a_service_is_paid_on_its_awards():
    found = difference("example:load-shed", ["rtc-b", "nprr1311"], "adders.rrs")
    assert found["dollars"] == pytest.approx((5000 - 7051) * 2300 / 12, abs=0.01)


def test_the_frame_has_each_ruleset_and_product():
    frame = rdpa.compare(case_with(vecl=300), ["nprr1311", "nprr1238"]).to_frame()
    assert frame.select("rules", "adder_change", "adder_dollars").rows() == [
        ("nprr1311", 0, 0),
        ("nprr1238", 3, 1250),
    ]


@pytest.mark.parametrize("rules", [[], ["nprr1311"], "nprr1311", None])
def test_one_ruleset_is_no_comparison(rules):
    with pytest.raises(rdpa.RdpaError, match="at least two"):
        rdpa.compare(fleet_case(), rules)


def test_a_refusal_names_the_rules_that_made_it():
    contracted = SLOW | {"mitigated": True, "contract": "transmission"}
    with pytest.raises(rdpa.RdpaError, match="Under nprr1315-companion: SLOW"):
        rdpa.compare(fleet_case(contracted), ["nprr1311", "nprr1315-companion"])
