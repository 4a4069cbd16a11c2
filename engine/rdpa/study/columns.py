"""The columns of a replay's tables."""

from collections.abc import Sequence
from typing import Any

import polars as pl

from rdpa.common.times import CENTRAL

OK, FAILED = "ok", "failed"
SWITCHED = "adder_if "  # begins the name of a column of adders with one reading switched
# These begin the names of other columns. The last four go before an output's column or a term's.
OUTPUT = "output_"
TERM = "term "  # of the formula for a settlement point's price
NAMES, VALUES, LOWEST, HIGHEST = "names ", "values ", "lowest ", "highest "
SCED_MINUTES = "sced_interval"  # the parameter, and its column
LISTED_RUNS = 10  # in each of the summary's lists of runs

RunRow = dict[str, Any]  # one run under one SPEC, by column

_NOT_NUMBERS: dict[str, Any] = {
    **dict.fromkeys(("rules", "status", "message", "network", "incomplete", "not_measured"), pl.String),
    **dict.fromkeys(("moves_lmps", "active", "synthetic"), pl.Boolean),
    "notes": pl.List(pl.String),
}


def _type_of(column: str) -> Any:
    if column.startswith((NAMES, VALUES)):
        return pl.List(pl.String if column.startswith(NAMES) else pl.Float64)
    return _NOT_NUMBERS.get(column, pl.Float64)


def switched_column(reading: str, value: bool) -> str:
    """The column's name, which ends with the setting as `--set` takes it."""
    return f"{SWITCHED}{reading}={str(value).lower()}"


def warning_column(step: str, slot: str) -> str:
    """Holds one of the formulas of a `replay_warning` step."""
    return f"warning {step} {slot}"


def adder_columns(services: Sequence[str]) -> list[str]:
    return ["adder_energy", *(f"adder_{service}" for service in services)]


def interval_columns(services: Sequence[str]) -> list[str]:
    return [
        *("time", "rules", "status", "system_lambda", "pricing_lambda", "reserve_adder"),
        *adder_columns(services),
        *(f"mcpc_{service}" for service in services),
        *("published_lambda", "published_adder", "message", "network", "anchored_adder"),
        *("incomplete", "not_measured"),
    ]


def published_columns(services: Sequence[str]) -> dict[str, str]:
    """Each figure of ours that ERCOT also publishes, and the column that holds ERCOT's."""
    by_service = [f"{figure}_{service}" for figure in ("mcpc", "adder") for service in services]
    energy = {"system_lambda": "published_lambda", "adder_energy": "published_adder"}
    return energy | {name: f"published_{name}" for name in by_service}


def run_columns(services: Sequence[str]) -> list[str]:
    """Every column that is stored for a run, whatever its rules."""
    published = published_columns(services).values()
    others = ("in_force_adder", "gtbd_mw", "resources", "active", "moves_lmps", "synthetic", "notes")
    return list(dict.fromkeys([*interval_columns(services), *published, *others]))


def frame_of(rows: Sequence[RunRow]) -> pl.DataFrame:
    names = dict.fromkeys(name for row in rows for name in row)
    return pl.DataFrame(pl.Series(name, [row.get(name) for row in rows], _type_of(name)) for name in names)


def with_blank_columns(frame: pl.DataFrame, names: Sequence[str]) -> pl.DataFrame:
    """The frame, with a blank column for each of the names that it lacks."""
    present = set(frame.columns)
    blanks = {name: pl.lit(None, _type_of(name)) for name in names if name not in present}
    return frame.with_columns(**blanks)


def as_time(seconds: str) -> pl.Expr:
    """A column of POSIX seconds, as times in Central time."""
    return (pl.col(seconds) * 1e6).round().cast(pl.Int64).cast(pl.Datetime("us", CENTRAL.key))
