"""Seeded SCEDs: the same answer from an independent QP, each solver, any order and any history."""

import gzip
import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose

from rdpa.common.errors import RdpaError
from rdpa.dispatch.exact.refine import refine
from rdpa.dispatch.model.formulation import formulate
from rdpa.dispatch.model.sced import Network
from rdpa.dispatch.pulp.model import PulpModel
from rdpa.dispatch.solver import Solver
from support.exact_qp import area, exact
from support.random_sced import awkward_sced, ercot_size_run, one_bus, random_sced, shuffled


def prices(solution):
    return np.concatenate([[solution.system_lambda], solution.lmp, solution.mcpc])


def assert_priced_as_the_qp(solution):
    """The QP's prices include the perturbation. Where it matters, doubling it shows what to subtract."""
    perturbed = prices(exact(solution.sced))
    if np.abs(perturbed - prices(solution)).max() > 0.005:
        doubled = prices(exact(solution.sced, 2e-3))
        assert_allclose(prices(solution), 2 * perturbed - doubled, atol=0.005, rtol=0)


def assert_same(solution, other, order=slice(None)):
    for name in ("system_lambda", "mcpc", "shadow_prices", "violations", "extra_mw", "shortage_mw"):
        assert_allclose(getattr(solution, name), getattr(other, name), atol=1e-6, rtol=0, err_msg=name)
    for name in ("lmp", "base_points", "awards"):
        assert_allclose(
            getattr(solution, name)[..., order], getattr(other, name), atol=1e-6, rtol=0, err_msg=name
        )
    for limit in ("ldl", "hdl"):
        one, two = (each.always_at(getattr(each.sced, limit), 0.01) for each in (solution, other))
        assert one[order].tolist() == two.tolist()
    assert sorted(dict(solution.price_setters())) == sorted(dict(other.price_setters()))


@pytest.mark.parametrize("seed", range(80))
def test_prices_are_those_of_an_exact_qp(seed):
    assert_priced_as_the_qp(Solver(fast=True).solve(random_sced(seed)))


@pytest.mark.parametrize("seed", range(30))
def test_base_points_are_those_of_an_exact_qp_where_no_offers_tie(seed):
    sced = random_sced(seed, round_numbers=False)
    assert_allclose(Solver(fast=True).solve(sced).base_points, exact(sced, 0).base_points, atol=0.001)


@pytest.mark.parametrize("seed", range(20))
def test_fixed_congestion_is_priced_as_by_the_qp(seed):
    sced = random_sced(seed)
    fixed = np.random.default_rng(seed).normal(0, 20, len(sced.ldl))
    assert_priced_as_the_qp(Solver().solve(replace(sced, fixed_congestion=fixed)))


def test_lines_that_are_parallel_but_for_rounding_do_not_stall_a_cold_start():
    kept = json.loads(
        gzip.decompress(Path(__file__).with_name("synthetic-parallel-lines.json.gz").read_bytes())
    )
    limits, prices, factors = (
        np.array(kept[key]) for key in ("limits", "max_shadow_prices", "shift_factors")
    )
    names = tuple(f"LINE_{number}" for number in range(len(limits)))
    network = Network(names, limits, 0 * limits, prices, factors, np.zeros(factors.shape[1]))
    sced = one_bus(kept["gtbd"], kept["units"], network=network)
    assert refine(formulate(sced).program).duals[0] == pytest.approx(exact(sced).system_lambda, abs=0.01)


def test_shared_ties_cost_no_more_than_the_exact_qp():
    sceds = [random_sced(seed, round_numbers=True) for seed in range(80)]
    for sced in (each for each in sceds if each.services is None):
        solution, sign = Solver(fast=True).solve(sced), np.where(sced.withdraws, -1, 1)
        cost = sum(
            sign[r] * area(sced.offer.points(r), sced.ldl[r], mw) for r, mw in enumerate(solution.base_points)
        )
        cost += sum(area(sced.extra_offers.points(r), 0, mw) for r, mw in enumerate(solution.extra_mw))
        cost += area(sced.shortage_price.points(0), 0, solution.shortage_mw)
        cost -= sced.surplus_price * solution.surplus_mw
        cost += solution.violations @ sced.network.max_shadow_price if sced.network else 0
        assert cost == pytest.approx(exact(sced, 0).cost, abs=0.001)


@pytest.mark.parametrize("make", [random_sced, awkward_sced])
def test_neither_order_nor_earlier_solves_change_the_answer(make):
    warm = Solver(fast=True)
    for seed in range(30):
        sced = make(seed)
        other, order = shuffled(sced, seed)
        assert_same(warm.solve(sced), Solver(fast=True).solve(other), order)


@pytest.fixture(params=["highs", "cbc"])
def through_pulp(request):
    try:
        return Solver(request.param)
    except RdpaError:
        pytest.skip(f"PuLP finds no {request.param} here")


def test_the_dual_that_pulp_returns_is_lambda(through_pulp, monkeypatch):
    returned, duals = [], PulpModel.duals
    monkeypatch.setattr(PulpModel, "duals", lambda *args: returned.append(duals(*args)) or returned[-1])
    for sced in map(random_sced, range(20)):
        through_pulp.solve(sced)
        assert returned.pop()[0] == pytest.approx(exact(sced).system_lambda, abs=0.005)


def test_each_solver_agrees_with_the_fast_path_on_awkward_curves(through_pulp):
    for sced in map(awkward_sced, range(15)):
        assert_allclose(prices(through_pulp.solve(sced)), prices(Solver(fast=True).solve(sced)), atol=1e-6)


@pytest.mark.parametrize("co_optimised", [False, True])
def test_at_ercots_size(co_optimised):
    warm = Solver(fast=True)
    solutions = [warm.solve(sced) for sced in ercot_size_run(1, co_optimised=co_optimised)]
    assert_priced_as_the_qp(solutions[3])
    assert_same(solutions[1], Solver().solve(solutions[1].sced))
