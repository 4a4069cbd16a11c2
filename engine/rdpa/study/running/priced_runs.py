"""What a replay needs of its runs on either basis."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import date
from functools import cached_property
from itertools import groupby

import polars as pl

from rdpa.ercot.reports.generators import GENERATORS
from rdpa.ercot.reports.lmps import LMPS
from rdpa.evaluate.intervals.series import Past
from rdpa.study.running.day_job import DayJob
from rdpa.study.running.plan import Plan
from rdpa.study.running.store import Store

Price = Callable[[Sequence[DayJob]], None]  # prices the jobs, and stores their days


class PricedRuns(ABC):
    """Gives the runs of each of the `blocks`, once the `missing_days` are stored."""

    def __init__(self, plan: Plan, store: Store) -> None:
        self.plan, self._store = plan, store
        self.days_to_price: set[date] = set()  # those that need the model, as far as is known yet

    @cached_property
    def blocks(self) -> list[list[date]]:
        """The catalogue's blocks, but a day with offers or LMPs stands alone, since its tables are large."""
        catalog = self.plan.catalog
        large = catalog.days_with(GENERATORS) | catalog.days_with(LMPS)
        parts = (groupby(days, lambda day: day if day in large else None) for days in catalog.blocks)
        return [list(days) for part in parts for _, days in part]

    @abstractmethod
    def missing_days(self) -> list[DayJob]:
        """Returns a job for each day that the model must price, and the store lacks."""

    def doubtful_days(self) -> list[DayJob]:
        """Returns a job for each stored day that seems to have been priced with the wrong past."""
        return []

    @abstractmethod
    def in_order(self, price: Price) -> Iterator[dict[str, pl.DataFrame]]:
        """Yields each block's runs by SPEC, after pricing again any that had the wrong past.

        A figure is NaN if it is unknown, and null if it does not apply.
        """

    def _no_pasts(self) -> dict[str, Past]:
        return dict.fromkeys(self.plan.rules_by_name, Past())

    def _lacking(self, day: date, names: Iterable[str]) -> list[str]:
        return [name for name in names if not self._store.holds(self.plan.keys_of(day)[name])]

    def _stored(self, day: date, names: Iterable[str]) -> dict[str, bytes]:
        return {name: self._store.parquet(self.plan.keys_of(day)[name]) for name in names}
