"""A replay's runs on the published basis: ERCOT's figures, and the model's for the runs that need offers."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from functools import cached_property

import numpy as np
import polars as pl

from rdpa.common.times import midnight, next_midnight, split_by_day
from rdpa.ercot.reports.generators import GENERATORS
from rdpa.ercot.runs import gtbd_from_base_points
from rdpa.evaluate.intervals.samples import FROM_INTERVALS, FROM_RUNS
from rdpa.evaluate.intervals.series import Past
from rdpa.study.columns import ANCHORS, HANDED, IN_FORCE, WANTS_MODEL
from rdpa.study.running.anchoring import anchor_texts, anchored
from rdpa.study.running.day_job import DayJob
from rdpa.study.running.pasts import Handover
from rdpa.study.running.plan import Plan
from rdpa.study.running.priced_runs import Price, PricedRuns
from rdpa.study.running.published_rows import PublishedMonth
from rdpa.study.running.store import Store


class PublishedDays(PricedRuns):
    def __init__(self, plan: Plan, store: Store) -> None:
        super().__init__(plan, store)
        self._days_with_offers = plan.catalog.days_with(GENERATORS).intersection(plan.catalog.days)
        self._latest: PublishedMonth | None = None

    def missing_days(self) -> list[DayJob]:
        jobs = []
        for days in (days for days in self.plan.catalog.blocks if self._days_with_offers.intersection(days)):
            rows, _ = self._month(days).answered(self._no_pasts(), {})
            for day, wanted in self._wanted(rows):
                self.days_to_price.add(day)
                if names := self._lacking(day, wanted):
                    jobs.append(self._job(day, {name: wanted[name] for name in names}))
        return jobs

    def in_order(self, price: Price) -> Iterator[dict[str, pl.DataFrame]]:
        pasts, blocks = self._no_pasts(), iter(self.blocks)
        for month in self.plan.catalog.blocks:
            # What the model finds can move a latch, and with it the runs that need the model.
            while True:
                rows, after = self._month(month).answered(pasts, self._modelled(month))
                if not (jobs := list(self._wrong_days(rows))):
                    break
                price(jobs)
            pasts, days = after, list[date]()
            while month[-1] not in days:
                yield self._block(days := next(blocks), rows if days == month else _on_days(rows, days))

    def _month(self, days: Sequence[date]) -> PublishedMonth:
        if not self._latest or self._latest.days is not days:
            self._latest = None  # so that two are never held at once
            self._latest = PublishedMonth(self.plan, days)
        return self._latest

    @cached_property
    def _offer_times(self) -> pl.Series:
        times = (self.plan.catalog.day(day).times for day in sorted(self._days_with_offers))
        return pl.Series(np.concatenate([np.zeros(0), *times]))

    def _wanted(self, rows: Mapping[str, pl.DataFrame]) -> Iterator[tuple[date, dict[str, pl.DataFrame]]]:
        """Yields each day with runs that need the model and have offers, and those runs by SPEC."""
        by_day: dict[date, dict[str, pl.DataFrame]] = {}
        for name, own in rows.items() if self._days_with_offers else ():
            is_wanted = pl.col(WANTS_MODEL).fill_null(False) & pl.col("time").is_in(
                self._offer_times.implode()
            )
            runs = own.with_columns(follows=is_wanted.shift(fill_value=False)).filter(is_wanted)
            runs = runs.select("time", "follows", *HANDED).with_columns(
                anchor_texts(runs, self.plan.services)
            )
            for day, part in split_by_day(runs["time"].to_numpy()):
                by_day.setdefault(day, {})[name] = runs[part]
        yield from sorted(by_day.items())

    def _load(self, day: date, name: str) -> pl.DataFrame | None:
        parquet = day in self._days_with_offers and self._stored(day, [name])[name]
        return pl.read_parquet(parquet) if parquet else None

    def _modelled(self, days: Sequence[date]) -> dict[str, pl.DataFrame]:
        """Returns, by SPEC, what later runs may need of the runs that the model has priced."""
        found = {}
        for name in self.plan.periods if self._days_with_offers.intersection(days) else ():
            stored = (self._load(day, name) for day in days)
            if parts := [self.plan.only_feedback(rows) for rows in stored if rows is not None]:
                found[name] = pl.concat(parts, how="diagonal")
        return found

    def _wrong_days(self, rows: Mapping[str, pl.DataFrame]) -> Iterator[DayJob]:
        """Yields a job for each day on which a run needs the model, and is not stored as it now stands."""
        columns = ["time", ANCHORS, *HANDED]
        for day, wanted in self._wanted(rows):
            self.days_to_price.add(day)
            stored = {name: self._load(day, name) for name in wanted}
            wrong = {
                name: runs
                for name, runs in wanted.items()
                if (own := stored[name]) is None or runs.join(own, columns, "anti", nulls_equal=True).height
            }
            if wrong:
                yield self._job(day, wrong, self._stored(day, wrong))

    def _job(
        self, day: date, wanted: Mapping[str, pl.DataFrame], earlier: Mapping[str, bytes] | None = None
    ) -> DayJob:
        by_run: dict[str, dict[float, dict[str, str | None]]] = {name: {} for name in (IN_FORCE, *wanted)}
        for name, runs in wanted.items():
            for at, run in enumerate(runs.iter_rows(named=True)):
                own = (FROM_INTERVALS,) if at and run["follows"] else (FROM_INTERVALS, FROM_RUNS)
                by_run[name][run["time"]] = {column: run[column] for column in own}
                by_run[IN_FORCE][run["time"]] = {
                    column: run[IN_FORCE + column] for column in (FROM_INTERVALS, FROM_RUNS)
                }
        handovers = {name: Handover(Past(), by_run=handed) for name, handed in by_run.items()}
        anchors = {name: dict(runs.select("time", ANCHORS).iter_rows()) for name, runs in wanted.items()}
        return self.plan.job(day, list(wanted), handovers, earlier, anchors)

    def _block(self, days: Sequence[date], published: dict[str, pl.DataFrame]) -> dict[str, pl.DataFrame]:
        if days[0] not in self._days_with_offers:
            return published
        published, found = self._with_load_from_offers(days[0], published), {}
        for name, rows in published.items():
            stored = self._load(days[0], name) if rows[WANTS_MODEL].any() else None
            found[name] = rows if stored is None else anchored(rows, stored, self.plan.services)
        return found

    def _with_load_from_offers(
        self, day: date, published: dict[str, pl.DataFrame]
    ) -> dict[str, pl.DataFrame]:
        """Gives a run with no other load the sum of its Base Points, whether or not it needed a solve."""
        times = next(iter(published.values())).filter(pl.col("load_mw").is_null())["time"]
        if times.is_empty() or not (mw := gtbd_from_base_points(self.plan.catalog.day(day), times)):
            return published
        from_offers = pl.col("time").replace_strict(mw, default=None, return_dtype=pl.Float64)
        load = pl.col("load_mw").fill_null(from_offers)
        return {name: rows.with_columns(load) for name, rows in published.items()}


def _on_days(rows: Mapping[str, pl.DataFrame], days: Sequence[date]) -> dict[str, pl.DataFrame]:
    within = pl.col("time").is_between(midnight(days[0]), next_midnight(days[-1]), "left")
    return {name: own.filter(within) for name, own in rows.items()}
