"""Dates each change of grid to the run. LMPs can leave that open, but flows jump at once."""

from dataclasses import replace

import numpy as np

from rdpa.common.arrays import Floats, Indices
from rdpa.ercot.network.changes import Account, Change
from rdpa.ercot.network.observations import Observations
from rdpa.ercot.network.outages import Outage
from rdpa.ercot.network.prices import PriceModel
from rdpa.ercot.network.reference import shifts_to_load
from rdpa.ercot.network.spreads import TYPICAL_STEP, Spreads

_LEAST_NOISE_MW = 0.1
_CLEAR_JUMP = 3.0  # in times the usual unexplained move, for the typical constraint


def timed_by_flows(account: Account, seen: Observations, spreads: Spreads, values: Floats) -> Account:
    """Afterwards, each change's `possible` runs are all those that are still in doubt."""
    if not account.changes:
        return account
    shapeless = [
        Outage(first, values[:0], np.zeros(0), TYPICAL_STEP, 0.0) for first in account.firsts(spreads)
    ]
    factors = PriceModel(spreads, values, shapeless, account.wavering).factors(np.zeros(0))
    stretch = stretches(account, len(seen.times))
    shifts = shifts_to_load(seen, spreads, factors, stretch, account.wavering)
    sizes = _jump_sizes(seen, factors, shifts, stretch)
    # Each stretch keeps at least one run that has prices.
    after = [int(spreads.runs[first]) for first in account.firsts(spreads)[1:]]
    changes, earliest = [], int(spreads.runs[0]) + 1
    for change, latest in zip(account.changes, [*after, len(seen.times)], strict=True):
        since = int(spreads.runs[max(spreads.runs.searchsorted(min(change.possible)) - 1, 0)]) + 1
        until = int(
            spreads.runs[spreads.runs.searchsorted(min(max(change.possible), latest - 1), "right") - 1]
        )
        runs = np.arange(max(since, earliest), max(until, change.first) + 1)
        best = int(runs[sizes[runs].argmax()])
        changes.append(
            Change(best, (best,)) if sizes[best] > _CLEAR_JUMP else Change(change.first, tuple(runs.tolist()))
        )
        earliest = int(spreads.runs[spreads.runs.searchsorted(changes[-1].first)]) + 1
    return replace(account, changes=tuple(changes))


def stretches(account: Account, runs: int) -> Indices:
    """For each of the day's runs, how many changes came before it."""
    return np.searchsorted([each.first for each in account.changes], np.arange(runs), "right")


def _jump_sizes(seen: Observations, factors: Floats, shifts: Floats, stretch: Indices) -> Floats:
    """For each run, how far flows moved beyond what Base Points explain, against how far they usually do."""
    logarithms, counts = np.zeros((2, len(seen.times)))
    for constraint, flows in enumerate(seen.flows.T):
        runs = np.flatnonzero(~np.isnan(flows + seen.gtbd))
        if len(runs) > 2:
            start, end = runs[:-1], runs[1:]
            by_node = (factors[stretch[start], constraint] * np.diff(seen.injections[runs], axis=0)).sum(
                axis=1
            )
            left = np.abs(
                np.diff(flows[runs]) - by_node - shifts[start, constraint] * np.diff(seen.gtbd[runs])
            )
            # A move across runs that do not list the constraint dates nothing.
            is_next = np.diff(np.cumsum(~np.isnan(seen.flows).all(axis=1) & ~np.isnan(seen.gtbd))[runs]) == 1
            logarithms[end[is_next]] += np.log1p(left[is_next] / max(np.median(left), _LEAST_NOISE_MW))
            counts[end[is_next]] += 1
    return np.expm1(logarithms / (counts + 1))
