"""The totals of each SPEC's energy adder, and the runs in which the SPECs differ most."""

from dataclasses import dataclass
from datetime import datetime

import polars as pl

from rdpa.common.times import from_seconds
from rdpa.ercot.network.run_network import NetworkBasis
from rdpa.evaluate.prices import HALF_A_CENT
from rdpa.study.columns import FAILED, LISTED_RUNS, OK, as_time
from rdpa.study.figures.commands import RunCommands

_FAR_APART = 0.1  # as a share of ERCOT's total
_SECONDS_AN_HOUR = 3600


@dataclass(frozen=True)
class Totals:
    """Sums over the priced runs, with GTBD taken as the load. `month` is None for the whole replay.

    `change_dollars` is against the first rules, over the `shared_runs` that both priced. In
    `not_measured_runs`, the change to some of the nodes in `not_measured` could not take effect.
    """

    rules: str
    month: str | None
    runs: int
    failed: int
    hours: float
    hours_active: float
    hours_with_adder: float
    load_weighted_adder: float | None
    highest_adder: float | None
    dollars: float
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


@dataclass(frozen=True)
class PublishedComparison:
    """Our total under the rules in force and ERCOT's own, over the `runs` that have both."""

    runs: int
    in_force_dollars: float
    published_dollars: float
    far_apart: bool


@dataclass(frozen=True)
class Difference:
    time: datetime
    adders: dict[str, float | None]
    spread: float
    command: str | None


def totals_of(runs: pl.LazyFrame, by_month: bool) -> list[Totals]:
    adder = pl.col("adder_energy")
    hours = pl.col("seconds") / _SECONDS_AN_HOUR * (pl.col("status") == OK)
    mwh, anchored = hours * pl.col("gtbd_mw"), pl.col("anchored_adder")
    weak, one_bus = (pl.col("network") == str(basis) for basis in (NetworkBasis.WEAK, NetworkBasis.NONE))
    change = pl.col("change")
    incomplete = pl.col("incomplete").is_not_null() & (pl.col("status") == OK)
    names = pl.col("not_measured").drop_nulls().unique().str.split(" ").explode().drop_nulls().unique().sort()
    month = as_time("time").dt.strftime("%Y-%m") if by_month else pl.lit(None, pl.String)
    sums = runs.with_columns(month=month).group_by("rules", "month", maintain_order=True)
    rows = sums.agg(
        runs=pl.len(),
        failed=(pl.col("status") == FAILED).sum(),
        hours=hours.sum().round(4),
        hours_active=(hours * pl.col("active")).sum().round(4),
        hours_with_adder=(hours * (adder.abs() >= HALF_A_CENT)).sum().round(4),
        load_weighted_adder=((mwh * adder).sum() / mwh.sum()).fill_nan(None).round(4),
        highest_adder=adder.max(),
        dollars=(mwh * adder).sum().round(2),
        weak_runs=weak.sum(),
        weak_dollars=(mwh * adder * weak).sum().round(2),
        one_bus_runs=one_bus.sum(),
        one_bus_dollars=(mwh * adder * one_bus).sum().round(2),
        anchored_runs=anchored.count(),
        anchored_dollars=pl.when(anchored.count() > 0).then((mwh * anchored).sum().round(2)),
        shared_runs=change.count(),
        change_dollars=pl.when(change.count() > 0).then((mwh * change).sum().round(2)),
        incomplete_runs=incomplete.sum(),
        incomplete_dollars=(mwh * adder * incomplete).sum().round(2),
        not_measured_runs=pl.col("not_measured").count(),
        not_measured=names.str.join(" ").replace("", None),
    )
    return [Totals(**row) for row in rows.collect().iter_rows(named=True)]


def beside_published(runs: pl.LazyFrame) -> PublishedComparison | None:
    columns = ("in_force_adder", "published_adder")
    mwh = pl.col("seconds") / _SECONDS_AN_HOUR * pl.col("gtbd_mw")
    # Every ruleset's row of a run has the same two figures.
    both = runs.select("time", *columns, mwh=mwh).drop_nulls().unique("time", maintain_order=True)
    dollars = ((pl.col(name) * pl.col("mwh")).sum().round(2) for name in columns)
    count, energy, ours, theirs = both.select(pl.len(), pl.col("mwh").sum(), *dollars).collect().row(0)
    far_apart = abs(ours - theirs) > max(_FAR_APART * abs(theirs), 2 * HALF_A_CENT * energy)
    return PublishedComparison(count, ours, theirs, far_apart) if count else None


def spread_and_change() -> list[pl.Expr]:
    """Adds each run's `spread` of adders, and each adder's `change` from that of the first rules."""
    adder = pl.col("adder_energy")
    spread, change = adder.max() - adder.min(), adder - adder.first()
    return [spread.over("time").round(4).alias("spread"), change.over("time").alias("change")]


def largest_differences(
    runs: pl.LazyFrame, names: list[str], commands: RunCommands | None = None
) -> list[Difference]:
    if len(names) == 1:
        return []
    apart = runs.filter(pl.col("spread") >= HALF_A_CENT).select("time", "spread", "rules", "adder_energy")
    rows = apart.top_k(LISTED_RUNS * len(names), by=["spread", "time"], reverse=[False, True]).collect()
    differences = []
    for (seconds, spread), own in rows.sort("time").group_by("time", "spread", maintain_order=True):
        adders, time = dict(own.select("rules", "adder_energy").iter_rows()), from_seconds(seconds)
        priced = [name for name in names if adders[name] is not None]
        in_order = {name: adders[name] for name in names}
        command = commands.compare(time, priced) if commands else None
        differences.append(Difference(time, in_order, spread, command))
    return sorted(differences, key=lambda difference: -difference.spread)
