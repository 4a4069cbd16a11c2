"""Reads what one run was handed, from the rows of memory.parquet."""

from datetime import datetime

import polars as pl

from rdpa.evaluate.intervals.samples import FROM_INTERVALS, FROM_RUNS
from rdpa.evaluate.steps.memory import Memory, read_memory
from rdpa.study.columns import IN_FORCE


def rows_at(table: pl.LazyFrame, time: datetime) -> pl.LazyFrame:
    return table.filter(pl.col("time").dt.epoch("ms") == round(time.timestamp() * 1000))


def handed_at(memory: pl.LazyFrame, time: datetime) -> tuple[dict[str, Memory], Memory]:
    """Returns what each SPEC was handed, if anything, and what the rules in force were."""
    by_spec, in_force = {}, dict[str, object]()
    for row in rows_at(memory, time).collect().iter_rows(named=True):
        by_spec[row["rules"]] = read_memory(row[FROM_RUNS], row[FROM_INTERVALS])
        in_force |= read_memory(row[IN_FORCE + FROM_RUNS], row[IN_FORCE + FROM_INTERVALS])
    return by_spec, in_force
