"""Solves a program exactly: solves its blocks, polishes, and cuts the curves finer until that is optimal.

An initial guess is polished first, which often makes the LP unnecessary. The guess affects only the speed,
because whatever it holds fixed or leaves out is checked in each round.

When services are co-optimised, four solves in five still need an LP. The set of binding limits changes in few
places from run to run, but correcting it from the equations alone is singular or diverges. A smaller LP, of
only the resources near a kink, saves under 5% at ERCOT's size.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from rdpa.common.arrays import Flags, Floats
from rdpa.common.errors import SolverError
from rdpa.dispatch.exact.blocks import Blocks
from rdpa.dispatch.exact.highs import TOLERANCE, Simplex
from rdpa.dispatch.exact.polish import (
    MW_TOLERANCE,
    PRICE_TOLERANCE,
    ActiveSet,
    Polished,
    polish,
    remove_perturbation,
)
from rdpa.dispatch.model.program import SHARED, ConvexProgram, PrimalDual

_MOST_ROUNDS = 200
_POLISH_ONLY_ROUNDS = 3  # after these, curves are always cut at the LP's own prices too, which cannot stall
_CREDIBLE_MOVE = 30.0  # $/MWh: a polish that moves a guessed price further has the wrong active set
_MARGIN = 2.0  # $/MWh: segments further than this from a guessed price start closed
_FIRST_CUT = 0.25  # $/MWh either side of a guessed price
_LATER_CUT = 0.25  # either side of a polished price, as a share of its distance from the LP's
_GOLDEN_RATIO = (5**0.5 - 1) / 2  # its multiples spread evenly between 0 and 1
_SMALLER = 0.1  # the share of the perturbation in the solve that tests for a kink
_LOOSEST_MW, _LOOSEST_PRICE = 1e-6, 1e-4


class InitialGuess(NamedTuple):
    active: ActiveSet
    prices: Floats  # by variable
    may_fill: Flags  # variables that can be held above their low without making a row infeasible
    watched: Flags  # shared rows that are likely to bind


class Optimum(NamedTuple):
    duals: Floats  # the prices to report
    point: PrimalDual  # a least-cost dispatch with no perturbation, and duals that prove it so
    perturbed: PrimalDual  # the optimum of the perturbed program
    active: ActiveSet  # at that optimum


def refine(program: ConvexProgram, guess: InitialGuess | None = None) -> Optimum:
    extrapolated, point, perturbed, active = _solve_in_rounds(program, guess)
    duals, shared = point.duals, program.row_owner == SHARED
    if np.abs(extrapolated - duals)[shared].max() > _LOOSEST_PRICE:
        # Some of the perturbation remains. That is right at a kink, but not where duals were merely tied.
        smaller = _solve_in_rounds(replace(program, perturbation=program.perturbation * _SMALLER)).perturbed
        expected = extrapolated + _SMALLER * (perturbed.duals - extrapolated)
        if np.abs(expected - smaller.duals)[shared].max() <= _LOOSEST_PRICE:
            duals = extrapolated
    unperturbed = replace(program, perturbation=np.zeros_like(program.perturbation))
    if program.perturbation.any() and not unperturbed.is_least_cost(point, MW_TOLERANCE, PRICE_TOLERANCE):
        # A kink lies within the perturbation, so the MW need a solve of their own.
        near = guess._replace(prices=program.matrix.prices(duals), active=active) if guess else None
        point = _solve_in_rounds(unperturbed, near).perturbed
    return Optimum(duals, point, perturbed, active)


def _solve_in_rounds(program: ConvexProgram, guess: InitialGuess | None = None) -> Optimum:
    """Solves the perturbed program. `duals` and `point` are right only if the perturbation spans no kink."""
    if guess and (found := polish(program, guess.active, guess.prices)):
        if found.optimal:
            return _optimum(program, found)
        if np.abs(found.point.prices - guess.prices).max() < _CREDIBLE_MOVE:
            guess = guess._replace(prices=found.point.prices)
    blocks, simplex = _start_warm(program, guess) if guess else _start_cold(program)
    for attempt in range(1, _MOST_ROUNDS):
        vertex = simplex.solve()
        prices = program.matrix.prices(vertex.point.duals)
        found = polish(program, vertex, prices)
        if found and found.optimal:
            return _optimum(program, found)
        grown = guess is not None and _open_more(blocks, prices, guess.prices, _MARGIN * 3.0**attempt)
        if grown:
            simplex.watch(blocks.breakable() & (program.row_owner != SHARED))
        grown |= simplex.watch(program.excess(vertex.point.mw) > program.perturbation + TOLERANCE)
        if found:
            grown |= _cut_around(blocks, found.point.prices, _LATER_CUT * np.abs(found.point.prices - prices))
        if attempt > _POLISH_ONLY_ROUNDS or not grown:
            grown |= blocks.cut(prices)
        if not grown:
            break
    # The blocks cannot be cut any finer, so the LP's own answer is used.
    if not program.is_least_cost(vertex.point, _LOOSEST_MW, _LOOSEST_PRICE):
        raise SolverError("The prices did not settle on the sloped curves.")
    return Optimum(vertex.point.duals, vertex.point, vertex.point, vertex)


def _start_cold(program: ConvexProgram) -> tuple[Blocks, Simplex]:
    blocks = Blocks(program, np.zeros(len(program.segments), dtype=bool))
    blocks.open(np.ones(len(program.segments), dtype=bool))
    simplex = Simplex(blocks)
    simplex.watch(np.ones(len(program.rhs), dtype=bool))
    return blocks, simplex


def _start_warm(program: ConvexProgram, guess: InitialGuess) -> tuple[Blocks, Simplex]:
    segments = program.segments
    cheap = segments.last < guess.prices[segments.variable]
    blocks = Blocks(program, cheap & guess.may_fill[segments.variable])
    blocks.open(blocks.misplaced(guess.prices, _MARGIN) | (program.owner == SHARED)[segments.variable])
    _cut_around(blocks, guess.prices, _FIRST_CUT)
    simplex = Simplex(blocks)
    simplex.watch(
        np.where(program.row_owner == SHARED, guess.watched, blocks.breakable() | guess.active.tight)
    )
    simplex.start_from(guess.prices, guess.active)
    return blocks, simplex


def _optimum(program: ConvexProgram, found: Polished) -> Optimum:
    extrapolated = found.point.duals + found.unperturb.duals
    perturbed = PrimalDual(found.point.mw, found.point.duals)
    return Optimum(extrapolated, remove_perturbation(program, found), perturbed, found.active)


def _cut_around(blocks: Blocks, prices: Floats, reach: Floats | float) -> bool:
    """Cuts a block of twice `reach` from each curve, around its price.

    Each block is shifted by its own amount. Blocks with one mean price would tie in the LP, and their sum
    would be one tall step, where this gives many small ones that follow the true slope.
    """
    shift = 2 * (np.arange(len(prices)) * _GOLDEN_RATIO % 1) - 1
    return blocks.cut(prices + reach * (shift - 1)) | blocks.cut(prices + reach * (shift + 1))


def _open_more(blocks: Blocks, prices: Floats, guessed: Floats, reach: float) -> bool:
    """Opens segments near the guess first, since the LP's prices can be far off and would open them all."""
    wrong = blocks.misplaced(prices, 0)
    if not wrong.any():
        return False
    nearer = prices.clip(guessed - reach, guessed + reach)
    return blocks.open(blocks.misplaced(nearer, _MARGIN / 4)) or blocks.open(wrong)
