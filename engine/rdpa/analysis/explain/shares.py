"""Works out each active category's share of the adders.

Categories act together, so a share is a convention: the mean of what the category adds as the categories are
switched on one by one, over every order (its Shapley value). The dispatch run stays as it was.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import permutations

from rdpa.common.small_figures import DECIMALS
from rdpa.evaluate.evaluation import Evaluation, StepCache
from rdpa.evaluate.prices import by_product
from rdpa.evaluate.result import Result
from rdpa.evaluate.what_if import neutral_value, with_step_values

# Every order of n categories takes 2 ** n pricing runs.
_MOST_IN_EVERY_ORDER = 5
UNATTRIBUTED = "(no category)"


@dataclass(frozen=True)
class Shares:
    method: str
    by_product: Mapping[str, Mapping[str, float]]  # each product's shares add up to its adder


def shares_of(step_cache: StepCache, result: Result) -> Shares:
    active = result.active_categories
    if len(active) <= _MOST_IN_EVERY_ORDER:
        orders, which = list(permutations(active)), "every order (its Shapley value)"
    else:
        orders, which = [active, active[::-1]], "paragraph order and its reverse"
    evaluation = Evaluation(step_cache, result.ruleset)
    keep = _dispatch_inputs(evaluation)

    @cache
    def adders(on: frozenset[str]) -> Mapping[str, float]:
        off = {name: neutral_value(evaluation, name) for name in active if name not in on}
        return by_product(with_step_values(step_cache, result.ruleset, off, keep), "adder")

    by_adder = {}
    for product, total in result.adders.items():
        shares = dict.fromkeys(active, 0.0)
        for order in orders:
            for index, name in enumerate(order):
                before, after = (adders(frozenset(order[:count]))[product] for count in (index, index + 1))
                shares[name] += (after - before) / len(orders)
        if unattributed := adders(frozenset())[product]:
            shares[UNATTRIBUTED] = unattributed
        rounded_shares = round_to_total([*shares.values()], total, DECIMALS)
        by_adder[product] = dict(zip(shares, rounded_shares, strict=True))
    method = (
        "A category's share is what it adds as the categories are switched on one by one, "
        f"averaged over {which}, with the dispatch run unchanged."
    )
    return Shares(method, by_adder)


def round_to_total(parts: Sequence[float], total: float, decimals: int) -> list[float]:
    """Rounds the parts so that they still add up to `total`, which has no more decimals than that."""
    scale = 10**decimals
    units = [round(part * scale) for part in parts]
    shortfall = round(total * scale) - sum(units)
    most_short_first = sorted(range(len(units)), key=lambda row: units[row] - parts[row] * scale)
    for rank, row in enumerate(most_short_first):
        units[row] += shortfall // len(units) + (rank < shortfall % len(units))
    return [share / scale for share in units]


def _dispatch_inputs(evaluation: Evaluation) -> set[str]:
    """Names the dispatch run's solves and their inputs, such as a RUC offer floor, to be held fixed."""
    steps = evaluation.compiled.steps
    solves = {name for name in evaluation.needed("dispatch_run") if steps[name].type.kind == "run"}
    return solves.union(*map(evaluation.reads, solves))
