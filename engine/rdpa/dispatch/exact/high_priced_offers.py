"""Leaves out the service offers that are priced too high to clear, which can be half a SCED's variables.

An award is worth at most its service's MCPC, since every other row only limits it. So the answer is also
that of the whole SCED, provided that each MCPC comes out below every offer that was left out.
"""

from collections import deque
from dataclasses import replace

import numpy as np

from rdpa.common.arrays import Floats
from rdpa.dispatch.model.sced import Services

_RECENT_SOLVES = 6  # enough to span a dispatch run and a pricing run
_HEADROOM_SHARE, _HEADROOM = 1.15, 0.1  # keep offers up to 1.15 x the highest recent MCPC + $0.10/MW
_CLEAR_GAP = 0.001  # $/MW: a left-out offer that is closer to its MCPC might tie


class HighPricedOffers:
    def __init__(self) -> None:
        self._recent: deque[dict[str, float]] = deque(maxlen=_RECENT_SOLVES)

    def remember(self, services: Services, mcpc: Floats) -> None:
        self._recent.append(dict(zip(services.names, mcpc.tolist(), strict=True)))

    def leave_out(self, services: Services) -> tuple[Services, Floats]:
        """Drops the high-priced offers. Also returns each service's highest MCPC at which that is safe."""
        safe_up_to = np.full(len(services.names), np.inf)
        if not self._recent or min(services.ramp_share.min(), services.hours.min()) < 0:
            return services, safe_up_to
        highest = np.array([max(mcpc.get(name, np.inf) for mcpc in self._recent) for name in services.names])
        price, ceiling = services.block_price, _HEADROOM_SHARE * highest + _HEADROOM
        too_high = (price > ceiling[services.meets, None]) & (price < np.inf)
        cheapest_omitted = np.where(too_high, price, np.inf).min(axis=1, initial=np.inf)
        np.minimum.at(safe_up_to, services.meets, cheapest_omitted)
        return replace(services, block_price=np.where(too_high, np.nan, price)), safe_up_to - _CLEAR_GAP
