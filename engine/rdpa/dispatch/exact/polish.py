"""From a solution of the blocks to the exact one, on the sloped curves themselves.

Once it is known which segments are marginal and which rows are tight, the conditions for least cost
are linear equations. Their solution is the optimum if it also keeps every other limit.
"""

from typing import NamedTuple

import numpy as np

from rdpa.common.arrays import Flags, Floats
from rdpa.dispatch.exact.arrowhead import solve_arrowhead
from rdpa.dispatch.exact.highs import Vertex
from rdpa.dispatch.model.program import ConvexProgram, PrimalDual

MW_TOLERANCE = 2e-8
PRICE_TOLERANCE = 2e-8
_MW_PER_DOLLAR = 10.0  # weighs a wrong price against wrong MW
_SEGMENTS_PER_CHANGE = 500  # if more than one segment in this many must change, simplex is more reliable
_FEW_CHANGES = 10


class ActiveSet(NamedTuple):
    """Which segments are marginal and which rows are tight, with the solution that follows from them."""

    point: PrimalDual  # of the perturbed program
    prices: Floats  # by variable
    unperturb: PrimalDual  # the move that removes the perturbation
    marginal: Flags  # by segment
    tight: Flags  # by row
    optimal: bool


def polish(program: ConvexProgram, vertex: Vertex, prices: Floats) -> ActiveSet | None:
    """The optimum, or else a better guess at it. None where the equations have no single solution."""
    segments = program.segments
    price = prices[segments.variable]
    is_basic = np.zeros(len(program.low), dtype=bool)
    is_basic[segments.variable[vertex.basic]] = True
    marginal = (segments.first < price) & (price < segments.last) & ~is_basic[segments.variable]
    marginal[vertex.basic] = True
    best = latest = _solve_active_set(program, vertex.point, marginal, vertex.tight)
    most_changes = _FEW_CHANGES + len(segments) // _SEGMENTS_PER_CHANGE
    while latest and not latest.optimal:
        mw, marginal, tight = _next_active_set(program, latest)
        changes = int(np.count_nonzero(marginal != latest.marginal) + np.count_nonzero(tight != latest.tight))
        if changes >= most_changes:
            return best
        best, most_changes = latest, changes
        latest = _solve_active_set(program, PrimalDual(mw, latest.point.duals * tight), marginal, tight)
    return latest or best


def remove_perturbation(program: ConvexProgram, found: ActiveSet) -> PrimalDual:
    """Removes as much of the perturbation as leaves the same curves setting the prices.

    The MW may then be outside their limits by about the size of the perturbation.
    """
    (mw, duals), move, segments = found.point, found.unperturb, program.segments
    margin = segments.take(np.flatnonzero(found.marginal))
    lowest, highest = np.full(len(mw), -np.inf), np.full(len(mw), np.inf)
    full = mw[segments.variable] > (segments.start + segments.end) / 2
    np.maximum.at(lowest, segments.variable, np.where(full, segments.last, -np.inf))
    np.minimum.at(highest, segments.variable, np.where(full, np.inf, segments.first))
    lowest[margin.variable], highest[margin.variable] = margin.first, margin.last
    share = min(
        _share_within(found.prices, program.matrix.prices(move.duals), lowest, highest),
        _share_within(duals, move.duals, -np.inf, np.where(program.equal, np.inf, 0)),
    )
    return PrimalDual(mw + share * move.mw, duals + share * move.duals)


def _share_within(value: Floats, move: Floats, low: Floats | float, high: Floats | float) -> float:
    """How much of the move keeps every value between its low and its high."""
    room, distance = np.where(move > 0, high - value, value - low).clip(0), np.abs(move)
    blocking = distance > room + PRICE_TOLERANCE
    return float(np.min(room[blocking] / distance[blocking], initial=1.0))


def _next_active_set(program: ConvexProgram, found: ActiveSet) -> tuple[Floats, Flags, Flags]:
    """The nearest MW that lie on the curves, and the marginal segments and tight rows at those MW."""
    segments, (mw, duals) = program.segments, found.point
    along = (mw + _MW_PER_DOLLAR * found.prices)[segments.variable]
    along -= segments.start + _MW_PER_DOLLAR * segments.first
    length = segments.width + _MW_PER_DOLLAR * (segments.last - segments.first)
    marginal = np.minimum(along, length - along) > np.where(found.marginal, -MW_TOLERANCE, MW_TOLERANCE)
    broken = program.matrix.times(mw) - program.rhs - program.perturbation > MW_TOLERANCE
    tight = program.equal | np.where(found.tight, duals <= PRICE_TOLERANCE, broken)
    on_curves = program.low + segments.total((along / length).clip(0, 1) * segments.width, len(mw))
    return on_curves, marginal, tight


def _solve_active_set(
    program: ConvexProgram, start: PrimalDual, marginal: Flags, tight: Flags
) -> ActiveSet | None:
    try:
        step, unperturb = _newton_steps(program, start, marginal, tight)
    except np.linalg.LinAlgError:
        return None
    point = PrimalDual(start.mw + step.mw, start.duals + step.duals)
    optimal = program.is_least_cost(point, MW_TOLERANCE, PRICE_TOLERANCE)
    return ActiveSet(point, program.matrix.prices(point.duals), unperturb, marginal, tight, optimal)


def _newton_steps(
    program: ConvexProgram, point: PrimalDual, marginal: Flags, tight: Flags
) -> tuple[PrimalDual, PrimalDual]:
    """The move that prices each marginal segment on its curve, and the one that removes the perturbation."""
    pieces, rows = program.segments.take(np.flatnonzero(marginal)), np.flatnonzero(tight)
    free, count, binding = pieces.variable, len(pieces), program.matrix.rows(tight)
    matrix, diagonal = binding.columns(free), np.arange(count)
    cost = pieces.first + pieces.slope * (point.mw[free] - pieces.start)
    rhs = np.zeros((count + len(rows), 2))
    rhs[:count, 0] = cost - matrix.prices(point.duals[rows])
    rhs[count:, 0] = program.perturbed_rhs[rows] - binding.times(point.mw)
    rhs[count:, 1] = -program.perturbation[rows]
    moves = solve_arrowhead(
        np.concatenate([program.owner[free], program.row_owner[rows]]),
        np.concatenate([diagonal, matrix.variable, matrix.row + count]),
        np.concatenate([diagonal, matrix.row + count, matrix.variable]),
        np.concatenate([-pieces.slope, matrix.value, matrix.value]),
        rhs,
    )
    mw, duals = np.zeros((2, len(point.mw))), np.zeros((2, len(tight)))
    mw[:, free], duals[:, rows] = moves[:count].T, moves[count:].T
    return PrimalDual(mw[0], duals[0]), PrimalDual(mw[1], duals[1])
