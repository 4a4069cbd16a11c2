"""Polishes a guess at the active set into the exact solution on the sloped curves.

Once it is known which segments are marginal and which rows are tight, the conditions for least cost
are linear equations. Their solution is the optimum if it also keeps every other limit.
"""

from typing import NamedTuple

import numpy as np

from rdpa.common.arrays import Flags, Floats, Indices
from rdpa.dispatch.exact.arrowhead import solve_arrowhead
from rdpa.dispatch.model.program import SHARED, ConvexProgram, Matrix, PricedPoint, PrimalDual

MW_TOLERANCE = 2e-8
PRICE_TOLERANCE = 2e-8
_MW_PER_DOLLAR = 1.0  # weighs a wrong price against wrong MW
_SEGMENTS_PER_CHANGE = 500  # if more than one segment in this many must change, simplex is more reliable
_FEW_CHANGES = 60
_WELL_INSIDE = 1e-5  # $/MWh


class ActiveSet(NamedTuple):
    """The marginal segments and tight rows, with a point at which the other segments are full or empty."""

    point: PrimalDual
    marginal: Flags  # by segment
    tight: Flags  # by row


class Polished(NamedTuple):
    """The solution of the perturbed program that follows from an active set."""

    active: ActiveSet
    point: PricedPoint
    unperturb: PrimalDual  # the move that removes the perturbation
    optimal: bool


def polish(program: ConvexProgram, active: ActiveSet, prices: Floats) -> Polished | None:
    """Returns the optimum, or else a better guess at it, or None if the equations are singular."""
    best = latest = _solve_active_set(program, _with_slopes(program, active, prices))
    most_changes = _FEW_CHANGES + len(program.segments) // _SEGMENTS_PER_CHANGE
    while latest and not latest.optimal:
        old, new = latest.active, _next_active_set(program, latest)
        changes = int(
            np.count_nonzero(new.marginal != old.marginal) + np.count_nonzero(new.tight != old.tight)
        )
        if changes >= most_changes:
            return best
        best, most_changes = latest, changes
        latest = _solve_active_set(program, new)
    return latest or best


def remove_perturbation(program: ConvexProgram, found: Polished) -> PrimalDual:
    """Removes as much of the perturbation as leaves the same curves setting the prices.

    The MW may then be outside their limits by about the size of the perturbation.
    """
    mw, duals, move, segments = found.point.mw, found.point.duals, found.unperturb, program.segments
    lowest, highest = np.full(len(mw), -np.inf), np.full(len(mw), np.inf)
    full = mw[segments.variable] > (segments.start + segments.end) / 2
    np.maximum.at(lowest, segments.variable, np.where(full, segments.last, -np.inf))
    np.minimum.at(highest, segments.variable, np.where(full, np.inf, segments.first))
    # A marginal segment's MW may lie well inside the next segment, if that one continues the same line.
    price = found.point.prices[segments.variable]
    inside = np.flatnonzero(np.minimum(price - segments.first, segments.last - price) > _WELL_INSIDE)
    for pieces in map(segments.take, (np.flatnonzero(found.active.marginal), inside)):
        lowest[pieces.variable], highest[pieces.variable] = pieces.first, pieces.last
    share = min(
        _share_within(found.point.prices, program.matrix.prices(move.duals), lowest, highest),
        _share_within(duals, move.duals, -np.inf, np.where(program.equal, np.inf, 0)),
    )
    return PrimalDual(mw + share * move.mw, duals + share * move.duals)


def _share_within(value: Floats, move: Floats, low: Floats | float, high: Floats | float) -> float:
    """Returns the largest share of the move that keeps every value between its low and its high."""
    room, distance = np.where(move > 0, high - value, value - low).clip(0), np.abs(move)
    blocking = distance > room + PRICE_TOLERANCE
    return float(np.min(room[blocking] / distance[blocking], initial=1.0))


def _with_slopes(program: ConvexProgram, active: ActiveSet, prices: Floats) -> ActiveSet:
    """Adds each sloped segment that spans its variable's price, unless the variable is marginal already."""
    segments = program.segments
    price, taken = prices[segments.variable], np.zeros(len(prices), dtype=bool)
    taken[segments.variable[active.marginal]] = True
    spans = (segments.first < price) & (price < segments.last) & ~taken[segments.variable]
    return active._replace(marginal=active.marginal | spans)


def _next_active_set(program: ConvexProgram, found: Polished) -> ActiveSet:
    """Moves to the nearest MW on the curves, and finds the marginal segments and tight rows there."""
    segments, point, old = program.segments, found.point, found.active
    along = (point.mw + _MW_PER_DOLLAR * point.prices)[segments.variable]
    along -= segments.start + _MW_PER_DOLLAR * segments.first
    length = segments.width + _MW_PER_DOLLAR * (segments.last - segments.first)
    marginal = np.minimum(along, length - along) > np.where(old.marginal, -MW_TOLERANCE, MW_TOLERANCE)
    tight = program.equal | np.where(old.tight, point.duals <= PRICE_TOLERANCE, point.over > MW_TOLERANCE)
    on_curves = program.low + segments.total((along / length).clip(0, 1) * segments.width, len(point.mw))
    return ActiveSet(PrimalDual(on_curves, point.duals * tight), marginal, tight)


def _solve_active_set(program: ConvexProgram, active: ActiveSet) -> Polished | None:
    """Takes one Newton step, which prices each marginal segment on its curve and meets each tight row."""
    pieces, rows = program.segments.take(np.flatnonzero(active.marginal)), np.flatnonzero(active.tight)
    if _has_too_many_rows(program.owner[pieces.variable], program.row_owner[rows]):
        return None
    (mw, duals), free, count = active.point, pieces.variable, len(pieces)
    columns, over = program.matrix.columns(free), program.matrix.times(mw) - program.perturbed_rhs
    rhs = np.zeros((count + len(rows), 2))
    rhs[:count, 0] = pieces.first + pieces.slope * (mw[free] - pieces.start) - columns.prices(duals)
    rhs[count:, 0], rhs[count:, 1] = -over[rows], -program.perturbation[rows]
    try:
        moves = _solve_conditions(columns.rows(active.tight), pieces.slope, program.row_owner[rows], rhs)
    except np.linalg.LinAlgError:
        return None
    mw, duals = np.stack([mw, np.zeros(len(mw))]), np.stack([duals, np.zeros(len(duals))])
    mw[:, free] += moves[:count].T
    duals[:, rows] += moves[count:].T
    over += columns.times(moves[:count, 0])
    point = PricedPoint(program, mw[0], duals[0], over, program.matrix.prices(duals[0]))
    optimal = point.is_least_cost(MW_TOLERANCE, PRICE_TOLERANCE)
    return Polished(active, point, PrimalDual(mw[1], duals[1]), optimal)


def _has_too_many_rows(marginal_owners: Indices, tight_owners: Indices) -> bool:
    """Tells whether a resource has more tight rows than marginal segments, as most singular guesses do."""
    rows = np.bincount(tight_owners[tight_owners != SHARED])
    marginal = np.bincount(marginal_owners[marginal_owners != SHARED], minlength=len(rows))
    return bool((rows > marginal[: len(rows)]).any())


def _solve_conditions(matrix: Matrix, slope: Floats, row_owner: Indices, rhs: Floats) -> Floats:
    """Solves for the moves of the matrix's variables, followed by the moves of its rows' duals."""
    count, owner = len(slope), row_owner[matrix.row]
    diagonal, own = np.arange(count), np.flatnonzero(owner != SHARED)
    # A variable joins its resource's block only if one of that resource's own rows holds it.
    block = diagonal + row_owner.max(initial=0) + 1
    block[matrix.variable[own]] = owner[own]
    return solve_arrowhead(
        np.concatenate([block, row_owner]),
        np.concatenate([diagonal, matrix.variable, matrix.row + count]),
        np.concatenate([diagonal, matrix.row + count, matrix.variable]),
        np.concatenate([-slope, matrix.value, matrix.value]),
        rhs,
    )
