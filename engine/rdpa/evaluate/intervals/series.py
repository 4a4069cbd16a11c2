"""One SPEC's runs in order, each of which is handed what came before it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from rdpa.common.arrays import Floats
from rdpa.evaluate.intervals.clock import ClockState, IntervalClock
from rdpa.evaluate.intervals.samples import FROM_INTERVALS, FROM_RUNS, NEXT_MEMORY, samples_frame
from rdpa.evaluate.intervals.values import IntervalValues
from rdpa.evaluate.intervals.weights import GAP_SECONDS, QUARTER, IntervalWeights, Timeline

Handed = Mapping[str, str | None]  # the columns `FROM_RUNS` and `FROM_INTERVALS` of a run


@dataclass(frozen=True)
class Past:
    """All that later runs depend on. `runs` are those that may last into an interval that has not ended."""

    clock: ClockState = field(default_factory=ClockState)
    runs: Sequence[Mapping[str, Any]] = ()  # each with its `time`, `status` and samples

    def handed_on(self, time: float) -> str | None:
        """Returns what the last run hands to the one at that time, which is nothing across a gap."""
        return (
            self.runs[-1].get(NEXT_MEMORY)
            if self.runs and time - self.runs[-1]["time"] <= GAP_SECONDS
            else None
        )


class Series:
    """Call `handed_at` before each run is priced, and then `add` its row.

    It works out each of the intervals with those `starts` as it ends. `finished` has the latest ones.
    """

    def __init__(self, clock: IntervalClock, starts: Floats, runs: Sequence[Mapping[str, Any]] = ()) -> None:
        self._clock, self._starts = clock, starts
        self._runs = list(runs)
        self.finished: list[IntervalValues] = []

    def handed_at(self, time: float) -> Handed:
        self.finish_until(time, next_time=time)
        return {
            FROM_RUNS: Past(self._clock.state, self._runs).handed_on(time),
            FROM_INTERVALS: self._clock.memory_at(time),
        }

    def add(self, run: Mapping[str, Any]) -> None:
        self._runs.append(run)

    def finish_until(self, time: float, next_time: float) -> None:
        """Works out the intervals that have ended by that time. The last run lasts until `next_time`."""
        count = self._starts.searchsorted(time - QUARTER, "right")
        ended, self._starts = self._starts[:count], self._starts[count:]
        self.finished = []
        if len(ended):
            # With no run yet, one that lasts in none of the intervals leaves them all as gaps.
            runs = samples_frame(self._runs or [{"time": next_time}])
            weights = IntervalWeights(Timeline(runs, next_time, np.zeros(0)), ended)
            self.finished = [values for _, values in self._clock.advance(weights)]
            self._runs = self._runs[-1:]
