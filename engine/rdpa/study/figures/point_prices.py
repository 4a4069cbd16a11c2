"""The table of each settlement point's 15-minute price."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np
import polars as pl

from rdpa.common.arrays import Floats, positions
from rdpa.common.basis import NEEDS_OFFERS
from rdpa.common.notes import Note
from rdpa.common.wording import counted
from rdpa.evaluate.intervals.values import IntervalValues
from rdpa.evaluate.intervals.weights import QUARTER, IntervalWeights
from rdpa.rules.formula.types import POINT
from rdpa.rules.intervals.points import POINT_PRICE
from rdpa.study.columns import FAILED, OK
from rdpa.study.figures.settlement import (
    GAP,
    INCOMPLETE,
    PARTIAL,
    SPARSE,
)

UNPRICED = "unpriced"


def by_point(lmps: pl.DataFrame) -> pl.DataFrame:
    """Pivots LMPs to a row by run and a column by point. Points are upper case, so none is `time`."""
    return lmps.pivot("settlement_point", index="time", values="lmp").sort("time")


def point_prices(
    settled: pl.DataFrame,
    lmps: IntervalWeights,
    points: Sequence[str],
    values: Mapping[str, Sequence[IntervalValues]],
) -> pl.DataFrame:
    """Prices the points. `settled` has rows by interval and then rules, and `lmps` those of `by_point`."""
    by_run, starts = lmps.rows.select(points).to_numpy(), lmps.starts
    seconds = lmps.weighted_sums(~np.isnan(by_run))
    with np.errstate(invalid="ignore"):
        means = lmps.weighted_sums(np.nan_to_num(by_run)) / seconds
    at_points = pl.DataFrame(
        {
            "interval_start": starts.repeat(len(points)),
            "settlement_point": pl.Series(points).gather(np.tile(np.arange(len(points)), len(starts))),
            "lmp": means.ravel(),
            "lmp_seconds": seconds.round().astype(int).ravel(),
            "lacks_lmps": lmps.lacks_a_run.repeat(len(points)),
        },
        nan_to_null=True,
    )
    prices = [_prices(stretches, starts, points) for stretches in values.values()]
    rows = settled.join(at_points, on="interval_start", maintain_order="left_right")
    return _with_status(rows.with_columns(price=np.stack(prices, axis=1).ravel()))


def _prices(stretches: Sequence[IntervalValues], starts: Floats, points: Sequence[str]) -> Floats:
    prices = np.full((len(starts), len(points)), np.nan)
    for values in stretches:
        prices[starts.searchsorted(values.starts)] = values[POINT_PRICE].value[
            :, positions(points, values.rows(POINT))
        ]
    return prices


def _with_status(rows: pl.DataFrame) -> pl.DataFrame:
    status = (
        pl.when(pl.col("status").is_in([FAILED, GAP, NEEDS_OFFERS]))
        .then("status")
        .when(pl.col("lmp_seconds") == 0)
        .then(pl.lit(GAP))
        .when(~pl.col("price").is_finite())
        .then(pl.lit(UNPRICED))
        .when((pl.col("lmp_seconds") < QUARTER) & (pl.col("status") != INCOMPLETE))
        .then(pl.lit(PARTIAL))
        .when(pl.col("lacks_lmps") & (pl.col("status") == OK))
        .then(pl.lit(SPARSE))
        .otherwise("status")
    )
    dispatch_run = pl.when("moves_lmps").then(pl.lit("dispatch_run"))
    names = pl.concat_str("not_measured", dispatch_run, separator=" ", ignore_nulls=True)
    return rows.with_columns(status=status).select(
        *("interval_start", "rules", "settlement_point", "lmp", "reserve_adder", "adder_energy"),
        price=pl.when(~pl.col("status").is_in([FAILED, GAP, NEEDS_OFFERS, UNPRICED])).then("price"),
        status="status",
        not_measured=names.replace("", None),
    )


def unpriced_warnings(prices: pl.LazyFrame) -> Iterator[Note]:
    """Names the points at which some rules' formula had no value."""
    unpriced = prices.filter(pl.col("status") == UNPRICED).select("rules", "settlement_point").unique()
    by_rules = unpriced.group_by("rules").agg(pl.col("settlement_point").sort()).sort("rules")
    for rules, points in by_rules.collect(engine="streaming").iter_rows():
        template = (
            f"Under {{rules}}, `settlement_point_price` has no value at {counted(len(points), 'point')} "
            "in some intervals, which are left blank: {rows}. A value by resource has none at a hub or "
            "zone, at a node with no resource placed there, or where the resources' values differ. "
            "`default(NAME, OTHER)` in the formula gives those points another."
        )
        yield Note("points-unpriced", template, rules=(rules,), rows=tuple(points))
