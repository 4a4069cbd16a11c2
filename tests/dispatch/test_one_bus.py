"""Energy alone, on figures worked by hand. Each case goes by merit order, the LP and PuLP alone."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from rdpa.common.curves import Curves
from rdpa.dispatch.model.sced import Network
from support.random_sced import one_bus
from support.solvers import solver_or_skip

STEP = {"CHEAP": (0, 100, [[0, 20]]), "DEAR": (0, 100, [[0, 50]])}
TIED = {"SMALL": (0, 100, [[0, 20]]), "LARGE": (50, 350, [[0, 20]]), "DEAR": (0, 100, [[0, 50]])}


@pytest.fixture(params=["merit order", "simplex", "highs", "cbc"])
def solve(request):
    def solve(gtbd, units, **changes):
        sced = one_bus(gtbd, units, **changes)
        if request.param == "simplex":
            none, one = np.zeros((1, len(units))), np.ones(1)
            sced = replace(sced, network=Network(("IDLE",), one, 0 * one, one, none, sced.ldl))
        return solver_or_skip(request.param if request.param in ("highs", "cbc") else None).solve(sced)

    return solve


def test_a_slope_is_priced_on_the_curve_and_carries_no_perturbation(solve):
    solution = solve(4050, {"FLEET": (0, 10_000, [[0, 20], [10_000, 120]])})
    assert solution.system_lambda == 60.5
    assert solution.base_points.tolist() == [4050]
    assert solution.lmp.tolist() == [60.5]
    assert solution.price_setters() == [("FLEET", 4050)]


@pytest.mark.parametrize(("gtbd", "price"), [(100, 30), (100.004, 2018), (100.0085, 4254.5), (99.9995, 30)])
def test_a_near_vertical_stretch_is_priced_exactly(solve, gtbd, price):
    solution = solve(gtbd, {"UNIT": (0, 200, [[100, 30], [100.01, 5000]])})
    assert solution.system_lambda == approx(price, abs=1e-5)


def test_a_nearly_flat_slope_still_balances(solve):
    solution = solve(12_345, {"FLEET": (0, 50_000, [[0, 4999], [50_000, 4999.00001]])})
    assert solution.base_points == approx([12_345], abs=1e-4)


@pytest.mark.parametrize(("gtbd", "price"), [(0, 20), (99.99, 20), (99.9995, 50), (100, 50), (200, 5001)])
def test_the_price_at_a_step_is_that_of_the_next_mw(solve, gtbd, price):
    solution = solve(gtbd, STEP)
    assert solution.system_lambda == price
    assert solution.base_points == approx([min(gtbd, 100), max(gtbd - 100, 0)], abs=1e-7)


def test_the_unit_that_would_give_the_next_mw_sets_the_price(solve):
    assert solve(100, STEP).price_setters() == [("DEAR", 0)]


def test_tied_offers_share_in_proportion_to_their_tied_mw(solve):
    assert solve(150, TIED).base_points == approx([25, 125, 0])


def test_a_tied_resource_sits_on_a_limit_only_if_it_must(solve):
    for gtbd, low, high in [
        (50.005, [True, True, True], [False, False, False]),
        (50.02, [False, False, True], [False, False, False]),
        (449.98, [False, False, True], [False, False, False]),
        (449.995, [False, False, True], [True, True, False]),
    ]:
        solution = solve(gtbd, TIED)
        assert solution.always_at(solution.sced.ldl, 0.01).tolist() == low
        assert solution.always_at(solution.sced.hdl, 0.01).tolist() == high


def test_a_bid_is_served_while_it_is_worth_the_price(solve):
    solution = solve(100, {"GEN": (0, 300, [[0, 0], [300, 300]]), "CLR": (0, 200, [[0, 200], [200, 0]])})
    assert solution.system_lambda == 150
    assert solution.base_points == approx([150, 50])


def test_shortage_follows_its_steps(solve):
    steps = Curves.from_points([[[5, 250], [5, 300], [10, 300], [10, 5001]]])
    solution = solve(207, STEP, shortage_price=steps)
    assert (solution.system_lambda, solution.shortage_mw, solution.surplus_mw) == (300, 7, 0)
    assert solution.price_setters() == [("shortage", 7)]


def test_surplus_has_its_own_price(solve):
    solution = solve(30, {"MUST_RUN": (50, 50, [])})
    assert (solution.system_lambda, solution.surplus_mw) == (-250, 20)


def test_shortage_and_surplus_come_last_in_a_tie(solve):
    short = solve(60, {"UNIT": (0, 100, [[0, 5001]])})
    assert (short.base_points[0], short.shortage_mw) == (60, 0)
    over = solve(60, {"UNIT": (0, 100, [[0, -250]])})
    assert (over.base_points[0], over.surplus_mw) == (60, 0)


def test_an_extra_offer_competes_at_no_bus(solve):
    load = Curves.from_points([[[0, 300], [100, 700]]])
    solution = solve(225, STEP, extra_names=("load",), extra_offers=load)
    assert (solution.system_lambda, solution.extra_mw.tolist()) == (400, [25])
    assert solution.price_setters() == [("load", 25)]
