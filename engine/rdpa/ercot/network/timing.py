"""Dates each change of grid to the run, and finds those that LMPs hide. Flows jump at once."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from rdpa.common.arrays import Floats, Indices
from rdpa.ercot.network.changes import LOOK_BACK, Account, Change
from rdpa.ercot.network.observations import Observations
from rdpa.ercot.network.outages import Outage
from rdpa.ercot.network.prices import PriceModel
from rdpa.ercot.network.spreads import Spreads

_LEAST_NOISE_MW = 0.1
# In times the usual unexplained move, for the typical constraint.
_CLEAR_JUMP, _UNMISTAKABLE_JUMP = 3.0, 6.0
_NEARBY_MOVES = 7
_MOST_UNSEEN = 12


def timed_by_flows(account: Account, seen: Observations, spreads: Spreads, values: Floats) -> Account:
    """Afterwards, a change's `possible` runs are all those that are still in doubt, with prices or not."""

    def sizes(account: Account) -> Floats:
        outages = [Outage.shapeless(first, values) for first in account.firsts(spreads)]
        factors = PriceModel(spreads, values, outages, account.wavering).factors(np.zeros(0))
        return _jump_sizes(seen, factors, stretches(account, len(seen.times)))

    dated = _dated(account, spreads, sizes(account))
    # Under a date that was too late, every move since the true one looked like a jump.
    unseen = _unseen(dated, spreads, sizes(replace(account, changes=tuple(dated))))
    return replace(account, changes=tuple(sorted([*dated, *unseen], key=lambda each: each.first)))


def _dated(account: Account, spreads: Spreads, sizes: Floats) -> list[Change]:
    firsts = account.firsts(spreads)
    priced, changes, taken = spreads.runs, [], 0
    for change, following in zip(account.changes, [*firsts, len(spreads)][1:], strict=True):
        # Numbered as in the spreads, and such that every stretch keeps a run with prices.
        low, high = priced.searchsorted(change.possible).clip(taken + 1, following - 1)[[0, -1]].tolist()
        runs = np.arange(priced[low - 1] + 1, priced[high] + 1)
        # Prices can show a change late, but never early.
        earlier = np.arange(priced[max(low - 1 - LOOK_BACK, taken)] + 1, runs[-1] + 1)
        for choices, least in ((runs, _CLEAR_JUMP), (earlier, _UNMISTAKABLE_JUMP)):
            if sizes[best := int(choices[sizes[choices].argmax()])] > least:
                changes.append(Change(best, (best,)))
                break
        else:
            changes.append(Change(int(np.clip(change.first, runs[0], runs[-1])), tuple(runs.tolist())))
        taken = int(priced.searchsorted(changes[-1].first))
    return changes


def _unseen(known: list[Change], spreads: Spreads, sizes: Floats) -> Iterator[Change]:
    """The largest jumps that no known change explains. Every stretch must keep a run with prices."""
    taken = {
        0,
        len(spreads),
        *spreads.runs.searchsorted([run for each in known for run in each.possible]).tolist(),
    }
    for run in np.argsort(-sizes, kind="stable")[:_MOST_UNSEEN].tolist():
        if sizes[run] > _UNMISTAKABLE_JUMP and (first := int(spreads.runs.searchsorted(run))) not in taken:
            taken.add(first)
            yield Change(run, (run,))


def stretches(account: Account, runs: int) -> Indices:
    """For each of the day's runs, how many changes came before it."""
    return np.searchsorted([each.first for each in account.changes], np.arange(runs), "right")


def _jump_sizes(seen: Observations, factors: Floats, stretch: Indices) -> Floats:
    """For each run, how far flows moved beyond what Base Points explain, against how far they usually do."""
    logarithms, counts = np.zeros((2, len(seen.times)))
    order = np.cumsum(~np.isnan(seen.flows).all(axis=1) & ~np.isnan(seen.gtbd))
    for constraint, flows in enumerate(seen.flows.T):
        if len(runs := np.flatnonzero(~np.isnan(flows + seen.gtbd))) > 2:
            moved = factors[stretch[runs[:-1]], constraint] * np.diff(seen.injections[runs], axis=0)
            left = np.abs(np.diff(flows[runs]) - moved.sum(axis=1))
            # A move across runs that list only other constraints dates nothing.
            is_next = np.diff(order[runs]) == 1
            logarithms[runs[1:][is_next]] += np.log1p((left / _usual(left))[is_next])
            counts[runs[1:][is_next]] += 1
    return np.expm1(logarithms / (counts + 1))


def _usual(moves: Floats) -> Floats:
    """The median before a move or after it, whichever is larger, since a change spoils those after it."""
    padded = np.pad(moves, _NEARBY_MOVES, constant_values=np.median(moves))
    medians = np.median(sliding_window_view(padded, _NEARBY_MOVES), axis=1)
    larger = np.maximum(medians[: len(moves)], medians[_NEARBY_MOVES + 1 :])
    usual: Floats = np.maximum(larger, max(np.median(moves), _LEAST_NOISE_MW))
    return usual
