"""A replay's runs on the model basis: days priced apart, each on a guess at its past, and then put in order.

The first guess is that nothing happened before. A stored day records what each run was handed, so it is right
if that is what the days before it give. Any run that was handed something else is priced again.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import date

import polars as pl

from rdpa.evaluate.intervals.samples import FROM_INTERVALS, FROM_RUNS
from rdpa.evaluate.intervals.series import Past
from rdpa.evaluate.intervals.weights import interval_starts
from rdpa.study.columns import IN_FORCE, in_force_columns
from rdpa.study.running.day_job import DayJob
from rdpa.study.running.pasts import Handover, from_intervals
from rdpa.study.running.plan import Plan
from rdpa.study.running.priced_runs import Price, PricedRuns
from rdpa.study.running.store import Store


@dataclass(frozen=True)
class _CheckedDay:
    """Keys are the SPECs, and `IN_FORCE` for the rules behind ERCOT's figures."""

    runs: dict[str, pl.DataFrame]
    handed: dict[str, pl.Series]  # what the intervals hand to each run
    after: dict[str, Past]
    wrong: list[str]


class ModelDays(PricedRuns):
    def __init__(self, plan: Plan, store: Store) -> None:
        super().__init__(plan, store)
        self.days_to_price = set(plan.catalog.days)

    def missing_days(self) -> list[DayJob]:
        jobs = ((day, self._lacking(day, self.plan.periods)) for day in self.plan.catalog.days)
        return [self.plan.job(day, names) for day, names in jobs if names]

    def doubtful_days(self) -> list[DayJob]:
        jobs, pasts = [], self._no_pasts()
        for day in self.plan.catalog.days:
            checked = self._checked(day, pasts)
            jobs += [self._job(day, pasts, checked, keeps_time=True)] if checked.wrong else []
            pasts = checked.after
        return jobs

    def in_order(self, price: Price) -> Iterator[dict[str, pl.DataFrame]]:
        pasts = self._no_pasts()
        for day in self.plan.catalog.days:
            is_first_try = True
            while (checked := self._checked(day, pasts)).wrong:
                # A worker adds up in another order, which could tip a tie. Then it is told each value.
                price([self._job(day, pasts, checked, keeps_time=is_first_try)])
                is_first_try = False
            pasts = checked.after
            yield checked.runs

    def _checked(self, day: date, pasts: Mapping[str, Past]) -> _CheckedDay:
        plan, handed, after = self.plan, {}, {}
        runs = {name: self._store.load(key) for name, key in plan.keys_of(day).items()}
        first = next(iter(runs.values()))
        times = first["time"].to_numpy()
        starts, next_time = interval_starts(times, plan.held_days), plan.time_after(times[-1])
        for name, rules in plan.rules_by_name.items():
            rows = in_force_columns(first) if name == IN_FORCE else runs[name]
            if rows["status"].null_count() == rows.height:  # ERCOT published nothing to set beside them
                handed[name], after[name] = rows[FROM_INTERVALS], pasts[name]
            else:
                handed[name], after[name] = from_intervals(rules, pasts[name], rows, starts, next_time)

        def is_right(name: str, rows: pl.DataFrame) -> bool:
            is_same = rows[FROM_INTERVALS].eq_missing(handed[name]) | rows["status"].is_null()
            starts_right = not rows["status"][0] or rows[FROM_RUNS][0] == pasts[name].handed_on(times[0])
            return starts_right and is_same.all()

        wrong = [
            name
            for name, rows in runs.items()
            if not (is_right(name, rows) and is_right(IN_FORCE, in_force_columns(rows)))
        ]
        return _CheckedDay(runs, handed, after, wrong)

    def _job(self, day: date, pasts: Mapping[str, Past], checked: _CheckedDay, keeps_time: bool) -> DayJob:
        """With `keeps_time`, the worker works out the day's intervals itself, so that one try is enough."""
        times, handovers = next(iter(checked.runs.values()))["time"].to_numpy(), {}
        for name in (IN_FORCE, *checked.wrong):
            if keeps_time:
                handovers[name] = Handover(pasts[name], interval_starts(times, self.plan.held_days))
            else:
                texts = zip(times.tolist(), checked.handed[name], strict=True)
                handovers[name] = Handover(
                    pasts[name], by_run={time: {FROM_INTERVALS: text} for time, text in texts}
                )
        return self.plan.job(day, checked.wrong, handovers, self._stored(day, checked.wrong))
