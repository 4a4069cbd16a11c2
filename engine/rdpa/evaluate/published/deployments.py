"""The MW that a category counts of each deployment, by the model's own operation, for all runs at once."""

from typing import Any

import numpy as np

from rdpa.common.arrays import Flags
from rdpa.common.errors import RdpaError
from rdpa.evaluate.published.ranges import NEVER, ZERO, Range, between, exactly, pick, unknown
from rdpa.evaluate.published.run_inputs import RunInputs
from rdpa.rules.formula.types import SCALAR, Axes
from rdpa.rules.node import Node
from rdpa.rules.operations.categories import SHAPE_OF, count_deployments


def counted_mw(node: Node, values: dict[str, Range], inputs: RunInputs) -> Range:
    """Counts each deployment. `values` has the category's formulas, all but the shapes by deployment."""
    of_kind = inputs.deployment_field("kind").among((node.written_name,))
    if not of_kind.any():
        return ZERO
    context = _CategoryContext(node, values, inputs)
    try:
        mw, is_unknown = count_deployments(context).mw, context.is_unknown
    except RdpaError:  # the model says what is wrong, in the runs that have offers
        mw, is_unknown = np.zeros(len(of_kind)), of_kind
    by_row = (
        inputs.by_deployment(value) if slot in SHAPE_OF.values() else value for slot, value in values.items()
    )
    fingerprint = unknown(f"category {list(values)}", inputs.deployment_numbers, *by_row).fingerprint
    directed = pick(is_unknown[:, None], between(0, np.inf, NEVER, fingerprint), exactly(mw[:, None]))
    is_published = of_kind & inputs.deployment_field("published")
    return pick(is_published[:, None], inputs.field("deployment.mw"), directed)


class _CategoryContext:
    """The `StepValues` of many runs. `is_unknown` flags the rows that needed a value which is not known."""

    def __init__(self, node: Node, values: dict[str, Range], inputs: RunInputs) -> None:
        self.node, self._values, self._inputs = node, values, inputs
        self.is_unknown: Flags = np.zeros(inputs.runs.deployments.size, dtype=bool)

    def input(self, name: str) -> Any:
        return self._inputs.deployment_field(name.removeprefix("deployment."))

    def value(self, slot: str, axes: Axes | None = None, rows: Any = True) -> Any:
        return self.finite(slot, rows=rows) > 0

    def finite(self, slot: str, axes: Axes = SCALAR, rows: Any = True) -> Any:
        value, shape = self._values[slot], (len(self.is_unknown), 1)
        if slot in SHAPE_OF.values():
            if value.literal is None:
                raise RdpaError("The shape is not known.", "")
            return value.literal
        is_usable = np.broadcast_to(value.is_exact & np.isfinite(value.low) & (value.low >= 0), shape)[:, 0]
        self.is_unknown |= rows & ~is_usable
        return np.where(is_usable, np.broadcast_to(value.low, shape)[:, 0], 0.0)
