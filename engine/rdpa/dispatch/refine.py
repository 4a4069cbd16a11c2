"""Solves a program exactly: solve its blocks, polish, and cut the curves finer until the polish holds.

A guess decides only how soon that happens. What it holds fixed or leaves out is checked each round.
"""

from typing import NamedTuple

import numpy as np

from rdpa.common.arrays import Flags, Floats
from rdpa.common.errors import SolverError
from rdpa.dispatch.blocks import Blocks
from rdpa.dispatch.highs import TOLERANCE, Simplex, Vertex
from rdpa.dispatch.polish import polish, without_hair
from rdpa.dispatch.program import SHARED, Point, Program

_MOST_ROUNDS = 200
_MARGIN = 0.5  # $/MWh: segments further than this from a guessed price start closed
_CUTS = (-1 / 4, 1 / 4)  # around a foreseen price, as shares of the last error
_FIRST_CUTS = ()
_LATER = 0.2


class Guess(NamedTuple):
    prices: Floats  # each variable's own
    may_fill: Flags  # variables that can be held above their low without breaking a row for good
    basic: Flags
    tight: Flags
    watched: Flags  # shared rows that may well bind


class Optimum(NamedTuple):
    point: Point
    with_hair: Point
    vertex: Vertex


def refine(program: Program, guess: Guess | None = None) -> Optimum:
    blocks, simplex = _start_near(program, guess) if guess else _start_whole(program)
    expected, reach = guess.prices if guess else 0.0, _MARGIN
    for _ in range(_MOST_ROUNDS):
        vertex = simplex.solve()
        prices = program.matrix.prices(vertex.point.duals)
        found = polish(program, vertex, prices)
        if found and found.optimal:
            return Optimum(without_hair(program, found), found.point, vertex)
        # Closed segments can send prices far astray; following them all the way would open every one.
        reach *= 4
        changed = False
        if blocks.misplaced(prices, 0).any() or found and blocks.misplaced(found.prices, 0).any():
            changed = blocks.open(blocks.misplaced(prices.clip(expected - reach, expected + reach), _LATER))
            changed = changed or blocks.open(blocks.misplaced(prices, 0))
        if changed:
            simplex.watch(blocks.breakable() & (program.row_owner != SHARED))
        changed |= simplex.watch(program.excess(vertex.point.mw) > program.hair + TOLERANCE)
        if found:
            error = np.abs(found.prices - prices)
            for share in _CUTS:
                changed |= blocks.cut(found.prices + share * error)
        changed |= blocks.cut(prices)
        if not changed:
            return Optimum(vertex.point, vertex.point, vertex)
    raise SolverError("The sloped curves did not settle.")


def _start_whole(program: Program) -> tuple[Blocks, Simplex]:
    blocks = Blocks.whole(program)
    simplex = Simplex(blocks)
    simplex.watch(np.ones(len(program.rhs), dtype=bool))
    return blocks, simplex


def _start_near(program: Program, guess: Guess) -> tuple[Blocks, Simplex]:
    segments = program.segments
    cheap = segments.last < guess.prices[segments.variable]
    blocks = Blocks(program, cheap & guess.may_fill[segments.variable])
    blocks.open(blocks.misplaced(guess.prices, _MARGIN) | (program.owner == SHARED)[segments.variable])
    for offset in _FIRST_CUTS:
        blocks.cut(guess.prices + offset)
    simplex = Simplex(blocks)
    simplex.watch(np.where(program.row_owner == SHARED, guess.watched, blocks.breakable() | guess.tight))
    simplex.start_from(guess.prices, guess.basic, guess.tight)
    return blocks, simplex
