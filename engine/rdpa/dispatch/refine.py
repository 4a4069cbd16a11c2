"""Solves a program exactly: solve its blocks, polish, and cut the curves finer until the polish holds.

A guess decides only how soon that happens. What it holds fixed or leaves out is checked each round.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from rdpa.common.arrays import Flags, Floats
from rdpa.common.errors import SolverError
from rdpa.dispatch.blocks import Blocks
from rdpa.dispatch.highs import TOLERANCE, Simplex, Vertex
from rdpa.dispatch.polish import MW_TOLERANCE, PRICE_TOLERANCE, Polished, polish, without_hair
from rdpa.dispatch.program import SHARED, Point, Program

_MOST_ROUNDS = 200
_HOPEFUL_ROUNDS = 3  # after these, curves are always cut at the LP's own prices too, which cannot stall
_MARGIN = 1.0  # $/MWh: segments further than this from a guessed price start closed
_FIRST_CUT = 0.02  # $/MWh either side of a guessed price
_LATER_CUT = 0.25  # either side of a polished price, as a share of its distance from the LP's
_THINNER = 0.1
_LOOSEST_MW, _LOOSEST_PRICE = 1e-6, 1e-4


class Guess(NamedTuple):
    prices: Floats  # each variable's own
    may_fill: Flags  # variables that can be held above their low without breaking a row for good
    basic: Flags
    tight: Flags
    watched: Flags  # shared rows that may well bind


class Optimum(NamedTuple):
    duals: Floats  # the prices of record
    point: Point  # a least-cost dispatch without the hair, and duals that prove it so
    with_hair: Point
    vertex: Vertex


def refine(program: Program, guess: Guess | None = None) -> Optimum:
    with_hair, point, vertex, straight = _rounds(program, guess)
    duals, bare = point.duals, replace(program, hair=np.zeros_like(program.hair))
    shared = program.row_owner == SHARED
    if np.abs(straight - duals)[shared].max() > _LOOSEST_PRICE:
        # Some of the hair stayed on. That is right at a kink, but not where duals were merely tied.
        thinner = _rounds(replace(program, hair=program.hair * _THINNER), None)[0].duals
        if (
            np.abs(straight + _THINNER * (with_hair.duals - straight) - thinner)[shared].max()
            <= _LOOSEST_PRICE
        ):
            duals = straight
    if program.hair.any() and not bare.is_least_cost(point, MW_TOLERANCE, PRICE_TOLERANCE):
        # A kink lies within the hair, so the MW need a solve of their own.
        near = guess._replace(prices=program.matrix.prices(duals), tight=vertex.tight) if guess else None
        point = _rounds(bare, near)[0]
    return Optimum(duals, point, with_hair, vertex)


def _rounds(program: Program, guess: Guess | None) -> tuple[Point, Point, Vertex, Floats]:
    """The optimum with the hair, the same with the hair taken off, and the last LP's solution.

    Last come the duals as they would be with no hair, if no kink lay within it.
    """
    blocks, simplex = _start_near(program, guess) if guess else _start_whole(program)
    for attempt in range(1, _MOST_ROUNDS):
        vertex = simplex.solve()
        prices = program.matrix.prices(vertex.point.duals)
        found = polish(program, vertex, prices)
        if found and found.optimal:
            return found.point, without_hair(program, found), vertex, found.point.duals + found.unhair.duals
        grown = guess is not None and _open_more(blocks, prices, guess.prices, _MARGIN * 3.0**attempt)
        if grown:
            simplex.watch(blocks.breakable() & (program.row_owner != SHARED))
        grown |= simplex.watch(program.excess(vertex.point.mw) > program.hair + TOLERANCE)
        grown |= _cut_around(blocks, prices, found)
        if attempt > _HOPEFUL_ROUNDS or not grown:
            grown |= blocks.cut(prices)
        if not grown:
            break
    # The blocks are as fine as they get, so the LP's own answer will do.
    if not program.is_least_cost(vertex.point, _LOOSEST_MW, _LOOSEST_PRICE):
        raise SolverError("The prices did not settle on the sloped curves.")
    return vertex.point, vertex.point, vertex, vertex.point.duals


def _start_whole(program: Program) -> tuple[Blocks, Simplex]:
    blocks = Blocks(program, np.zeros(len(program.segments), dtype=bool))
    blocks.open(np.ones(len(program.segments), dtype=bool))
    simplex = Simplex(blocks)
    simplex.watch(np.ones(len(program.rhs), dtype=bool))
    return blocks, simplex


def _start_near(program: Program, guess: Guess) -> tuple[Blocks, Simplex]:
    segments = program.segments
    cheap = segments.last < guess.prices[segments.variable]
    blocks = Blocks(program, cheap & guess.may_fill[segments.variable])
    blocks.open(blocks.misplaced(guess.prices, _MARGIN) | (program.owner == SHARED)[segments.variable])
    for side in (-1, 1):
        blocks.cut(guess.prices + side * _FIRST_CUT)
    simplex = Simplex(blocks)
    simplex.watch(np.where(program.row_owner == SHARED, guess.watched, blocks.breakable() | guess.tight))
    simplex.start_from(guess.prices, guess.basic, guess.tight)
    return blocks, simplex


def _open_more(blocks: Blocks, prices: Floats, guessed: Floats, reach: float) -> bool:
    """Closed segments can send prices far astray, and following them all the way would open every one."""
    wrong = blocks.misplaced(prices, 0)
    if not wrong.any():
        return False
    nearer = prices.clip(guessed - reach, guessed + reach)
    return blocks.open(blocks.misplaced(nearer, _MARGIN / 4)) or blocks.open(wrong)


def _cut_around(blocks: Blocks, prices: Floats, found: Polished | None) -> bool:
    if found is None:
        return False
    distance = _LATER_CUT * np.abs(found.prices - prices)
    return blocks.cut(found.prices - distance) | blocks.cut(found.prices + distance)
