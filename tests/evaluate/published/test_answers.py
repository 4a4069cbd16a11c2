"""What ERCOT's figures settle under other rules. The figures are synthetic, and each answer is arithmetic."""

from math import inf
from statistics import NormalDist

import pytest

from support.drafts import draft, nodes, save
from support.known_runs import (
    BEFORE,
    ERS,
    NO_COLUMNS,
    ORDC_ERA,
    RTC,
    SHED,
    adder,
    codes,
    ends,
    known,
    on_ordc_era,
    replacing,
    under,
)


def test_a_cap_after_the_pricing_run_is_answered_exactly():
    capped = replacing(energy_adder="min(lambda_rise, 30 $/MWh) if any_category_active else 0")
    assert adder(known(RTC, [ERS], adder=45), capped) == (30, 30)
    assert adder(known(RTC, [ERS], adder=12), capped) == (12, 12)
    assert adder(known(RTC), capped) == (0, 0)


def test_an_adder_at_its_cap_gives_only_the_least_rise():
    uncapped = on_ordc_era(energy_adder="lambda_rise if any_category_active else 0")
    assert adder(known(ORDC_ERA, [ERS], reserve_adder=900, adder=4000), uncapped) == (4000, inf)
    assert adder(known(ORDC_ERA, [ERS], reserve_adder=900, adder=3999), uncapped) == (3999, 3999)


@pytest.mark.parametrize("published", [3999.99, 4000.01])
def test_rounding_neither_hides_the_cap_nor_makes_a_change(published):
    runs = known(ORDC_ERA, [ERS], reserve_adder=900, adder=published)
    assert adder(runs, on_ordc_era(energy_adder="lambda_rise")) == (4000, inf)
    assert adder(runs, on_ordc_era(energy_adder="min(room_under_voll, lambda_rise)")) == (
        published,
        published,
    )
    assert not runs.breaks


def test_load_shed_hides_the_rise():
    runs = known(RTC, [SHED], {"eea_level": 3}, adder=4900)
    assert adder(runs, replacing(energy_adder="lambda_rise")) == (0, 4900)
    assert adder(runs, "+nprr904") == (4900, 4900)


def test_an_undecided_condition_takes_both_branches():
    """Both ends of the rise, 0 and 4,900, give 0."""
    spec = replacing(energy_adder="lambda_rise if lambda_rise < 200 $/MWh else 0")
    bounds = under(known(RTC, [SHED], {"eea_level": 3}, adder=4900), spec).bounds("energy_adder")
    assert bounds.low.item() == 0
    assert bounds.high.item() >= 199.99


def test_a_change_to_the_pricing_run_needs_offers_only_while_something_is_active():
    assert not under(known(RTC), "+nprr904").needs_offers.item()
    answers = under(known(RTC, ruc_mw=300, adder=0), "+nprr904")
    assert answers.needs_offers.item()
    assert ends(answers.bounds("energy_adder")) == (0, 4900)
    assert ends(answers.bounds("system_lambda")) == (100, 100)


def test_a_new_category_changes_only_the_runs_in_which_it_counts():
    shed = {"kind": "precontingency_load_shed", "mw": 200}
    assert adder(known(RTC, [ERS], adder=7), "+nprr1307") == (7, 7)
    assert adder(known(RTC, [ERS, {**shed, "plan": "remedial_action_plan"}], adder=7), "+nprr1307") == (7, 7)
    assert adder(known(RTC, [shed]), "+nprr1307") == (0, 4900)


def test_a_change_to_ruc_offers_is_no_change_without_ruc():
    spec = replacing(unit_ruc_floor="900 $/MWh")
    assert adder(known(RTC, [ERS], adder=7), spec) == (7, 7)
    assert under(known(RTC, [ERS], adder=7, ruc_mw=1), spec).needs_offers.item()


def test_a_resource_fact_is_absent_unless_a_table_gives_it():
    answers = under(known(RTC), "+nprr1091")
    assert ends(answers.bounds("energy_adder")) == (0, 0)
    assert ("offline_nonspin",) in [note.nodes for note, _ in answers.notes if note.code == "not-measured"]
    assert under(known(RTC, facts=["deployed_for"]), "+nprr1091").needs_offers.item()


def test_a_missing_column_is_unknown():
    """With no MW columns, an adder of 0 means that nothing was active or that the rise was 0."""
    runs = known(RTC, [{"kind": "ers", "published": True}], **NO_COLUMNS)
    assert ends(under(runs).active) == (0, 1)
    assert adder(runs, replacing(energy_adder="2 * lambda_rise if any_category_active else 0")) == (0, 0)
    assert adder(runs, replacing(energy_adder="5 $/MWh if any_category_active else 0")) == (0, 5)
    assert adder(runs, replacing(energy_adder="lambda_rise")) == (0, 4900)
    assert adder(runs, "+nprr904") == (0, 4900)
    assert adder(runs, "+nprr1307") == (0, 0)


def test_an_adder_proves_that_something_was_active_but_not_what():
    runs = known(RTC, [{"kind": "ers", "published": True}], adder=8, **NO_COLUMNS)
    assert adder(runs, replacing(energy_adder="2 * lambda_rise if any_category_active else 0")) == (16, 16)
    assert adder(runs, replacing(energy_adder="lambda_rise if ers.active else 0")) == (0, 8)
    assert not runs.breaks


def test_a_reading_is_no_change():
    answers = under(known(RTC, ruc_mw=300, adder=9), "+as-operated")
    assert ends(answers.bounds("energy_adder")) == (9, 9)
    assert "reading-not-shown" in codes(answers.notes)


@pytest.mark.slow
def test_a_lower_voll_cuts_lambda_and_keeps_the_reserve_adder_s_share():
    """The reserve adder is a quarter of VOLL less lambda."""
    answers = under(known(BEFORE, [ERS], system_lambda=1000, reserve_adder=2000, adder=900), voll=2000)
    assert ends(answers.bounds("reserve_adder")) == (250, 250)
    assert ends(answers.bounds("energy_adder")) == (750, 750)
    answers = under(known(BEFORE, [ERS], system_lambda=5000, reserve_adder=1000, adder=3000), voll=2000)
    assert ends(answers.bounds("energy_price")) == (2001, 2001)


def test_a_higher_voll_is_known_only_below_the_old_cap():
    assert adder(known(RTC, [ERS], adder=300), voll=9000) == (300, 300)
    assert adder(known(RTC, [ERS], adder=4900), voll=9000) == (4900, 8900)


def test_a_change_beside_voll_voids_the_allowance():
    assert adder(known(RTC, [ERS], adder=3000), voll=2000) == (1900, 1900)
    assert adder(known(RTC, [ERS], adder=3000), voll=2000, widening_time=5) == (0, 1900)


def test_the_ordc_is_worked_out_given_mu_and_sigma():
    reserves = {"reserves.rtolcap": 4000, "reserves.rtoffcap": 500}
    figures = {"reserve_adder": 1000, "adder": 7900}
    answers = under(known(BEFORE, [ERS], reserves, **figures), minimum_contingency_level=3000)
    assert not answers.bounds("reserve_adder").is_known.item()
    assert "reserve-adder-unknown" in codes(answers.notes)
    reserves |= {"reserves.mu": 800, "reserves.sigma": 1200}
    chances = 2 - NormalDist(400, 0.707 * 1200).cdf(1000) - NormalDist(800, 1200).cdf(1500)
    expected = 8900 / 2 * chances
    runs = known(BEFORE, [ERS], reserves, **figures)
    answers = under(runs, minimum_contingency_level=3000)
    assert ends(answers.bounds("reserve_adder")) == (expected, expected)
    assert ends(answers.bounds("energy_adder")) == (8900 - expected, 8900 - expected)
    assert ends(under(runs).bounds("reserve_adder")) == (1000, 1000)


def test_services_follow_from_their_adders_and_mcpcs():
    halved = replacing(service_adder="max(pricing_mcpc - mcpc, 0) / 2 if any_category_active else 0")
    answers = under(known(RTC, [ERS], adder=5, service_adder__rrs=8), halved)
    assert ends(answers.by_service("service_adder")["rrs"]) == (4, 4)
    assert not answers.by_service("service_adder")["ecrs"].is_known.item()
    assert not answers.needs_offers.item()
    shed = known(RTC, [SHED], {"eea_level": 3}, adder=4900, service_adder__rrs=4970, mcpc__rrs=30)
    lower = replacing(load_shed_service_price="1000 $/MWh")
    assert ends(under(shed, lower).by_service("service_adder")["rrs"]) == (970, 970)
    assert under(shed, replacing(load_shed_service_price="peak(service.demand_curve)")).needs_offers.item()


def test_a_service_s_adder_that_depends_on_a_missing_mcpc_is_blank():
    answers = under(known(RTC, [ERS], adder=5, service_adder__rrs=8), voll=2000)
    assert not answers.by_service("service_adder")["rrs"].is_known.item()
    assert not answers.needs_offers.item()
    assert "no-mcpcs" in codes(answers.notes)
    answers = under(known(RTC, [ERS], adder=5, service_adder__rrs=4000, mcpc__rrs=500), voll=2000)
    assert ends(answers.by_service("service_adder")["rrs"]) == (1500, 1500)


def test_an_output_by_resource_needs_offers_unless_it_is_zero():
    assert not under(known(RTC), "+nprr1214-sketch").needs_offers.item()
    assert under(known(RTC, [ERS], adder=5), "+nprr1214-sketch").needs_offers.item()


PRC = nodes("add", "inputs", prc="unit: MW")


def test_an_input_that_is_not_given_leaves_a_comparison_undecided():
    spec = replacing(PRC, energy_adder="lambda_rise if prc < 3000 MW else 0")
    assert adder(known(RTC, [ERS], inputs={"prc": "2500"}, adder=6), spec) == (6, 6)
    assert adder(known(RTC, [ERS], inputs={"prc": "3500"}, adder=6), spec) == (0, 0)
    assert adder(known(RTC, [ERS], adder=6), spec) == (0, 6)


@pytest.mark.parametrize(
    ("deployments", "inputs", "cause"),
    [
        ([ERS], {}, "needs the input `prc`"),
        ([ERS], {"prc": "high"}, "The input `prc`"),
        ([{"kind": "erss", "mw": 5}], {"prc": "1"}, "No ruleset knows a deployment of kind 'erss'"),
    ],
)
def test_a_run_that_offers_would_not_mend_fails(deployments, inputs, cause):
    spec = replacing(PRC, energy_adder="lambda_rise * prc / 3000 MW")
    answers = under(known(RTC, deployments, inputs=inputs, adder=6), spec)
    assert cause in answers.failures[0][0].cause
    assert not answers.needs_offers.item()


@pytest.mark.parametrize(
    ("deployments", "level", "figures", "words"),
    [
        ([ERS], 0, {"adder": 4900.02}, "above its cap"),
        ([], 0, {"adder": 3}, "no deployed MW"),
        ([SHED], 3, {"adder": 250}, "lacks the lift"),
        ([SHED], 3, {"adder": 4900, "service_adder__rrs": 5, "mcpc__rrs": 10}, "lacks its lift"),
    ],
)
def test_a_figure_that_breaks_the_rule_is_flagged_and_still_stands(deployments, level, figures, words):
    runs = known(RTC, deployments, {"eea_level": level}, **figures)
    assert [words in note.text for note, _ in runs.breaks] == [True]
    for spec in (None, "+nprr1307"):
        assert adder(runs, spec) == (figures["adder"], figures["adder"])


def test_the_note_on_an_unlisted_category_covers_the_steps_that_count_it():
    notes = [note for note, _ in under(known(RTC, [ERS], adder=5), "+nprr904").notes]
    marked = {name for note in notes if note.code == "not-measured" for name in note.nodes}
    assert marked == {"dc_tie_import", "dc_tie_import_curtailment", "dc_tie_export_curtailment"}


def test_ercots_own_adder_of_zero_rests_on_no_assumption():
    doubled = nodes("add", "outputs", doubled="unit: $/MWh\nvalue: 2 * energy_adder")
    answers = under(known(RTC), "+" + save(draft(doubled, extends="nprr1323")))
    assert ends(answers.outputs["doubled"][""]) == (0, 0)
    assert "not-measured" not in codes(answers.notes)


def test_a_mistaken_name_gets_the_model_s_own_hint():
    answers = under(known(RTC, [{"kind": "ruc", "mw": 5}]))
    assert "That category is of resources" in answers.failures[0][0].hint
    notes = under(known(RTC, inputs={"voll": "2000"})).notes
    assert any("use --set voll=VALUE" in note.text for note, _ in notes)
