"""When each latch was on: the table of every period, and a summary that lists only the first few."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

import numpy as np
import polars as pl

from rdpa.common.times import from_seconds
from rdpa.evaluate.calendar import SECONDS_AN_HOUR
from rdpa.evaluate.intervals.marks import MISSING, UNKNOWN
from rdpa.evaluate.intervals.values import IntervalValues
from rdpa.evaluate.intervals.weights import QUARTER
from rdpa.study.columns import LISTED_RUNS

LATCH_ROWS: dict[str, Any] = {"start": pl.Float64, "end": pl.Float64, "rules": pl.String, "name": pl.String}


@dataclass(frozen=True)
class LatchPeriod:
    start: datetime
    end: datetime


@dataclass(frozen=True)
class LatchTotal:
    """One latch under one SPEC. It was on for `hours`, in `count` periods, of which `periods` has the first.

    A period stops where the replay's intervals do. `pending` is the period that the latch was in, or was due
    to begin, after the last of them, with the end that it had then. In `intervals_in_doubt`, its state
    rests on something that is not known.
    """

    rules: str
    name: str
    hours: float
    count: int
    periods: list[LatchPeriod]
    last_end: datetime | None
    pending: LatchPeriod | None
    intervals_in_doubt: int


@dataclass
class _Periods:
    is_quiet: bool
    intervals: int = 0
    intervals_in_doubt: int = 0
    count: int = 0
    first_few: list[tuple[float, float]] = field(default_factory=list)
    latest: list[tuple[float, float]] = field(default_factory=list)  # the next block may lengthen it
    pending: tuple[float, float] | None = None

    def add(self, starts: Any) -> list[tuple[float, float]]:
        """Takes the intervals in which it is on, and returns the periods that are now known to be over."""
        breaks = np.flatnonzero(np.diff(starts) > QUARTER)
        ends = starts[np.append(breaks, -1)] + QUARTER
        new = list(zip(starts[np.append(0, breaks + 1)].tolist(), ends.tolist(), strict=True))
        if self.latest and self.latest[0][1] == new[0][0]:
            new[0] = self.latest.pop()[0], new[0][1]
        over, self.latest = [*self.latest, *new[:-1]], new[-1:]
        self.intervals, self.count = self.intervals + len(starts), self.count + len(over)
        self.first_few = [*self.first_few, *over][:LISTED_RUNS]
        return over


class LatchCollector:
    """It must be given each SPEC's intervals in time order."""

    def __init__(self) -> None:
        self._latches: dict[tuple[str, str], _Periods] = {}

    def add(self, rules: str, values: IntervalValues) -> Iterator[pl.DataFrame]:
        """Yields the table's rows for the periods that are over."""
        for (spec, _), own in self._latches.items():
            own.pending = None if spec == rules else own.pending  # later rules may lack the latch
        for name, step in values.steps.items():
            if step.node.operation == "latch":
                own = self._latches.setdefault((rules, name), _Periods(bool(step.node.settings.get("quiet"))))
                state = values.after.latches[name]
                own.pending = (state.start, state.end) if state.end > values.starts[-1] + QUARTER else None
                is_on, marks = (of[:, 0] for of in values[name])
                own.intervals_in_doubt += int((marks % UNKNOWN >= MISSING).sum())
                starts = values.starts[is_on.astype(bool)]
                if len(starts) and (over := own.add(starts)):
                    yield _rows(rules, name, over)

    def last_rows(self) -> list[pl.DataFrame]:
        """Returns the rows that `add` has held back."""
        return [_rows(*key, own.latest) for key, own in self._latches.items() if own.latest]

    def totals(self) -> list[LatchTotal]:
        """Leaves out a quiet latch that was never on or due."""
        return [
            LatchTotal(
                *key,
                hours=own.intervals * QUARTER / SECONDS_AN_HOUR,
                count=own.count + len(own.latest),
                periods=list(map(_period, [*own.first_few, *own.latest][:LISTED_RUNS])),
                last_end=from_seconds(own.latest[0][1]) if own.latest else None,
                pending=_period(own.pending) if own.pending else None,
                intervals_in_doubt=own.intervals_in_doubt,
            )
            for key, own in self._latches.items()
            if own.intervals or own.pending or not own.is_quiet
        ]


def _period(times: tuple[float, float]) -> LatchPeriod:
    return LatchPeriod(*map(from_seconds, times))


def _rows(rules: str, name: str, periods: list[tuple[float, float]]) -> pl.DataFrame:
    return pl.DataFrame([(*period, rules, name) for period in periods], LATCH_ROWS, orient="row")
