"""SCED in lean PuLP: rebuilt for each solve, with a block at each segment's midpoint.

The objective and each row are one expression, made from a list of terms, since PuLP's operators copy.
Resources that cannot move, and rows that cannot bind, are left out.
"""

from collections import defaultdict
from itertools import pairwise
from math import isnan

import pulp

from rdpa.dispatch.model.sced import Sced, Services

_DEEPEST_SHORTAGE_MW = 200_000

Terms = list[tuple[pulp.LpVariable, float]]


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
        self.costs: Terms = []

    def variable(self, most: float, price: float) -> pulp.LpVariable:
        variable = self.problem.add_variable(f"x{len(self.costs)}", 0, most)
        self.costs.append((variable, price))
        return variable

    def curve(self, points: list[tuple[float, float]], low: float, high: float, sign: int = 1) -> Terms:
        """The MW above `low`, as an injection."""
        return [(self.variable(mw, sign * price), sign) for mw, price in blocks(points, low, high)]

    def row(self, terms: Terms, sense: int, rhs: float) -> pulp.LpConstraint:
        constraint = pulp.LpConstraint(pulp.LpAffineExpression(terms), sense, rhs=rhs)
        self.problem.addConstraint(constraint)
        return constraint

    def limit(self, terms: Terms, most: float) -> None:
        if terms and sum(factor * variable.upBound for variable, factor in terms if factor > 0) > most:
            self.row(terms, pulp.LpConstraintLE, most)


def _scaled(terms: Terms, factor: float) -> Terms:
    return [(variable, factor * each) for variable, each in terms]


def system_lambda(sced: Sced, presolve: str = "off") -> float:
    """HiGHS presolves by default, which costs these LPs more time than it saves."""
    model, ldl, hdl = _Model(), sced.ldl.tolist(), sced.hdl.tolist()
    signs = [-1 if withdraws else 1 for withdraws in sced.withdraws.tolist()]
    moves = {
        r: model.curve(sced.offer.points(r), ldl[r], hdl[r], sign)
        for r, sign in enumerate(signs)
        if hdl[r] > ldl[r]
    }
    supply = [term for terms in moves.values() for term in terms]
    for points in map(sced.extra_offers.points, range(len(sced.extra_offers))):
        supply += model.curve(points, 0, points[-1][0])
    supply += model.curve(sced.shortage_price.points(0), 0, _DEEPEST_SHORTAGE_MW)
    supply.append((model.variable(_DEEPEST_SHORTAGE_MW, -sced.surplus_price), -1))
    balance = model.row(supply, pulp.LpConstraintEQ, sced.gtbd - float(sced.ldl @ signs))
    if network := sced.network:
        room = network.limit - network.flow + network.shift_factors @ ((network.output - sced.ldl) * signs)
        for row, factors in enumerate(network.shift_factors.tolist()):
            flow = [(mw, sign * factors[r]) for r, terms in moves.items() if factors[r] for mw, sign in terms]
            violation = model.variable(_DEEPEST_SHORTAGE_MW, float(network.max_shadow_price[row]))
            model.limit([*flow, (violation, -1)], float(room[row]))
    if sced.services:
        _add_services(model, sced, sced.services, moves)
    model.problem.setObjective(pulp.LpAffineExpression(model.costs))
    model.problem.solve(pulp.HiGHS(msg=False, mip=False, presolve=presolve))
    return balance.pi


def _add_services(model: _Model, sced: Sced, services: Services, moves: dict[int, Terms]) -> None:
    awards: dict[int, dict[int, Terms]] = defaultdict(lambda: defaultdict(list))
    capability = services.capability.T.tolist()
    offers = (services.block_resource.tolist(), services.block_mw.tolist(), services.block_price.T.tolist())
    for r, mw, prices in zip(*offers, strict=True):
        sharing = []
        for product, price in enumerate(prices):
            if not isnan(price) and capability[r][product] > 0:
                sharing.append((model.variable(min(mw, capability[r][product]), price), 1))
                awards[r][product].append(sharing[-1])
        model.limit(sharing, mw)
    held, meets = [[] for _ in services.names], services.meets.tolist()
    for r, own in awards.items():
        for product, terms in own.items():
            model.limit(terms, capability[r][product])
            held[meets[product]] += terms
    _limit_resources(model, sced, services, moves, awards)
    for service, terms in enumerate(held):
        points = services.demand.points(service)
        model.row(terms + model.curve(points, 0, points[-1][0], sign=-1), pulp.LpConstraintGE, 0)
    for limit in services.limits:
        limited = limit.awards.T.tolist()
        terms = [term for r, own in awards.items() for p in own if limited[r][p] for term in own[p]]
        model.limit(terms, limit.mw)


def _limit_resources(model: _Model, sced: Sced, services: Services, moves: dict, awards: dict) -> None:
    """Each limit is stated on the injection above that at LDL, so a load's limits change places."""
    upward, ramp_share, hours = (
        services.upward.tolist(),
        services.ramp_share.tolist(),
        services.hours.tolist(),
    )
    whole, storage = [1] * len(upward), services.storage
    spans = [(sced.ldl, sced.hdl, ramp_share), (services.floor, services.ceiling, whole)]
    spans = [((low - sced.ldl).tolist(), (high - sced.ldl).tolist(), weights) for low, high, weights in spans]

    def held(own: dict[int, Terms], up: bool, weights: list[float]) -> Terms:
        return [(award, weights[p]) for p in own if upward[p] == up and weights[p] for award, _ in own[p]]

    for r, own in awards.items():
        move = moves.get(r, [])
        for below, above, weights in spans:
            down, up = (above[r], -below[r]) if sced.withdraws[r] else (-below[r], above[r])
            if terms := held(own, True, weights):
                model.limit(move + terms, up)
            if terms := held(own, False, weights):
                model.limit(_scaled(move, -1) + terms, down)
        if storage and not isnan(storage.discharge_limit[r]):
            interval, at_ldl = storage.interval_hours, storage.interval_hours * sced.ldl[r]
            space = storage.charge_limit[r] / storage.efficiency[r]
            model.limit(_scaled(move, interval) + held(own, True, hours), storage.discharge_limit[r] - at_ldl)
            model.limit(_scaled(move, -interval) + held(own, False, hours), space + at_ldl)
