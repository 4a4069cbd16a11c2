"""Reads the adders and prices off the steps that give them, refusing any that is not a number."""

from rdpa.dispatch.solution import Solution
from rdpa.pricing.evaluation import Evaluation
from rdpa.pricing.missing import refuse_unless_finite
from rdpa.rules.formula.types import SCALAR, SERVICE

DECIMALS = 4
ENERGY = "energy"


def rounded(value: float) -> float:
    return round(float(value), DECIMALS) + 0.0  # never -0.0


def by_product(evaluation: Evaluation, what: str) -> dict[str, float]:
    """The "adder" or the "price" of energy, and of each service that was cleared."""
    energy = price_of(evaluation, f"energy_{what}")
    return {ENERGY: energy, **by_service(evaluation, f"service_{what}", evaluation["dispatch_run"])}


def price_of(evaluation: Evaluation, name: str) -> float:
    value = evaluation[name]
    refuse_unless_finite(evaluation.formulas, evaluation.program.steps[name], "value", value, SCALAR, True)
    return rounded(value)


def by_service(evaluation: Evaluation, name: str, solution: Solution) -> dict[str, float]:
    if not solution.sced.services:
        return {}
    cleared, services, formulas = (
        solution.sced.services.names,
        evaluation.inputs.services,
        evaluation.formulas,
    )
    values, needed = (
        formulas.spread(evaluation[name], SERVICE),
        evaluation.inputs["service.name"].among(cleared),
    )
    refuse_unless_finite(formulas, evaluation.program.steps[name], "value", values, SERVICE, needed)
    return {service: rounded(values[services.index(service), 0]) for service in cleared}
