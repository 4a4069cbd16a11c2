"""Flags the runs whose 15-minute adder, as ERCOT published it, is not the weighted mean of its own runs'."""

from collections.abc import Sequence

import numpy as np
import polars as pl

from rdpa.common.arrays import Floats
from rdpa.common.notes import BREAKS_RULE, Note
from rdpa.common.times import LATE_RUN_SECONDS
from rdpa.evaluate.intervals.weights import QUARTER, IntervalWeights

_NOT_THE_MEAN = Note(BREAKS_RULE, "The 15-minute adder in NP6-324-CD is not the weighted mean of the runs.")
# The runs' adders and their mean are each rounded to a cent, and the runs' times to a second.
_ROUNDING, _SECONDS_OFF = 0.01 + 1e-9, 1


def intervals_off_the_mean(
    weights: IntervalWeights, quarters: pl.DataFrame, services: Sequence[str]
) -> Floats:
    """Returns the starts of such intervals, among those in which no run can be missing."""
    is_late = weights.has_any(weights.durations > LATE_RUN_SECONDS)
    is_whole = (weights.covered.round(3) == QUARTER) & ~weights.lacks_a_run & ~is_late
    published = pl.DataFrame({"time": weights.starts}).join(quarters, "time", "left", maintain_order="left")
    columns = {"energy": "published_adder", **{name: f"published_adder_{name}" for name in services}}
    is_off = np.zeros(len(weights.starts), dtype=bool)
    for name in columns.keys() & set(published.columns):
        by_run = weights.rows[columns[name]].to_numpy()
        allowed = _ROUNDING + weights.spreads(np.nan_to_num(by_run)) * _SECONDS_OFF / QUARTER
        is_off |= abs(weights.means(by_run) - published[name].to_numpy()) > allowed
    return weights.starts.compress(is_off & is_whole)


def with_breaks(runs: pl.DataFrame, starts: Floats) -> pl.DataFrame:
    """Marks the runs that begin in those intervals."""
    if not len(starts):
        return runs
    is_off = pl.Series(np.isin(runs["time"].to_numpy() // QUARTER * QUARTER, starts))
    reasons = pl.concat_str("breaks_rule", pl.lit(_NOT_THE_MEAN.text), separator="; ", ignore_nulls=True)
    notes = pl.col("notes").fill_null([]).list.concat(pl.lit(_NOT_THE_MEAN.to_json()))
    return runs.with_columns(
        breaks_rule=pl.when(is_off).then(reasons).otherwise("breaks_rule"),
        notes=pl.when(is_off).then(notes).otherwise("notes"),
    )
