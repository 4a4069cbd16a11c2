"""What one SCED is given. Every limit, price and share in it was worked out by the rules.

MW are in each resource's own terms: consumption, positive, where `withdraws` is set.
"""

from dataclasses import dataclass

from rdpa.common.arrays import Flags, Floats, Indices, Labels
from rdpa.common.curves import Curves


@dataclass(frozen=True, eq=False)
class Network:
    """The constraints that this SCED enforces."""

    names: tuple[str, ...]
    limit: Floats
    flow: Floats  # with every resource at `output`
    max_shadow_price: Floats
    shift_factors: Floats  # constraints by resources, on injection
    output: Floats


@dataclass(frozen=True, eq=False)
class AwardLimit:
    """A system-wide cap on the sum of some awards."""

    name: str
    awards: Flags  # products by resources
    mw: float


@dataclass(frozen=True, eq=False)
class Storage:
    """State of charge, in MWh; a resource whose limits are NaN has none.

    BP x interval + sum(upward award x hours) <= discharge_limit
    efficiency x (sum(downward award x hours) - BP x interval) <= charge_limit
    """

    interval_hours: float
    discharge_limit: Floats
    charge_limit: Floats
    efficiency: Floats


@dataclass(frozen=True, eq=False)
class Services:
    """The services that are bought, and the products that meet them (RRS has three).

    For a resource that injects (one that withdraws is the mirror image):
    BP + sum(upward award x ramp_share) <= hdl,   BP + sum(upward awards) <= ceiling,
    BP - sum(downward award x ramp_share) >= ldl, BP - sum(downward awards) >= floor.
    """

    names: tuple[str, ...]
    demand: Curves  # one row a service, bought from 0 MW to its last point
    products: tuple[str, ...]
    meets: Indices  # the service that each product counts toward
    upward: Flags
    ramp_share: Floats
    hours: Floats
    capability: Floats  # products by resources; 0 where no award is allowed
    block_resource: Indices
    block_mw: Floats
    block_price: Floats  # products by blocks; NaN where the block does not offer it
    floor: Floats
    ceiling: Floats
    storage: Storage | None
    limits: tuple[AwardLimit, ...]


@dataclass(frozen=True, eq=False)
class Sced:
    label: str  # names its LP file, and the solve in messages
    names: Labels
    gtbd: float
    withdraws: Flags
    ldl: Floats
    hdl: Floats  # never below ldl
    offer: Curves  # a falling bid where `withdraws`; may be missing where ldl == hdl
    shortage_price: Curves  # one row, by MW short
    surplus_price: float
    extra_names: tuple[str, ...]
    extra_offers: Curves  # supply at no bus, from 0 MW to each row's last point
    network: Network | None
    services: Services | None
