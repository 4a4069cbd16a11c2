"""The sheets of a replay's workbook, with the title and unit of each column."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import asdict, fields
from itertools import chain
from pathlib import Path
from typing import Any

import polars as pl

from rdpa.analysis.price_figures import output_figure
from rdpa.evaluate.outputs import output_unit
from rdpa.study.columns import OK, OUTPUT, adder_columns
from rdpa.study.figures.amount_tables import column_names
from rdpa.study.figures.parquet import scan_files
from rdpa.study.figures.reported_values import VALUES
from rdpa.study.figures.run_amounts import ENDS, bounded, with_changes, with_energy_amounts
from rdpa.study.figures.summary import Summary
from rdpa.study.figures.tables import StagedOutputs
from rdpa.study.figures.totals import DayTotals, Totals
from rdpa.study.figures.value_totals import ValueTotal
from rdpa.study.running.plan import Plan
from rdpa.study.running.store import LATCHES, OUTPUTS, POINT_PRICES
from rdpa.views.kit.cells import cell_text
from rdpa.views.kit.tables import CENTS, CHANGE, DOLLAR_CHANGE, FINE, TIME, WHOLE, Column, Sheet
from rdpa.views.study.amount_sheets import amount_sheets
from rdpa.views.study.labels import labels_of
from rdpa.views.study.scores import SCORES, score_fields
from rdpa.views.study.totals import DAY_COLUMN, MONTH_COLUMN, SERVICES, TOTALS, month_of
from rdpa.views.study.values import figure_words
from rdpa.views.study.who_pays import amounts_lead, has_amounts


def _price(title: str) -> Column:
    return Column(title, CENTS, "$/MWh")


def _with_bounds(columns: Mapping[str, Column]) -> dict[str, Column]:
    return dict(columns) | {
        f"{key}_{end}": column._replace(title=f"{column.title}, {words}")
        for key, column in columns.items()
        for end, words in zip(ENDS, ("at least", "at most"), strict=True)
    }


_OUTPUT_TOTALS = {
    **{key: Column(key.capitalize()) for key in ("rules", "output")},
    "of": Column("By"),
    "runs": Column("Runs", WHOLE),
    "hours": Column("Hours", CENTS),
    "total": Column("Total", CENTS.keeping_small("")),
    **{key: Column(key.capitalize(), FINE.keeping_small("")) for key in ("mean", "lowest", "highest")},
    "unit": Column("Unit"),
    "change": Column("Change", CHANGE.keeping_small("")),
}
_VALUE_TOTALS = {
    **{key: Column(key.capitalize()) for key in ("rules", "name")},
    "of": Column("By"),
    "figure": Column("Figure"),
    "value": Column("Value", CENTS.keeping_small("")),
    "change": _OUTPUT_TOTALS["change"],
    "unit": Column("Unit"),
    **{
        key: Column(f"{key.capitalize()} in an interval", FINE.keeping_small(""))
        for key in ("lowest", "highest")
    },
    "intervals": Column("Intervals with a value", WHOLE),
    "marked": Column("Marked intervals", WHOLE),
}
# Of the stored tables. A column that is not here is text.
_STORED = {
    "time": Column("SCED run", TIME),
    "interval_start": Column("Interval start", TIME),
    "start": Column("On from", TIME),
    "end": Column("To", TIME),
    "first": Column("First run", TIME),
    "last": Column("Last run", TIME),
    "system_lambda": _price("System Lambda"),
    "pricing_lambda": _price("Pricing run's lambda"),
    "reserve_adder": _price("Reserve adder"),
    "adder_energy": _price("Energy adder"),
    "published_lambda": _price("ERCOT's lambda"),
    "published_adder": _price("ERCOT's adder"),
    "anchored_adder": _price("Anchored adder"),
    "adder_energy_low": _price("Energy adder, at least"),
    "adder_energy_high": _price("Energy adder, at most"),
    "load_mw": Column("Load", WHOLE, "MW"),
    "service_dollars": TOTALS["service_dollars"],
    "service_change_dollars": TOTALS["service_change_dollars"],
    **_with_bounds(
        {
            "change": Column("Change in energy adder", CHANGE, "$/MWh"),
            "dollars": TOTALS["dollars"]._replace(title="Adder at load"),
            "change_dollars": Column("Change", DOLLAR_CHANGE, "$"),
        }
    ),
    "lmp": _price("LMP"),
    "price": _price("Settlement Point Price"),
    "covered_seconds": Column("Covered", WHOLE, "s"),
    "seconds": Column("Lasts", WHOLE, "s"),
    "runs": Column("Runs", WHOLE),
    "value": Column("Value", FINE.keeping_small("")),
    "note": Column("Note", wraps_at=90),
}
_MOST_LISTED_ROWS = 1_000_000  # about as many as a sheet holds, and minutes of writing
_SHEETS = {
    "intervals": (
        "Intervals",
        "A row for each SCED run and each of the rules, with its dollars and its change from the first. "
        "The UTC offset tells autumn's repeated hours apart.",
    ),
    "settlement": ("Settlement", "The adders of each 15 minutes. Any status but ok marks a doubt or a gap."),
    POINT_PRICES: ("Settlement point prices", "The price of each 15 minutes at each settlement point."),
    OUTPUTS: ("Outputs", "Each value of a declared output that is not 0."),
    VALUES: (
        "Settlement values",
        "Each reported value in each 15 minutes. A true condition is 1. A 0 is left out unless it is marked.",
    ),
    LATCHES: ("Latches", "Each period in which a latch was on."),
}


def replay_sheets(staged: StagedOutputs, summary: Summary, folder: Path) -> Iterator[Sheet]:
    """`summary` has its labels, and `folder` has the stored tables."""
    frames = {name: scan_files(folder / f"{name}.parquet") for name in staged.tables}
    known = _STORED | _declared_columns(staged.plan)
    labels = {name: cell_text(label) for name, label in labels_of(staged.plan).items()}

    def stored(name: str, holds: str, rows: pl.LazyFrame, frozen: int = 2) -> Sheet:
        columns = [known.get(key) or _plain_column(key, kind) for key, kind in rows.collect_schema().items()]
        return Sheet(name, holds, columns, rows.with_columns(pl.col("rules").replace(labels)), frozen)

    labelled = {name: rows.with_columns(pl.col("rules").replace(labels)) for name, rows in frames.items()}
    totals, amounts = list(_total_sheets(summary, labelled["days"])), []
    if has_amounts(summary):
        amounts = list(amount_sheets(labelled, column_names(staged.plan), known, summary, _MOST_LISTED_ROWS))
    yield from amounts + totals if amounts_lead(summary) else totals + amounts
    cut = {}
    if summary.runs * len(labels) > _MOST_LISTED_ROWS:
        for name, time in (("intervals", "time"), ("settlement", "interval_start")):
            frames[name] = _with_some_adder(frames[name], time, staged.plan)
            cut[name] = (
                f" Since there are so many, those with no adder under any rules are only in {name}.csv."
            )
    frames[VALUES] = frames[VALUES].filter(pl.col("name").is_in([own.name for own in summary.other_values]))
    if not summary.other_values:
        del frames[VALUES]
    frames["intervals"] = _with_dollars(frames["intervals"], staged)
    for key, (title, holds) in _SHEETS.items():
        if key in frames:
            yield stored(title, holds + cut.get(key, ""), frames[key])
    outputs = (asdict(total) | {"unit": total.total_unit or total.unit} for total in summary.outputs)
    yield _listing("Output totals", "Each declared output over the whole replay.", _OUTPUT_TOTALS, outputs)
    values = map(_value_fields, summary.other_values)
    yield _listing("Value totals", "Each reported value over the whole replay.", _VALUE_TOTALS, values)
    yield _listing("Scores", "Errors against ERCOT's figures.", SCORES, map(score_fields, summary.scores))
    yield _periods(staged.plan)
    warnings = pl.LazyFrame({"note": list(map(cell_text, summary.warnings))}, {"note": pl.String})
    notes = pl.concat([frames["notes"].clear(), warnings, frames["notes"]], how="diagonal")
    yield stored("Notes", "Any warnings on the whole replay, then every note by day and rules.", notes, 0)


def _value_fields(value: ValueTotal) -> dict[str, Any]:
    marked = sum(count for status, count in value.statuses.items() if status != OK)
    return asdict(value) | {"figure": figure_words(value), "unit": value.figure_unit, "marked": marked}


def _total_sheets(summary: Summary, days: pl.LazyFrame) -> Iterator[Sheet]:
    """A figure has columns for its bounds only if it is somewhere not known."""
    known = {"day": DAY_COLUMN, "month": MONTH_COLUMN, **TOTALS}
    if summary.is_published:
        known["dollars"] = _STORED["dollars"]
    in_doubt = {
        key: column
        for key, column in known.items()
        if any(
            getattr(row, f"{key}_low", None) != getattr(row, f"{key}_high", None) for row in summary.months
        )
    }
    known |= _with_bounds(in_doubt)

    def columns(row: type) -> dict[str, Column]:
        names = {field.name for field in fields(row)}
        return {key: column for key, column in known.items() if key in names}

    by_month, by_day = columns(Totals), columns(DayTotals)
    in_all = {key: column for key, column in by_month.items() if key != "month"}
    holds = "The adders over the whole replay, and how much of them rests on doubtful runs."
    yield _listing("Totals", holds, in_all, map(asdict, summary.totals))
    months = (asdict(totals) | {"month": month_of(totals)} for totals in summary.months)
    yield _listing("By month", "The same for each month.", by_month, months)
    yield Sheet("By day", "The main totals for each day.", list(by_day.values()), days.select(*by_day), 2)
    services = SERVICES | {"unknown_runs": Column("Runs not known", WHOLE)}
    yield _listing(
        "Services", "Each service's adder over the whole replay.", services, map(asdict, summary.services)
    )


def _with_dollars(runs: pl.LazyFrame, staged: StagedOutputs) -> pl.LazyFrame:
    """Adds each run's dollars and changes after its stored columns. Bounds are given only if some differ."""
    first, *others = staged.plan.periods
    totals, stored = staged.summary.totals, runs.collect_schema().names()
    has_load = any(own.runs_without_load < own.priced_runs for own in totals)
    figures: dict[str, pl.Expr] = {}
    for name, decimals, is_shown in (
        ("change", 4, others),
        ("dollars", 2, has_load),
        ("change_dollars", 2, others and has_load),
    ):
        if is_shown:
            figures |= bounded(name, pl.col(f"{name}_low"), pl.col(f"{name}_high"), decimals)
    shown = [*stored, *figures]
    if not staged.summary.needs_offers:
        bounds = {f"{name}_{end}" for name in ("adder_energy", *figures) for end in ENDS}
        shown = [name for name in shown if name not in bounds]
    runs = with_energy_amounts(runs, first).with_columns(**figures)
    if others and staged.summary.services:
        runs = with_changes(runs, first, {"service_change_dollars": ("service_dollars",) * 2})
        shown.append("service_change_dollars")
    return runs.select(shown)


def _with_some_adder(rows: pl.LazyFrame, time: str, plan: Plan) -> pl.LazyFrame:
    """Keeps the times at which, under some rules, an adder is not 0 or the energy adder is blank."""
    has_adder = (
        pl.any_horizontal(pl.col(adder_columns(plan.services)) != 0) | pl.col("adder_energy").is_null()
    )
    return rows.filter(pl.col(time).is_in(rows.filter(has_adder).select(time).collect()[time].implode()))


def _plain_column(key: str, kind: pl.DataType) -> Column:
    title = key.replace("_", " ").capitalize()
    return Column(title, FINE) if kind.is_numeric() else Column(title)


def _declared_columns(plan: Plan) -> dict[str, Column]:
    """The columns of the services and outputs that the rules declare."""
    columns: dict[str, Column] = {}
    units: dict[str, dict[str, None]] = {}
    for compiled in (period.ruleset.compiled for period in chain.from_iterable(plan.periods.values())):
        for name, service in compiled.services.items():
            title = service.node.settings.get("title", name)
            columns |= {f"adder_{name}": _price(f"{title} adder"), f"mcpc_{name}": _price(f"{title} MCPC")}
        for name in compiled.outputs:
            step = compiled.steps[name]
            # Rules may give one output different units.
            units.setdefault(name, {})[output_unit(step)] = None
            unit = " or ".join(units[name])
            columns[OUTPUT + name] = Column(output_figure(step).title, FINE.keeping_small(unit), unit)
    return columns


def _listing(
    name: str, holds: str, columns: Mapping[str, Column], rows: Iterable[Mapping[str, Any]]
) -> Sheet:
    values = ([row[key] for key in columns] for row in rows)
    return Sheet(name, holds, list(columns.values()), values, frozen=list(columns).index("rules") + 1)


def _periods(plan: Plan) -> Sheet:
    columns = [
        Column("Rules"),
        _STORED["first"],
        _STORED["last"],
        Column("Digest", wraps_at=40),
        Column("Revisions", wraps_at=50),
    ]
    rows = (
        [span.ruleset.label, span.first, span.last, span.ruleset.digest, ", ".join(span.ruleset.revisions)]
        for span in chain.from_iterable(plan.periods.values())
    )
    return Sheet("Rules", "The revisions that applied, and when.", columns, rows)
