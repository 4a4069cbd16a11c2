"""The columns of a replay's tables."""

from collections.abc import Mapping, Sequence
from typing import Any, cast

import polars as pl

from rdpa.common.notes import Note
from rdpa.common.small_figures import DECIMALS, SIGNIFICANT, small_below
from rdpa.common.times import CENTRAL
from rdpa.evaluate.intervals.samples import FROM_INTERVALS, FROM_RUNS, sample_type

OK, FAILED = "ok", "failed"
OUTPUT = "output_"  # begins the name of an output's column
IN_FORCE = "in force:"  # names the rules behind ERCOT's figures beside the SPECs, and begins their columns
# What each run is handed from before it, under its SPEC and under the rules in force.
HANDED = [prefix + column for prefix in ("", IN_FORCE) for column in (FROM_RUNS, FROM_INTERVALS)]
ANCHORS = "memory:anchors"  # what ERCOT's figures tell of a run that the model prices, as JSON
WANTS_MODEL = "wants_model"  # ERCOT's figures leave a price, a sample or the next run's memory unknown
SCED_MINUTES = "sced_interval"  # the parameter, and its column
LISTED_RUNS = 10  # in each of the summary's lists of runs
LOW, HIGH = "adder_energy_low", "adder_energy_high"  # equal where the adder is known; blank if unbounded
AWARDED = "awarded_"  # begins the name of the column of a service's MW, where a solve gave them
# These end intervals.csv, so that no column of an earlier release moves.
BASIS_COLUMNS = ("basis", LOW, HIGH, "load_mw", "breaks_rule", "service_dollars")
# The in-force adder without the user's deployments, in a run where that is nearer to ERCOT's.
WITHOUT_WHAT_IF = "without_what_if_adder"

RunRow = dict[str, Any]  # one run under one SPEC, by column


def _entries(*numbers: str) -> pl.List:
    """Returns the type of a column with a list of named entries for each run. An entry may have rows."""
    rows = {"rows": pl.List(pl.String), "values": pl.List(pl.Float64)}
    return pl.List(pl.Struct({"name": pl.String, **dict.fromkeys(numbers, pl.Float64), **rows}))


# What depends on the rules is stored as entries, so that the columns are the same under all rules.
_ENTRY_COLUMNS = {
    "outputs": _entries("lowest", "highest"),  # by output, with its rows that are not 0
    "switched": _entries("adder"),  # by setting, as `--set` takes it: the adder with that reading switched
}
_NOTE_COLUMNS = ("notes", "failure")  # lists of notes, each as JSON
LIST_COLUMNS = (*_ENTRY_COLUMNS, *_NOTE_COLUMNS)
_NOT_NUMBERS: dict[str, Any] = {
    **dict.fromkeys(("rules", "status", "message", "network", "incomplete", "not_measured"), pl.String),
    **dict.fromkeys(("basis", "breaks_rule"), pl.String),
    **dict.fromkeys(("moves_lmps", "active", "synthetic"), pl.Boolean),
    **dict.fromkeys(_NOTE_COLUMNS, pl.List(pl.String)),
    **_ENTRY_COLUMNS,
}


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
    """Maps each figure of ours that ERCOT also publishes to the column that holds ERCOT's."""
    by_service = [f"{figure}_{service}" for figure in ("mcpc", "adder") for service in services]
    energy = {"system_lambda": "published_lambda", "adder_energy": "published_adder"}
    return energy | {name: f"published_{name}" for name in by_service}


def run_columns(services: Sequence[str]) -> list[str]:
    """Names the columns that hold one value for each run, whatever its rules."""
    published = published_columns(services).values()
    others = ("in_force_adder", WITHOUT_WHAT_IF, "gtbd_mw", "resources", "active", "moves_lmps", "synthetic")
    awarded = (AWARDED + service for service in services)
    return list(dict.fromkeys([*interval_columns(services), *BASIS_COLUMNS, *published, *awarded, *others]))


def frame_of(rows: Sequence[RunRow]) -> pl.DataFrame:
    """Builds the stored table of one day's runs under one SPEC."""
    names = dict.fromkeys([*(name for row in rows for name in row), *LIST_COLUMNS])
    cells: dict[str, Any] = {name: [row.get(name) for row in rows] for name in names}
    for name in _ENTRY_COLUMNS:  # Polars is slow to build an empty list
        cells[name] = [entries or None for entries in cells[name]]
    for name in _NOTE_COLUMNS:
        cells[name] = [list(map(Note.to_json, notes)) if notes else None for notes in cells[name]]
    for name in (name for name in names if rows and all(isinstance(cell, pl.Series) for cell in cells[name])):
        cells[name] = pl.Series(cells[name])  # far quicker than when Polars is told the type
    return pl.DataFrame(cells, {name: _type_of(name) for name in names})


def _type_of(column: str) -> Any:
    name = column.removeprefix(IN_FORCE)
    return sample_type(name) or _NOT_NUMBERS.get(name, pl.Float64)


def in_force_columns(runs: pl.DataFrame) -> pl.DataFrame:
    """Returns what a SPEC's stored runs hold of the rules in force. Where that is nothing, so is `status`."""
    own = {name.removeprefix(IN_FORCE): runs[name] for name in runs.columns if name.startswith(IN_FORCE)}
    return with_blank_columns(
        pl.DataFrame({"time": runs["time"], **own}), ("status", FROM_RUNS, FROM_INTERVALS)
    )


def entries_column(column: str, entries: Sequence[Mapping[str, pl.Expr]], size: int) -> pl.Series:
    """Builds a column of entries for that many runs. A field that an entry does not give is blank."""
    if not entries:
        return pl.repeat(None, size, dtype=_ENTRY_COLUMNS[column], eager=True)
    fields = cast(pl.Struct, _ENTRY_COLUMNS[column].inner).to_schema()
    structs = (
        pl.struct(own.get(name, pl.lit(None)).cast(kind).alias(name) for name, kind in fields.items())
        for own in entries
    )
    return pl.select(pl.concat_list(structs)).to_series()


def entry(column: str, name: str) -> pl.Expr:
    """Selects the fields of each run's entry of that name. They are null where a run has no such entry."""
    named = pl.element().filter(pl.element().struct.field("name") == name)
    return pl.col(column).list.eval(named).list.first().struct.unnest()


def one_row_per_item(runs: pl.DataFrame, *lists: str) -> pl.DataFrame:
    """Explodes columns of lists, and leaves out the runs whose lists are empty."""
    return runs.filter(pl.col(lists[0]).list.len() > 0).explode(*lists)


def with_blank_columns(frame: pl.DataFrame, names: Sequence[str]) -> pl.DataFrame:
    """Adds a blank column for each of the names that the frame lacks."""
    present = set(frame.columns)
    blanks = {name: pl.lit(None, _type_of(name)) for name in names if name not in present}
    return frame.with_columns(**blanks) if blanks else frame


def kept_column(figures: pl.Expr, unit: str) -> pl.Expr:
    """Rounds a column as `small_figures.kept` does one figure."""
    is_small = figures.abs() < small_below(unit)
    return (
        pl.when(is_small).then(figures.round_sig_figs(SIGNIFICANT)).otherwise(figures.round(DECIMALS)) + 0.0
    )


def as_time(seconds: str) -> pl.Expr:
    """Converts a column of POSIX seconds to Central time."""
    return (pl.col(seconds) * 1e6).round().cast(pl.Int64).cast(pl.Datetime("us", CENTRAL.key))
