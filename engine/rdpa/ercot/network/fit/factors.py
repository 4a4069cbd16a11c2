"""One day's shift factors, fitted to its LMPs, shadow prices and flows. See docs/congestion.md."""

from dataclasses import dataclass, replace

import numpy as np
from threadpoolctl import threadpool_limits

from rdpa.common.arrays import Floats, Indices
from rdpa.ercot.network.fit.changes import find_grid_changes
from rdpa.ercot.network.fit.flows import refine_with_flows
from rdpa.ercot.network.fit.observations import Observations
from rdpa.ercot.network.fit.outages import outages_of
from rdpa.ercot.network.fit.parallel import merge_parallel
from rdpa.ercot.network.fit.prices import PriceModel
from rdpa.ercot.network.fit.reference import fit_reference
from rdpa.ercot.network.fit.spreads import FACTOR_SD, Spreads
from rdpa.ercot.network.fit.timing import date_by_flows
from rdpa.ercot.reports.shift_factors import LARGEST_FACTOR

FACTOR_DECIMALS = 6  # at the highest shadow prices, still well under a cent


@dataclass(frozen=True)
class Fit:
    """One day's fitted factors. A stretch is the runs between two changes of grid."""

    stretch: Indices  # by run: the stretch that it is in
    relative_factors: Floats  # by stretch, constraint and node; relative to the mean of the nodes
    shifts: Floats  # by run and constraint: what to add to make the factors relative to that run's load
    errors: Floats  # by stretch and constraint: the likely error in a typical node's factor
    parallel: Indices  # for each constraint, the first of the parallel constraints that it was fitted with

    def factors(self, run: int) -> Floats:
        """Returns one run's factors, by constraint and node."""
        return self.shifted(self.stretch[run], slice(None), self.shifts[run])

    def shifted(self, stretch: int, constraints: Indices | slice, shifts: Floats) -> Floats:
        factors = self.relative_factors[stretch, constraints] + shifts[:, None]
        rounded: Floats = factors.clip(-LARGEST_FACTOR, LARGEST_FACTOR).round(FACTOR_DECIMALS)
        return rounded + 0.0  # never -0.0


def fit_factors(day: Observations) -> Fit:
    # Sums are reproducible to the last bit, in any process, only with a fixed number of threads.
    with threadpool_limits(1):
        merged, shares = merge_parallel(day)
        stretch, factors, shifts, errors = _fit_merged(merged)
        first_of_set = (shares > 0).argmax(axis=0)[shares.argmax(axis=1)] if shares.size else stretch[:0]
        errors = (errors @ shares.T).round(FACTOR_DECIMALS)
        return Fit(stretch, shares @ factors, shifts @ shares.T, errors, first_of_set)


def _fit_merged(day: Observations) -> tuple[Indices, Floats, Floats, Floats]:
    """Returns the first four fields of a Fit, for a day whose parallel constraints have been merged."""
    runs, count, nodes = len(day.times), day.flows.shape[1], day.lmps.shape[1]
    if len(spreads := Spreads.of(day)):
        spreads, history = find_grid_changes(spreads)
    if not len(spreads):  # no price shows any factor, so the fit is the prior
        errors = np.full((1, count), FACTOR_SD)
        return np.zeros(runs, dtype=np.intp), np.zeros((1, count, nodes)), np.zeros((runs, count)), errors
    values = spreads.fill_gaps(history.covariance(spreads))
    reference = fit_reference(day, spreads, values, history.jitter)
    # Once load is withdrawn from the injections, the flows that they give do not depend on the reference.
    day = replace(day, injections=day.injections + np.outer(day.gtbd, reference.weights.mean(axis=0)))
    history = date_by_flows(history, day, spreads, values)
    model = PriceModel(spreads, values, outages_of(spreads, values, history), history.jitter)
    stretch, is_sure = history.stretches(runs), np.full(runs, True)
    for change in history.changes:
        is_sure[min(change.possible) : max(change.possible)] = False
    factors, variance = refine_with_flows(model, day, np.where(is_sure, stretch, -1))
    return stretch, factors, reference.shifts(factors, stretch), np.sqrt(variance + history.jitter**2)
