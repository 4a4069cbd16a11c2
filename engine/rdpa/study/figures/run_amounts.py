"""Each run's dollars, and its change from the first rules.

A figure here is null in a run that failed, NaN where it is not known, and infinite where it has no bound.
A sum therefore leaves out the failed runs, and is unknown or unbounded if any of its parts is.
"""

import math
from collections.abc import Mapping, Sequence
from pathlib import Path

import polars as pl

from rdpa.common.basis import MODEL
from rdpa.evaluate.prices import HALF_A_CENT
from rdpa.study.columns import AWARDED, HIGH, LOW, OK
from rdpa.study.figures.parquet import scan_files

ENDS = ("low", "high")
IS_PRICED = pl.col("status") == OK
HOURS = pl.when(IS_PRICED).then(pl.col("seconds") / 3600)
MWH = HOURS * pl.col("load_mw").fill_null(math.nan)
ADDER_BOUNDS = (
    pl.when(IS_PRICED).then(pl.col(LOW).fill_null(-math.inf)).alias("adder_low"),
    pl.when(IS_PRICED).then(pl.col(HIGH).fill_null(math.inf)).alias("adder_high"),
)


def scan_intervals(folder: Path) -> pl.LazyFrame:
    """Opens a replay's table of runs, and fills in the columns that an older release did not write."""
    runs, blank = scan_files(folder / "intervals.parquet"), pl.lit(None, pl.Float64)
    newer = {"basis": pl.lit(MODEL), "seconds": blank, "load_mw": blank}
    newer |= dict.fromkeys((LOW, HIGH), pl.col("adder_energy"))
    present = runs.collect_schema()
    return runs.with_columns(**{name: column for name, column in newer.items() if name not in present})


def with_energy_amounts(runs: pl.LazyFrame, first: str) -> pl.LazyFrame:
    """Adds the low and high of `adder`, `change`, `dollars` and `change_dollars`, as in `change_low`."""
    runs = runs.with_columns(ADDER_BOUNDS)
    changes = {"change_low": ("adder_low", "adder_high"), "change_high": ("adder_high", "adder_low")}
    return with_changes(runs, first, changes).with_columns(
        paid(pl.col(f"{price}_{end}"), MWH).alias(f"{amount}_{end}")
        for price, amount in (("adder", "dollars"), ("change", "change_dollars"))
        for end in ENDS
    )


def with_service_amounts(runs: pl.LazyFrame, first: str, services: Sequence[str]) -> pl.LazyFrame:
    """Adds `per_mw`, `dollars` and their changes for each service, as in `rrs.change_per_mw`.

    A service's adder must be NaN where it is unknown, and null where the service was not cleared.
    """
    amounts, changes = {}, {}
    for service in services:
        per_mw = pl.col(f"adder_{service}").fill_null(0.0) * HOURS
        dollars = paid(per_mw, pl.col(AWARDED + service).fill_null(math.nan))
        for name, amount in (("per_mw", per_mw), ("dollars", dollars)):
            amounts[f"{service}.{name}"] = amount
            changes[f"{service}.change_{name}"] = (f"{service}.{name}",) * 2
    return with_changes(runs.with_columns(**amounts), first, changes) if amounts else runs


def with_changes(runs: pl.LazyFrame, first: str, changes: Mapping[str, tuple[str, str]]) -> pl.LazyFrame:
    """Adds each change: one column of the run, less another of the same run under the `first` rules."""
    is_first = pl.col("rules") == first
    olds = {name: pl.col(old) for name, (_, old) in changes.items()}
    runs = runs.join(runs.filter(is_first).select("time", **olds), "time", "left", maintain_order="left")
    return runs.with_columns(
        pl.when(is_first & IS_PRICED).then(0.0).otherwise(pl.col(new) - pl.col(name)).alias(name)
        for name, (new, _) in changes.items()
    )


def paid(price: pl.Expr, quantity: pl.Expr) -> pl.Expr:
    """Multiplies them. If either is 0, so is the product, even where the other is unknown."""
    return (
        pl.when(price.is_not_null() & ((price == 0) | (quantity == 0))).then(0.0).otherwise(price * quantity)
    )


def is_off_zero(name: str, surely: bool = True) -> pl.Expr:
    """Flags the runs in which `adder` or `change` is sure to round to a cent or more, or else may do so."""
    low, high = (pl.col(f"{name}_{end}") for end in (ENDS if surely else ENDS[::-1]))
    return (low >= HALF_A_CENT) | (high <= -HALF_A_CENT)


def finite(figure: pl.Expr) -> pl.Expr:
    """Blanks what is unknown or unbounded."""
    return pl.when(figure.is_finite()).then(pl.when(figure != 0).then(figure).otherwise(0.0))  # never -0.0


def bounded(name: str, low: pl.Expr, high: pl.Expr, decimals: int) -> dict[str, pl.Expr]:
    """Gives `NAME_low`, `NAME_high` and, where the two agree, `NAME`."""
    low, high = finite(low.round(decimals)), finite(high.round(decimals))
    return {name: pl.when(low == high).then(low), f"{name}_low": low, f"{name}_high": high}
