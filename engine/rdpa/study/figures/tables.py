"""Builds a replay's Parquet tables and its summary, in one pass over the stored days."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import accumulate
from pathlib import Path

import numpy as np
import polars as pl

from rdpa.common.basis import MODEL, PUBLISHED
from rdpa.common.day_range import DayRange
from rdpa.common.notes import BREAKS_RULE, Note
from rdpa.common.small_figures import DECIMALS
from rdpa.common.sources import source_names
from rdpa.common.times import from_seconds
from rdpa.common.wording import day_spans
from rdpa.study.columns import (
    BASIS_COLUMNS,
    FAILED,
    HANDED,
    HIGH,
    LOW,
    adder_columns,
    as_time,
    interval_columns,
    run_columns,
    with_blank_columns,
)
from rdpa.study.figures import differences, scoring
from rdpa.study.figures.amount_tables import AmountCollector
from rdpa.study.figures.commands import RunCommands
from rdpa.study.figures.day_tables import DayTables, tables_by_block
from rdpa.study.figures.interval_notes import IntervalNotes, serial_warnings
from rdpa.study.figures.latch_periods import LatchCollector
from rdpa.study.figures.notes import RecurringNotes, note_rows, notes_in
from rdpa.study.figures.outputs import OutputCollector
from rdpa.study.figures.parquet import GrowingTable, save_parquet
from rdpa.study.figures.point_prices import unpriced_warnings
from rdpa.study.figures.reported_values import VALUE_ROWS, VALUES, reported_tables, value_rows
from rdpa.study.figures.running_totals import TotalsCollector
from rdpa.study.figures.summary import Summary
from rdpa.study.figures.totals import DayTotals, top_days
from rdpa.study.figures.value_totals import ValueCollector
from rdpa.study.running.plan import Plan
from rdpa.study.running.priced_runs import Price, PricedRuns
from rdpa.study.running.store import LATCHES, MEMORY, OUTPUTS, POINT_PRICES, Store


@dataclass(frozen=True)
class StagedOutputs:
    """The outputs, in the staging `folder` until all are written. `runs` has every column of a run."""

    folder: Path
    plan: Plan
    tables: dict[str, pl.LazyFrame]
    runs: pl.LazyFrame
    summary: Summary


class _DayCollector:
    def __init__(self, folder: Path, plan: Plan) -> None:
        self.runs, self.settled, self.prices, self.note_rows, self.output_rows = (
            GrowingTable(folder / name) for name in ("runs", "settled", "prices", "notes", "outputs")
        )
        self.notes, self.failures, self.trials = RecurringNotes(), RecurringNotes(), scoring.ReadingTrials()
        self.values, self.memory, self.periods = (
            GrowingTable(folder / name) for name in ("values", "memory", "periods")
        )
        self.value_totals, self.latches = ValueCollector(), LatchCollector()
        self.outputs, self.interval_notes = OutputCollector(plan), IntervalNotes()
        self.totals, self.amounts = TotalsCollector(plan), AmountCollector(folder, plan)
        self._kept = run_columns(plan.services) + self.outputs.columns

    def add(self, day: DayTables) -> None:
        runs = with_blank_columns(day.runs, self._kept)
        self.runs.add(self.totals.add(runs.select(*self._kept, "seconds")))
        self.settled.add(_rounded(day.settled))
        if day.point_prices is not None:
            self.prices.add(_rounded(day.point_prices))
        if self.outputs.columns:
            self.output_rows.add(self.outputs.add(day.runs))
        self._add_intervals(day)
        self.amounts.add(day)
        notes = notes_in(day.runs, "notes")
        self.note_rows.add(note_rows(notes))
        self.notes.add(notes.filter(pl.col("code") != BREAKS_RULE))  # the summary lists those apart
        self.failures.add(notes_in(day.runs, "failure"))
        self.trials.add(day.runs)

    def _add_intervals(self, day: DayTables) -> None:
        rows, periods = list[pl.DataFrame](), list[pl.DataFrame]()
        for rules, stretches in day.values.items():
            for values in stretches:
                self.interval_notes.add(rules, values)
                periods += self.latches.add(rules, values)
                for table in reported_tables(values):
                    self.value_totals.add(rules, values, table)
                    rows += value_rows(rules, values, table)
        if periods:
            self.periods.add(pl.concat(periods))
        if rows:
            self.values.add(pl.concat(rows).sort("interval_start", maintain_order=True))
        memory = with_blank_columns(day.runs, HANDED).select("time", "rules", *HANDED)
        if (memory := memory.filter(pl.any_horizontal(pl.col(HANDED).is_not_null()))).height:
            self.memory.add(memory)


def _rounded(frame: pl.DataFrame) -> pl.DataFrame:
    figure = pl.col(pl.Float64).round(DECIMALS)
    return frame.with_columns(pl.when(figure != 0).then(figure).otherwise(figure.abs()))  # never -0.0


def stage_outputs(
    priced: PricedRuns,
    price: Price,
    store: Store,
    first_warnings: Sequence[Note],
    on_day: Callable[[int], None],
) -> StagedOutputs:
    """Builds the tables and the summary. `on_day` is told how many days are done."""
    plan, services = priced.plan, priced.plan.services
    warnings = [*first_warnings, *plan.catalog.warnings, *_missing_days(plan), *_missing_runs(plan)]
    days = _DayCollector(store.staging, plan)
    days_done = accumulate(map(len, priced.blocks))
    for done, block in zip(days_done, tables_by_block(priced, price, warnings), strict=True):
        days.add(block)
        on_day(done)
    runs, settled = days.runs.all_rows(), days.settled.all_rows()
    others = ("reserve_adder", "status", "covered_seconds", "not_measured", LOW, HIGH)
    last = {name: name for name in ("seconds", *BASIS_COLUMNS)}
    tables = {
        "intervals": runs.select(
            *interval_columns(services), *days.outputs.columns, **days.outputs.units, **last
        ).with_columns(as_time("time")),
        "settlement": settled.select(as_time("interval_start"), "rules", *adder_columns(services), *others),
        "days": days.totals.days.lazy(),
        "notes": days.note_rows.all_rows().with_columns(as_time("first"), as_time("last")),
    }
    values = days.values.all_rows() if days.values else pl.LazyFrame(schema=VALUE_ROWS)
    tables[VALUES] = values.with_columns(as_time("interval_start"))
    if latest := days.latches.last_rows():
        days.periods.add(pl.concat(latest))
        periods = days.periods.all_rows().sort("start", "rules", "name")
        tables[LATCHES] = periods.with_columns(as_time("start"), as_time("end"))
    memory = days.memory.all_rows().with_columns(as_time("time")) if days.memory else None
    if memory is not None:
        save_parquet(memory, store.staging / f"{MEMORY}.parquet")
    warnings += (*days.interval_notes.warnings(), *serial_warnings(plan))
    if days.prices:
        tables[POINT_PRICES] = days.prices.all_rows().with_columns(as_time("interval_start"))
        warnings += unpriced_warnings(tables[POINT_PRICES])
    if days.output_rows:
        tables[OUTPUTS] = days.output_rows.all_rows().with_columns(as_time("time"))
    warnings += days.outputs.warnings()
    tables |= days.amounts.tables()
    files = {name: save_parquet(rows, store.staging / f"{name}.parquet") for name, rows in tables.items()}
    summary = _summary(plan, days, runs, settled, RunCommands(plan, memory), warnings)
    return StagedOutputs(store.staging, plan, files, runs, summary)


def _missing_days(plan: Plan) -> list[Note]:
    asked, held = plan.request.days, plan.catalog.days
    missing = sorted(set(DayRange(asked.first or held[0], asked.last or held[-1])).difference(held))
    text = f"These days have no runs, so they have no rows: {day_spans(missing)}."
    return [Note("days-missing", text)] if missing else []


def _missing_runs(plan: Plan) -> list[Note]:
    catalog = plan.catalog
    known = np.concatenate([catalog.files_of(days).known_times for days in catalog.blocks])
    times = np.setdiff1d(known[(known > catalog.times[0]) & (known < catalog.times[-1])], catalog.times, True)
    if not len(times):
        return []
    text = (
        f"lacks {len(times):,} of the runs that the other reports have, from "
        f"{from_seconds(times[0]).isoformat()} on. The run before stands in, and the interval is marked."
    )
    if plan.basis == MODEL:
        text = (
            f"The generators' report {text} Before RTC+B the disclosure may hold only one run in 15 minutes."
        )
    else:
        text = f"The adder report {text}"
    return [Note("runs-missing", text)]


def _summary(
    plan: Plan,
    days: _DayCollector,
    runs: pl.LazyFrame,
    settled: pl.LazyFrame,
    commands: RunCommands,
    warnings: list[Note],
) -> Summary:
    names = list(plan.periods)
    totals = days.totals.in_all()
    is_published = plan.basis == PUBLISHED
    # On the published basis the rules in force give ERCOT's adder back, which is no score.
    scores = [] if is_published else scoring.scores_of(runs, settled, names, plan.services)
    statuses = settled.group_by("status").agg(pl.col("interval_start").n_unique()).sort("status")
    unpriced = [
        Note("reading-unpriced", f"With {setting} some runs have no price; they are scored without it.")
        for setting in sorted(days.trials.unpriced)
    ]
    return Summary(
        first=from_seconds(plan.catalog.times[0]),
        last=from_seconds(plan.catalog.times[-1]),
        days=len(plan.catalog.days),
        runs=plan.runs,
        failed=runs.filter(pl.col("status") == FAILED).select("time").unique().collect().height,
        settlement=dict(statuses.collect().iter_rows()),
        basis=plan.basis,
        has_no_offers=is_published and plan.request.basis is None,
        totals=totals,
        years=days.totals.by_year(),
        months=days.totals.by_month(),
        top_days=top_days([DayTotals(*row) for row in days.totals.days.iter_rows()]),
        services=days.totals.services(),
        rule_breaks=differences.rule_breaks(runs, commands),
        beside_published=None if is_published else scoring.beside_published(runs),
        differences=differences.largest_differences(runs, names, commands),
        scores=scores,
        worst=scoring.worst_runs(runs, scores, commands),
        readings=days.trials.fits(scores),
        failures=days.failures.commonest_first(),
        notes=days.notes.commonest_first(),
        warning_notes=warnings + unpriced,
        outputs=days.outputs.totals(totals),
        settlement_values=days.value_totals.totals(totals),
        latches=days.latches.totals(),
        amounts=days.amounts.totals(),
        amount_rules=list(days.amounts.rules()),
        has_offers=plan.has_offers,
        sources=source_names(plan.request.files),
        synthetic=runs.select(pl.col("synthetic").any()).collect().item()
        or (plan.basis == PUBLISHED and plan.catalog.is_named_synthetic),
    )
