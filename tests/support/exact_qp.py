"""A SCED as a quadratic program for an interior-point solver, written apart from the engine's arrays."""

from dataclasses import dataclass
from itertools import pairwise

import clarabel
import numpy as np
import piqp
from scipy import sparse


@dataclass
class ExactSolution:
    system_lambda: float
    lmp: np.ndarray
    mcpc: np.ndarray
    base_points: np.ndarray
    cost: float


def pieces(points, low, high):
    """(width, first price, slope) of each straight piece of a curve between low and high."""
    if high <= low:
        return
    extended = [(min(low, points[0][0]), points[0][1]), *points, (max(high, points[-1][0]), points[-1][1])]
    for (mw0, price0), (mw1, price1) in pairwise(extended):
        start, end = max(mw0, low), min(mw1, high)
        if end > start:
            slope = (price1 - price0) / (mw1 - mw0)
            yield end - start, price0 + slope * (start - mw0), slope


def area(points, low, high):
    return sum(width * (price + slope * width / 2) for width, price, slope in pieces(points, low, high))


class Qp:
    def __init__(self):
        self.columns, self.equalities, self.limits = [], [], []

    def variable(self, low, high, price=0.0, slope=0.0):
        self.columns.append((low, high, price, slope))
        return len(self.columns) - 1

    def on_curve(self, points, low, high, sign=1):
        """A variable that costs the area under a curve, or with sign -1 earns it."""
        total = self.variable(-np.inf, np.inf)
        parts = [
            self.variable(0, mw, sign * price, sign * slope) for mw, price, slope in pieces(points, low, high)
        ]
        self.equalities.append(({total: 1} | dict.fromkeys(parts, -1), low))
        return total

    def at_most(self, terms, limit):
        if terms and np.isfinite(limit):
            self.limits.append((terms, limit))
        return len(self.limits) - 1

    def matrix(self, rows):
        entries = [
            (value, at, column) for at, (terms, _) in enumerate(rows) for column, value in terms.items()
        ]
        value, row, column = zip(*entries, strict=True) if entries else ((), (), ())
        matrix = sparse.csc_matrix((value, (row, column)), shape=(len(rows), len(self.columns)), dtype=float)
        return matrix, np.array([rhs for _, rhs in rows], dtype=float)

    def solve(self):
        """A perturbation of 0.00001 MW needs full precision. Where PIQP stalls, Clarabel tries."""
        low, high, price, slope = np.array(self.columns, dtype=float).T.copy()
        problem = (
            sparse.diags(slope).tocsc(),
            price,
            *self.matrix(self.equalities),
            *self.matrix(self.limits),
        )
        result = _by_piqp(*problem, low, high) or _by_clarabel(*problem, low, high)
        return *result, price @ result[0] + slope @ result[0] ** 2 / 2


def _by_piqp(hessian, price, equalities, rhs, limits, most, low, high):
    solver = piqp.SparseSolver()
    solver.settings.eps_abs = solver.settings.eps_duality_gap_abs = 1e-9
    solver.settings.eps_rel, solver.settings.eps_duality_gap_rel = 1e-13, 1e-14
    solver.setup(hessian, price, equalities, rhs, limits, None, most, low, high)
    if solver.solve() != piqp.PIQP_SOLVED:
        return None
    return solver.result.x.copy(), solver.result.y.copy(), solver.result.z_u.copy()


def _by_clarabel(hessian, price, equalities, rhs, limits, most, low, high):
    settings, identity = clarabel.DefaultSettings(), sparse.identity(len(price), format="csr")
    settings.verbose = False
    settings.tol_gap_abs = settings.tol_gap_rel = settings.tol_feas = 1e-14
    rows = sparse.vstack([equalities, limits, -identity[np.isfinite(low)], identity[np.isfinite(high)]])
    sides = np.concatenate([rhs, most, -low[np.isfinite(low)], high[np.isfinite(high)]])
    cones = [clarabel.ZeroConeT(len(rhs)), clarabel.NonnegativeConeT(len(sides) - len(rhs))]
    result = clarabel.DefaultSolver(hessian, price, rows.tocsc(), sides, cones, settings).solve()
    assert str(result.status) in ("Solved", "AlmostSolved"), result.status
    return np.array(result.x), *np.split(np.array(result.z), [len(rhs)])


def exact(sced, perturbation=1e-3):
    qp, sign = Qp(), np.where(sced.withdraws, -1, 1)
    fixed = np.zeros(len(sign)) if sced.fixed_congestion is None else sced.fixed_congestion
    offers = [[(mw, price + fixed[r]) for mw, price in sced.offer.points(r)] for r in range(len(sign))]
    mw = [qp.on_curve(offers[r], sced.ldl[r], sced.hdl[r], sign[r]) for r in range(len(sign))]
    balance = dict(zip(mw, sign, strict=True))
    for extra in range(len(sced.extra_names)):
        points = sced.extra_offers.points(extra)
        balance[qp.on_curve(points, 0, points[-1][0])] = 1
    balance[
        qp.on_curve(sced.shortage_price.points(0), 0, abs(sced.gtbd) + np.abs([sced.ldl, sced.hdl]).sum() + 1)
    ] = 1
    balance[qp.variable(0, np.inf, -sced.surplus_price)] = -1
    qp.equalities.append((balance, sced.gtbd + perturbation))
    balance_row = len(qp.equalities) - 1
    lines = _add_network(qp, sced.network, mw, sign, perturbation / 100) if sced.network else []
    bought = _add_services(qp, sced, mw, perturbation / 10) if sced.services else []
    values, equality_duals, limit_duals, cost = qp.solve()
    system_lambda = -equality_duals[balance_row]
    congestion = limit_duals[lines] @ sced.network.shift_factors if lines else np.zeros(len(mw))
    return ExactSolution(
        system_lambda, system_lambda - congestion - fixed, limit_duals[bought], values[mw], cost
    )


def _add_network(qp, network, mw, sign, perturbation):
    rows = []
    for line, factors in enumerate(network.shift_factors * sign):
        terms = {mw[r]: factor for r, factor in enumerate(factors) if factor}
        terms[qp.variable(0, np.inf, network.max_shadow_price[line])] = -1
        rows.append(
            qp.at_most(
                terms, network.limit[line] + perturbation - network.flow[line] + factors @ network.output
            )
        )
    return rows


def _add_services(qp, sced, mw, perturbation):
    services, held = sced.services, [{} for _ in mw]  # by resource: award variable -> product
    for block, r in enumerate(services.block_resource):
        prices = enumerate(services.block_price[:, block])
        awards = {qp.variable(0, np.inf, price): p for p, price in prices if not np.isnan(price)}
        qp.at_most(dict.fromkeys(awards, 1), services.block_mw[block])
        held[r] |= awards
    for r, awards in enumerate(held):
        _limit_resource(qp, sced, r, mw[r], awards)
    every = [(award, p, r) for r, awards in enumerate(held) for award, p in awards.items()]
    for limit in services.limits:
        qp.at_most({award: 1 for award, p, r in every if limit.awards[p, r]}, limit.mw)
    rows = []
    for service in range(len(services.names)):
        points = services.demand.points(service)
        terms = {award: -1 for award, p, _ in every if services.meets[p] == service}
        rows.append(qp.at_most(terms | {qp.on_curve(points, 0, points[-1][0], -1): 1}, perturbation))
    return rows


def _limit_resource(qp, sced, r, mw, awards):
    services, storage = sced.services, sced.services.storage
    for product in set(awards.values()):
        qp.at_most({award: 1 for award, p in awards.items() if p == product}, services.capability[product, r])
    up = {award: p for award, p in awards.items() if services.upward[p]}
    down = {award: p for award, p in awards.items() if not services.upward[p]}
    more, less = (down, up) if sced.withdraws[r] else (up, down)
    if more:
        qp.at_most({mw: 1} | {award: services.ramp_share[p] for award, p in more.items()}, sced.hdl[r])
        qp.at_most({mw: 1} | dict.fromkeys(more, 1), services.ceiling[r])
    if less:
        qp.at_most({mw: -1} | {award: services.ramp_share[p] for award, p in less.items()}, -sced.ldl[r])
        qp.at_most({mw: -1} | dict.fromkeys(less, 1), -services.floor[r])
    if storage:
        hours, efficiency = storage.interval_hours, storage.efficiency[r]
        drawn = {award: services.hours[p] for award, p in up.items()}
        qp.at_most({mw: hours} | drawn, storage.discharge_limit[r])
        stored = {award: efficiency * services.hours[p] for award, p in down.items()}
        qp.at_most({mw: -efficiency * hours} | stored, storage.charge_limit[r])
