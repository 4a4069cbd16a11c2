"""What earlier solves leave behind saves work, and never changes an answer."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

from rdpa.dispatch.exact.arrowhead import solve_arrowhead
from rdpa.dispatch.exact.high_priced_offers import HighPricedOffers
from rdpa.dispatch.exact.highs import Simplex
from rdpa.dispatch.model.program import SHARED
from rdpa.dispatch.solver import Solver
from support.random_sced import one_bus, random_sced
from support.sampling import sampled
from support.small_sceds import PAIR, behind_a_line, with_service

SLOPES = {"WEST": (0, 100, [[0, 20], [100, 30]]), "EAST": (0, 200, [[0, 40], [200, 60]])}


def reserve(mw, **changes):
    """Each of the two resources offers 100 MW, and has room to spare."""
    return with_service(one_bus(0, PAIR), [[mw, 7051]], [10, 20], ceiling=np.full(2, 500), **changes)


@pytest.fixture
def lps(monkeypatch):
    solved, solve = [], Simplex.solve
    monkeypatch.setattr(Simplex, "solve", lambda simplex: solved.append(1) or solve(simplex))
    return solved


def test_an_offer_far_above_the_last_mcpc_is_left_out():
    high_priced_offers, services = HighPricedOffers(), reserve(50).services
    high_priced_offers.remember(services, np.array([10.0]))
    kept, safe_up_to = high_priced_offers.leave_out(services)
    assert_allclose(kept.block_price, [[10, np.nan]])
    assert 19.99 < safe_up_to[0] < 20


@pytest.mark.parametrize(
    ("mw", "awards", "mcpc"), [(150, [100, 50], 20), (250, [100, 100], 7051), (100.00005, [100, 0.00005], 10)]
)
def test_an_offer_that_was_too_dear_wins_once_it_is_needed(mw, awards, mcpc):
    """The last 0.00005 MW are within the perturbation, so they do not set the price."""
    solver = Solver(fast=True)
    assert solver.solve(reserve(50)).mcpc.tolist() == [10]
    solution = solver.solve(reserve(mw))
    assert_allclose(solution.awards, [awards], atol=1e-8)
    assert solution.mcpc.tolist() == [mcpc]


def test_an_offer_that_was_too_dear_shares_a_tie():
    solver = Solver(fast=True)
    solver.solve(reserve(50))
    # CHEAP gives up $20 of energy for each MW that it holds, so its $10 offer ties with DEAR's $30.
    tied = with_service(one_bus(150, PAIR), [[50, 7051]], [10, 30])
    assert_allclose(solver.solve(tied).base_points, Solver(fast=True).solve(tied).base_points, atol=1e-6)
    assert solver.solve(tied).mcpc.tolist() == [30]


def test_no_offer_is_left_out_if_an_award_can_loosen_a_limit():
    high_priced_offers, services = HighPricedOffers(), reserve(50, ramp_share=-1.0).services
    high_priced_offers.remember(services, np.array([10.0]))
    assert high_priced_offers.leave_out(services)[0].block_price.tolist() == [[10, 20]]


def test_a_small_change_needs_no_lp_even_if_the_constraints_change_places(lps):
    solver, first = Solver(fast=True), behind_a_line(one_bus(160, SLOPES), 30, names=("LINE", "SPARE"))
    first = replace(first, network=replace(first.network, limit=np.array([30.0, 900])))
    assert solver.solve(first).lmp == pytest.approx([26, 50])
    lps.clear()
    swapped = replace(first.network, names=("SPARE", "LINE"), limit=np.array([900.0, 35]))
    assert solver.solve(replace(first, gtbd=180, network=swapped)).lmp == pytest.approx([27, 51])
    assert not lps


def test_a_step_starts_from_its_own_congestion_in_the_last_run(lps):
    """OUTER holds WEST to 80 MW in Step 1. In Step 2, INNER holds it to 60 MW, and OUTER does not bind."""
    units = {"WEST": (0, 200, [[0, 20], [200, 40]]), "EAST": (0, 200, [[0, 100], [200, 120]])}
    solver = Solver(fast=True)
    for gtbd in (160, 170):
        lps.clear()
        outer = behind_a_line(one_bus(gtbd, units), 40, names=("OUTER",))
        both = behind_a_line(outer, np.array([40, 30]), names=("OUTER", "INNER"))
        step_one = solver.solve(replace(outer, label="step_one"))
        step_two = solver.solve(replace(both, label="step_two"))
    assert step_one.lmp == pytest.approx([28, 109])
    assert step_two.lmp == pytest.approx([26, 111])
    assert not lps


def test_the_perturbation_is_removed_after_a_move_along_a_straight_curve_with_many_points():
    """WEST is held to 20 MW, then to 60. EAST's price is $40, and 5 cents for each of its MW."""
    units = SLOPES | {"EAST": (0, 200, [[0, 40], [100, 45], [200, 50]])}
    solver, sced = Solver(fast=True), behind_a_line(one_bus(150, units), 10)
    assert solver.solve(sced).system_lambda == pytest.approx(46.5, abs=1e-9)
    looser = replace(sced.network, limit=np.array([30.0]))
    assert solver.solve(replace(sced, network=looser)).system_lambda == pytest.approx(44.5, abs=1e-9)


@pytest.mark.parametrize("seed", sampled(range(30)))
def test_a_drifting_sced_is_priced_as_by_a_new_solver(seed):
    sced, solver = random_sced(seed, round_numbers=False), Solver(fast=True)
    for change in np.random.default_rng(seed).normal(0, [0, 1, 10, 100]):
        moved = replace(sced, gtbd=sced.gtbd + change)
        solution, fresh = solver.solve(moved), Solver(fast=True).solve(moved)
        for name in ("lmp", "mcpc", "base_points", "awards"):
            assert_allclose(getattr(solution, name), getattr(fresh, name), atol=1e-6, err_msg=name)


@pytest.mark.parametrize("seed", sampled(range(10)))
def test_blocks_and_their_border_solve_as_a_dense_system(seed):
    rng = np.random.default_rng(seed)
    block = rng.integers(SHARED, 12, 40)
    block[:3] = SHARED, SHARED, 99
    joined = (block[:, None] == block) | (block[:, None] == SHARED) | (block == SHARED)
    matrix = rng.normal(size=joined.shape) * joined
    matrix += matrix.T
    matrix[2, 2] = 0  # a singular block, in a system that is not
    rhs, (row, column) = rng.normal(size=(40, 2)), np.nonzero(matrix)
    found = solve_arrowhead(block, row, column, matrix[row, column], rhs)
    assert_allclose(found, np.linalg.solve(matrix, rhs), atol=1e-8)
