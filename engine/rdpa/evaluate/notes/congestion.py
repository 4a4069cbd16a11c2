"""Finds where a pricing run depends on shift factors that are poorly known."""

import numpy as np

from rdpa.common.fields import LARGEST_TRUSTED_FACTOR_ERROR
from rdpa.dispatch.solution import Solution
from rdpa.evaluate.evaluation import Evaluation

_ROUNDING_MW = 1e-3
# The factors were fitted to moves much like these, so only part of their error reaches the flows.
_ERROR_IN_FLOW = 0.5


def poorly_known_constraints(evaluation: Evaluation) -> list[str]:
    """Names such constraints that bind in the pricing run, or might with the true factors."""
    table = evaluation.case.constraints
    is_poor = table["factor_error"] > LARGEST_TRUSTED_FACTOR_ERROR
    if not is_poor.any() or "pricing_run" not in evaluation.needed():
        return []
    errors = dict(zip(table["name"].tolist(), np.nan_to_num(table["factor_error"]).tolist(), strict=True))
    pricing: Solution = evaluation["pricing_run"]
    if (network := pricing.sced.network) is None:
        return []
    error = np.array([errors[name] for name in network.names])
    moved_mw = np.sqrt(((pricing.base_points - evaluation["dispatch_run"].base_points) ** 2).sum())
    may_bind = pricing.flows + _ERROR_IN_FLOW * error * moved_mw > network.limit - _ROUNDING_MW
    return [network.names[row] for row in np.flatnonzero(may_bind & (error > LARGEST_TRUSTED_FACTOR_ERROR))]
