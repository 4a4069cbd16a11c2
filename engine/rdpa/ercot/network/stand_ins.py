"""Guesses a node for a resource that has none: the one whose LMPs best explain its Base Points."""

import numpy as np

from rdpa.common.arrays import Floats, Indices
from rdpa.ercot.case_parts.balance import implied_lmps
from rdpa.tables.typed.rows import Rows

_SOME_DOLLARS = 0.1
_MOST_FOR_RESERVES = 1.0  # of a run's misfit
_AS_GOOD = 3.0  # in log likelihood


def stand_in_nodes(rows: Rows, runs: Indices, lmps: Floats, system_lambda: Floats) -> dict[int, int]:
    """Maps a resource's name code to a column of `lmps`, unless its Base Points fit lambda as well."""
    least, most = implied_lmps(rows)
    # One that can hold reserves may be kept below what its offer alone would give.
    capabilities = map(np.nan_to_num, rows.with_prefix("capability").values())
    can_hold = sum(capabilities, np.zeros(len(rows))) > 0
    bounds = np.array([least, most, np.where(can_hold, _MOST_FOR_RESERVES, np.inf)])
    codes, found = rows["name"].codes, {}
    prices = np.column_stack([lmps, system_lambda])
    misfit_at_lambda = np.bincount(codes, _misfit(system_lambda[runs], *bounds))
    for code in np.flatnonzero(misfit_at_lambda > _AS_GOOD).tolist():
        own = codes == code
        offered = prices[runs[own]]
        offered = np.where(np.isnan(offered), offered[:, -1:], offered)
        misfit = _misfit(offered, *bounds[:, own, None]).sum(axis=0)
        fits = misfit <= misfit.min() + _AS_GOOD
        if not fits[-1]:
            best = np.flatnonzero(fits)
            among = np.nan_to_num(offered[:, best])
            found[code] = int(best[np.abs(among - among.mean(axis=1, keepdims=True)).sum(axis=0).argmin()])
    return found


def _misfit(prices: Floats, least: Floats, most: Floats, most_if_above: Floats) -> Floats:
    below, above = (np.log1p((np.fmax(by, 0) / _SOME_DOLLARS) ** 2) for by in (least - prices, prices - most))
    misfit: Floats = below + np.minimum(above, most_if_above)
    return misfit
