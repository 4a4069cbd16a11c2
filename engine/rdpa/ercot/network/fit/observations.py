"""What one day's reports show of the grid, as arrays."""

from dataclasses import dataclass

import numpy as np

from rdpa.common.arrays import Flags, Floats, Indices
from rdpa.tables.typed.rows import Rows

# Price caps have always been whole hundreds of dollars, at least this high. The floor is $1 under -$250.
_LOWEST_CAP, _FLOOR = 1000.0, -251.0


@dataclass(frozen=True)
class Observations:
    """Arrays are by run, then by constraint or node. NaN is a figure that is missing or cannot be used."""

    times: Floats  # POSIX seconds, in order
    system_lambda: Floats
    lmps: Floats
    shadow_prices: Floats  # 0 where the constraint is not listed
    flows: Floats
    injections: Floats  # the Base Points at each node
    gtbd: Floats


def figures_by_run(
    times: Floats, rows: Rows | None, name: str, columns: Indices | int = 0, width: int = 1
) -> Floats:
    """Arranges a report's column as runs by `width`. `columns` says where each row goes within its run."""
    table = np.full((len(times), width), np.nan)
    if rows:
        table[times.searchsorted(rows["time"]), columns] = rows.number(name)
    return table


def without_capped(lmps: Floats, system_lambda: Floats) -> Floats:
    """Blanks the LMPs that a cap or floor may have moved, since they are not lambda less congestion."""
    highest = np.fmax.reduce(lmps, axis=1, keepdims=True, initial=-np.inf)
    capped = (_is_a_cap(lmps) & (lmps == highest)) | (lmps == _FLOOR) | _is_a_cap(system_lambda)[:, None]
    return np.where(capped, np.nan, lmps)


def _is_a_cap(prices: Floats) -> Flags:
    whole_hundreds: Flags = (prices / 100).round() * 100 == prices
    return whole_hundreds & (prices >= _LOWEST_CAP)
