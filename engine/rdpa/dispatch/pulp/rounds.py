"""Solves a convex program with nothing but linear programs, each through PuLP.

The first has a flat block for each segment. Each later one cuts the curves finer near the last answer, and
is stated as a move from that answer, in MW and in price. So a solver that prints eight digits loses none.
"""

from typing import Any, NamedTuple

import numpy as np

from rdpa.common.arrays import Floats
from rdpa.common.errors import SolverError
from rdpa.dispatch.model.program import ConvexProgram, PrimalDual
from rdpa.dispatch.model.segments import Segments
from rdpa.dispatch.pulp.model import LinearProgram, PulpModel

MW_TOLERANCE = 1e-8  # far below the smallest perturbation, 0.00001 MW
PRICE_TOLERANCE = 1e-8  # below the price at which offers tie
_EXACT = 1e-10  # MW or $/MWh: any nearer to a curve is rounding noise
_MOST_ROUNDS = 60
_SPARE_ROUNDS = 2  # extra rounds that take an answer from within the tolerances toward exact
_REACH = 100.0  # how far a round may move, as a multiple of the last round's miss
_LEAST_REACH_MW, _LEAST_REACH_PRICE = 1e-5, 1.0
_MOST_ZOOM = 1e5  # CBC takes a block that is narrower than 0.000001 as fixed
# Where a piece is cut on each side of the dispatch, as multiples of the last round's miss.
_FINE = np.concatenate([np.arange(0.5, 8) / 8, [1.5, 3, 10]])
_COARSE = np.array([1 / 32, 1, 10])


class Miss(NamedTuple):
    """How far an answer is from least cost, at worst, by each of four measures.

    A segment that is m MW from where it meets its own price has an optimality gap of slope x m x m / 2.
    `root_gap` is m x sqrt(slope), which weighs steep and gentle slopes alike.
    """

    root_gap: float
    mw: float  # along a curve
    price: float
    row_mw: float


def minimise(program: ConvexProgram, solver: Any, start: PrimalDual | None = None) -> PrimalDual:
    """Finds the optimum of the perturbed program. Its duals are the sum of the solver's over the rounds."""
    point, proven = start or _first_round(program, solver), []
    for _ in range(_MOST_ROUNDS):
        miss = _miss(program, point)
        if program.is_least_cost(point, MW_TOLERANCE, PRICE_TOLERANCE):
            proven.append(point)
            if max(miss) <= 10 * _EXACT or len(proven) > _SPARE_ROUNDS:
                break
        try:
            point = _next_round(program, solver, point, miss)
        except SolverError:
            # The rows may need a move that was out of reach.
            point = _next_round(program, solver, point, miss._replace(mw=np.inf, price=np.inf))
    if not proven:
        raise SolverError(f"The prices from {solver.name} did not settle on the sloped curves.")
    return proven[-1]


def _first_round(program: ConvexProgram, solver: Any) -> PrimalDual:
    rhs = program.perturbed_rhs
    linear = LinearProgram(program.low, program.segments, program.matrix, rhs, program.equal, 0 * rhs)
    return _within_limits(program, *PulpModel(linear).solve(solver))


def _next_round(program: ConvexProgram, solver: Any, last: PrimalDual, miss: Miss) -> PrimalDual:
    """Leaves out the pieces and rows that are out of reach. If that was wrong, the next miss shows it."""
    reach = max(_REACH * miss.mw, _REACH * miss.row_mw, _LEAST_REACH_MW)
    blocks = _cut(_moves(program, last, reach, max(_REACH * miss.price, _LEAST_REACH_PRICE)), miss)
    free, numbers = np.unique(blocks.variable, return_inverse=True)
    matrix, room = program.matrix.columns(free), program.perturbed_rhs - program.matrix.times(last.mw)
    most_per_mw = np.bincount(matrix.row, np.abs(matrix.value), len(room))
    broken = np.where(program.equal, np.abs(room), -room)
    if (broken[most_per_mw == 0] > MW_TOLERANCE).any():
        raise SolverError("The limits cannot all be met.")
    if broken.max(initial=0) <= 2 * _EXACT:
        # Rounding can make duplicate rows contradict each other. With this, a move of zero meets them all.
        room[room <= 2 * _EXACT] = 0
    rows = program.equal | (last.duals != 0) | (room / reach <= most_per_mw)
    # Smaller units keep a small move well above the solver's tolerances.
    per_mw, per_dollar = 1 / np.clip([reach, miss.root_gap], 1 / _MOST_ZOOM, 1)
    start, end, first, final = blocks.numbers
    linear = LinearProgram(
        origin=np.zeros(len(free)),
        blocks=Segments(numbers, per_mw * start, per_mw * end, per_dollar * first, per_dollar * final),
        matrix=matrix.rows(rows),
        rhs=per_mw * room[rows],
        equal=program.equal[rows],
        slack_price=-per_dollar * last.duals[rows],
    )
    move, mw, duals = PulpModel(linear).solve(solver), last.mw.copy(), last.duals.copy()
    mw[free] += move.mw / per_mw
    duals[rows] += move.duals / per_dollar
    return _within_limits(program, mw, duals)


def _within_limits(program: ConvexProgram, mw: Floats, duals: Floats) -> PrimalDual:
    return PrimalDual(mw.clip(program.low, program.high), np.where(program.equal, duals, duals.clip(max=0)))


def _miss(program: ConvexProgram, point: PrimalDual) -> Miss:
    segments = program.segments
    price = program.matrix.prices(point.duals)[segments.variable]
    taken = (point.mw[segments.variable] - segments.start).clip(0, segments.width)
    off_mw = np.abs(segments.share_at(price) * segments.width - taken)
    off_price = np.abs(segments.first + segments.slope * taken - price)
    is_off = (off_mw > _EXACT) & (off_price > _EXACT)
    # A flat segment that nearly ties with its own price does not need to move.
    off_mw[~segments.sloped & (off_price <= PRICE_TOLERANCE)] = 0
    over = program.matrix.times(point.mw) - program.perturbed_rhs
    off_row = np.where(program.equal | (point.duals < -_EXACT), np.abs(over), over)
    measures = (off_mw * np.sqrt(segments.slope))[is_off], off_mw[is_off], off_price[is_off], off_row
    return Miss(*(float(measure.max(initial=0)) for measure in measures))


def _moves(program: ConvexProgram, point: PrimalDual, reach_mw: float, reach_price: float) -> Segments:
    """Returns the pieces of the curves within reach, measured from each variable's MW and own price."""
    segments = program.segments
    mw, price = point.mw[segments.variable], program.matrix.prices(point.duals)[segments.variable]
    start, end = (segments.start - mw).clip(-reach_mw), (segments.end - mw).clip(max=reach_mw)
    here = segments.first - price + segments.slope * (mw - segments.start)
    first, last = here + segments.slope * start, here + segments.slope * end
    near = (end - start > _EXACT / 10) & (first <= reach_price) & (last >= -reach_price)
    return Segments(segments.variable, start, end, first, last).take(near)


def _cut(moves: Segments, miss: Miss) -> Segments:
    """Cuts the sloped pieces into blocks of equal gap, finely if they come near their own price."""
    sloped = moves.take(moves.sloped)
    step = np.maximum(max(miss.root_gap, _EXACT) / np.sqrt(sloped.slope), miss.row_mw)
    near = np.maximum(sloped.first, -sloped.last) < 2 * step * sloped.slope
    parts = (_cut_at(sloped.take(own), step[own], at) for own, at in ((near, _FINE), (~near, _COARSE)))
    return Segments.concat([moves.take(~moves.sloped), *parts])


def _cut_at(pieces: Segments, step: Floats, multiples: Floats) -> Segments:
    """Cuts on both sides of 0. The narrow block at 0 takes the curve's own price there, and not its mean."""
    starts, ends = pieces.start[:, None], pieces.end[:, None]
    away = np.outer(step, multiples).clip(_EXACT)
    edges = np.sort(np.hstack([starts, ends, away, -away]).clip(starts, ends))
    piece, at = np.nonzero(np.diff(edges) > 0)
    start, end, cut = edges[piece, at], edges[piece, at + 1], pieces.take(piece)
    priced_at = np.where(
        (start < _EXACT / 2) & (end > -_EXACT / 2), np.clip(0, start, end), (start + end) / 2
    )
    return Segments.flat(cut.variable, start, end, cut.first + cut.slope * (priced_at - cut.start))
