"""The variables and rows that co-optimise services with energy."""

from typing import NamedTuple

import numpy as np

from rdpa.common.arrays import Floats, Indices
from rdpa.dispatch.builder import Builder, Family, Terms, rank_among_equals
from rdpa.dispatch.sced import Sced, Services, Storage
from rdpa.dispatch.segments import Segments


class Offered(NamedTuple):
    """One award variable for each product that a block offers and its resource may hold."""

    variable: Indices
    product: Indices
    block: Indices
    resource: Indices


def add_services(builder: Builder, sced: Sced, services: Services, hair: float) -> Offered:
    offered = _add_awards(builder, sced, services)
    _add_demand(builder, services, offered, hair)
    _add_award_limits(builder, services, offered)
    _add_capabilities(builder, sced, services, offered)
    _add_room(builder, sced, services, offered)
    if services.storage:
        _add_storage(builder, sced, services, services.storage, offered)
    return offered


def _add_awards(builder: Builder, sced: Sced, services: Services) -> Offered:
    holder = services.block_resource
    most = np.minimum(services.capability[:, holder], services.block_mw)
    block, product = np.nonzero(((most > 0) & ~np.isnan(services.block_price)).T)
    resource, rank = holder[block], rank_among_equals(holder)
    block_keys = rank * len(sced.ldl) + holder

    def block_name(at: int) -> str:
        return f"{sced.names[holder.item(at)]}_{rank[at] + 1}"

    awards = Family(
        "award",
        block_keys[block] * len(services.products) + product,
        lambda at: f"{services.products[product[at]]}_{block_name(block.item(at))}",
    )
    variable = builder.add_flat(awards, most[product, block], services.block_price[product, block], resource)
    blocks = Family("offer_block", block_keys, block_name)
    builder.add_own_rows(blocks, [Terms(block, variable, 1.0)], services.block_mw, holder)
    return Offered(variable, product, block, resource)


def _add_demand(builder: Builder, services: Services, offered: Offered, hair: float) -> None:
    """What is bought counts as a negative supply, like a bid for energy."""
    each = np.arange(len(services.names))
    none, width = np.zeros(len(each)), np.nan_to_num(services.demand.last_mw()).clip(0)
    value = Segments.of(services.demand, none, width).negated(np.ones(len(each), dtype=bool))
    family = Family("service", each, services.names.__getitem__)
    sold = builder.add_variables(family._replace(kind="demand"), -width, none, value)
    terms = [Terms(each, sold, -1.0), Terms(services.meets[offered.product], offered.variable, -1.0)]
    builder.add_shared_rows(family, terms, none, hair)


def _add_award_limits(builder: Builder, services: Services, offered: Offered) -> None:
    limits = [limit for limit in services.limits if np.isfinite(limit.mw)]
    if limits:
        row, award = np.nonzero([limit.awards[offered.product, offered.resource] for limit in limits])
        family = Family("award_limit", np.arange(len(limits)), lambda at: limits[at].name)
        terms = [Terms(row, offered.variable[award], 1.0)]
        builder.add_shared_rows(family, terms, np.array([limit.mw for limit in limits], dtype=float))


def _add_capabilities(builder: Builder, sced: Sced, services: Services, offered: Offered) -> None:
    count = len(sced.ldl)
    keys, row = np.unique(offered.product * count + offered.resource, return_inverse=True)
    product, resource = np.divmod(keys, count)
    family = Family(
        "capability", keys, lambda at: f"{services.products[product[at]]}_{sced.names[resource.item(at)]}"
    )
    terms = [Terms(row, offered.variable, 1.0)]
    builder.add_own_rows(family, terms, services.capability[product, resource], resource)


def _add_room(builder: Builder, sced: Sced, services: Services, offered: Offered) -> None:
    up, down = services.upward.astype(float), (~services.upward).astype(float)
    ldl, hdl = sced.injected_range(sced.ldl, sced.hdl)
    floor, ceiling = sced.injected_range(services.floor, services.ceiling)
    _limit_each(builder, sced, offered, "ramp_up", 1.0, up * services.ramp_share, hdl)
    _limit_each(builder, sced, offered, "ramp_down", -1.0, down * services.ramp_share, -ldl)
    _limit_each(builder, sced, offered, "room_up", 1.0, up, ceiling)
    _limit_each(builder, sced, offered, "room_down", -1.0, down, -floor)


def _add_storage(
    builder: Builder, sced: Sced, services: Services, storage: Storage, offered: Offered
) -> None:
    up, down = np.where(services.upward, services.hours, 0), np.where(services.upward, 0, services.hours)
    with np.errstate(divide="ignore", invalid="ignore"):
        space = storage.charge_limit / storage.efficiency
    _limit_each(builder, sced, offered, "discharge", storage.interval_hours, up, storage.discharge_limit)
    _limit_each(builder, sced, offered, "charge", -storage.interval_hours, down, space)


def _limit_each(
    builder: Builder, sced: Sced, offered: Offered, kind: str, per_mw: float, per_award: Floats, limit: Floats
) -> None:
    """injection x per_mw + sum(award x per_award) <= limit, for each resource that has such a limit."""
    everyone = np.arange(len(limit))
    terms = [
        Terms(everyone, everyone, per_mw),
        Terms(offered.resource, offered.variable, per_award[offered.product]),
    ]
    family = Family(kind, everyone, sced.names.__getitem__)
    builder.add_own_rows(family, terms, limit, everyone)
