"""Clears a made-up day on its grid, under the rules in force, with the true shift factors."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from rdpa.case.model import Case, Table
from rdpa.common.arrays import Flags, Floats, Indices, Labels
from rdpa.common.fields import AS_MW_PREFIX, CONSTRAINT_FIELDS
from rdpa.dispatch.solver import Solver
from rdpa.ercot.synthetic.companions import ADDER_COLUMNS
from rdpa.ercot.synthetic.market import Market, with_outputs
from rdpa.ercot.synthetic.recipe import Recipe
from rdpa.ercot.synthetic.services import AWARD_NAMES
from rdpa.ercot.synthetic.transmission import CONSTRAINT_COUNT, Transmission, make_transmission
from rdpa.evaluate.evaluation import Evaluation, StepCache
from rdpa.evaluate.result import Result, result_of
from rdpa.rules.ruleset import choose_rules

_ACTIVE_FROM = 0.9  # below this share of its limit, a constraint is active only near its daily peak


@dataclass(frozen=True)
class CongestedDay:
    """A day cleared on its grid. `cases` have the true shift factors. Arrays are by run, then constraint."""

    market: Market
    transmission: Transmission
    cases: list[Case]
    results: list[Result]
    active: Flags


def clear(market: Market, recipe: Recipe, cases_of: Callable[[Market], list[Case]]) -> CongestedDay:
    """Clears the day on its grid. `cases_of` reads a market's runs back from its reports, on one bus."""
    rng = np.random.default_rng([recipe.seed, market.day.toordinal(), 3])
    transmission, rules, solver = make_transmission(market, recipe), choose_rules(), Solver(fast=True)
    opted_out = _opted_out(market)

    def evaluated(case: Case) -> Evaluation:
        return Evaluation(StepCache(case, solver), rules.at(case.time))

    # Outputs start near their dispatch under the constraints, as they would after the earlier runs.
    outputs, flows = np.zeros(market.output.shape), np.zeros((len(market.times), CONSTRAINT_COUNT))
    for run, case in enumerate(cases_of(replace(market, ldl=market.lsl, hdl=market.hasl))):
        case = _on_the_grid(
            replace(case, demand_curves={}), market, transmission, run, np.full(CONSTRAINT_COUNT, True)
        )
        dispatch = evaluated(case)["dispatch_run"]
        outputs[run, _rows(case, market)] = dispatch.sced.injected(dispatch.base_points)
        flows[run] = dispatch.flows
    active = flows >= np.minimum(_ACTIVE_FROM * transmission.limit, np.quantile(flows, 0.97, axis=0))
    market = with_outputs(market, outputs, rng)
    cases = [
        _on_the_grid(_with_opt_out(case, opted_out), market, transmission, run, active[run])
        for run, case in enumerate(cases_of(market))
    ]
    results = [result_of(evaluated(case)) for case in cases]
    return CongestedDay(_as_cleared(market, results, opted_out), transmission, cases, results, active)


def _opted_out(market: Market) -> str:
    """Names the RUC unit that opts out, which is the last one if there are several."""
    committed = market.fleet.names[(market.status == "ONRUC").any(axis=0)]
    return str(committed[-1]) if len(committed) > 1 else ""


def _with_opt_out(case: Case, name: str) -> Case:
    """Opts the named unit out of RUC Settlement, and drops the Base Points and awards, to be solved for."""
    solved = ("base_point", *(AS_MW_PREFIX + service for service in AWARD_NAMES if case.demand_curves))
    columns = {key: column for key, column in case.resources.columns.items() if key not in solved}
    columns["ruc_opt_out"] = case.resources["name"].among({name})
    return replace(case, resources=replace(case.resources, columns=columns))


def _rows(case: Case, market: Market) -> Indices:
    """Returns the index in the fleet of each of the case's resources."""
    names: Labels = case.resources["name"]
    return names.positions_in(market.fleet.names.tolist())


def _on_the_grid(case: Case, market: Market, transmission: Transmission, run: int, active: Flags) -> Case:
    rows = _rows(case, market)
    factors = transmission.factors(run)[active][:, transmission.grid.bus[rows]]
    columns = {
        "name": Labels.of(transmission.names[active].tolist()),
        "competitive": transmission.competitive[active],
        "limit_mw": transmission.limit[active],
        "flow_mw": factors @ market.output[run, rows],
        "max_shadow_price": transmission.max_shadow_price[active],
    }
    return replace(case, constraints=Table(CONSTRAINT_FIELDS, len(factors), columns), shift_factors=factors)


def _as_cleared(market: Market, results: list[Result], opted_out: str) -> Market:
    names = market.fleet.names.tolist()
    mw: Floats = np.array([[result.dispatch.base_points[name] for name in names] for result in results])
    relaxed = (market.status == "ONRUC") & (market.fleet.names != opted_out)
    published = {
        "SystemLambda": np.array([result.dispatch.system_lambda for result in results]),
        "RTRRUC": (market.ldl * relaxed).sum(axis=1).round(2),
        **{
            column: np.array([result.adders.get(product, np.nan) for result in results]).round(2)
            for product, column in ADDER_COLUMNS.items()
        },
    }
    base_point = np.where(market.fleet.of("CLR"), -mw, mw).round(2)
    awards = {
        column: np.array([_awarded(result, service, names) for result in results]).round(2)
        for service, column in AWARD_NAMES.items()
        if market.co_optimised
    }
    return replace(market, base_point=base_point, published=market.published | published, awards=awards)


def _awarded(result: Result, service: str, names: list[str]) -> Floats:
    solution, mw = result.dispatch._solution, np.zeros(len(names))
    services = solution.sced.services
    if services and service in services.products:
        mw[solution.sced.names.positions_in(names)] = solution.awards[services.products.index(service)]
    return mw
