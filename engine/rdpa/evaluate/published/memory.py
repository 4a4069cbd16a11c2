"""What many runs are handed from before them, as ranges."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from rdpa.common.arrays import Flags, Floats, Indices, Labels
from rdpa.evaluate.published import ranges
from rdpa.evaluate.published.ranges import MAYBE, NEVER, Range
from rdpa.evaluate.steps.memory import MEMORY_DECIMALS, memory_text, read_memory
from rdpa.rules.compile.compiler import CompiledRules, Step
from rdpa.rules.formula.types import SERVICE


@dataclass(frozen=True, eq=False)
class HandedValues:
    """One node's bounds, by run and service. Both are NaN where it is missing."""

    low: Floats
    high: Floats
    is_given: Flags

    def take(self, runs: Indices) -> "HandedValues":
        return HandedValues(self.low[runs], self.high[runs], self.is_given[runs])

    def where(self, rows: Flags, other: "HandedValues") -> "HandedValues":
        pairs = zip(self._arrays, other._arrays, strict=True)
        return HandedValues(*(np.where(rows[:, None], *pair) for pair in pairs))

    def only(self, rows: Flags) -> "HandedValues":
        return HandedValues(self.low, self.high, self.is_given & rows[:, None])

    def equals(self, other: "HandedValues") -> bool:
        return all(
            np.array_equal(*pair, equal_nan=True) for pair in zip(self._arrays, other._arrays, strict=True)
        )

    @property
    def _arrays(self) -> tuple[Any, ...]:
        return self.low, self.high, self.is_given

    def as_range(self, owner: str) -> Range:
        """Where it is not one value, it is never taken to equal what another `owner` was handed."""
        may_be_missing = np.where(np.isinf(self.low) & np.isinf(self.high), MAYBE, NEVER)
        runs = np.arange(self.low.size, dtype=np.uint64).reshape(self.low.shape)
        return ranges.between(self.low, self.high, may_be_missing, ranges.fingerprint_of(owner, runs))


RunsMemory = Mapping[str, HandedValues]


def rounded(low: Floats, high: Floats) -> HandedValues:
    low, high = (end.round(MEMORY_DECIMALS) + 0.0 for end in (low, high))
    return HandedValues(low, high, np.ones(low.shape, bool))


def read_memories(compiled: CompiledRules, texts: Sequence[str | None]) -> dict[str, HandedValues]:
    """Reads each run's memory. A node that no run has is left out."""
    distinct = Labels.of(text or "" for text in texts) if any(texts) else Labels.of(())
    memories, found = list(map(read_memory, distinct.values)), {}
    for name, step in compiled.remembered.items():
        if any(name in memory for memory in memories):
            cells = np.array([_cells(memory.get(name), step, compiled) for memory in memories], dtype=float)
            found[name] = HandedValues(cells[..., 0], cells[..., 1], cells[..., 2] > 0).take(distinct.codes)
    return found


def _cells(value: Any, step: Step, compiled: CompiledRules) -> list[tuple[float, float, bool]]:
    def cell(own: Any) -> tuple[float, float, bool]:
        if own is None:
            return np.nan, np.nan, False
        if isinstance(own, Mapping):  # by resource or constraint, of which nothing is known here
            return (0, 1, True) if step.type.kind == "flag" else (-np.inf, np.inf, True)
        return (own[0], own[1], True) if isinstance(own, list) else (own, own, True)

    if step.type.axes != SERVICE:
        return [cell(value)]
    return [cell(value.get(name) if isinstance(value, Mapping) else value) for name in compiled.services]


def memory_texts(compiled: CompiledRules, memory: RunsMemory, size: int) -> list[str | None]:
    """Writes each run's memory."""
    memories: list[dict[str, Any]] = [{} for _ in range(size if memory else 0)]
    for name, values in memory.items():
        is_by_service = compiled.steps[name].type.axes == SERVICE
        for own, *columns in zip(
            memories, values.low.tolist(), values.high.tolist(), values.is_given.tolist(), strict=True
        ):
            rows = zip(compiled.services if is_by_service else ("",), *columns, strict=True)
            cells = {row: [low, high] if low < high else low for row, low, high, is_given in rows if is_given}
            if cells:
                own[name] = cells if is_by_service else cells[""]
    return list(map(memory_text, memories)) if memory else [None] * size
