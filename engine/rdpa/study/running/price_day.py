"""A worker's job: pricing one day's runs under each SPEC."""

import io
from collections.abc import Callable

import polars as pl

from rdpa.common.basis import MODEL
from rdpa.ercot.runs import DayRuns
from rdpa.evaluate.intervals.series import Handed
from rdpa.study.columns import (
    ANCHORS,
    FAILED,
    IN_FORCE,
    RunRow,
    frame_of,
)
from rdpa.study.running.day_job import DayJob, PricedDay
from rdpa.study.running.pasts import Handover
from rdpa.study.running.price_run import RunPricer, prefixed
from rdpa.study.running.replay_rules import ReplayRules


def price_day(job: DayJob, on_run: Callable[[int], None] = lambda done: None) -> list[PricedDay]:
    runs, pricer = DayRuns(job.day_files, job.one_bus), RunPricer(job)
    in_force = _InOrder(job, IN_FORCE, job.in_force)
    specs = {rules.name: _InOrder(job, rules.name, rules) for rules in job.all_rules}
    for done, time in enumerate(job.times, start=1):
        theirs = in_force.handed_at(time)
        handed = {rules.name: specs[rules.name].handed_at(time) for rules in job.rules_for(time)}
        rows = {name: old for name in handed if (old := specs[name].earlier_row(time, handed[name], theirs))}
        if to_price := {name: own for name, own in handed.items() if name not in rows}:
            for name, row in pricer.rows(runs.at(time), to_price, theirs).items():
                rows[name] = {
                    "time": time,
                    "basis": MODEL,
                    **row,
                    **handed[name],
                    **prefixed(IN_FORCE, theirs),
                }
                specs[name].priced.append(rows[name])
        for name, row in rows.items():
            specs[name].series.add(row)
        of_in_force = (name for name in row if name.startswith(IN_FORCE))
        in_force.series.add(
            {"time": time, **{name.removeprefix(IN_FORCE): row[name] for name in of_in_force}}
        )
        on_run(done)
    return [spec.priced_day() for spec in specs.values()]


class _InOrder:
    """One SPEC's runs of the day."""

    def __init__(self, job: DayJob, name: str, rules: ReplayRules) -> None:
        self._handover, self._anchors = (
            job.handovers.get(name) or Handover(),
            (job.anchors or {}).get(name, {}),
        )
        self.series, self.priced = self._handover.series(rules), list[RunRow]()
        self._earlier = pl.read_parquet(job.earlier[name]) if job.earlier.get(name) else None
        self._positions = (
            {} if self._earlier is None else {time: at for at, time in enumerate(self._earlier["time"])}
        )

    def handed_at(self, time: float) -> Handed:
        anchors = {ANCHORS: self._anchors[time]} if self._anchors else {}
        return {**self.series.handed_at(time), **self._handover.by_run.get(time, {}), **anchors}

    def earlier_row(self, time: float, handed: Handed, in_force: Handed) -> RunRow | None:
        if self._earlier is None or time not in self._positions:
            return None
        row = self._earlier.row(self._positions[time], named=True)
        return (
            row
            if all(row[name] == text for name, text in {**handed, **prefixed(IN_FORCE, in_force)}.items())
            else None
        )

    def priced_day(self) -> PricedDay:
        parts = [frame_of(self.priced)] if self.priced else []
        if self._earlier is not None:
            parts.append(self._earlier.remove(pl.col("time").is_in([row["time"] for row in self.priced])))
        runs, parquet = pl.concat(parts, how="diagonal").sort("time"), io.BytesIO()
        runs.write_parquet(parquet, statistics=False)
        return PricedDay(parquet.getvalue(), FAILED in runs["status"])
