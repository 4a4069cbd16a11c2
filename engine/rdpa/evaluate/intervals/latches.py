"""Works out when a latch is on. Times are POSIX seconds."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import Any

import numpy as np

from rdpa.common.arrays import Flags, Floats
from rdpa.evaluate.calendar import SECONDS_AN_HOUR, by_day, end_of
from rdpa.evaluate.intervals.marks import GAP, OK, PARTIAL, Marked, inherited
from rdpa.evaluate.intervals.weights import QUARTER


@dataclass(frozen=True)
class LatchState:
    """The latest period for which a latch is on or due, and until when each mark holds."""

    start: float = -np.inf
    end: float = -np.inf
    marked_until: Mapping[int, float] = field(default_factory=dict)
    last_interval: float = np.inf

    def is_on(self, time: Any) -> Any:
        return (self.start <= time) & (time < self.end)

    def mark_at(self, time: float) -> int:
        return max((level for level, until in self.marked_until.items() if time < until), default=OK)


class Latch:
    """One latch over the intervals with those `starts`. `seconds` is its `for`, if it has one."""

    def __init__(self, settings: Mapping[str, Any], seconds: float, starts: Floats) -> None:
        self._from, self._until = settings.get("from", "next_interval"), settings.get("until", "")
        self._seconds, self._starts = seconds, starts

    def _boundary(self, times: Floats) -> Floats:
        """Returns the first boundary at or after each time."""
        if self._from in ("next_interval", "next_hour"):
            length = QUARTER if self._from == "next_interval" else SECONDS_AN_HOUR
            return np.asarray(np.ceil(times / length) * length)
        return by_day(times - 1, partial(end_of, "day"))

    def _period_after(self, intervals: Floats) -> tuple[Floats, Floats]:
        """Returns when it would start and end, if it were tripped by each of those intervals."""
        starts = self._boundary(intervals + QUARTER)
        starts = self._boundary(starts + 1) if self._from == "day_after_next" else starts
        if self._until:
            return starts, by_day(intervals, partial(end_of, self._until.removesuffix("_end")))
        return starts, starts + self._seconds

    @cached_property
    def _periods(self) -> tuple[Floats, Floats]:
        return self._period_after(self._starts)

    @cached_property
    def _renewed_ends(self) -> Floats:
        return self._boundary(self._starts + QUARTER + self._seconds)

    def run(self, state: LatchState, when: Marked, renewed: Marked) -> tuple[Marked, LatchState]:
        """Returns whether it is on in each interval, and its state after the last."""
        starts, (start, end) = self._starts, (state.start, state.end)
        is_on, is_tested = np.zeros(len(starts), bool), np.ones(len(starts), bool)
        trips, renewals = np.flatnonzero(when.value), np.flatnonzero(renewed.value)
        if len(trips):
            trips = trips[np.less(*self._periods)[trips]]
        at = 0
        while True:
            first = max(int(starts.searchsorted(start)), at)
            for renewal in renewals[renewals.searchsorted(first) :]:
                if starts[renewal] >= end:
                    break
                end = max(end, self._renewed_ends[renewal])
            last = max(int(starts.searchsorted(end)), at)
            is_on[first:last], is_tested[at:last] = True, False
            if (following := trips.searchsorted(last)) == len(trips):
                break
            trip = trips[following]
            at, start, end = trip + 1, self._periods[0][trip], self._periods[1][trip]
        marks, marked_until = self._marks(state, when, is_tested, renewed, is_on)
        return Marked(is_on, marks), LatchState(float(start), float(end), marked_until, starts[-1])

    def _marks(
        self, state: LatchState, when: Marked, is_tested: Flags, renewed: Marked, is_on: Flags
    ) -> tuple[Any, dict[int, float]]:
        """Marks the time for which a test or a renewal that is in doubt could have kept the latch on."""
        starts, of_when, of_renewed = self._starts, inherited(when.marks), inherited(renewed.marks)
        of_tests, of_renewals = of_when * is_tested, of_renewed * is_on
        holes = np.flatnonzero(np.diff(starts, prepend=state.last_interval) > QUARTER)
        earlier = {level: until for level, until in state.marked_until.items() if until > starts[0]}
        levels = {
            *earlier,
            *np.unique(np.maximum(of_tests, of_renewals)).tolist(),
            *([GAP] if len(holes) else ()),
        }
        marks, marked_until = np.zeros(len(starts), np.int8), {}
        for level in sorted(levels - {0}):
            # Entry n has what is known before interval n, and the last entry what is known after them all.
            until = np.append(
                earlier.get(level, -np.inf), np.where(of_tests == level, self._periods[1], -np.inf)
            )
            if (rows := np.flatnonzero(of_renewals == level)).size and not self._until:
                until[rows + 1] = np.maximum(until[rows + 1], self._renewed_ends[rows])
            if level == GAP and len(holes):
                until[holes] = np.maximum(until[holes], self._period_after(starts[holes] - QUARTER)[1])
            until = np.maximum.accumulate(until)
            # While it may be either on or off, any trip or renewal may take effect, and prolongs the doubt.
            ends = np.maximum(
                np.where(when.value | (of_when == level), self._periods[1], -np.inf),
                np.where(renewed.value | (of_renewed == level), self._renewed_ends, -np.inf),
            )
            prolonged = -np.inf
            # Every replay begins with a short history, which would otherwise mark a busy latch for ever.
            for at in np.flatnonzero(ends > until[1:]) if level != PARTIAL else ():
                if starts[at] < max(until[at], prolonged):
                    until[at + 1] = prolonged = max(ends[at], prolonged)
            until = np.maximum.accumulate(until)
            marks[until[:-1] > starts], marked_until[level] = level, float(until[-1])
        return marks, marked_until
