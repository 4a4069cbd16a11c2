"""The totals of each SPEC: of energy and services, over the whole replay and by day.

A figure that has a `_low` and a `_high` is None unless those agree. A bound is None if there is none, or if
it takes a load that is lacking. Each change is from the first rules, over the runs that both priced.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from pathlib import Path

from rdpa.common.bounds import Bounds
from rdpa.common.grouping import grouped
from rdpa.study.columns import LISTED_RUNS
from rdpa.study.figures.parquet import scan_files


@dataclass(frozen=True)
class Totals:
    """Sums over the priced runs of a `month`, a `year` or, with neither, the whole replay.

    A mean is weighted by load or, if some run has none, by time. In `not_measured_runs`, the change to some
    of the nodes in `not_measured` could not take effect. `per_mw` is what one MW of each service earned.
    """

    rules: str
    month: str | None
    runs: int
    failed: int
    hours: float
    hours_active: float | None
    hours_with_adder: float | None
    load_weighted_adder: float | None
    highest_adder: float | None
    dollars: float | None
    weak_runs: int
    weak_dollars: float
    one_bus_runs: int
    one_bus_dollars: float
    anchored_runs: int
    anchored_dollars: float | None
    shared_runs: int
    change_dollars: float | None
    incomplete_runs: int
    incomplete_dollars: float
    not_measured_runs: int
    not_measured: str | None
    year: int | None
    changed_runs: int | None
    mean_adder: float | None
    mean_change: float | None
    service_dollars: float | None
    service_change_dollars: float | None
    service_per_mw: float | None
    service_change_per_mw: float | None
    published_runs: int
    published_days: int
    anchored_days: int
    runs_needing_offers: int
    days_needing_offers: int
    runs_without_load: int
    hours_active_low: float | None
    hours_active_high: float | None
    hours_with_adder_low: float | None
    hours_with_adder_high: float | None
    highest_adder_low: float | None
    highest_adder_high: float | None
    mean_adder_low: float | None
    mean_adder_high: float | None
    mean_change_low: float | None
    mean_change_high: float | None
    dollars_low: float | None
    dollars_high: float | None
    change_dollars_low: float | None
    change_dollars_high: float | None

    @property
    def priced_runs(self) -> int:
        return self.runs - self.failed

    @property
    def model_runs(self) -> int:
        """On the published basis, the runs that were solved with no figure of ERCOT's to anchor to."""
        return self.priced_runs - self.published_runs - self.anchored_runs - self.runs_needing_offers


@dataclass(frozen=True)
class DayTotals:
    """One row of days.csv. Its fields mean the same as those of `Totals`."""

    day: date
    rules: str
    runs: int
    runs_needing_offers: int
    hours_active: float | None
    mean_adder: float | None
    dollars: float | None
    change_dollars: float | None
    service_dollars: float | None
    service_change_dollars: float | None
    hours_active_low: float | None
    hours_active_high: float | None
    mean_adder_low: float | None
    mean_adder_high: float | None
    dollars_low: float | None
    dollars_high: float | None
    change_dollars_low: float | None
    change_dollars_high: float | None
    mean_change_low: float | None
    mean_change_high: float | None
    mean_change: float | None
    service_per_mw: float | None
    service_change_per_mw: float | None
    changed_runs: int | None
    failed: int


@dataclass(frozen=True)
class ServiceTotal:
    """One service's adder over the `runs` that have one: `per_mw` on one MW, and `dollars` on its awards.

    The figures per MW leave out the `unknown_runs`, in which this adder or the first rules' is unknown.
    They are None if that leaves 0.
    """

    rules: str
    service: str
    title: str
    runs: int
    unknown_runs: int
    per_mw: float | None
    change_per_mw: float | None
    dollars: float | None
    change_dollars: float | None


def read_days(folder: Path) -> list[DayTotals]:
    return [DayTotals(**row) for row in scan_files(folder / "days.parquet").collect().iter_rows(named=True)]


def priced_different_runs(first: Totals, other: Totals) -> bool:
    return other.shared_runs < max(first.priced_runs, other.priced_runs)


def lacks_dollars(rows: Sequence[Totals | DayTotals], amount: str, price: str) -> bool:
    """Tells whether some row has a `price` that is not 0, but no `amount` in dollars for it."""
    return any(Bounds.of(row, amount).is_unknown and Bounds.of(row, price).size for row in rows)


def top_days(days: Sequence[DayTotals]) -> list[DayTotals]:
    """Ranks the days that each later SPEC changes. If none changes any, ranks the first by its own adder."""
    first, *others = grouped((day.rules, day) for day in days).values()
    changes = ("change_dollars", "service_change_dollars", "mean_change", "service_change_per_mw")
    changed = [day for own in others for day in _largest(own, changes)]
    return changed or _largest(first, ("dollars", "service_dollars", "mean_adder", "service_per_mw"))


def _largest(days: Sequence[DayTotals], figures: Sequence[str]) -> list[DayTotals]:
    """Goes by energy's and services' dollars together. If some day lacks load, goes by the prices instead."""
    dollars, _, mean, _ = figures
    lacks_load = lacks_dollars(days, dollars, mean)

    def rank(day: DayTotals) -> tuple[float, ...]:
        energy, services, *prices = (Bounds.of(day, name).size for name in figures)
        return 0 if lacks_load else energy + services, *prices, day.runs_needing_offers, day.changed_runs or 0

    return [day for day in sorted(days, key=rank, reverse=True)[:LISTED_RUNS] if any(rank(day))]
