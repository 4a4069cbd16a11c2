"""From a solution of the blocks to the exact one, on the sloped curves themselves.

Once it is known which segments are marginal and which rows are tight, the conditions for least cost
are linear equations. Their solution is the optimum if it also keeps every other limit.
"""

from typing import NamedTuple

import numpy as np

from rdpa.common.arrays import Flags, Floats, Indices
from rdpa.dispatch.arrowhead import solve_arrowhead
from rdpa.dispatch.highs import Vertex
from rdpa.dispatch.program import Point, Program

_MW_TOLERANCE = 2e-8
_PRICE_TOLERANCE = 2e-8


class Polished(NamedTuple):
    point: Point  # with the hair
    prices: Floats  # each variable's own
    unhair: Point  # the move that takes the hair off
    marginal: Indices
    optimal: bool


def polish(program: Program, vertex: Vertex, prices: Floats) -> Polished | None:
    """None where the equations have no single solution."""
    segments = program.segments
    price = prices[segments.variable]
    is_basic = np.zeros(len(program.low), dtype=bool)
    is_basic[segments.variable[vertex.basic]] = True
    crossed = (segments.first < price) & (price < segments.last) & ~is_basic[segments.variable]
    marginal = np.concatenate([vertex.basic, np.flatnonzero(crossed)])
    try:
        step, unhair = _newton_steps(program, vertex.point, prices, marginal, vertex.tight)
    except np.linalg.LinAlgError:
        return None
    point = Point(vertex.point.mw + step.mw, vertex.point.duals + step.duals)
    prices = program.matrix.prices(point.duals)
    return Polished(
        point, prices, unhair, marginal, program.is_least_cost(point, _MW_TOLERANCE, _PRICE_TOLERANCE)
    )


def without_hair(program: Program, found: Polished) -> Point:
    """Takes the hair off, or as much of it as leaves the same curves setting the prices."""
    (mw, duals), move, segments = found.point, found.unhair, program.segments
    price_move = program.matrix.prices(move.duals)[segments.variable]
    price, at = found.prices[segments.variable], mw[segments.variable]
    is_marginal = np.zeros(len(segments), dtype=bool)
    is_marginal[found.marginal] = True
    full = at > (segments.start + segments.end) / 2
    lowest = np.where(is_marginal, segments.first, np.where(full, segments.last, -np.inf))
    highest = np.where(is_marginal, segments.last, np.where(full, np.inf, segments.first))
    room = np.concatenate([price - lowest, highest - price, -duals[~program.equal]]).clip(0)
    used = np.concatenate([-price_move, price_move, move.duals[~program.equal]])
    blocking = used > room + _PRICE_TOLERANCE
    share = np.min(room[blocking] / used[blocking], initial=1.0)
    return Point(mw + share * move.mw, duals + share * move.duals)


def _newton_steps(
    program: Program, point: Point, prices: Floats, marginal: Indices, tight: Flags
) -> tuple[Point, Point]:
    """The move that prices each marginal segment on its curve, and the one that takes the hair off."""
    pieces, rows = program.segments.take(marginal), np.flatnonzero(tight)
    free, count = pieces.variable, len(marginal)
    matrix, diagonal = program.matrix.columns(free).rows(tight), np.arange(count)
    rhs = np.zeros((count + len(rows), 2))
    rhs[:count, 0] = pieces.first + pieces.slope * (point.mw[free] - pieces.start) - prices[free]
    rhs[count:, 0] = (program.rhs + program.hair - program.matrix.times(point.mw))[rows]
    rhs[count:, 1] = -program.hair[rows]
    moves = solve_arrowhead(
        np.concatenate([program.owner[free], program.row_owner[rows]]),
        np.concatenate([diagonal, matrix.variable, matrix.row + count]),
        np.concatenate([diagonal, matrix.row + count, matrix.variable]),
        np.concatenate([-pieces.slope, matrix.value, matrix.value]),
        rhs,
    )
    mw, duals = np.zeros((2, len(point.mw))), np.zeros((2, len(tight)))
    mw[:, free], duals[:, rows] = moves[:count].T, moves[count:].T
    return Point(mw[0], duals[0]), Point(mw[1], duals[1])
