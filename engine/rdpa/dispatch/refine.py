"""Solves a program exactly: solve its blocks, polish, and cut the curves finer until the polish holds."""

from typing import NamedTuple

import numpy as np

from rdpa.common.errors import SolverError
from rdpa.dispatch.blocks import Blocks
from rdpa.dispatch.highs import Simplex
from rdpa.dispatch.polish import polish, without_hair
from rdpa.dispatch.program import Point, Program

_MOST_ROUNDS = 200
_CUTS = (-1 / 4, 1 / 4, -1 / 32, 1 / 32)  # around a foreseen price, as shares of the last error


class Optimum(NamedTuple):
    point: Point
    with_hair: Point


def refine(program: Program) -> Optimum:
    blocks = Blocks(program, np.zeros(len(program.segments), dtype=bool))
    blocks.open(np.ones(len(program.segments), dtype=bool))
    simplex = Simplex(blocks)
    for _ in range(_MOST_ROUNDS):
        vertex = simplex.solve()
        prices = program.matrix.prices(vertex.point.duals)
        found = polish(program, vertex, prices)
        if found and found.optimal:
            return Optimum(without_hair(program, found), found.point)
        finer = blocks.cut(prices)
        if found:
            error = np.abs(found.prices - prices)
            for share in _CUTS:
                finer |= blocks.cut(found.prices + share * error)
        if not finer:
            return Optimum(vertex.point, vertex.point)
    raise SolverError("the sloped curves did not settle")
