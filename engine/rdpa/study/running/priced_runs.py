"""The priced runs of any block of days, on either basis: stored days, ERCOT's figures, or both."""

from collections.abc import Sequence
from datetime import date
from functools import cached_property
from itertools import groupby

import polars as pl

from rdpa.common.basis import MODEL, NEEDS_OFFERS
from rdpa.common.times import midnight, next_midnight
from rdpa.ercot.reports.generators import GENERATORS
from rdpa.ercot.reports.lmps import LMPS
from rdpa.ercot.runs import gtbd_from_base_points
from rdpa.study.running.anchoring import anchored
from rdpa.study.running.plan import Plan, PlannedDay
from rdpa.study.running.published_rows import published_rows
from rdpa.study.running.store import Store


class PricedRuns:
    """Gives the runs of each of the `blocks`, once the store holds the `model_days`."""

    def __init__(self, plan: Plan, store: Store) -> None:
        self.plan, self._store = plan, store
        self._month_of = {day: days for days in plan.catalog.blocks for day in days}
        self._latest: tuple[Sequence[date], dict[str, pl.DataFrame]] = (), {}

    @cached_property
    def blocks(self) -> list[list[date]]:
        """The catalogue's blocks, but a day with offers or LMPs stands alone, since its tables are large."""
        catalog = self.plan.catalog
        large = catalog.days_with(GENERATORS) | catalog.days_with(LMPS)
        parts = (groupby(days, lambda day: day if day in large else None) for days in catalog.blocks)
        return [list(days) for part in parts for _, days in part]

    @cached_property
    def model_days(self) -> dict[date, PlannedDay]:
        """The days that the model must price. On the published basis, only for the runs that need offers."""
        plan, catalog = self.plan, self.plan.catalog
        if plan.basis == MODEL:
            return {day: plan.day_to_price(day) for day in catalog.days}
        planned = {}
        for day in sorted(catalog.days_with(GENERATORS).intersection(catalog.days)):
            needs = (pl.col("basis") == NEEDS_OFFERS) & pl.col("time").is_in(catalog.day(day).times)
            to_anchor = {
                name: rows.filter(needs)["time"].to_list() for name, rows in self._published([day]).items()
            }
            if to_anchor := {name: times for name, times in to_anchor.items() if times}:
                planned[day] = plan.day_to_price(day, to_anchor)
        return planned

    def of(self, days: Sequence[date]) -> dict[str, pl.DataFrame]:
        """Returns a block's runs by SPEC. A figure is NaN if it is unknown, and null if it does not apply."""
        planned = self.model_days.get(days[0])
        stored = {name: self._store.load(key) for name, key in planned.keys.items()} if planned else {}
        if self.plan.basis == MODEL:
            return stored
        published = self._with_load_from_offers(days[0], self._published(days))
        return {
            name: anchored(rows, stored[name], self.plan.services) if name in stored else rows
            for name, rows in published.items()
        }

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

    def _published(self, days: Sequence[date]) -> dict[str, pl.DataFrame]:
        # Answering takes about as long for a month as for a day.
        if (month := self._month_of[days[0]]) is not self._latest[0]:
            self._latest = month, published_rows(self.plan, month)
        within = pl.col("time").is_between(midnight(days[0]), next_midnight(days[-1]), "left")
        return {
            name: rows if days == month else rows.filter(within) for name, rows in self._latest[1].items()
        }
