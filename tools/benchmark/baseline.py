"""SCED as one would first write it: plain PuLP, rebuilt for each solve, a midpoint block a segment."""

from collections import defaultdict
from itertools import pairwise
from math import isnan

import pulp

from rdpa.dispatch.model.sced import Sced, Services

_DEEPEST_SHORTAGE_MW = 200_000


def blocks(points: list[tuple[float, float]], low: float, high: float) -> list[tuple[float, float]]:
    """The MW and midpoint price of each segment that lies between the limits."""
    if high <= low:
        return []
    found = []
    whole = [(min(low, points[0][0]), points[0][1]), *points, (max(high, points[-1][0]), points[-1][1])]
    for (mw0, price0), (mw1, price1) in pairwise(whole):
        start, end = max(mw0, low), min(mw1, high)
        if end > start:
            found.append((end - start, price0 + (price1 - price0) * ((start + end) / 2 - mw0) / (mw1 - mw0)))
    return found


class _Model:
    def __init__(self) -> None:
        self.problem = pulp.LpProblem("sced", pulp.LpMinimize)
        self.costs: list[pulp.LpAffineExpression] = []

    def variable(self, most: float | None, price: float) -> pulp.LpVariable:
        variable = self.problem.add_variable(f"x{len(self.costs)}", 0, most)
        self.costs.append(price * variable)
        return variable

    def curve(self, points: list[tuple[float, float]], low: float, high: float, sign: int = 1):
        return pulp.lpSum(self.variable(mw, sign * price) for mw, price in blocks(points, low, high)) + low

    def row(self, constraint: pulp.LpConstraint) -> pulp.LpConstraint:
        return self.problem.addConstraint(constraint) or constraint


def system_lambda(sced: Sced) -> float:
    model = _Model()
    signs = [-1 if withdraws else 1 for withdraws in sced.withdraws.tolist()]
    limits = zip(sced.ldl.tolist(), sced.hdl.tolist(), signs, strict=True)
    mw = [model.curve(sced.offer.points(row), *each) for row, each in enumerate(limits)]
    injections = [each if sign > 0 else -each for each, sign in zip(mw, signs, strict=True)]
    extras = [sced.extra_offers.points(row) for row in range(len(sced.extra_offers))]
    supply = pulp.lpSum([*injections, *(model.curve(points, 0, points[-1][0]) for points in extras)])
    shortage = model.curve(sced.shortage_price.points(0), 0, _DEEPEST_SHORTAGE_MW)
    balance = model.row(supply + shortage - model.variable(None, -sced.surplus_price) == sced.gtbd)
    if network := sced.network:
        for row, factors in enumerate(network.shift_factors):
            moved = pulp.lpSum(
                factor * each for factor, each in zip(factors.tolist(), injections, strict=True) if factor
            )
            room = network.limit[row] - network.flow[row] + factors @ (network.output * signs)
            model.row(moved - model.variable(None, float(network.max_shadow_price[row])) <= float(room))
    if sced.services:
        _add_services(model, sced, sced.services, mw)
    model.problem.setObjective(pulp.lpSum(model.costs))
    model.problem.solve(pulp.HiGHS(msg=False))
    return balance.pi


def _add_services(model: _Model, sced: Sced, services: Services, mw: list) -> None:
    offered = defaultdict(lambda: defaultdict(list))
    for block, resource in enumerate(services.block_resource.tolist()):
        sharing = []
        for product, price in enumerate(services.block_price[:, block].tolist()):
            if not isnan(price) and services.capability[product, resource] > 0:
                sharing.append(model.variable(float(services.block_mw[block]), price))
                offered[resource][product].append(sharing[-1])
        if len(sharing) > 1:
            model.row(pulp.lpSum(sharing) <= float(services.block_mw[block]))
    awards = {r: {p: pulp.lpSum(parts) for p, parts in products.items()} for r, products in offered.items()}
    for resource, own in awards.items():
        _limit_resource(model, sced, services, resource, mw[resource], own)
    each_award = [(product, r, award) for r, own in awards.items() for product, award in own.items()]
    for service in range(len(services.names)):
        points = services.demand.points(service)
        held = pulp.lpSum(award for product, _, award in each_award if services.meets[product] == service)
        model.row(held >= model.curve(points, 0, points[-1][0], sign=-1))
    for limit in services.limits:
        if limited := [award for product, r, award in each_award if limit.awards[product, r]]:
            model.row(pulp.lpSum(limited) <= limit.mw)


def _limit_resource(model: _Model, sced: Sced, services: Services, r: int, mw, awards: dict) -> None:
    def total(raising: bool, weights=None):
        chosen = (p for p in awards if (services.upward[p] != sced.withdraws[r]) == raising)
        return pulp.lpSum(awards[p] if weights is None else float(weights[p]) * awards[p] for p in chosen)

    for product, award in awards.items():
        model.row(award <= float(services.capability[product, r]))
    for sign, limit, bound in ((1, sced.hdl, services.ceiling), (-1, sced.ldl, services.floor)):
        for held, most in ((total(sign > 0, services.ramp_share), limit), (total(sign > 0), bound)):
            if len(held):
                model.row(sign * mw + held <= sign * float(most[r]))
    if (storage := services.storage) and not isnan(storage.discharge_limit[r]):
        energy = storage.interval_hours * mw
        model.row(energy + total(True, services.hours) <= float(storage.discharge_limit[r]))
        model.row(
            total(False, services.hours) - energy <= float(storage.charge_limit[r] / storage.efficiency[r])
        )
