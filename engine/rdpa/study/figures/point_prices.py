"""Works out each settlement point's 15-minute price, by the rules' formula."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

import numpy as np
import polars as pl

from rdpa.common.arrays import Floats
from rdpa.common.basis import NEEDS_OFFERS
from rdpa.common.notes import Note
from rdpa.common.times import from_seconds
from rdpa.common.wording import counted
from rdpa.rules.ruleset import Ruleset
from rdpa.study.columns import FAILED, OK, entry, one_row_per_item
from rdpa.study.figures.settlement import (
    GAP,
    INCOMPLETE,
    PARTIAL,
    QUARTER,
    SPARSE,
    IntervalWeights,
)
from rdpa.study.point_formula import PointFormula, point_formula
from rdpa.study.running.replay_rules import ReplayRules

UNPRICED = "unpriced"


def by_point(lmps: pl.DataFrame) -> pl.DataFrame:
    """Pivots LMPs to a row by run and a column by point. Points are upper case, so none is `time`."""
    return lmps.pivot("settlement_point", index="time", values="lmp").sort("time")


def point_prices(
    settled: pl.DataFrame,
    lmps: IntervalWeights,
    points: Sequence[str],
    runs: Mapping[ReplayRules, IntervalWeights],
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
    prices = [_prices(rules, own, means, points) for rules, own in runs.items()]
    rows = settled.join(at_points, on="interval_start", maintain_order="left_right")
    return _with_status(rows.with_columns(price=np.stack(prices, axis=1).ravel()))


def _prices(rules: ReplayRules, weights: IntervalWeights, lmps: Floats, points: Sequence[str]) -> Floats:
    """Prices each interval and point, by the formula of the run that lasts longest in the interval."""
    prices = np.full(lmps.shape, np.nan)
    intervals: dict[Ruleset, list[int]] = defaultdict(list)
    for interval, time in enumerate(weights.longest_times().tolist()):
        if weights.covered[interval] and isinstance(ruleset := rules.at(from_seconds(time)), Ruleset):
            intervals[ruleset].append(interval)
    for ruleset, own in intervals.items():
        formula = point_formula(ruleset.compiled)
        prices[own] = formula.price(lmps[own], _term_means(formula, weights, points, own))
    return prices


def _term_means(
    formula: PointFormula, weights: IntervalWeights, points: Sequence[str], intervals: list[int]
) -> dict[str, Floats]:
    return {
        text: weights.means(_term_by_run(weights.rows, text, points))[intervals] for text in formula.terms
    }


def _term_by_run(runs: pl.DataFrame, term: str, points: Sequence[str]) -> Floats:
    """Returns a term's values by run and point, or in one column if no run has the term by point."""
    entries = runs.select(entry("terms", term))
    single = entries["value"].to_numpy()[:, None]
    cells = entries.select(point="rows", value="values").with_row_index("run")
    if (cells := one_row_per_item(cells, "point", "value")).is_empty():
        return single
    numbers = pl.col("point").cast(pl.Enum(points), strict=False).to_physical()
    cells, table = cells.with_columns(numbers).drop_nulls(), single.repeat(len(points), axis=1)
    table[cells["run"].to_numpy(), cells["point"].to_numpy()] = cells["value"].to_numpy()
    return table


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
