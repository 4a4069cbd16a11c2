"""Finds where each deployment is in the network."""

import numpy as np

from rdpa.case.model import Case
from rdpa.common.arrays import Flags, Floats
from rdpa.common.errors import RdpaError, suggest
from rdpa.common.fields import FACTORS_PREFIX


def has_factors(case: Case) -> Flags:
    found = np.zeros(case.deployments.size, dtype=bool)
    for column in case.deployments.named(FACTORS_PREFIX).values():
        found |= ~np.isnan(column)
    return found


def has_place(case: Case) -> Flags:
    no_node: Flags = case.deployments["node"].among(("",))
    return has_factors(case) | ~no_node


def deployment_factors(case: Case, needed: Flags) -> Floats:
    """Returns shift factors by constraint and deployment. They are 0 for a deployment with no place."""
    table, resources = case.deployments, case.resources["name"].tolist()
    factors = np.zeros((case.constraints.size, table.size))
    for row, name in enumerate(case.constraints["name"].tolist()):
        factors[row] = np.nan_to_num(table[FACTORS_PREFIX + name])
    for row in np.flatnonzero(needed & has_place(case) & ~has_factors(case)).tolist():
        if (node := table["node"][row]) not in resources:
            cause = f"Deployment {row + 1} ({table['kind'][row]}) is at '{node}', which has no shift factors."
            hint = f"{suggest(node, resources)} Name a resource at its node, or give its `shift_factors`."
            if case.input_columns is not None:
                hint = "Name a resource or a Settlement Point with LMPs, or list it in your shift factors."
                hint = f"{suggest(node, resources)} {hint}"
            raise RdpaError(cause, hint.strip(), case.place("deployments", row, "node"))
        if case.shift_factors is not None:
            factors[:, row] = case.shift_factors[:, resources.index(node)]
    return factors
