"""Rebuilds the constraints of a run that NP6-86-CD lacks, from its LMPs and the runs around it."""

import numpy as np
from threadpoolctl import threadpool_limits

from rdpa.common.arrays import Floats, positions
from rdpa.ercot.network.fitted_day import FittedDay
from rdpa.ercot.reports.constraints import constraint_keys
from rdpa.tables.typed.rows import Rows

_FURTHEST_SECONDS = 5400  # the report comes a file an hour
_LEAST_SHADOW_PRICE = 0.1
_NEAR_MAXIMUM = 0.99


def rebuilt_constraints(day: FittedDay, time: float) -> Rows | None:
    """Takes the constraints of the runs on either side, and fits their prices and flows to this run."""
    if not day.constraint_rows:
        return None
    times, after = day.constraint_rows["time"], day.constraint_rows["time"].searchsorted(time)
    nearest_times = times[max(after - 1, 0) : after + 1]
    around = nearest_times[abs(nearest_times - time) <= _FURTHEST_SECONDS]
    rows = day.constraint_rows.where(np.isin(times, around))
    rows = rows.take(np.argsort(abs(rows["time"] - time), kind="stable"))
    numbers, nearest = np.unique(positions(constraint_keys(rows), day.constraints), return_index=True)
    rows, run = rows.take(nearest), day.run_at(time)
    factors, injections = day.fit.factors(run)[numbers], day.observations.injections
    moved = np.nan_to_num(injections[run] - injections[day.times.searchsorted(rows["time"])])
    over = rows["flow"] + (factors * moved).sum(axis=1) - rows["limit"]
    with threadpool_limits(1):
        prices = _shadow_prices(factors, day.congestion_at(time))
    broken = prices > _NEAR_MAXIMUM * rows["max_shadow_price"]
    rows["shadow_price"] = prices
    excess = np.select([broken, prices > 0], [over.clip(0), 0], over.clip(max=0))
    rows["flow"] = rows["limit"] + excess.round(3)
    return rows


def _shadow_prices(factors: Floats, congestion: Floats) -> Floats:
    """Fits by least squares, dropping the lowest-priced constraint until all prices are positive."""
    priced, binds = ~np.isnan(congestion), np.full(len(factors), True)
    prices = np.zeros(len(factors))
    while binds.any():
        prices[binds] = np.linalg.lstsq(factors[binds][:, priced].T, congestion[priced], rcond=1e-5)[0]
        if prices[lowest := np.where(binds, prices, np.inf).argmin()] >= _LEAST_SHADOW_PRICE:
            break
        binds[lowest], prices[lowest] = False, 0
    return prices.round(5)
