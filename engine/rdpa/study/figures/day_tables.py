"""Turns the priced runs into the rows of the final tables, a block of days at a time."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date

import numpy as np
import polars as pl

from rdpa.common.arrays import Floats, sorted_union
from rdpa.common.basis import PUBLISHED
from rdpa.common.errors import RdpaError
from rdpa.common.notes import Note
from rdpa.common.wording import day_spans
from rdpa.ercot.case_parts.resources import is_far_fewer
from rdpa.ercot.reading.day_files import DayFiles, FrameAndFaults
from rdpa.ercot.reading.report import RTC_B_BEGAN
from rdpa.ercot.reports.lmps import read_lmps
from rdpa.ercot.reports.quarter_adders import read_quarter_adders
from rdpa.evaluate.intervals.clock import IntervalClock
from rdpa.evaluate.intervals.values import IntervalValues
from rdpa.evaluate.intervals.weights import IntervalWeights, Timeline, interval_starts
from rdpa.study.columns import LIST_COLUMNS, adder_columns, run_columns, with_blank_columns
from rdpa.study.figures.point_prices import by_point, point_prices
from rdpa.study.figures.quarter_check import intervals_off_the_mean, with_breaks
from rdpa.study.figures.settlement import settle
from rdpa.study.running.plan import Plan
from rdpa.study.running.priced_runs import Price, PricedRuns


@dataclass(frozen=True)
class DayTables:
    """One or more whole days under every SPEC, in time order. Times are POSIX seconds.

    `runs` has the `seconds` that each lasts, and `settled` has ERCOT's 15-minute `published_adder`.
    """

    runs: pl.DataFrame
    settled: pl.DataFrame
    point_prices: pl.DataFrame | None
    values: Mapping[str, Sequence[IntervalValues]]  # by SPEC, for each stretch that has one set of rules


@dataclass(frozen=True)
class _Block:
    days: Sequence[date]
    files: DayFiles
    runs: dict[str, pl.DataFrame]
    lmps: pl.DataFrame | None

    @property
    def any_runs(self) -> pl.DataFrame:
        """The runs under one SPEC. Every SPEC has the same times."""
        return next(iter(self.runs.values()))

    @property
    def fleet_size(self) -> float:
        """The most resources in a run, or 0 if none were read."""
        return max(float(rows["resources"].fill_null(0).to_numpy().max()) for rows in self.runs.values())

    def times_lacking_in(self, rows: pl.DataFrame | None) -> Floats:
        return np.zeros(0) if rows is None else np.setdiff1d(self.files.known_times, rows["time"].to_numpy())


def tables_by_block(priced: PricedRuns, price: Price, warnings: list[Note]) -> Iterator[DayTables]:
    """Yields each block's tables. Three blocks are held at once, as intervals reach across midnight."""
    plan = priced.plan
    blocks = zip(priced.blocks, priced.in_order(price), strict=True)
    loaded = (_load(days, runs, plan, warnings) for days, runs in blocks)
    clocks = {
        rules.name: IntervalClock(rules.plans_over, sources=plan.position_sources) for rules in plan.all_rules
    }
    before, block = None, next(loaded, None)
    while block:
        after = next(loaded, None)
        block = _mark_incomplete(block, [other for other in (before, after) if other], plan, warnings)
        yield _tables(block, before, after, plan, clocks, warnings)
        before, block = block, after


def _load(
    days: Sequence[date], priced: Mapping[str, pl.DataFrame], plan: Plan, warnings: list[Note]
) -> _Block:
    files, columns = plan.catalog.files_of(days), [*run_columns(plan.services), *LIST_COLUMNS]
    runs = {
        name: with_blank_columns(rows.with_columns(rules=pl.lit(name)), columns)
        for name, rows in priced.items()
    }
    lmps = _if_readable(read_lmps, days, files, "settlement point prices", warnings)
    return _Block(days, files, runs, None if lmps is None else by_point(lmps))


def _if_readable(
    read: Callable[[DayFiles], FrameAndFaults],
    days: Sequence[date],
    files: DayFiles,
    use: str,
    warnings: list[Note],
) -> pl.DataFrame | None:
    try:
        rows, faults = read(files)
    except RdpaError as error:
        warnings.append(Note("bad-report", f"{day_spans(days)} has no {use}. {error}", place=error.place))
        return None
    if faults:
        loss = f"{use} go without the rows of {len(faults):,} of its times"
        warnings.append(Note("bad-rows", f"On {day_spans(days)}, {loss}. {faults[0]}", place=faults[0].place))
    return rows if rows is not None and rows.height else None


def _mark_incomplete(block: _Block, others: list[_Block], plan: Plan, warnings: list[Note]) -> _Block:
    """Marks a day whose offers lack what other days have. That depends on those days, so it is not stored."""
    day, size = block.days[0], block.fleet_size
    lacks = [f"no {report.name}" for report in plan.catalog.missing_price_inputs(day)]
    # With RTC+B, a battery's generator and load became one resource.
    same_era = (other for other in others if (other.days[0] < RTC_B_BEGAN) == (day < RTC_B_BEGAN))
    fleets = [other.fleet_size for other in same_era]
    if fleets and size and is_far_fewer(size, max(fleets)):
        lacks.append("fewer resources than a day beside it")
        text = (
            f"{day} lists {size:,.0f} resources, and a day beside it {max(fleets):,.0f}. "
            "A file may be missing or cut short, so its prices may be far off."
        )
        warnings.append(Note("fewer-resources-than-neighbour", text))
    if not lacks:
        return block
    reasons = pl.concat_str("incomplete", *map(pl.lit, lacks), separator="; ", ignore_nulls=True)
    if plan.basis == PUBLISHED:
        reasons = pl.when(pl.col("resources").is_not_null()).then(reasons)
    return replace(
        block, runs={name: rows.with_columns(incomplete=reasons) for name, rows in block.runs.items()}
    )


def _tables(
    block: _Block,
    before: _Block | None,
    after: _Block | None,
    plan: Plan,
    clocks: Mapping[str, IntervalClock],
    warnings: list[Note],
) -> DayTables:
    blocks = [before, block] if before else [block]
    missing = sorted_union(own.times_lacking_in(own.any_runs) for own in blocks)
    starts = interval_starts(block.any_runs["time"].to_numpy(), plan.held_days)
    weights = {
        name: IntervalWeights(
            Timeline.of(
                rows, before.runs[name] if before else None, after.runs[name] if after else None, missing
            ),
            starts,
        )
        for name, rows in block.runs.items()
    }
    first, figures = next(iter(weights.values())), [*adder_columns(plan.services), "reserve_adder"]
    seconds = first.durations[-block.any_runs.height :]
    runs = _in_order([rows.with_columns(seconds=seconds) for rows in block.runs.values()], "time")
    intervals = [settle(own, figures).with_columns(rules=pl.lit(name)) for name, own in weights.items()]
    quarters = _if_readable(
        read_quarter_adders, block.days, block.files, "published 15-minute adders", warnings
    )
    settled = _with_published(_in_order(intervals, "interval_start"), quarters)
    if quarters is not None and plan.basis == PUBLISHED:
        runs = with_breaks(runs, intervals_off_the_mean(first, quarters, plan.services))
    lmps = None
    if block.lmps is not None:
        missing = sorted_union(own.times_lacking_in(own.lmps) for own in blocks)
        timeline = Timeline.of(
            block.lmps, before.lmps if before else None, after.lmps if after else None, missing
        )
        lmps = IntervalWeights(timeline, starts)
    values = {name: [own for _, own in clock.advance(weights[name], lmps)] for name, clock in clocks.items()}
    points = [] if block.lmps is None else sorted(block.lmps.drop("time").columns)
    return DayTables(runs, settled, point_prices(settled, lmps, points, values) if lmps else None, values)


def _in_order(frames: list[pl.DataFrame], time: str) -> pl.DataFrame:
    return pl.concat(frames, how="diagonal").sort(time, maintain_order=True)


def _with_published(settled: pl.DataFrame, quarters: pl.DataFrame | None) -> pl.DataFrame:
    if quarters is None or "energy" not in quarters:
        return with_blank_columns(settled, ["published_adder"])
    adders = quarters.select(interval_start="time", published_adder="energy")
    return settled.join(adders, on="interval_start", how="left", maintain_order="left")
