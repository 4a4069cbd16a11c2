"""The 15-minute clock of one SPEC, and what it hands back to the runs."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from rdpa.common.arrays import Floats
from rdpa.evaluate.intervals.marks import ABSENT, NEEDS_OFFERS, UNKNOWN
from rdpa.evaluate.intervals.positions import PositionSources
from rdpa.evaluate.intervals.values import Carried, IntervalValues
from rdpa.evaluate.intervals.weights import QUARTER, IntervalWeights
from rdpa.evaluate.steps.formulas import BranchWatcher
from rdpa.evaluate.steps.memory import MEMORY_DECIMALS, Memory, memory_text
from rdpa.rules.compile.compiler import Step
from rdpa.rules.intervals.lowering import IntervalRules

# Splits sorted times into stretches that each have one set of rules, and leaves out any that have none.
PlansOver = Callable[[Floats], Sequence[tuple[IntervalRules, slice]]]


@dataclass(frozen=True)
class ClockState:
    """All that later intervals depend on. `previous` has what a `previous` takes from the `last` interval."""

    carried: Carried = field(default_factory=Carried)
    last: float = -np.inf
    previous: Memory = field(default_factory=dict)

    def memory_in(self, start: float, plan: IntervalRules) -> Memory:
        """Returns what the runs of the next interval are handed."""
        found = dict(self.previous) if start == self.last + QUARTER else {}
        for name in self.carried.latches.keys() & plan.feedback:
            latch = self.carried.latches[name]
            found |= _latch_memory(plan.steps[name], latch.is_on(start), latch.mark_at(start))
        return {name: found[name] for name in plan.feedback if name in found}


class IntervalClock:
    """An interval is under the rules of its midpoint. With `only_feedback`, it skips what no run reads."""

    def __init__(
        self,
        plans_over: PlansOver,
        state: ClockState | None = None,
        only_feedback: bool = False,
        on_branch: BranchWatcher | None = None,
        sources: PositionSources | None = None,
    ) -> None:
        self._sources = sources  # with none, nothing that rests on a position is worked out
        self._plans_over, self._only_feedback, self._on_branch = plans_over, only_feedback, on_branch
        self.state = state or ClockState()

    def memory_at(self, time: float) -> str | None:
        """Returns what a run is handed, once every interval before its own has been worked out."""
        if self.state.last == -np.inf:
            return None
        start = time // QUARTER * QUARTER
        plans = self._plans_over(np.array([start + QUARTER / 2]))
        return memory_text(self.state.memory_in(start, plans[0][0])) if plans else None

    def advance(
        self, runs: IntervalWeights, lmps: IntervalWeights | None = None
    ) -> Iterator[tuple[slice, IntervalValues]]:
        """Works out the intervals of `runs`, and yields each stretch of them that has one set of rules."""
        for plan, own in self._plans_over(runs.starts + QUARTER / 2):
            sources = self._sources
            wanted = plan.wanted(bool(lmps), bool(sources), bool(sources and sources.has_disclosure))
            wanted = plan.for_feedback if self._only_feedback else wanted
            values = IntervalValues(
                plan,
                wanted,
                self.state.carried,
                runs.within(own),
                lmps and lmps.within(own),
                self._on_branch,
                sources,
            )
            self.state = ClockState(values.after, values.starts[-1], _previous_values(values, [-1])[0])
            yield own, values

    def memories(self, runs: IntervalWeights) -> list[str | None]:
        """Advances, and returns what the runs of each of those intervals are handed."""
        texts: list[str | None] = [None] * len(runs.starts)
        before = self.state
        for own, values in self.advance(runs):
            for at, memory in _memories(before, values).items():
                texts[own.start + at] = memory_text(memory)
            before = self.state
        return texts


def _memories(before: ClockState, values: IntervalValues) -> dict[int, dict[str, Any]]:
    """Returns what the runs of an interval are handed, by its position. Most often none has anything."""
    starts, memories = values.starts, defaultdict[int, dict[str, Any]](dict)
    if _feedback(values, of_latches=False):
        previous = [
            before.memory_in(starts[0], values.plan),
            *_previous_values(values, range(len(starts) - 1)),
        ]
        for at in np.flatnonzero(np.diff(starts, prepend=before.last) == QUARTER).tolist():
            memories[at] |= previous[at]
    for name in _feedback(values, of_latches=True):
        is_on, marks = (of[:, 0] for of in values[name])
        for at in np.flatnonzero(is_on | (marks == NEEDS_OFFERS)).tolist():
            memories[at] |= _latch_memory(values.steps[name], is_on[at], marks[at])
    return memories


def _feedback(values: IntervalValues, of_latches: bool) -> list[str]:
    return [
        name for name in values.plan.feedback if (values.steps[name].node.operation == "latch") == of_latches
    ]


def _latch_memory(step: Step, is_on: bool, mark: int) -> Memory:
    """A latch that only offers can tell may be either. A quiet one is seldom on, so it is taken as found."""
    if mark == NEEDS_OFFERS and not step.node.settings.get("quiet"):
        return {step.node.name: [0, 1]}
    return {step.node.name: 1} if is_on else {}


def _previous_values(values: IntervalValues, intervals: Sequence[int]) -> list[dict[str, Any]]:
    """Returns what each of those intervals hands to the next one's runs. A gap hands nothing."""
    memories: list[dict[str, Any]] = [{} for _ in intervals]
    for name in _feedback(values, of_latches=False):
        type_, (table, marks) = values.steps[name].type, values[name]
        table, rows = table.astype(float).round(MEMORY_DECIMALS) + 0.0, values.rows(type_.axes)
        for memory, at in zip(memories, intervals, strict=True):
            if values.is_gap[at]:
                continue
            # A total leaves out the terms that need offers, so it is no more known than they are.
            if (marks[at][marks[at] < ABSENT] % UNKNOWN == NEEDS_OFFERS).any():
                memory[name] = [0, 1] if type_.kind == "flag" else [-np.inf, np.inf]
            elif known := {rows[row]: float(table[at, row]) for row in np.flatnonzero(marks[at] < UNKNOWN)}:
                memory[name] = known if type_.axes else known[rows[0]]
    return memories
