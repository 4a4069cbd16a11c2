"""Turns SCED runs into 15-minute adders, weighted by seconds."""

from collections.abc import Sequence

import numpy as np
import polars as pl

from rdpa.common.arrays import Flags
from rdpa.common.basis import NEEDS_OFFERS
from rdpa.common.times import LATE_RUN_SECONDS
from rdpa.evaluate.intervals.weights import QUARTER, IntervalWeights
from rdpa.study.columns import FAILED, HIGH, LOW, OK

SPARSE, PARTIAL, INCOMPLETE, GAP = "sparse", "partial", "incomplete", "gap"


def settle(weights: IntervalWeights, figures: Sequence[str]) -> pl.DataFrame:
    """Returns a row for each interval, with its weighted figures, `status`, `covered_seconds` and marks.

    A failed run leaves its intervals blank, and so does a figure that is NaN, for unknown. A service that
    only some of an interval's runs clear is null in the others, and adds nothing there.
    """
    rows = weights.rows

    def has_any(flag: pl.Expr) -> Flags:
        return weights.has_any(rows.select(flag.fill_null(False)).to_series().to_numpy())

    failed = (rows["status"] == FAILED).to_numpy()
    covered, has_failure = weights.weighted_sums(~failed), weights.has_any(failed)
    means = weights.means(rows.select(pl.col(figures).fill_null(0)).to_numpy())
    means[~weights.has_any(rows.select(pl.col(figures).is_not_null()).to_numpy())] = np.nan
    means[has_failure] = np.nan
    statuses = {
        FAILED: has_failure,
        GAP: covered == 0,
        NEEDS_OFFERS: has_any(pl.col("basis") == NEEDS_OFFERS),
        INCOMPLETE: has_any(pl.col("incomplete").is_not_null()),
        PARTIAL: covered.round(3) < QUARTER,
        SPARSE: weights.lacks_a_run | weights.has_any(weights.durations > LATE_RUN_SECONDS),
    }
    status = pl.Series([*statuses, OK]).gather(np.argmax([*statuses.values(), covered >= 0], axis=0))
    return pl.DataFrame(
        {
            "interval_start": weights.starts,
            **dict(zip(figures, means.T, strict=True)),
            **{bound: weights.means(rows[bound].to_numpy()) for bound in (LOW, HIGH)},
            "status": status,
            "covered_seconds": covered.round().astype(int),
            "not_measured": weights.names_in("not_measured"),
            "moves_lmps": has_any(pl.col("moves_lmps")),
        },
        nan_to_null=True,
    )
