"""Lays arrays out as the columns of ERCOT's files."""

from collections.abc import Iterable, Mapping
from datetime import datetime
from typing import Any

import numpy as np
import polars as pl

from rdpa.common.arrays import Flags, Floats
from rdpa.common.times import CENTRAL


def clocks(times: Floats) -> list[datetime]:
    return [datetime.fromtimestamp(time, CENTRAL) for time in times.tolist()]


def repeated_flags(times: Floats) -> list[str]:
    return ["Y" if clock.fold else "N" for clock in clocks(times)]


def table_by_run(
    times: Floats, rows_per_run: int, stamp: str, flag: str, columns: Mapping[str, Any]
) -> pl.DataFrame:
    """Builds a table with a timestamp on each row.

    A column is None, one value, or an array by row or by run and row.
    """
    stamps = [f"{clock:%m/%d/%Y %H:%M:%S}" for clock in clocks(times)]
    runs = np.arange(len(times)).repeat(rows_per_run)
    table = pl.DataFrame({stamp: stamps, flag: repeated_flags(times)})[runs]
    return table.with_columns(
        _column(values, (len(times), rows_per_run)).alias(name) for name, values in columns.items()
    )


def _column(values: Any, shape: tuple[int, int]) -> pl.Series | pl.Expr:
    if np.ndim(values) == 0:
        return pl.lit(values)
    if values.dtype.kind != "U":
        return pl.Series(np.broadcast_to(values, shape).ravel() + 0, nan_to_null=True)
    texts, codes = np.unique(values, return_inverse=True)
    return pl.Series(texts.tolist()).gather(np.broadcast_to(codes.reshape(values.shape), shape).ravel())


def blanks(names: Iterable[str], prefix: str = "") -> dict[str, None]:
    return dict.fromkeys(prefix + name for name in names)


def as_float32(numbers: Floats) -> Floats:
    """Adds the rounding noise that ERCOT's float32 figures have."""
    return numbers.astype(np.float32).astype(float).round(13)


def curve_columns(name: str, slots: int, mw: Floats, price: Floats, used: Flags) -> dict[str, Floats | None]:
    return {
        f"{name}-{part}{point + 1}": np.where(used[:, point], values[..., point], np.nan)
        if point < used.shape[1]
        else None
        for point in range(slots)
        for part, values in (("MW", mw), ("Price", price))
    }
