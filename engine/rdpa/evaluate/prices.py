"""Reads the adders and prices from the output steps, and refuses any that is not a finite number."""

from rdpa.common.arrays import Floats
from rdpa.common.small_figures import DECIMALS
from rdpa.dispatch.solution import Solution
from rdpa.evaluate.evaluation import Evaluation
from rdpa.evaluate.steps.missing import refuse_unless_finite
from rdpa.rules.formula.types import RESOURCE, SCALAR, SERVICE

HALF_A_CENT = 0.005  # a smaller price counts as zero
ENERGY = "energy"


def rounded(value: float) -> float:
    return round(float(value), DECIMALS) + 0.0  # never -0.0


def by_product(evaluation: Evaluation, what: str) -> dict[str, float]:
    """Reads the "adder" or the "price" of energy, and of each service that was cleared."""
    energy = price_of(evaluation, f"energy_{what}")
    return {ENERGY: energy, **service_prices(evaluation, f"service_{what}", evaluation["dispatch_run"])}


def price_of(evaluation: Evaluation, name: str) -> float:
    value = evaluation[name]
    refuse_unless_finite(evaluation.formulas, evaluation.compiled.steps[name], "value", value, SCALAR, True)
    return rounded(value)


def resource_prices(evaluation: Evaluation, built_in: str) -> Floats:
    step = evaluation.compiled.steps[evaluation.compiled.built_in(built_in)]
    prices: Floats = evaluation.formulas.spread(evaluation[step.node.name], RESOURCE)
    refuse_unless_finite(evaluation.formulas, step, "value", prices, RESOURCE, True)
    return prices


def service_prices(evaluation: Evaluation, name: str, solution: Solution) -> dict[str, float]:
    if not solution.sced.services:
        return {}
    cleared, services = solution.sced.services.names, evaluation.inputs.services
    formulas, step = evaluation.formulas, evaluation.compiled.steps[name]
    values = formulas.spread(evaluation[name], SERVICE)
    needed = evaluation.inputs["service.name"].among(cleared)
    refuse_unless_finite(formulas, step, "value", values, SERVICE, needed)
    return {service: rounded(values[services.index(service), 0]) for service in cleared}
