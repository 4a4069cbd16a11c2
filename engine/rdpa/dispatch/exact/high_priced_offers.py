"""Leaves out the service offers that are priced too high to win, which can be half of a SCED's variables.

An award is worth at most its service's MCPC, since every other row only limits it. So the answer is also
that of the whole SCED, provided that each MCPC comes out below every offer that was left out.
"""

from collections import deque
from dataclasses import replace

import numpy as np

from rdpa.common.arrays import Floats
from rdpa.dispatch.model.sced import Services

_RECENT_SOLVES = 6  # enough to span a dispatch run and a pricing run
_HEADROOM_SHARE, _HEADROOM = 1.15, 0.1  # above the highest recent MCPC; the second is in $/MW
_CLEAR_GAP = 0.001  # $/MW: a left-out offer that is closer to its MCPC might tie


class HighPricedOffers:
    def __init__(self) -> None:
        self._recent: deque[dict[str, float]] = deque(maxlen=_RECENT_SOLVES)

    def remember(self, services: Services, mcpc: Floats) -> None:
        self._recent.append(dict(zip(services.names, mcpc.tolist(), strict=True)))

    def leave_out(self, services: Services) -> tuple[Services, Floats]:
        """The services without them, and for each service the highest MCPC at which that is safe."""
        safe_up_to = np.full(len(services.names), np.inf)
        if not self._recent or min(services.ramp_share.min(), services.hours.min()) < 0:
            return services, safe_up_to
        highest = np.array([max(each.get(name, np.inf) for each in self._recent) for name in services.names])
        price, ceiling = services.block_price, _HEADROOM_SHARE * highest + _HEADROOM
        dear = (price > ceiling[services.meets, None]) & (price < np.inf)
        np.minimum.at(safe_up_to, services.meets, np.where(dear, price, np.inf).min(axis=1, initial=np.inf))
        return replace(services, block_price=np.where(dear, np.nan, price)), safe_up_to - _CLEAR_GAP
