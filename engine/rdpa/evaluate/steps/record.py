"""What a step gave on one case, and all that it read to give it."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from rdpa.common.arrays import Labels
from rdpa.common.curves import Curves
from rdpa.evaluate.steps.gaps import MissingInput
from rdpa.evaluate.steps.inputs import InputKey, Inputs
from rdpa.rules.formula.types import TypedExpr
from rdpa.rules.operations.categories import DeploymentCount


@dataclass(eq=False, slots=True)
class StepRecord:
    value: Any = None
    reads: dict[str, "StepRecord"] = field(default_factory=dict)  # in the order that they were read
    inputs: dict[InputKey, Any] = field(default_factory=dict)
    with_missing: list[TypedExpr] = field(default_factory=list)  # its comparisons with a missing value
    gaps: list[MissingInput] = field(default_factory=list)

    def still_holds(self, inputs: Inputs, record_of: Callable[[str], "StepRecord"]) -> bool:
        """Tells whether all that the step read is unchanged, so that its value can be reused.

        It stops at the first difference, and so asks for no step that computing this one would skip.
        """
        for key, value in self.inputs.items():
            if not is_identical(value, inputs[key]):
                return False
        for name, old in self.reads.items():
            new = record_of(name)
            if new is not old and (old.gaps or new.gaps or not is_identical(old.value, new.value)):
                return False
        return True


def is_identical(a: Any, b: Any) -> bool:
    """Tells whether two values are exactly equal, NaNs too. A case or a solved SCED equals only itself."""
    if a is b:
        return True
    if type(a) is not type(b):
        return False
    if isinstance(a, np.ndarray):
        return bool(a.shape == b.shape and a.dtype == b.dtype and a.tobytes() == b.tobytes())
    if isinstance(a, Labels):
        return a.values == b.values and is_identical(a.codes, b.codes)
    if isinstance(a, Curves):
        return all(map(is_identical, (a.starts, a.price, a.mw), (b.starts, b.price, b.mw)))
    if isinstance(a, DeploymentCount):
        return all(map(is_identical, (a.mw, a.eligible, a.of_kind), (b.mw, b.eligible, b.of_kind)))
    return bool(a == b or (a != a and b != b))
