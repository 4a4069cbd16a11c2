"""The parts of a solved SCED that formulas read, with a row for each that the case and the rules have."""

from typing import Any

import numpy as np

from rdpa.common.arrays import Floats, positions
from rdpa.dispatch.solution import Solution
from rdpa.evaluate.steps.inputs import Inputs
from rdpa.evaluate.steps.places import deployment_factors


def solve_part(solution: Solution, part: str, inputs: Inputs, live: Any) -> Any:
    services, case = solution.sced.services, inputs.case
    match part:
        case "mcpc":
            cleared = services.names if services else ()
            return _rows_for(inputs.services, cleared, solution.mcpc[:, None], np.nan)
        case "award":
            return _rows_for(inputs.services, services.products if services else (), solution.awards, 0.0)
        case "shadow_price":
            return _by_constraint(solution, inputs, solution.shadow_prices, 0.0)
        case "flow":
            return _by_constraint(solution, inputs, solution.flows, np.nan)
        case "deployment_lmp":
            prices = _by_constraint(solution, inputs, solution.shadow_prices, 0.0)
            needed = np.full(case.deployments.size, prices.any()) & live
            return solution.system_lambda - (prices * deployment_factors(case, needed)).sum(axis=0)
    return solution.base_points if part == "base_point" else getattr(solution, part)


def _by_constraint(solution: Solution, inputs: Inputs, values: Floats, absent: float) -> Floats:
    enforced = solution.sced.network.names if solution.sced.network else ()
    return _rows_for(inputs.case.constraints["name"].tolist(), enforced, values[:, None], absent)


def _rows_for(wanted: Any, solved: tuple[str, ...], values: Floats, absent: float) -> Floats:
    return np.vstack([values, np.full(values.shape[1], absent)])[positions(wanted, solved)]
