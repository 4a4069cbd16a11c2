"""A replay's tables as Parquet files, and its summary, from one pass over the stored days."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

import polars as pl

from rdpa.common.figures import listed
from rdpa.common.times import from_seconds
from rdpa.pricing.prices import DECIMALS
from rdpa.study import scoring, totals
from rdpa.study.assembly import DayTables, assemble
from rdpa.study.columns import FAILED, adder_columns, as_time, interval_columns, run_columns
from rdpa.study.commands import Commands
from rdpa.study.notes import Remarks, tally, texts_of
from rdpa.study.plan import Plan
from rdpa.study.result import Summary
from rdpa.study.spool import Spool, saved
from rdpa.study.store import POINT_PRICES, Store


@dataclass(frozen=True)
class Staged:
    """Outputs in a `folder` of their own, until they are all there. `runs` has every column of a run."""

    folder: Path
    plan: Plan
    tables: dict[str, pl.LazyFrame]
    runs: pl.LazyFrame
    summary: Summary


class _Collector:
    def __init__(self, folder: Path, services: Sequence[str]) -> None:
        self.runs, self.settled, self.prices, self.note_rows = (
            Spool(folder / name) for name in ("runs", "settled", "prices", "notes")
        )
        self.notes, self.failures, self.trials = Remarks(), Remarks(), scoring.ReadingTrials()
        self.failed = 0
        self._kept = [name for name in run_columns(services) if name != "notes"]

    def add(self, day: DayTables) -> None:
        self.runs.add(day.runs.select(*self._kept, "seconds", *totals.between_rules()))
        self.settled.add(_rounded(day.settled))
        if day.point_prices is not None:
            self.prices.add(_rounded(day.point_prices))
        notes = texts_of(day.runs, "notes")
        self.note_rows.add(tally(notes))
        self.notes.add(notes)
        self.failures.add(texts_of(day.runs, "message"))
        self.trials.add(day.runs)
        self.failed += day.runs.filter(pl.col("status") == FAILED)["time"].n_unique()


def _rounded(frame: pl.DataFrame) -> pl.DataFrame:
    figure = pl.col(pl.Float64).round(DECIMALS)
    return frame.with_columns(pl.when(figure != 0).then(figure).otherwise(figure.abs()))  # never -0.0


def stage(plan: Plan, store: Store, caveats: Sequence[str]) -> Staged:
    services, warnings = (
        plan.services,
        [*caveats, *plan.catalog.warnings, *_missing_days(plan), *_missing_runs(plan)],
    )
    days = _Collector(store.staging, services)
    for day in assemble(plan, store, warnings):
        days.add(day)
    runs, settled = days.runs.joined(), days.settled.joined()
    settlement_columns = [
        *adder_columns(services),
        "reserve_adder",
        "status",
        "covered_seconds",
        "not_measured",
    ]
    tables = {
        "intervals": runs.select(interval_columns(services)).with_columns(as_time("time")),
        "settlement": settled.select(as_time("interval_start"), "rules", *settlement_columns),
        "notes": days.note_rows.joined().with_columns(as_time("first"), as_time("last")),
    }
    if days.prices:
        tables[POINT_PRICES] = days.prices.joined().with_columns(as_time("interval_start"))
    files = {name: saved(rows, store.staging / f"{name}.parquet") for name, rows in tables.items()}
    return Staged(store.staging, plan, files, runs, _summary(plan, days, runs, settled, warnings))


def _missing_days(plan: Plan) -> list[str]:
    breaks = [f"{last} and {then}" for last, then in pairwise(plan.catalog.days) if (then - last).days > 1]
    return [f"The days between {listed(breaks)} have no runs, so they have no rows."] if breaks else []


def _missing_runs(plan: Plan) -> list[str]:
    first, last = plan.days[0].task.times[0], plan.days[-1].task.times[-1]
    times = [time for day in plan.days for time in day.task.missing_times if first < time < last]
    if not times:
        return []
    return [
        f"The generators' report lacks {len(times):,} of the runs that the other reports have, from "
        f"{from_seconds(times[0]).isoformat()} on. The run before stands in, and the interval is marked."
    ]


def _summary(
    plan: Plan, days: _Collector, runs: pl.LazyFrame, settled: pl.LazyFrame, warnings: list[str]
) -> Summary:
    names, commands = list(plan.periods), Commands(plan)
    scores = scoring.scores_of(runs, settled, names, plan.services)
    statuses = settled.group_by("status").agg(pl.col("interval_start").n_unique()).sort("status")
    unpriced = [
        f"With {setting} some runs have no price; its score leaves them as they were."
        for setting in sorted(days.trials.unpriced)
    ]
    return Summary(
        first=from_seconds(plan.days[0].task.times[0]),
        last=from_seconds(plan.days[-1].task.times[-1]),
        days=len(plan.days),
        runs=plan.runs,
        failed=days.failed,
        settlement=dict(statuses.collect().iter_rows()),
        totals=totals.totals_of(runs, by_month=False),
        months=totals.totals_of(runs, by_month=True),
        beside_published=totals.beside_published(runs),
        differences=totals.largest_differences(runs, names, commands),
        scores=scores,
        worst=scoring.worst_runs(runs, scores, commands),
        readings=days.trials.fits(scores),
        failures=days.failures.commonest_first(),
        notes=days.notes.commonest_first(),
        warnings=warnings + unpriced,
    )
