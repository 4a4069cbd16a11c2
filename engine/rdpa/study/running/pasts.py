"""Works out, in order, what each run should have been handed by the intervals before it."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
import polars as pl

from rdpa.common.arrays import Floats
from rdpa.evaluate.intervals.clock import IntervalClock
from rdpa.evaluate.intervals.samples import sample_type, samples_frame
from rdpa.evaluate.intervals.series import Handed, Past, Series
from rdpa.evaluate.intervals.weights import QUARTER, IntervalWeights, Timeline
from rdpa.study.running.replay_rules import ReplayRules


@dataclass(frozen=True)
class Handover:
    """What a worker is told of the time before a day, under one SPEC. The default is that nothing happened.

    With `starts` it works out those intervals itself as it goes. `by_run` overrules what it finds.
    """

    past: Past = field(default_factory=Past)
    starts: Floats = field(default_factory=lambda: np.zeros(0))
    by_run: Mapping[float, Handed] = field(default_factory=dict)

    def series(self, rules: ReplayRules) -> Series:
        clock = IntervalClock(rules.plans_over, self.past.clock, only_feedback=True)
        return Series(clock, self.starts, self.past.runs)


def from_intervals(
    rules: ReplayRules, past: Past, runs: pl.DataFrame, starts: Floats, next_time: float
) -> tuple[pl.Series, Past]:
    """Returns what each run is handed, if the runs are as given, and the past of the run at `next_time`."""
    times = runs["time"].to_numpy()
    rows = runs.select("time", "status", *filter(sample_type, runs.columns))
    rows = pl.concat([samples_frame(past.runs), rows], how="diagonal") if past.runs else rows
    ended = starts[(starts > past.clock.last) & (starts + QUARTER <= next_time)]
    clock = IntervalClock(rules.plans_over, past.clock, only_feedback=True)
    texts = (
        clock.memories(IntervalWeights(Timeline(rows, next_time, np.zeros(0)), ended)) if len(ended) else []
    )
    by_interval = pl.Series([*texts, clock.memory_at(times[-1])], dtype=pl.String)
    still_count = rows[max(int(rows["time"].search_sorted(clock.state.last + QUARTER)) - 1, 0) :]
    return by_interval.gather(ended.searchsorted(times - QUARTER, "right")), Past(
        clock.state, still_count.to_dicts()
    )
