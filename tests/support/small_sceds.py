"""SCEDs small enough to work by hand."""

from dataclasses import replace

import numpy as np

from rdpa.common.curves import Curves
from rdpa.dispatch.model.sced import Network, Services

PAIR = {"CHEAP": (0, 100, [[0, 30]]), "DEAR": (0, 200, [[0, 50]])}


def behind_a_line(sced, limit, most=1000.0, names=("LINE",)):
    """Half of what the first resource injects flows on the line."""
    each, factors = np.ones(len(names)), np.zeros((len(names), len(sced.ldl)))
    factors[:, 0] = 0.5
    network = Network(names, limit * each, 0 * each, most * each, factors, np.zeros(len(sced.ldl)))
    return replace(sced, network=network)


def with_service(sced, demand, prices, upward=True, ramp_share=0.0, **changes):
    count = len(prices)
    services = Services(
        names=("reserve",),
        demand=Curves.from_points([demand]),
        products=("reserve",),
        meets=np.array([0]),
        upward=np.array([upward]),
        ramp_share=np.array([ramp_share]),
        hours=np.array([0.5]),
        capability=np.full((1, count), 100.0),
        block_resource=np.arange(count),
        block_mw=np.full(count, 100.0),
        block_price=np.array([prices], dtype=float),
        floor=sced.ldl,
        ceiling=sced.hdl,
        storage=None,
        limits=(),
    )
    return replace(sced, services=replace(services, **changes))
