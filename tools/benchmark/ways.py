"""Each way of pricing a run. Each is timed in a process of its own, so that its peak memory is its own."""

import json
import pickle
import sys
import time
from collections.abc import Callable, Iterator
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Any

Prices = tuple[float, float]  # the dispatch run's lambda, and the rise in the pricing run's
SOLVES = ("dispatch_step_one", "dispatch_run", "pricing_step_one", "pricing_step_two")
FIVE_RULESETS = ("in-force", "+nprr904", "+nprr1307", "+nprr1315-companion", "+grey-box")
VOLL = 5000


def _by_rdpa(fast: bool, specs: tuple[str, ...] = FIVE_RULESETS[:1]) -> Callable[[Any], Prices]:
    from rdpa.dispatch.solver import Solver
    from rdpa.evaluate.evaluation import Evaluation, StepCache
    from rdpa.evaluate.result import result_of
    from rdpa.rules.ruleset import choose_rules

    choosers, shared = [choose_rules(spec) for spec in specs], Solver(fast=True)

    def price(case: Any) -> Prices:
        step_cache = StepCache(case, shared if fast else Solver())
        first, *_ = [result_of(Evaluation(step_cache, chooser.at(case.time))) for chooser in choosers]
        return capped_prices(first.dispatch.system_lambda, first.pricing.system_lambda)

    return price


def capped_prices(dispatch: float, pricing: float) -> Prices:
    return min(dispatch, VOLL), min(pricing, VOLL) - min(dispatch, VOLL)


def _four_solves(module: str, function: str, **options: str) -> Callable[[Any], Prices]:
    """Another solver, given each solve's limits and mitigated offers, so that it spends no time on rules."""
    solve = getattr(import_module(module), function)
    return lambda sceds: capped_prices(*[solve(sced, **options) for sced in sceds][1::2])


WAYS = {
    "baseline": partial(_four_solves, "baseline", "system_lambda"),
    "baseline, with presolve": partial(_four_solves, "baseline", "system_lambda", presolve="choose"),
    "pypsa": partial(_four_solves, "peers", "pypsa_lambda"),
    "nempy": partial(_four_solves, "peers", "nempy_lambda"),
    "replay": partial(_by_rdpa, fast=True),
    "replay, five rulesets": partial(_by_rdpa, fast=True, specs=FIVE_RULESETS),
    "confirmed by PuLP": partial(_by_rdpa, fast=False),
}


def _unpickle_runs(path: Path) -> Iterator[Any]:
    with open(path, "rb") as stream:
        while stream.peek(1):
            yield pickle.load(stream)


def main(way: str, path: Path) -> None:
    price = WAYS[way]()
    price(next(_unpickle_runs(path)))  # imports, and compiles the rules
    seconds, prices = 0.0, []
    for run in _unpickle_runs(path):
        start = time.perf_counter()
        prices.append(price(run))
        seconds += time.perf_counter() - start
    print("\n" + json.dumps({"seconds": seconds / len(prices), "prices": prices}))


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]))
