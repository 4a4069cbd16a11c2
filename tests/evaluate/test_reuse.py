"""A step is reused from another case, or in a what-if, only if it would come out the same."""

import copy
import random

import pytest

import rdpa
from rdpa.dispatch.solver import Solver
from rdpa.evaluate.evaluation import Evaluation, StepCache
from rdpa.evaluate.result import result_of
from rdpa.evaluate.what_if import with_step_values
from rdpa.rules.ruleset import choose_rules
from support.fleet import FLEET, fleet_case, write_draft
from support.random_case import random_case
from support.sampling import slow_unless

CHOOSERS = [choose_rules(spec) for spec in (None, "+grey-box+nprr1307", "+nprr1309+nprr1238+nprr1091")]
ERS = [{"kind": "ers", "mw": 600}]


def evaluation_of(case, chooser=CHOOSERS[0], after=None):
    loaded = rdpa.load_case(case)
    cache = StepCache(loaded, Solver(fast=True))
    if after:
        cache.earlier = after.step_cache.done
    return Evaluation(cache, chooser.at(loaded.time))


def outcome(evaluation):
    try:
        return result_of(evaluation).to_dict(), evaluation.trace()
    except rdpa.RdpaError as error:
        return str(error)


def changed(case, other, draw):
    """The case with one of its parts, or one resource, taken from the other; or with one status changed."""
    case, row = copy.deepcopy(case), draw.randrange(3)
    key = draw.choice(["resource", "status", "status", "gtbd_mw", "eea_level", "deployments", "inputs"])
    if key == "resource":
        case["resources"][row] = other["resources"][row]
    elif key == "status":
        case["resources"][row]["status"] = draw.choice(["ON", "ONRUC", "ONTEST", "OUT"])
    elif key in other:
        case[key] = other[key]
    return case


@pytest.mark.slow
@pytest.mark.parametrize("seed", slow_unless(range(12), 1))
def test_a_run_after_others_equals_the_run_alone(seed):
    draw, chooser, case, last = random.Random(seed), CHOOSERS[seed % 3], random_case(seed), None
    priced = 0
    for number in range(12):
        new = changed(case, random_case(100 * seed + number, case["time"][:10]), draw)
        try:
            last = evaluation_of(new, chooser, after=last)
        except rdpa.RdpaError:
            continue  # the parts of the two cases do not fit together
        alone = outcome(evaluation_of(new, chooser))
        assert outcome(last) == alone
        if not isinstance(alone, str):
            case, priced = new, priced + 1
    assert priced > 3


def test_only_steps_that_read_a_change_are_computed_again():
    first = evaluation_of(fleet_case(deployments=ERS))
    outcome(first)
    second = evaluation_of(fleet_case(deployments=[{"kind": "ers", "mw": 700}]), after=first)
    assert result_of(second).adders["energy"] == 7
    assert second.record("pricing_hdl") is first.record("pricing_hdl")
    assert second.record("gtbd_adjustment") is not first.record("gtbd_adjustment")


EVERY_UNIT = """add:
  categories:
    every_unit: {cite: '1', says: So., resources: true}
  steps:
    add_for_each: {cite: '1', says: So., add_to_gtbd: count(every_unit) * 100 MW}
"""


def test_a_step_that_reads_no_field_follows_the_number_of_rows(tmp_path):
    chooser = choose_rules(write_draft(tmp_path, EVERY_UNIT))
    first = evaluation_of(fleet_case(), chooser)
    second = evaluation_of(fleet_case(FLEET | {"name": "OTHER"}), chooser, after=first)
    assert (first["add_for_each"], second["add_for_each"]) == (100, 200)


SHED = """add:
  inputs:
    shed_mw: {cite: '1', says: So., of: resource, unit: MW}
  steps:
    is_shedding: {cite: '1', says: So., value: shed_mw > 0}
    add_shed: {cite: '1', says: So., add_to_gtbd: 100 MW if any(is_shedding) else 0}
"""


def test_an_input_that_is_no_longer_given_is_refused_though_it_reads_as_before(tmp_path):
    chooser = choose_rules(write_draft(tmp_path, SHED))
    given = fleet_case(resources=[FLEET | {"inputs": {"shed_mw": 0}}], deployments=ERS)
    first = evaluation_of(given, chooser)
    assert result_of(first).adders["energy"] == 6
    assert "needs the input `shed_mw`" in outcome(evaluation_of(fleet_case(deployments=ERS), chooser, first))


def test_a_switched_reading_stops_at_the_first_step_that_it_leaves_the_same():
    base = evaluation_of(fleet_case(deployments=ERS, time="2025-06-10T12:00"))
    outcome(base)
    switched = with_step_values(base.step_cache, base.ruleset, {"clr_ramps_as_generator": True})
    assert switched["energy_adder"] == pytest.approx(6)
    assert switched.record("clr_rates_swap") is not base.record("clr_rates_swap")
    assert switched.record("pricing_run") is base.record("pricing_run")


@pytest.mark.parametrize("seed", slow_unless(range(12), 1))
def test_a_switched_reading_equals_rules_with_it_set(seed):
    base = evaluation_of(case := random_case(seed))
    outcome(base)
    for reading in base.compiled.sections["readings"]:
        value = {reading: not base[reading]}
        expected = evaluation_of(case, choose_rules(None, value))["energy_adder"]
        switched = with_step_values(base.step_cache, base.ruleset, value)
        assert switched["energy_adder"] == pytest.approx(expected, abs=1e-4)
