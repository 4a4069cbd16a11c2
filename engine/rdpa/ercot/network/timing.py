"""Dates each change of grid to the run. LMPs can leave that open, but flows jump at once."""

from dataclasses import replace

import numpy as np

from rdpa.common.arrays import Floats, Indices
from rdpa.ercot.network.changes import Account, Change
from rdpa.ercot.network.observations import Observations
from rdpa.ercot.network.outages import Outage
from rdpa.ercot.network.prices import PriceModel
from rdpa.ercot.network.spreads import Spreads

_LEAST_NOISE_MW = 0.1
_CLEAR_JUMP = 3.0  # in times the usual unexplained move, for the typical constraint


def timed_by_flows(account: Account, seen: Observations, spreads: Spreads, values: Floats) -> Account:
    """Afterwards, a change's `possible` runs are all those that are still in doubt, with prices or not."""
    if not account.changes:
        return account
    firsts = account.firsts(spreads)
    model = PriceModel(spreads, values, [Outage.shapeless(each, values) for each in firsts], account.wavering)
    sizes = _jump_sizes(seen, model.factors(np.zeros(0)), stretches(account, len(seen.times)))
    priced, changes, taken = spreads.runs, [], 0
    for change, following in zip(account.changes, [*firsts[1:], len(spreads)], strict=True):
        # Numbered as in the spreads, and such that every stretch keeps a run with prices.
        low, high = priced.searchsorted(change.possible).clip(taken + 1, following - 1)[[0, -1]].tolist()
        runs = np.arange(priced[low - 1] + 1, priced[high] + 1)
        if sizes[best := int(runs[sizes[runs].argmax()])] > _CLEAR_JUMP:
            changes.append(Change(best, (best,)))
        else:
            changes.append(Change(int(np.clip(change.first, runs[0], runs[-1])), tuple(runs.tolist())))
        taken = int(priced.searchsorted(changes[-1].first))
    return replace(account, changes=tuple(changes))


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
            logarithms[runs[1:][is_next]] += np.log1p(left[is_next] / max(np.median(left), _LEAST_NOISE_MW))
            counts[runs[1:][is_next]] += 1
    return np.expm1(logarithms / (counts + 1))
