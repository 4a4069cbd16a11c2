"""Who or what set each price of a solved SCED."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from rdpa.dispatch.sced import Services
from rdpa.dispatch.solution import Solution
from rdpa.pricing.notes import listed
from rdpa.pricing.result import ENERGY, rounded

_SAME_PRICE, _SOME_MW = 1e-3, 1e-3


@dataclass(frozen=True)
class Setter:
    of: str  # "energy", a service, or a constraint that binds
    price: float  # as solved, before any cap
    by: str


def setters_of(run: Solution) -> list[Setter]:
    marginal = [f"{name} at {mw:,.6g} MW" for name, mw in run.price_setters()]
    by = listed(marginal) or "no one offer alone"
    return [Setter(ENERGY, rounded(run.system_lambda), by), *_of_services(run), *_of_constraints(run)]


def _of_services(run: Solution) -> Iterator[Setter]:
    if services := run.sced.services:
        for index, name in enumerate(services.names):
            yield Setter(name, rounded(run.mcpc[index]), _of_service(run, services, index))


def _of_service(run: Solution, services: Services, index: int) -> str:
    products, price = services.meets == index, run.mcpc[index]
    awards, demand = run.awards[products], services.demand.take([index])
    bought, wanted = float(awards.sum()), float(demand.last_mw()[0])
    if bought < wanted - _SOME_MW and abs(demand.price_at(bought + _SOME_MW**2)[0] - price) < _SAME_PRICE:
        return f"its demand curve, with {bought:,.6g} of {wanted:,.6g} MW bought"
    allowed = services.capability[products][:, services.block_resource] > 0
    at_price = (allowed & (np.abs(services.block_price[products] - price) < _SAME_PRICE)).any(axis=0)
    if names := [run.sced.names[row] for row in np.unique(services.block_resource[at_price]).tolist()]:
        return f"the offer of {listed(names)}"
    return "an offer, plus what its MW would earn in energy or another service" if bought else "no award"


def _of_constraints(run: Solution) -> Iterator[Setter]:
    if network := run.sced.network:
        for row in np.argsort(-run.shadow_prices, kind="stable").tolist():
            if run.shadow_prices[row] > _SAME_PRICE:
                broken = run.violations[row] > _SOME_MW
                by = (
                    "its maximum shadow price"
                    if broken
                    else f"redispatch to its {network.limit[row]:,.6g} MW limit"
                )
                yield Setter(network.names[row], rounded(run.shadow_prices[row]), by)
