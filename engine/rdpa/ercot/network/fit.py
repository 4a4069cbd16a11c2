"""One day's shift factors, fitted to its LMPs, shadow prices and flows. docs/congestion.md has the method."""

from dataclasses import dataclass, replace

import numpy as np
from threadpoolctl import threadpool_limits

from rdpa.common.arrays import Floats, Indices
from rdpa.ercot.network.changes import account_of
from rdpa.ercot.network.flows import with_flows
from rdpa.ercot.network.given import LARGEST_FACTOR
from rdpa.ercot.network.observations import Observations
from rdpa.ercot.network.outages import outages_of
from rdpa.ercot.network.parallel import merge_parallel
from rdpa.ercot.network.prices import PriceModel
from rdpa.ercot.network.reference import reference_of
from rdpa.ercot.network.spreads import TYPICAL_FACTOR, Spreads
from rdpa.ercot.network.timing import stretches, timed_by_flows

DECIMALS = 6  # at the highest shadow prices, still well under a cent


@dataclass(frozen=True)
class Fit:
    """A stretch is the runs between two changes of grid."""

    stretch: Indices  # each run's
    relative_factors: Floats  # by stretch, constraint and node
    shifts: Floats  # by run and constraint: what makes them relative to that run's load
    errors: Floats  # by stretch and constraint: the likely error in a typical node's factor
    parallel: Indices  # for each constraint, the first of those that it was fitted with

    def factors(self, run: int) -> Floats:
        """By constraint and node."""
        return self.shifted(self.stretch[run], slice(None), self.shifts[run])

    def shifted(self, stretch: int, constraints: Indices | slice, shifts: Floats) -> Floats:
        factors = self.relative_factors[stretch, constraints] + shifts[:, None]
        tidy: Floats = factors.clip(-LARGEST_FACTOR, LARGEST_FACTOR).round(DECIMALS) + 0.0  # never -0.0
        return tidy


def fit_factors(seen: Observations) -> Fit:
    # Sums come out the same to the last bit, in any process, only on a set number of threads.
    with threadpool_limits(1):
        merged, shares = merge_parallel(seen)
        stretch, factors, shifts, errors = _fitted(merged)
        first_of_set = (shares > 0).argmax(axis=0)[shares.argmax(axis=1)] if shares.size else stretch[:0]
        return Fit(
            stretch, shares @ factors, shifts @ shares.T, (errors @ shares.T).round(DECIMALS), first_of_set
        )


def _fitted(seen: Observations) -> tuple[Indices, Floats, Floats, Floats]:
    runs, (count, nodes) = np.arange(len(seen.times)), (seen.flows.shape[1], seen.lmps.shape[1])
    if len(spreads := Spreads.of(seen)):
        spreads, account = account_of(spreads)
    if not len(spreads):
        return (
            0 * runs,
            np.zeros((1, count, nodes)),
            np.zeros((len(runs), count)),
            np.full((1, count), TYPICAL_FACTOR),
        )
    values = spreads.filled(account.covariance(spreads))
    reference = reference_of(seen, spreads, values, account.wavering)
    # With the load taken out, injections give flows whatever the factors are relative to.
    seen = replace(seen, injections=seen.injections + np.outer(seen.gtbd, reference.weights.mean(axis=0)))
    account = timed_by_flows(account, seen, spreads, values)
    model = PriceModel(spreads, values, outages_of(spreads, values, account), account.wavering)
    stretch, is_sure = stretches(account, len(runs)), np.full(len(runs), True)
    for change in account.changes:
        is_sure[min(change.possible) : max(change.possible)] = False
    factors, variance = with_flows(model, seen, np.where(is_sure, stretch, -1))
    return stretch, factors, reference.shifts(factors, stretch), np.sqrt(variance + account.wavering**2)
