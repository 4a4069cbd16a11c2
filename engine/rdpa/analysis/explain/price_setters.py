"""Finds the resource or penalty that set each price of a solved SCED."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from rdpa.common.wording import listed
from rdpa.dispatch.model.sced import Services
from rdpa.dispatch.solution import Solution
from rdpa.evaluate.prices import ENERGY, rounded

_SAME_PRICE, _SOME_MW = 1e-3, 1e-3


@dataclass(frozen=True)
class PriceSetter:
    of: str  # "energy", a service, or a constraint that binds
    price: float  # as solved, before any cap
    by: str


def setters_of(run: Solution) -> list[PriceSetter]:
    lmps = zip(run.sced.names.tolist(), run.lmp.tolist(), strict=True)
    own_lmp = {name: f" (LMP {lmp:,.2f})" for name, lmp in lmps if abs(lmp - run.system_lambda) > _SAME_PRICE}
    marginal = [f"{name} at {_mw_text(mw)}{own_lmp.get(name, '')}" for name, mw in _flattest_first(run)]
    setters = [PriceSetter(ENERGY, rounded(run.system_lambda), listed(marginal) or "no one offer alone")]
    if services := run.sced.services:
        for index, name in enumerate(services.names):
            setters.append(PriceSetter(name, rounded(run.mcpc[index]), _what_set_mcpc(run, services, index)))
    return [*setters, *_constraint_setters(run)]


def _flattest_first(run: Solution) -> list[tuple[str, float]]:
    """Lists the marginal resources and their MW, flattest offer first: it supplies most of the next MW."""
    here, beyond = (run.sced.offer.price_at(run.base_points + more) for more in (0, _SOME_MW))
    rise = dict(zip(run.sced.names.tolist(), np.abs(beyond - here).round(9).tolist(), strict=True))
    return sorted(run.price_setters(), key=lambda setter: rise.get(setter[0], 0.0))


def _mw_text(amount: float) -> str:
    return f"{round(amount, 1) + 0.0:,.10g} MW"


def _what_set_mcpc(run: Solution, services: Services, index: int) -> str:
    products, price = services.meets == index, run.mcpc[index]
    awards, demand = run.awards[products], services.demand.take([index])
    bought, wanted = float(awards.sum()), float(demand.last_mw()[0])
    if bought < wanted - _SOME_MW and abs(demand.price_at(bought + _SOME_MW**2)[0] - price) < _SAME_PRICE:
        return f"its demand curve, with {_mw_text(bought)} of {_mw_text(wanted)} bought"
    allowed = services.capability[products][:, services.block_resource] > 0
    at_price = (allowed & (np.abs(services.block_price[products] - price) < _SAME_PRICE)).any(axis=0)
    if names := [run.sced.names[row] for row in np.unique(services.block_resource[at_price]).tolist()]:
        return f"the offer of {listed(names)}"
    return "an offer, plus what its MW give up elsewhere" if bought else "no award"


def _constraint_setters(run: Solution) -> Iterator[PriceSetter]:
    if network := run.sced.network:
        for row in np.argsort(-run.shadow_prices, kind="stable").tolist():
            if run.shadow_prices[row] > _SAME_PRICE:
                by = f"redispatch to its {_mw_text(network.limit[row])} limit"
                if run.violations[row] > _SOME_MW:
                    by = "its maximum shadow price"
                yield PriceSetter(network.names[row], rounded(run.shadow_prices[row]), by)
