"""Turns the stored days into the rows of the final tables, one day at a time."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import timedelta

import polars as pl

from rdpa.common.errors import RdpaError
from rdpa.common.notes import Note
from rdpa.common.times import midnight, next_midnight
from rdpa.ercot.case_parts.resources import is_far_fewer
from rdpa.ercot.reading.day_files import DayFiles, FrameAndFaults
from rdpa.ercot.reading.report import RTC_B_BEGAN
from rdpa.ercot.reports.lmps import read_lmps
from rdpa.ercot.reports.quarter_adders import read_quarter_adders
from rdpa.study.columns import adder_columns, run_columns, with_blank_columns
from rdpa.study.figures import settlement
from rdpa.study.figures.point_prices import by_point, point_prices
from rdpa.study.figures.settlement import DayWithNeighbours
from rdpa.study.figures.sustained_prices import HighInterval, high_intervals
from rdpa.study.running.plan import Plan, PlannedDay
from rdpa.study.running.store import Store


@dataclass(frozen=True)
class DayTables:
    """One day under every SPEC, in time order. Times are POSIX seconds.

    `runs` has the `seconds` that each lasts, and `settled` has ERCOT's 15-minute `published_adder`.
    """

    runs: pl.DataFrame
    settled: pl.DataFrame
    point_prices: pl.DataFrame | None
    high_intervals: list[HighInterval]


@dataclass(frozen=True)
class _StoredDay:
    day_files: DayFiles
    runs: dict[str, pl.DataFrame]
    lmps: pl.DataFrame | None

    @property
    def fleet_size(self) -> float:
        """The most resources in a run, or 0 if none could be read."""
        return float(next(iter(self.runs.values()))["resources"].fill_null(0).to_numpy().max())

    @property
    def missing_times(self) -> list[float]:
        return sorted(set(self.day_files.known_times).difference(self.day_files.times))

    @property
    def runs_without_lmps(self) -> list[float]:
        return (
            [] if self.lmps is None else sorted(set(self.day_files.known_times).difference(self.lmps["time"]))
        )


def tables_by_day(plan: Plan, store: Store, warnings: list[Note]) -> Iterator[DayTables]:
    """Yields each day's tables. Three days are held at once, as intervals reach across midnight."""
    services = plan.services
    loaded = (_load(day, store, services, warnings) for day in plan.days)
    before, day = None, next(loaded, None)
    while day:
        after = next(loaded, None)
        day = _mark_incomplete(day, [other for other in (before, after) if other], plan, warnings)
        yield _tables(day, (before, after), plan, warnings)
        before, day = day, after


def _load(day: PlannedDay, store: Store, services: Sequence[str], warnings: list[Note]) -> _StoredDay:
    runs = {
        name: with_blank_columns(store.load(key).with_columns(rules=pl.lit(name)), run_columns(services))
        for name, key in day.keys.items()
    }
    lmps = _if_readable(read_lmps, day.day_files, "settlement point prices", warnings)
    return _StoredDay(day.day_files, runs, None if lmps is None else by_point(lmps))


def _if_readable(
    read: Callable[[DayFiles], FrameAndFaults], day_files: DayFiles, use: str, warnings: list[Note]
) -> pl.DataFrame | None:
    try:
        rows, faults = read(day_files)
    except RdpaError as error:
        warnings.append(Note("bad-report", f"{day_files.day} has no {use}. {error}", place=error.place))
        return None
    if faults:
        loss = f"{use} go without the rows of {len(faults):,} of its times"
        warnings.append(Note("bad-rows", f"On {day_files.day}, {loss}. {faults[0]}", place=faults[0].place))
    return rows if rows is not None and rows.height else None


def _mark_incomplete(
    day: _StoredDay, others: list[_StoredDay], plan: Plan, warnings: list[Note]
) -> _StoredDay:
    """Marks a day that lacks what the others have. The mark depends on those days, so it is not stored."""
    date = day.day_files.day
    lacks = [f"no {report.name}" for report in plan.catalog.missing_price_inputs(date)]
    # With RTC+B, a battery's generator and load became one resource.
    same_era = (other for other in others if (other.day_files.day < RTC_B_BEGAN) == (date < RTC_B_BEGAN))
    fleets = [other.fleet_size for other in same_era]
    if fleets and day.fleet_size and is_far_fewer(day.fleet_size, max(fleets)):
        lacks.append("fewer resources than a day beside it")
        text = (
            f"{date} lists {day.fleet_size:,.0f} resources, and a day beside it {max(fleets):,.0f}. "
            "A file may be missing or cut short, so its prices may be far off."
        )
        warnings.append(Note("fewer-resources-than-neighbour", text))
    reasons = pl.concat_str("incomplete", *map(pl.lit, lacks), separator="; ", ignore_nulls=True)
    marked = {
        name: rows.with_columns(incomplete=reasons.replace("", None)) for name, rows in day.runs.items()
    }
    return replace(day, runs=marked)


def _tables(
    day: _StoredDay, neighbours: Sequence[_StoredDay | None], plan: Plan, warnings: list[Note]
) -> DayTables:
    before, after = (  # a neighbour counts only if no day is missing in between
        neighbour if neighbour and abs(neighbour.day_files.day - day.day_files.day) == timedelta(1) else None
        for neighbour in neighbours
    )
    days = [before, day] if before else [day]
    missing = [time for stored in days for time in stored.missing_times]
    earlier, later = (stored.runs if stored else {} for stored in (before, after))
    by_spec = {
        name: DayWithNeighbours(rows, earlier.get(name), later.get(name), missing)
        for name, rows in day.runs.items()
    }
    timeline = next(iter(by_spec.values()))  # every SPEC has the same runs
    date = day.day_files.day
    starts = settlement.interval_starts(timeline, midnight(date), next_midnight(date))
    seconds = settlement.durations(timeline.rows["time"].to_numpy(), timeline.next_time)
    figures = [*adder_columns(plan.services), "reserve_adder"]
    runs = [rows.with_columns(seconds=seconds) for rows in day.runs.values()]
    intervals = [
        settlement.settle(own, starts, figures).with_columns(rules=pl.lit(name))
        for name, own in by_spec.items()
    ]
    settled = _with_published(_in_order(intervals, "interval_start"), day.day_files, warnings)
    prices = None
    if day.lmps is not None:
        missing = [time for stored in days for time in stored.runs_without_lmps]
        lmps_before, lmps_after = (stored.lmps if stored else None for stored in (before, after))
        lmps = DayWithNeighbours(day.lmps, lmps_before, lmps_after, missing)
        prices = point_prices(settled, lmps, {rules: by_spec[rules.name] for rules in plan.all_rules}, starts)
    highs = [high for rules in plan.all_rules for high in high_intervals(rules, by_spec[rules.name], starts)]
    return DayTables(_in_order(runs, "time"), settled, prices, highs)


def _in_order(frames: list[pl.DataFrame], time: str) -> pl.DataFrame:
    return pl.concat(frames, how="diagonal").sort(time, maintain_order=True)


def _with_published(settled: pl.DataFrame, day_files: DayFiles, warnings: list[Note]) -> pl.DataFrame:
    published = _if_readable(read_quarter_adders, day_files, "published 15-minute adders", warnings)
    if published is None or "energy" not in published:
        return with_blank_columns(settled, ["published_adder"])
    adders = published.select(interval_start="time", published_adder="energy")
    return settled.join(adders, on="interval_start", how="left", maintain_order="left")
