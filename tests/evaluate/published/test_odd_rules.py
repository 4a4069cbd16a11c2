"""Unusual drafts on the published basis. The figures are synthetic, and each answer is arithmetic."""

import numpy as np
import pytest

from rdpa.evaluate.published.answers import KnownRuns
from support.drafts import draft, nodes, save
from support.known_runs import (
    BEFORE,
    ERS,
    ORDC_ERA,
    RTC,
    SHED,
    adder,
    ends,
    known,
    marked,
    on_ordc_era,
    replacing,
    under,
)
from support.sampling import sampled

UNKNOWN_ERS = {"kind": "ers", "published": True}


def on_first_rules(body):
    return "+" + save(draft(body, extends="nprr626"))


def whole_answer(answers):
    return answers.needs_offers, answers.notes, answers.failures, answers.outputs, answers.categories


def test_lambda_is_not_cut_by_a_lower_voll_that_leaves_the_penalty_curve():
    curve = "min(splice(shortage_steps, width(shortage_steps), 9001 $/MWh), 9001 $/MWh)"
    runs = known(BEFORE, system_lambda=6000)
    assert ends(under(runs, voll=2000).bounds("system_lambda")) == (2001, 2001)
    kept = under(runs, on_first_rules(nodes("replace", shortage_price=f"value: {curve}")), voll=2000)
    assert kept.bounds("system_lambda").high.item() >= 6000


def test_a_share_is_not_taken_from_figures_as_small_as_their_rounding():
    """$0.01 of $0.02 may be any share from a quarter to three quarters."""
    answers = under(known(ORDC_ERA, system_lambda=4999.98, reserve_adder=0.01), voll=9000)
    assert (
        answers.bounds("reserve_adder").low.item() < 1000 < 3000 < answers.bounds("reserve_adder").high.item()
    )


def test_a_reserve_adder_above_every_floor_keeps_its_share_without_rtolcap():
    answers = under(known("2024-08-12T15:00", system_lambda=1000, reserve_adder=1000), voll=2000)
    assert ends(answers.bounds("reserve_adder")) == (250, 250)
    at_a_floor = under(known("2024-08-12T15:00", system_lambda=1000, reserve_adder=20), voll=2000)
    assert ends(at_a_floor.bounds("reserve_adder")) == (0, 20)


def test_a_draft_reads_rtorpa_as_ercot_published_it():
    spec = on_ordc_era(energy_adder="lambda_rise if reserves.rtorpa > 50 $/MWh else 0")
    assert adder(known(ORDC_ERA, [ERS], reserve_adder=60, adder=7), spec) == (7, 7)
    assert adder(known(ORDC_ERA, [ERS], reserve_adder=40, adder=7), spec) == (0, 0)


def test_a_deployment_whose_column_is_missing_may_not_have_happened():
    spec = replacing(energy_adder="3 $/MWh * count(deployment.kind == 'ers')")
    assert adder(known(RTC, [UNKNOWN_ERS], ruc_mw=100), spec) == (0, 3)
    assert adder(known(RTC, [ERS], ruc_mw=100), spec) == (3, 3)


def test_a_fact_that_no_table_gives_has_its_default():
    spec = replacing(energy_adder="1 $/MWh if any(costs.wafp_basis != 'purchases') else 0")
    assert adder(known(RTC), spec) == (0, 0)


@pytest.mark.parametrize(("mw", "expected"), [(300, 0), (-300, 0), (0, 9)])
@pytest.mark.parametrize("resources", ["ruc", "relaxed"])
def test_a_draft_can_ask_whether_any_resource_is_ruc_committed(resources, mw, expected):
    spec = replacing(energy_adder=f"0 if any({resources}) else lambda_rise")
    assert adder(known(RTC, [ERS], adder=9, ruc_mw=mw), spec) == (expected, expected)


def test_a_solve_is_known_under_any_name():
    spec = replacing(lambda_rise="(pricing_step_two.system_lambda - dispatch_run.system_lambda) / 2")
    assert adder(known(RTC, [ERS], adder=9), spec) == (4.5, 4.5)


def test_a_draft_may_take_the_name_of_a_newer_built_in_node():
    """The built-in `lowered_voll` is renamed, and must still be the one that limits VOLL."""
    body = nodes(lowered_voll="value: 5 $/MWh") + nodes("replace", lambda_rise="value: lowered_voll")
    runs = known(RTC, [SHED], {"eea_level": 3}, {"emergency_pricing": "true"}, adder=1900)
    assert adder(runs, "+" + save(draft(body))) == (1900, 1900)
    assert adder(known(RTC, [ERS], adder=9), "+mine.yaml") == (5, 5)


def test_a_lacking_input_fails_no_run_in_which_it_may_be_multiplied_by_zero():
    prc = nodes("add", "inputs", prc="unit: MW")
    spec = replacing(prc, energy_adder="lambda_rise * (prc / 3000 MW)")
    hidden = under(known(RTC, [SHED], {"eea_level": 3}, adder=4900), spec)
    assert (hidden.failures, hidden.needs_offers.item()) == ([], True)


def test_a_default_of_two_missing_values_is_missing():
    spec = replacing(energy_adder="5 $/MWh if given(default(fuel.fip, fuel.fip)) else 0")
    assert adder(known(RTC), spec) == (0, 5)


def test_a_draft_may_remove_or_retype_what_is_observed():
    assert adder(known(RTC, [ERS], adder=9), "+" + save(draft("remove: [rmr]"))) == (9, 9)
    retyped = "+" + save(draft(nodes("replace", "categories", rmr="ramp: 10 minutes")))
    answers = under(known(RTC, [ERS], adder=9), retyped)
    assert ends(answers.bounds("energy_adder")) == (9, 9)
    assert marked(answers) == {"rmr"}


@pytest.mark.parametrize("time", [BEFORE, RTC])
@pytest.mark.parametrize("spec", ["+grey-box", "2020-08-12", "2026-09-12+nprr1214-sketch"])
@pytest.mark.slow
def test_no_runs_and_rules_of_the_other_era_are_answered(time, spec):
    if (time, spec) == (BEFORE, "+grey-box"):
        spec = "grey-box"
    runs = known(time)
    assert whole_answer(under(runs, spec))[0].tolist() == [False]
    none = KnownRuns(runs.runs.take(np.zeros(0, np.intp)), runs.in_force)
    assert whole_answer(under(none, spec))[0].tolist() == []


def chain(length):
    steps = {f"link_{number + 1}": f"value: link_{number} + 0.01 $/MWh" for number in range(length)}
    last = f"value: link_{length} if any_category_active else 0"
    return nodes(link_0="value: lambda_rise", **steps) + nodes("replace", energy_adder=last)


@pytest.mark.slow
def test_a_long_chain_of_steps_is_followed_both_ways():
    answers = under(known(RTC, [ERS], adder=9), "+" + save(draft(chain(1100), extends="nprr1323")))
    assert ends(answers.bounds("energy_adder")) == (20, 20)
    assert marked(answers) == {"energy_adder"}  # it drops the lift in Load shed, which no table lists
    save(draft("effective: 2026-09-01\n" + chain(400), status="in-force", extends="nprr1323"))
    assert ends(under(known(RTC, [ERS], adder=9, rules_dir="."), rules_dir=".").bounds("lambda_rise")) == (
        5,
        5,
    )


def test_a_user_s_revision_in_force_is_what_ercot_s_figure_follows():
    halved = nodes("replace", energy_adder="value: lambda_rise / 2 if any_category_active else 0")
    save(draft("effective: 2026-09-01\n" + halved, status="in-force", extends="nprr1323"))
    runs = known(RTC, [ERS], adder=9, rules_dir=".")
    assert ends(under(runs, "2026-08-31", rules_dir=".").bounds("energy_adder")) == (18, 18)


def test_a_user_s_observation_narrows_what_a_cap_hides():
    observed = "effective: 2026-09-01\nobserved:\n  pricing_lambda: {at_least: 150 $/MWh, at_most: 400 $/MWh}"
    save(draft(observed, status="in-force", extends="nprr1323"))
    runs = known(RTC, [SHED], {"eea_level": 3}, adder=4900, rules_dir=".")
    assert ends(under(runs, rules_dir=".").bounds("lambda_rise")) == (50, 300)


@pytest.mark.parametrize(
    ("spec", "parameters", "deployments", "expected"),
    sampled(
        [
            (None, {"ecap": 1000}, [], {"ecap"}),  # no table says when emergency pricing applied
            (None, {"voll": 3000}, [], set()),
            (None, {"rhours": 9}, [], {"rhours"}),  # ERCOT has already restored the MW
            (None, {"dc_tie_cap_mw": 100}, [ERS], set()),
            ({"load_shed_service_price": "900 $/MWh"}, {}, [], {"load_shed_service_price"}),
            ({"load_shed_service_price": "900 $/MWh"}, {}, [SHED], set()),
            ({"energy_adder": "lambda_rise if any_category_active else 0"}, {}, [], {"energy_adder"}),
            ({"lambda_rise": "min(max(pricing_lambda - system_lambda, 0), 5 $/MWh)"}, {}, [ERS], set()),
            ({"moved_up_by_ruc": "false"}, {}, [ERS], set()),  # there is no RUC
            ("+nprr1307", {}, [], {"precontingency_load_shed", "mitigation_plan", "directed_by"}),
            ("+nprr1307", {}, [{"kind": "precontingency_load_shed", "mw": 9}], set()),
        ]
    ),
)
def test_a_change_is_marked_only_if_something_that_no_table_gives_hides_it(
    spec, parameters, deployments, expected
):
    spec = replacing(**spec) if isinstance(spec, dict) else spec
    assert marked(under(known(RTC, deployments, {"eea_level": 3}), spec, **parameters)) == expected


def test_a_restoration_longer_than_a_row_is_kept_is_marked():
    runs = known(RTC, [{"kind": "ers", "mw": 9}])
    assert (marked(under(runs, rhours=24)), marked(under(runs, rhours=25))) == (set(), {"rhours"})


def test_a_change_to_the_ordc_behind_rtorpa_is_marked():
    spec = on_ordc_era(reserve_adder="reserves.rtorpa if given(reserves.rtorpa) else ordc_price * 2")
    assert marked(under(known(ORDC_ERA, reserve_adder=60), spec)) == {"reserve_adder"}
