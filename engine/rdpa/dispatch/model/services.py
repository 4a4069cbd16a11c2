"""The variables and rows that co-optimise services with energy."""

from typing import NamedTuple

import numpy as np

from rdpa.common.arrays import Floats, Indices
from rdpa.dispatch.model.builder import Family, ProgramBuilder, Terms, rank_among_equals
from rdpa.dispatch.model.sced import Sced, Services
from rdpa.dispatch.model.segments import Segments


class AwardVariables(NamedTuple):
    """One award variable for each product that a block offers and its resource may hold."""

    variable: Indices
    product: Indices
    resource: Indices


def add_awards(builder: ProgramBuilder, sced: Sced, services: Services) -> AwardVariables:
    """Adds the award variables, and the rows that hold each offer block to its MW."""
    holder = services.block_resource
    most = np.minimum(services.capability[:, holder], services.block_mw)
    block, product = np.nonzero(((most > 0) & ~np.isnan(services.block_price)).T)
    resource, rank = holder[block], rank_among_equals(holder)
    block_keys = rank * len(sced.ldl) + holder

    def block_name(at: int) -> str:
        return f"{sced.names[holder.item(at)]}_{rank[at] + 1}"

    keys = block_keys[block] * len(services.products) + product
    family = Family(
        "award", keys, lambda at: f"{services.products[product[at]]}_{block_name(block.item(at))}"
    )
    variable = builder.add_flat(family, most[product, block], services.block_price[product, block], resource)
    blocks = Family("offer_block", block_keys, block_name)
    builder.add_own_rows(blocks, [Terms(block, variable, 1.0)], services.block_mw, holder)
    return AwardVariables(variable, product, resource)


def add_demand(builder: ProgramBuilder, services: Services, awards: AwardVariables, free_mw: float) -> None:
    """Adds each service's demand as negative supply, like a bid for energy. `free_mw` is the perturbation."""
    service = np.arange(len(services.names))
    none, width = np.zeros(len(service)), np.nan_to_num(services.demand.last_mw()).clip(0)
    value = Segments.of(services.demand, none, width).negated(np.ones(len(service), dtype=bool))
    family = Family("service", service, services.names.__getitem__)
    sold = builder.add_variables(family._replace(kind="demand"), -width, none, value)
    terms = [Terms(service, sold, -1.0), Terms(services.meets[awards.product], awards.variable, -1.0)]
    builder.add_shared_rows(family, terms, none, free_mw)


def add_system_limits(builder: ProgramBuilder, services: Services, awards: AwardVariables) -> None:
    if limits := [limit for limit in services.limits if np.isfinite(limit.mw)]:
        row, award = np.nonzero([limit.awards[awards.product, awards.resource] for limit in limits])
        family = Family("award_limit", np.arange(len(limits)), lambda at: limits[at].name)
        terms = [Terms(row, awards.variable[award], 1.0)]
        builder.add_shared_rows(family, terms, np.array([limit.mw for limit in limits], dtype=float))


def add_resource_limits(
    builder: ProgramBuilder, sced: Sced, services: Services, awards: AwardVariables
) -> None:
    """Keeps each resource's awards within its capability, ramp, floor, ceiling and state of charge."""
    names, everyone = sced.names, np.arange(len(sced.ldl))
    keys, row = np.unique(awards.product * len(everyone) + awards.resource, return_inverse=True)
    product, resource = np.divmod(keys, len(everyone))
    family = Family("capability", keys, lambda at: f"{services.products[product[at]]}_{names[resource[at]]}")
    most = services.capability[product, resource]
    builder.add_own_rows(family, [Terms(row, awards.variable, 1.0)], most, resource)

    def add_limit(kind: str, per_mw: float, per_award: Floats, limit: Floats) -> None:
        """Adds injection x per_mw + sum(award x per_award) <= limit, for each resource with such a limit."""
        held = Terms(awards.resource, awards.variable, per_award[awards.product])
        terms = [Terms(everyone, everyone, per_mw), held]
        builder.add_own_rows(Family(kind, everyone, names.__getitem__), terms, limit, everyone)

    up, down = services.upward.astype(float), (~services.upward).astype(float)
    ldl, hdl = sced.injected_range(sced.ldl, sced.hdl)
    floor, ceiling = sced.injected_range(services.floor, services.ceiling)
    add_limit("ramp_up", 1.0, up * services.ramp_share, hdl)
    add_limit("ramp_down", -1.0, down * services.ramp_share, -ldl)
    add_limit("room_up", 1.0, up, ceiling)
    add_limit("room_down", -1.0, down, -floor)
    if storage := services.storage:
        with np.errstate(divide="ignore", invalid="ignore"):
            space = storage.charge_limit / storage.efficiency
        hours = services.hours
        add_limit("discharge", storage.interval_hours, np.where(up, hours, 0), storage.discharge_limit)
        add_limit("charge", -storage.interval_hours, np.where(down, hours, 0), space)
