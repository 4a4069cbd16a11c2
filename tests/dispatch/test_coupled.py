"""Constraints and services, on figures worked by hand."""

import numpy as np
import pytest
from pytest import approx

from rdpa.dispatch.model.sced import AwardLimit, Storage
from support.random_sced import one_bus
from support.small_sceds import PAIR, behind_a_line, with_service
from support.solvers import solver_or_skip


@pytest.fixture(params=[None, "highs", "cbc"])
def solve(request):
    return lambda sced: solver_or_skip(request.param).solve(sced)


def test_a_binding_constraint_parts_the_lmps(solve):
    solution = solve(behind_a_line(one_bus(90, PAIR), 30))
    assert (solution.system_lambda, solution.lmp.tolist()) == (50, [30, 50])
    assert (solution.shadow_prices.tolist(), solution.violations.tolist()) == ([40], [0])
    assert solution.base_points.tolist() == [60, 30]


def test_a_constraint_is_broken_at_its_maximum_shadow_price(solve):
    solution = solve(behind_a_line(one_bus(90, PAIR), 30, most=10))
    assert (solution.system_lambda, solution.shadow_prices[0], solution.violations[0]) == (35, 10, 15)


@pytest.mark.parametrize(("names", "prices"), [(("A", "B"), [40, 0]), (("B", "A"), [0, 40])])
def test_of_two_equal_constraints_the_first_by_name_is_priced(solve, names, prices):
    assert solve(behind_a_line(one_bus(90, PAIR), 30, names=names)).shadow_prices.tolist() == prices


def test_a_tie_is_shared_as_far_as_a_constraint_allows(solve):
    units = {name: (0, 100, [[0, 20]]) for name in "ABC"}
    assert solve(behind_a_line(one_bus(150, units), 10)).base_points == approx([20, 65, 65])


def test_a_constraint_can_hold_a_tied_resource_on_its_limit(solve):
    units = {name: (0, 100, [[0, 20]]) for name in "ABC"}
    for limit, held in [(0.004, True), (0.006, False)]:
        solution = solve(behind_a_line(one_bus(150, units), limit))
        assert solution.always_at(solution.sced.ldl, 0.01).tolist() == [held, False, False]


def test_energy_and_a_service_price_each_other(solve):
    solution = solve(with_service(one_bus(70, PAIR), [[50, 7051]], [10, 20]))
    assert (solution.system_lambda, solution.mcpc.tolist()) == (30 - 10 + 20, [20])
    assert solution.awards.tolist() == [[30, 20]]
    assert solution.price_setters() == [("CHEAP", 70)]


def test_a_short_service_is_priced_on_its_demand_curve(solve):
    sced = with_service(one_bus(70, PAIR), [[0, 1000], [200, 0]], [np.nan, 20])
    assert solve(sced).mcpc.tolist() == [500]


def test_a_service_that_no_one_offers_is_priced_at_its_peak(solve):
    sced = with_service(one_bus(70, PAIR), [[0, 1000], [200, 0]], [np.nan, np.nan])
    assert solve(sced).mcpc.tolist() == [1000]


def test_tied_service_offers_share_the_award(solve):
    solution = solve(with_service(one_bus(0, PAIR), [[50, 7051]], [5, 5], block_mw=np.array([20.0, 80])))
    assert solution.awards[0] == approx([10, 40])


def test_regulation_takes_its_share_of_the_ramp(solve):
    sced = with_service(
        one_bus(250, PAIR), [[70, 7051]], [0, np.nan], ramp_share=5 / 7, ceiling=np.full(2, 500)
    )
    solution = solve(sced)
    assert solution.base_points == approx([50, 200])
    assert solution.awards[0] == approx([70, 0])


def test_a_load_holds_upward_service_out_of_its_consumption(solve):
    units = {"GEN": (0, 500, [[0, 30]]), "CLR": (10, 100, [[0, 18]])}
    solution = solve(with_service(one_bus(100, units), [[40, 7051]], [np.nan, 1]))
    assert solution.base_points.tolist() == [150, 50]
    assert solution.mcpc.tolist() == [1 + 30 - 18]


def test_a_battery_cannot_promise_more_than_its_charge(solve):
    units = {"ESR": (-100, 100, [[0, 0]]), "GEN": (0, 500, [[0, 30]])}
    storage = Storage(1 / 12, np.array([12, np.nan]), np.array([99, np.nan]), np.array([0.85, np.nan]))
    solution = solve(with_service(one_bus(300, units), [[20, 7051]], [0, np.nan], storage=storage))
    assert solution.base_points == approx([(12 - 20 * 0.5) * 12, 276])
    assert solution.mcpc == approx([30 * 12 * 0.5])


def test_an_award_limit_passes_the_rest_to_dearer_offers(solve):
    limit = AwardLimit("fast", np.array([[True, False]]), 15.0)
    solution = solve(with_service(one_bus(0, PAIR), [[50, 7051]], [1, 9], limits=(limit,)))
    assert (solution.awards.tolist(), solution.mcpc.tolist()) == ([[15, 35]], [9])


@pytest.mark.parametrize(("gtbd", "price"), [(99.998, 30), (99.999, 50), (100, 50)])
def test_a_line_that_does_not_bind_leaves_the_price_near_a_step_alone(solve, gtbd, price):
    assert solve(one_bus(gtbd, PAIR)).system_lambda == price
    assert solve(behind_a_line(one_bus(gtbd, PAIR), 900)).system_lambda == price
