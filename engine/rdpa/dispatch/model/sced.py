"""The inputs of one SCED solve. The rules work out every limit, price and share in them.

Where `withdraws` is set, a resource's MW are its consumption, as a positive number.
"""

from dataclasses import dataclass, fields, is_dataclass
from functools import cached_property

import numpy as np

from rdpa.common.arrays import Flags, Floats, Indices, Labels
from rdpa.common.curves import Curves
from rdpa.dispatch.model.segments import Segments

_ROUNDING = 1e-10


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
    """The limits that state of charge sets, in MWh. They are NaN for a resource with no storage.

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
    demand: Curves  # one row for each service, bought from 0 MW to its last point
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
    fixed_congestion: Floats | None = None  # lowers each resource's LMP, whatever the dispatch

    @cached_property
    def limits(self) -> tuple[Floats, Floats]:
        """LDL and HDL, narrowed to what a battery's state of charge allows even with no award."""
        storage = self.services.storage if self.services else None
        if storage is None:
            return self.ldl, self.hdl
        with np.errstate(divide="ignore", invalid="ignore"):
            least = -storage.charge_limit / (storage.efficiency * storage.interval_hours)
        most = storage.discharge_limit / storage.interval_hours
        ldl = np.where(least > self.ldl, np.minimum(least, self.hdl), self.ldl)
        return ldl, np.where(most < self.hdl, np.maximum(most, ldl), self.hdl)

    @cached_property
    def segments(self) -> Segments:
        """The part of each offer that can be dispatched, raised by its fixed congestion."""
        offer = self.offer if self.fixed_congestion is None else self.offer.affine(1.0, self.fixed_congestion)
        return Segments.of(offer, *self.limits)

    def injected(self, mw: Floats) -> Floats:
        """Negates the MW of resources that withdraw, which converts to injections or back."""
        return np.where(self.withdraws, -mw, mw)

    def injected_range(self, low: Floats, high: Floats) -> tuple[Floats, Floats]:
        return np.where(self.withdraws, -high, low), np.where(self.withdraws, -low, high)


def same_problem(a: Sced, b: Sced) -> bool:
    """Tells whether two SCEDs must have the same solution. Offers count only between LDL and HDL."""
    others = (field.name for field in fields(Sced) if field.name not in ("label", "offer"))
    if a.gtbd != b.gtbd or not all(_same(getattr(a, name), getattr(b, name)) for name in others):
        return False
    if _same(a.offer, b.offer):
        return True
    one, other = a.segments, b.segments
    if len(one) != len(other) or abs(one.last.sum() - other.last.sum()) > _ROUNDING * len(one):
        return False
    one, other = (pieces.take(pieces.variable.argsort(kind="stable")) for pieces in (one, other))
    return np.array_equal(one.variable, other.variable) and all(
        (np.abs(x - y) <= _ROUNDING).all() for x, y in zip(one.numbers, other.numbers, strict=True)
    )


def _same(a: object, b: object) -> bool:
    if a is b:
        return True
    if isinstance(a, np.ndarray) and isinstance(b, np.ndarray):
        return a.shape == b.shape and bool(((a == b) | ((a != a) & (b != b))).all())
    if is_dataclass(a) and type(a) is type(b):
        return all(_same(getattr(a, field.name), getattr(b, field.name)) for field in fields(a))
    if isinstance(a, tuple) and isinstance(b, tuple):
        return a == b or (len(a) == len(b) and all(map(_same, a, b)))
    return a == b
