"""The stored days, turned into the rows of the final tables one day at a time."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import timedelta

import polars as pl

from rdpa.common.errors import RdpaError
from rdpa.ercot.catalog import DayTask, Readable, read_lmps, read_quarter_adders
from rdpa.ercot.stamps import midnight, next_midnight
from rdpa.study import settlement
from rdpa.study.columns import adder_columns, having, run_columns
from rdpa.study.incomplete import lacks_of, marked
from rdpa.study.plan import Plan, PlannedDay
from rdpa.study.settlement import Around
from rdpa.study.store import Store


@dataclass(frozen=True)
class DayTables:
    """One day under all the contenders, in time order. Times are POSIX seconds.

    `runs` has the `seconds` that each lasts, and `settled` has ERCOT's 15-minute `published_adder`.
    """

    runs: pl.DataFrame
    settled: pl.DataFrame
    point_prices: pl.DataFrame | None


@dataclass(frozen=True)
class _Loaded:
    task: DayTask
    runs: dict[str, pl.DataFrame]
    lmps: pl.DataFrame | None

    @property
    def fleet(self) -> float:
        """The most resources in a run, or 0 if none could be read."""
        return float(next(iter(self.runs.values()))["resources"].fill_null(0).to_numpy().max())

    @property
    def runs_without_lmps(self) -> list[float]:
        return [] if self.lmps is None else sorted(set(self.task.known_times).difference(self.lmps["time"]))


def assemble(plan: Plan, store: Store, warnings: list[str]) -> Iterator[DayTables]:
    """Holds three days at a time, since a day's intervals depend on the runs around its two midnights."""
    services = plan.services
    loaded = (_load(day, store, services, warnings) for day in plan.days)
    before, day = None, next(loaded, None)
    while day:
        after = next(loaded, None)
        fleets = {each.task.day: each.fleet for each in (before, day, after) if each}
        lacks = lacks_of(day.task.day, fleets, plan.catalog, warnings)
        day = replace(day, runs={name: marked(rows, lacks) for name, rows in day.runs.items()})
        yield _tables(day, _if_adjacent(before, day), _if_adjacent(after, day), services, warnings)
        before, day = day, after


def _if_adjacent(other: _Loaded | None, day: _Loaded) -> _Loaded | None:
    return other if other and abs(other.task.day - day.task.day) == timedelta(1) else None


def _load(day: PlannedDay, store: Store, services: Sequence[str], warnings: list[str]) -> _Loaded:
    runs = {
        name: having(store.load(key).with_columns(rules=pl.lit(name)), run_columns(services))
        for name, key in day.keys.items()
    }
    lmps = _if_readable(read_lmps, day.task, "settlement point prices", warnings)
    return _Loaded(day.task, runs, None if lmps is None else settlement.by_point(lmps))


def _if_readable(
    read: Callable[[DayTask], Readable], task: DayTask, use: str, warnings: list[str]
) -> pl.DataFrame | None:
    try:
        rows, faults = read(task)
    except RdpaError as error:
        warnings.append(f"{task.day} has no {use}. {error}")
        return None
    if faults:
        warnings.append(
            f"On {task.day}, {use} go without the rows of {len(faults):,} of its times. {faults[0]}"
        )
    return rows if rows is not None and rows.height else None


def _tables(
    day: _Loaded, before: _Loaded | None, after: _Loaded | None, services: Sequence[str], warnings: list[str]
) -> DayTables:
    days = [before, day] if before else [day]
    missing = [time for each in days for time in each.task.missing_times]
    arounds = {
        name: Around(
            rows, before.runs[name] if before else None, after.runs[name] if after else None, missing
        )
        for name, rows in day.runs.items()
    }
    timeline = next(iter(arounds.values()))  # every contender has the same runs
    starts = settlement.interval_starts(timeline, midnight(day.task.day), next_midnight(day.task.day))
    seconds = settlement.durations(timeline.rows["time"].to_numpy(), timeline.next_time)
    figures = [*adder_columns(services), "reserve_adder"]
    runs = [rows.with_columns(seconds=seconds) for rows in day.runs.values()]
    by_rules = [
        settlement.settle(around, starts, figures).with_columns(rules=pl.lit(name))
        for name, around in arounds.items()
    ]
    settled = _with_published(_in_order(by_rules, "interval_start"), day.task, warnings)
    prices = None
    if day.lmps is not None:
        missing = [time for each in days for time in each.runs_without_lmps]
        lmps = Around(day.lmps, before.lmps if before else None, after.lmps if after else None, missing)
        prices = settlement.point_prices(settled, settlement.weighted_lmps(lmps, starts))
    return DayTables(_in_order(runs, "time"), settled, prices)


def _in_order(frames: list[pl.DataFrame], time: str) -> pl.DataFrame:
    return pl.concat(frames, how="diagonal").sort(time, maintain_order=True)


def _with_published(settled: pl.DataFrame, task: DayTask, warnings: list[str]) -> pl.DataFrame:
    theirs = _if_readable(read_quarter_adders, task, "published 15-minute adders", warnings)
    if theirs is None or "energy" not in theirs:
        return having(settled, ["published_adder"])
    theirs = theirs.select(interval_start="time", published_adder="energy")
    return settled.join(theirs, on="interval_start", how="left", maintain_order="left")
