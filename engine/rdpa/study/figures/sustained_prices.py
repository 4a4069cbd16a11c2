"""Finds where a price stayed high for as long as a `replay_warning` step of the rules asks."""

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from rdpa.common.notes import Note
from rdpa.common.times import from_seconds
from rdpa.common.wording import counted, dollars
from rdpa.evaluate.prices import HALF_A_CENT
from rdpa.rules.node import Node
from rdpa.rules.ruleset import Ruleset
from rdpa.study.columns import WARNING_SLOTS, entry
from rdpa.study.figures.settlement import QUARTER, IntervalWeights
from rdpa.study.running.replay_rules import ReplayRules


class HighInterval(NamedTuple):
    """A Settlement Interval whose mean price reached a step's threshold. Times are in seconds."""

    rules: str
    step: Node
    end: float
    threshold: float
    needed: float
    within: float


def high_intervals(rules: ReplayRules, weights: IntervalWeights) -> Iterator[HighInterval]:
    """Yields the intervals that reach a threshold. One with a failed run has no mean, and does not count."""
    times = weights.rows["time"].to_numpy()
    rulesets = (chosen for chosen, _, _ in rules.spans(times) if isinstance(chosen, Ruleset))
    steps = {
        name: ruleset.compiled.steps[name].node
        for ruleset in rulesets
        for name in ruleset.compiled.replay_warnings
    }
    for name, step in steps.items():
        rows = weights.rows.select(entry("watched", name)).select(WARNING_SLOTS)
        if not (rows["price"] >= rows["at_least"] - HALF_A_CENT).any():
            continue  # as on nearly every day
        price, threshold, needed, within = weights.means(rows.to_numpy()).T
        for at in np.flatnonzero(price > threshold - HALF_A_CENT).tolist():
            seconds = (float(np.round(minutes[at] * 60)) for minutes in (needed, within))
            yield HighInterval(rules.name, step, weights.starts[at] + QUARTER, threshold[at], *seconds)


@dataclass
class _Watch:
    recent: deque[float] = field(default_factory=deque)  # the ends of the high intervals in the rolling span
    first: HighInterval | None = None
    last_end: float = -np.inf
    times: int = 0


class SustainedPrices:
    """Watches for prices that stay high. It must be given each SPEC's high intervals in time order."""

    def __init__(self) -> None:
        self._watches: dict[tuple[str, str], _Watch] = {}

    def add(self, high: HighInterval) -> None:
        watch = self._watches.setdefault((high.rules, high.step.name), _Watch())
        watch.recent.append(high.end)
        while watch.recent and watch.recent[0] <= high.end - high.within:
            watch.recent.popleft()
        if len(watch.recent) * QUARTER >= high.needed:
            watch.times += not watch.first or high.end - watch.last_end >= high.within
            watch.first, watch.last_end = watch.first or high, high.end

    def warnings(self) -> list[Note]:
        """Says what a step's warning means only once, after the last SPEC that reached it."""
        reached = [(watch.first, watch.times) for watch in self._watches.values() if watch.first]
        last = {first.step.settings["text"]: first for first, _ in reached}
        return [
            _warning(first, times, first is last[first.step.settings["text"]]) for first, times in reached
        ]


def _warning(first: HighInterval, times: int, is_explained: bool) -> Note:
    again = f", and again in {counted(times - 1, 'later period')}" if times > 1 else ""
    hours = f"{first.needed / 3600:g} " + (
        f"of the {first.within / 3600:g} hours" if np.isfinite(first.within) else "hours in all, up"
    )
    template = (
        f"Under {{rules}}, `{first.step.formulas['price']}` was {dollars(first.threshold)} or more for "
        f"{hours} to {from_seconds(first.end):%Y-%m-%d %H:%M}{again}."
    )
    template += f" {first.step.settings['text']}" if is_explained else ""
    return Note(first.step.name, template, nodes=(first.step.name,), rules=(first.rules,))
