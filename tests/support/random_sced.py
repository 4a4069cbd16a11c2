"""Synthetic SCEDs: small awkward ones from a seed, and runs of ERCOT's size."""

from dataclasses import replace

import numpy as np

from rdpa.common.arrays import Labels
from rdpa.common.curves import Curves
from rdpa.dispatch.model.sced import AwardLimit, Network, Sced, Services, Storage

SERVICES = ("regup", "regdn", "rrs", "ecrs", "nonspin")
PRODUCTS = ("regup", "regdn", "rrs_pfr", "rrs_ffr", "ecrs", "nonspin")
MEETS = np.array([0, 1, 2, 2, 3, 4])


def one_bus(gtbd, units, **changes):
    """`units` maps a name to (ldl, hdl, offer points). A name that starts with CLR withdraws."""
    ldl, hdl, offers = zip(*units.values(), strict=True)
    sced = Sced(
        label="test",
        names=Labels.of(units),
        gtbd=float(gtbd),
        withdraws=np.array([name.startswith("CLR") for name in units]),
        ldl=np.array(ldl, dtype=float),
        hdl=np.array(hdl, dtype=float),
        offer=Curves.from_points(offers),
        shortage_price=Curves.flat(5001.0),
        surplus_price=-250.0,
        extra_names=(),
        extra_offers=Curves.missing(0),
        network=None,
        services=None,
    )
    return replace(sced, **changes)


def random_sced(seed, round_numbers=None):
    """With round numbers, ties and prices at a step are common; without, every answer is unique."""
    draw = np.random.default_rng(seed)
    coarse = draw.random() < 0.5 if round_numbers is None else round_numbers

    def number(low, high, size=None):
        value = draw.uniform(low, high, size)
        return np.round(value, -1) if coarse else value

    units = {}
    for index in range(draw.integers(2, 14)):
        kind = draw.choice(["GEN", "ESR", "CLR"], p=[0.65, 0.2, 0.15])
        ldl = -number(0, 60) if kind == "ESR" else number(0, 50)
        hdl = ldl + number(10, 150) * (draw.random() < 0.9)
        mw = np.sort(number(ldl - 20, hdl + 20, draw.integers(1, 6)))
        prices = np.sort(number(-20, draw.choice([60, 60, 900]), len(mw)))
        if draw.random() < 0.4:
            mw, prices = mw.repeat(2)[1:], prices.repeat(2)[:-1]
        points = np.column_stack([mw, prices[::-1] if kind == "CLR" else prices])
        units[f"{kind}_{index}"] = (ldl, hdl, points.tolist())
    sced = one_bus(0, units)
    low, high = sced.injected_range(sced.ldl, sced.hdl)
    changes = {"gtbd": float(number(low.sum() - 20, high.sum() + 30))}
    if draw.random() < 0.3:
        changes["shortage_price"] = Curves.from_points([[[10, 250], [10, 400], [30, 400], [30, 5001]]])
    if draw.random() < 0.3:
        changes["extra_names"] = ("deployed_load",)
        changes["extra_offers"] = Curves.from_points([[[0, 30], [number(10, 80), 700]]])
    if draw.random() < 0.55:
        changes["network"] = _small_network(draw, number, sced, coarse)
    if draw.random() < 0.6:
        changes["services"] = _small_services(draw, number, sced)
    return replace(sced, **changes)


def _small_network(draw, number, sced, coarse):
    count, resources = draw.integers(1, 4), len(sced.ldl)
    factors = draw.uniform(-1, 1, (count, resources)) * (draw.random((count, resources)) < 0.7)
    return Network(
        names=tuple(f"LINE_{index}" for index in range(count)),
        limit=number(90, 160, count),
        flow=np.full(count, 100.0),
        max_shadow_price=draw.choice([50.0, 2800.0, 4500.0], count),
        shift_factors=np.round(factors * 2) / 2 if coarse else factors,
        output=number(sced.ldl, sced.hdl),
    )


def _small_services(draw, number, sced):
    count = len(sced.ldl)
    demand = []
    for _ in SERVICES:
        points = draw.integers(1, 4)
        prices = np.sort(number(0, draw.choice([50, 5000]), points))[::-1]
        demand.append(np.column_stack([np.sort(number(10, 70, points)), prices]).tolist())
    holder = draw.integers(0, count, draw.integers(0, 2 * count))
    shape = (len(PRODUCTS), len(holder))
    batteries = np.array([name.startswith("ESR") for name in sced.names.tolist()])
    return _services(
        sced,
        demand,
        capability=number(0, 50, (len(PRODUCTS), count)) * (draw.random((len(PRODUCTS), count)) < 0.8),
        block_resource=holder,
        block_mw=number(10, 60, len(holder)),
        block_price=np.where(draw.random(shape) < 0.5, number(0, 30, shape), np.nan),
        floor=sced.ldl - number(0, 20, count),
        ceiling=sced.hdl + number(0, 40, count),
        storage=_storage(sced, batteries, number(0, 30, count), number(0, 30, count)),
        fast_mw=float(number(0, 30)),
    )


def _storage(sced, batteries, stored, space):
    return Storage(
        interval_hours=1 / 12,
        discharge_limit=np.where(batteries, np.maximum(stored, sced.ldl / 12), np.nan),
        charge_limit=np.where(batteries, np.maximum(space, -0.85 * sced.hdl / 12), np.nan),
        efficiency=np.where(batteries, 0.85, np.nan),
    )


def _services(sced, demand, fast_mw, **offers):
    fast = np.outer(np.array(PRODUCTS) == "rrs_ffr", np.ones(len(sced.ldl), dtype=bool))
    return Services(
        names=SERVICES,
        demand=Curves.from_points(demand),
        products=PRODUCTS,
        meets=MEETS,
        upward=np.array(PRODUCTS) != "regdn",
        ramp_share=np.array([5 / 7, 5 / 7, 0, 0, 0, 0]),
        hours=np.array([0.5, 0.5, 0.5, 0.25, 1, 4]),
        limits=(AwardLimit("ffr", fast, fast_mw),),
        **offers,
    )


def shuffled(sced, seed):
    """The same SCED with resources and blocks in another order, and where each resource came from."""
    draw = np.random.default_rng(seed)
    order = draw.permutation(len(sced.ldl))

    def taken(thing, *names):
        return {name: getattr(thing, name)[..., order] for name in names}

    network, services = sced.network, sced.services
    if network:
        network = replace(network, **taken(network, "shift_factors", "output"))
    if services:
        blocks, storage = draw.permutation(len(services.block_mw)), services.storage
        services = replace(
            services,
            **taken(services, "capability", "floor", "ceiling"),
            block_resource=order.argsort()[services.block_resource[blocks]],
            block_mw=services.block_mw[blocks],
            block_price=services.block_price[:, blocks],
            storage=replace(storage, **taken(storage, "discharge_limit", "charge_limit", "efficiency")),
            limits=tuple(replace(limit, **taken(limit, "awards")) for limit in services.limits),
        )
    names = Labels.of(sced.names[row] for row in order)
    columns = taken(sced, "withdraws", "ldl", "hdl")
    offer = sced.offer.take(order)
    return replace(sced, names=names, offer=offer, network=network, services=services, **columns), order


def ercot_size_run(run, resources=1300, co_optimised=True):
    """The four related solves of one run: two steps of the dispatch, and two with wider limits.

    The fleet is the same in every run; its offers, outputs and load move.
    """
    fleet, draw, scale = np.random.default_rng(0), np.random.default_rng([1, run]), resources / 1300
    kind = fleet.choice(["GEN", "WIND", "ESR", "OFF"], resources, p=[0.33, 0.3, 0.2, 0.17])
    hsl = np.round(fleet.uniform(20, 250, resources), 1) * (kind != "OFF")
    lsl = np.select([kind == "GEN", kind == "ESR"], [0.3 * hsl, -hsl], 0)
    offers = [_fleet_offer(fleet, draw, *each) for each in zip(kind, lsl, hsl, strict=True)]
    usual = np.array([np.interp(40, points[:, 1], points[:, 0]) for points in offers])
    ramp = hsl * np.where(kind == "GEN", fleet.uniform(0.01, 0.04, resources), 0.4)
    output = (usual + draw.normal(0, 2, resources) * np.minimum(ramp, 3)).clip(lsl, hsl)
    names = [f"{each}_{index}" for index, each in enumerate(kind)]
    units = {name: (0, 0, points.tolist()) for name, points in zip(names, offers, strict=True)}
    base = one_bus(output.sum() + draw.normal(0, 200) * scale, units)
    factors = fleet.normal(0, 0.08, (30, resources)).round(4) * (fleet.random((30, resources)) < 0.6)
    limit = 1000 + fleet.uniform(-30, 200, 30) * scale**0.5
    flow = 1000 + factors @ (output - usual)
    lines = Network(tuple(f"LINE_{n}" for n in range(30)), limit, flow, np.full(30, 3500.0), factors, output)
    competitive = Network(*(each[:20] for each in list(vars(lines).values())[:5]), output)
    capped = (fleet.random(resources) < 0.05)[base.offer.row]
    mitigated = replace(base.offer, price=np.where(capped, base.offer.price.clip(max=45), base.offer.price))
    solves = []
    for minutes, more in ((5, 0), (60, draw.uniform(200, 1500) * scale)):
        ldl, hdl = np.maximum(output - minutes * ramp, lsl), np.minimum(output + minutes * ramp, hsl)
        sced = replace(base, gtbd=base.gtbd + more, ldl=ldl, hdl=hdl)
        if co_optimised:
            sced = replace(sced, network=competitive, services=_fleet_services(run, sced, kind, lsl, hsl))
        solves += [sced, replace(sced, offer=mitigated, network=lines if co_optimised else None)]
    return solves


def _fleet_offer(fleet, draw, kind, lsl, hsl):
    points = fleet.integers(10, 36) if kind != "WIND" else 3
    mw = np.concatenate([[lsl], np.sort(fleet.uniform(lsl, hsl, points - 2)), [hsl]]).round(1)
    if kind == "WIND":
        return np.column_stack([mw, np.full(points, fleet.choice([-25.0, 0.0]))])
    prices = fleet.uniform(10, 45) + np.sort(fleet.exponential(25 if kind == "ESR" else 8, points))
    return np.column_stack([mw, (prices * draw.normal(1, 0.02)).round(2)])


def _fleet_services(run, sced, kind, lsl, hsl):
    fleet, draw, count = np.random.default_rng(2), np.random.default_rng([3, run]), len(hsl)
    holder = np.flatnonzero(np.isin(kind, ["GEN", "ESR"]) & (fleet.random(count) < 0.7)).repeat(2)
    shape, scale = (len(PRODUCTS), len(holder)), count / 1300
    prices = (fleet.exponential(12, shape) * draw.normal(1, 0.05, shape)).round(2)
    demand = [
        [[0, 5000], [0.7 * mw * scale, 5000], [0.9 * mw * scale, 100], [mw * scale, 1]]
        for mw in (600, 500, 2800, 1800, 3000)
    ]
    return _services(
        sced,
        demand,
        capability=(hsl * fleet.uniform(0.05, 0.3, (len(PRODUCTS), count))).round(1),
        block_resource=holder,
        block_mw=(hsl[holder] * 0.2).round(1),
        block_price=np.where(fleet.random(shape) < 0.6, prices, np.nan),
        floor=lsl,
        ceiling=hsl,
        storage=_storage(sced, kind == "ESR", *(hsl * fleet.uniform(0.1, 1.5, (2, count)))),
        fast_mw=450 * scale,
    )


def awkward_sced(seed):
    """As real files have them: near-vertical stretches, a repeated constraint, GTBD just off a step."""
    draw, sced = np.random.default_rng([4, seed]), random_sced(seed, round_numbers=True)
    offer, network = sced.offer, sced.network
    rank = np.arange(len(offer.mw)) - offer.starts[offer.row]
    offer = replace(offer, mw=offer.mw + rank * draw.choice([0, 0.01, 0.1]))
    if network and draw.random() < 0.5:
        twice = {name: np.concatenate([each, each[:1]]) for name, each in list(vars(network).items())[1:5]}
        network = replace(network, names=(*network.names, "AGAIN"), **twice)
    gtbd = sced.gtbd + draw.choice([0, 0, 0.01, 0.015, -0.0004])
    return replace(sced, offer=offer, network=network, gtbd=gtbd)
