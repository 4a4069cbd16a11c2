"""What a run is handed from before it: the value of each `previous`, and the latches that are on."""

import json
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from rdpa.common.arrays import Floats
from rdpa.rules.formula.types import Axes

# By node, a value or a mapping of rows to values. A value is a number, with 1 for true and NaN for missing,
# or a list of its least and its most, where ERCOT's figures only bound it. What is left out has no past.
Memory = Mapping[str, Any]

MEMORY_DECIMALS = 6  # few enough that a solver's noise is not remembered


def memory_text(memory: Memory) -> str | None:
    """Writes a memory so that two are equal if their texts are."""
    return json.dumps(memory, sort_keys=True, separators=(",", ":")) if memory else None


def read_memory(*texts: str | None) -> Memory:
    return {name: value for text in texts if text for name, value in json.loads(text).items()}


@dataclass(frozen=True)
class Remembered:
    """Names a `previous` or a latch, as a key to a case's inputs."""

    name: str
    axes: Axes

    def rows_in(self, memory: Memory, rows: Sequence[str], shape: tuple[int, ...]) -> Floats:
        """Stacks its values on flags for the rows that have one. A value that is only bounded is none."""
        own = memory.get(self.name)
        is_by_row = isinstance(own, Mapping) and self.axes
        cells = [memory[self.name].get(row) for row in rows] if is_by_row else [own] * math.prod(shape)
        is_given = [isinstance(cell, int | float) for cell in cells]
        values = [cell if given else np.nan for cell, given in zip(cells, is_given, strict=True)]
        return np.array([values, is_given], dtype=float).reshape(2, *shape)
