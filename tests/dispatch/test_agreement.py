"""Seeded SCEDs: the same answer from an independent QP, each solver, any order and any history."""

import gzip
import json
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose

from rdpa.dispatch.exact.refine import refine
from rdpa.dispatch.model.formulation import formulate
from rdpa.dispatch.model.sced import Network
from rdpa.dispatch.solver import Solver
from support.exact_qp import area, exact
from support.random_sced import awkward_sced, ercot_size_run, one_bus, random_sced, shuffled
from support.sampling import sampled
from support.solvers import solver_or_skip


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


@pytest.mark.parametrize("seed", sampled(range(80)))
def test_prices_are_those_of_an_exact_qp(seed):
    assert_priced_as_the_qp(Solver(fast=True).solve(random_sced(seed)))


@pytest.mark.parametrize("seed", sampled(range(30)))
def test_base_points_are_those_of_an_exact_qp_where_no_offers_tie(seed):
    sced = random_sced(seed, round_numbers=False)
    assert_allclose(Solver(fast=True).solve(sced).base_points, exact(sced, 0).base_points, atol=0.001)


@pytest.mark.parametrize("seed", sampled(range(20)))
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
@pytest.mark.slow
def test_neither_order_nor_earlier_solves_change_the_answer(make):
    warm = Solver(fast=True)
    for seed in range(30):
        sced = make(seed)
        other, order = shuffled(sced, seed)
        assert_same(warm.solve(sced), Solver(fast=True).solve(other), order)


@pytest.fixture(params=["highs", "cbc"])
def pulp_alone(request):
    return solver_or_skip(request.param)


def test_pulp_alone_gives_the_prices_of_an_exact_qp(pulp_alone):
    for sced in map(random_sced, range(8)):
        assert_priced_as_the_qp(pulp_alone.solve(sced))


# tools/solver_agreement.py runs 500 of each. The later seeds here are hard for CBC.
@pytest.mark.parametrize(
    ("make", "seeds"), [(random_sced, [*range(8, 20), 105]), (awkward_sced, [*range(10), 15, 20, 72, 218])]
)
@pytest.mark.slow
def test_pulp_alone_agrees_with_the_fast_path(pulp_alone, make, seeds):
    for sced in map(make, seeds):
        assert_same(pulp_alone.solve(sced), Solver(fast=True).solve(sced))


@pytest.mark.parametrize("co_optimised", [False, True])
@pytest.mark.slow
def test_pulp_alone_agrees_with_the_fast_path_at_ercots_size(pulp_alone, co_optimised):
    sced = ercot_size_run(1, co_optimised=co_optimised)[1]
    assert_allclose(prices(pulp_alone.solve(sced)), prices(Solver(fast=True).solve(sced)), atol=1e-6, rtol=0)


def test_a_perturbation_that_ends_exactly_on_a_step_passes_it(pulp_alone):
    sced = one_bus(99.999, {"CHEAP": (0, 100, [[0, 20]]), "DEAR": (0, 100, [[0, 50]])})
    assert pulp_alone.solve(sced).system_lambda == Solver(fast=True).solve(sced).system_lambda == 50


@pytest.mark.slow
def test_a_named_solver_runs_nothing_of_the_fast_path():
    def folders_used(solver):
        files = set()
        sys.setprofile(lambda frame, *_: files.add(frame.f_code.co_filename))
        try:
            for sced in map(awkward_sced, range(6)):
                solution = solver.solve(sced)
                assert_same(solution, solution)  # asks for every figure, so ties are shared too
        finally:
            sys.setprofile(None)
        return {Path(file).parent.name for file in files if Path(file).parent.parent.name == "dispatch"}

    assert folders_used(Solver("highs")) == {"model", "pulp"}
    assert folders_used(Solver()) == {"model", "pulp", "exact"}


@pytest.mark.parametrize("co_optimised", [False, True])
@pytest.mark.slow
def test_at_ercots_size(co_optimised):
    warm = Solver(fast=True)
    solutions = [warm.solve(sced) for sced in ercot_size_run(1, co_optimised=co_optimised)]
    assert_priced_as_the_qp(solutions[3])
    assert_same(solutions[1], Solver().solve(solutions[1].sced))
