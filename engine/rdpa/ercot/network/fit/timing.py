"""Uses jumps in flow to date each change of grid to the run, and to find changes that LMPs do not show."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from rdpa.common.arrays import Floats, Indices
from rdpa.ercot.network.fit.changes import LOOK_BACK, GridChange, GridHistory
from rdpa.ercot.network.fit.observations import Observations
from rdpa.ercot.network.fit.outages import Outage
from rdpa.ercot.network.fit.prices import PriceModel
from rdpa.ercot.network.fit.spreads import Spreads

_LEAST_NOISE_MW = 0.1
# As multiples of the usual unexplained move, for the typical constraint.
_CLEAR_JUMP, _UNMISTAKABLE_JUMP = 3.0, 6.0
_NEARBY_MOVES = 7
_MOST_HIDDEN = 12


def date_by_flows(history: GridHistory, day: Observations, spreads: Spreads, values: Floats) -> GridHistory:
    """Dates each change by flows. Its `possible` runs become all those still in doubt, priced or not."""

    def sizes(history: GridHistory) -> Floats:
        outages = [Outage.without_patterns(first, values) for first in history.first_rows(spreads)]
        factors = PriceModel(spreads, values, outages, history.jitter).factors(np.zeros(0))
        return _jump_sizes(day, factors, history.stretches(len(day.times)))

    dated = _date_changes(history, spreads, sizes(history))
    # The sizes are measured again: a date that was too late made each move since the true date look large.
    hidden = _hidden_changes(dated, spreads, sizes(replace(history, changes=tuple(dated))))
    return replace(history, changes=tuple(sorted([*dated, *hidden], key=lambda change: change.first)))


def _date_changes(history: GridHistory, spreads: Spreads, sizes: Floats) -> list[GridChange]:
    """Moves each change to the largest jump near it, if that jump is clear."""
    first_rows = history.first_rows(spreads)
    priced, changes, taken = spreads.runs, [], 0
    for change, following in zip(history.changes, [*first_rows, len(spreads)][1:], strict=True):
        # Rows of the spreads, clipped so that every stretch keeps a run with prices.
        low, high = priced.searchsorted(change.possible).clip(taken + 1, following - 1)[[0, -1]].tolist()
        runs = np.arange(priced[low - 1] + 1, priced[high] + 1)
        # Prices can show a change late, but never early.
        earlier = np.arange(priced[max(low - 1 - LOOK_BACK, taken)] + 1, runs[-1] + 1)
        for choices, least in ((runs, _CLEAR_JUMP), (earlier, _UNMISTAKABLE_JUMP)):
            if sizes[best := int(choices[sizes[choices].argmax()])] > least:
                changes.append(GridChange(best, (best,)))
                break
        else:
            changes.append(GridChange(int(np.clip(change.first, runs[0], runs[-1])), tuple(runs.tolist())))
        taken = int(priced.searchsorted(changes[-1].first))
    return changes


def _hidden_changes(known: list[GridChange], spreads: Spreads, sizes: Floats) -> Iterator[GridChange]:
    """Yields the largest jumps that no known change explains. Every stretch must keep a run with prices."""
    known_runs = [run for change in known for run in change.possible]
    taken = {0, len(spreads), *spreads.runs.searchsorted(known_runs).tolist()}
    for run in np.argsort(-sizes, kind="stable")[:_MOST_HIDDEN].tolist():
        if sizes[run] > _UNMISTAKABLE_JUMP and (first := int(spreads.runs.searchsorted(run))) not in taken:
            taken.add(first)
            yield GridChange(run, (run,))


def _jump_sizes(day: Observations, factors: Floats, stretch: Indices) -> Floats:
    """Measures each run's move in flows that Base Points do not explain, as a multiple of its usual size."""
    logarithms, counts = np.zeros((2, len(day.times)))
    order = np.cumsum(~np.isnan(day.flows).all(axis=1) & ~np.isnan(day.gtbd))
    for constraint, flows in enumerate(day.flows.T):
        if len(runs := np.flatnonzero(~np.isnan(flows + day.gtbd))) > 2:
            moved = factors[stretch[runs[:-1]], constraint] * np.diff(day.injections[runs], axis=0)
            residuals = np.abs(np.diff(flows[runs]) - moved.sum(axis=1))
            # A move that spans runs which list only other constraints cannot be dated to one run.
            is_next = np.diff(order[runs]) == 1
            logarithms[runs[1:][is_next]] += np.log1p((residuals / _usual_size(residuals))[is_next])
            counts[runs[1:][is_next]] += 1
    return np.expm1(logarithms / (counts + 1))  # a geometric mean over constraints, shrunk where they are few


def _usual_size(moves: Floats) -> Floats:
    """Takes the larger of the medians before and after each move, since a change inflates later moves."""
    padded = np.pad(moves, _NEARBY_MOVES, constant_values=np.median(moves))
    medians = np.median(sliding_window_view(padded, _NEARBY_MOVES), axis=1)
    larger = np.maximum(medians[: len(moves)], medians[_NEARBY_MOVES + 1 :])
    usual: Floats = np.maximum(larger, max(np.median(moves), _LEAST_NOISE_MW))
    return usual
