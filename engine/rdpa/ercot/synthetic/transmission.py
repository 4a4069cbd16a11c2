"""One made-up day on the grid: its outages, and the constraints that SCED watches."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from rdpa.common.arrays import Flags, Floats, Indices
from rdpa.ercot.synthetic.grid import PARALLEL_LINES, Grid, make_grid
from rdpa.ercot.synthetic.market import Market, clock_hours
from rdpa.ercot.synthetic.recipe import Recipe

CONSTRAINT_COUNT = 60
_OUTAGES, _CONTINGENCIES = 3, 6
_BASE_CASE = -1


@dataclass(frozen=True)
class Transmission:
    """The day's constraints, by run, constraint and bus. The grid changes at the runs in `changes`."""

    grid: Grid
    names: NDArray[np.str_]
    contingencies: NDArray[np.str_]
    competitive: Flags
    limit: Floats
    max_shadow_price: Floats
    changes: Indices
    load_shares: Floats
    _by_stretch: Floats

    def factors(self, run: int) -> Floats:
        """Returns the shift factors relative to that run's load, as ERCOT's are."""
        return _relative(self._by_stretch[self.changes.searchsorted(run, "right")], self.load_shares[run])


def _relative(factors: Floats, load_shares: Floats) -> Floats:
    return factors - (factors @ load_shares)[:, None]


def make_transmission(market: Market, recipe: Recipe) -> Transmission:
    """Makes the day's constraints. Three lines go out in turn, and then the first comes back."""
    grid, runs = make_grid(market.fleet, recipe), len(market.times)
    rng = np.random.default_rng([recipe.seed, market.day.toordinal(), 2])
    shares, injected = grid.load_shares(clock_hours(market.times), rng), market.base_point
    net = injected @ np.eye(len(grid.places))[grid.bus] - shares * injected.sum(axis=1, keepdims=True)
    swings = (net @ grid.factors().T).std(axis=0)
    lost, lines = _choose_lines(grid, swings, rng)
    outages = [lost[:count] for count in range(_OUTAGES + 1)] + [lost[1:_OUTAGES]]
    contingency = np.where(
        rng.random(CONSTRAINT_COUNT) < 0.5, _BASE_CASE, rng.choice(lost[_OUTAGES:], CONSTRAINT_COUNT)
    )
    contingency[: 2 * PARALLEL_LINES] = _BASE_CASE
    factors = np.array([_monitored(grid, lines, contingency, out) for out in outages])
    changes = np.sort(rng.uniform(0.05, 0.95, len(outages) - 1) * runs).astype(np.intp)
    stretch = changes.searchsorted(np.arange(runs), "right")
    flows = np.array([factors[number] @ mw for number, mw in zip(stretch, net, strict=True)])
    direction = np.where(flows.max(axis=0) > -flows.min(axis=0), 1, -1)
    return Transmission(
        grid=grid,
        names=np.array([f"SYNTHETIC_LINE_{line}" for line in lines]),
        contingencies=np.array(
            ["BASE CASE" if line == _BASE_CASE else f"SYNTHETIC_LOSS_{line}" for line in contingency]
        ),
        competitive=rng.random(CONSTRAINT_COUNT) < 0.6,
        limit=_limits(flows * direction, rng),
        max_shadow_price=rng.choice([2_800.0, 3_500.0, 4_500.0], CONSTRAINT_COUNT),
        changes=changes,
        load_shares=shares,
        _by_stretch=factors * direction[:, None],
    )


def _choose_lines(grid: Grid, swings: Floats, rng: np.random.Generator) -> tuple[list[int], Indices]:
    """Picks lines to lose and lines to monitor, from those whose flows swing most. Parallel ones go first."""
    parallel = np.concatenate([grid.doubled, len(swings) - PARALLEL_LINES + np.arange(PARALLEL_LINES)])
    single = np.setdiff1d(np.arange(len(swings)), parallel)
    busiest_first = single[np.argsort(-swings[single] * rng.uniform(0.3, 1, len(single)))].tolist()
    lost: list[int] = []
    for line in busiest_first[::3]:
        if len(lost) < _OUTAGES + _CONTINGENCIES and grid.is_connected([*lost, line]):
            lost.append(line)
    watched = [*parallel, *(line for line in busiest_first if line not in lost)]
    return lost, np.array(watched[:CONSTRAINT_COUNT])


def _monitored(grid: Grid, lines: Indices, contingency: Indices, out: list[int]) -> Floats:
    after = {
        lost: grid.factors(out if lost == _BASE_CASE else [*out, lost]) for lost in set(contingency.tolist())
    }
    return np.array([after[lost][line] for lost, line in zip(contingency.tolist(), lines, strict=True)])


def _limits(flows: Floats, rng: np.random.Generator) -> Floats:
    """Sets limits near the unconstrained peak flows, so some bind for hours, some once and some never."""
    share_of_peak = rng.uniform(0.55, 1.05, CONSTRAINT_COUNT)
    share_of_peak[PARALLEL_LINES : 2 * PARALLEL_LINES] = share_of_peak[:PARALLEL_LINES]
    limits: Floats = (flows.max(axis=0) * share_of_peak).round(1)
    return limits
