"""The tables of a replay's workbook, with the title and unit of each column."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict
from datetime import date
from itertools import chain
from typing import Any

import polars as pl

from rdpa.analysis.price_figures import output_figure
from rdpa.evaluate.outputs import output_unit
from rdpa.study.columns import OUTPUT
from rdpa.study.figures.scoring import ALL
from rdpa.study.figures.summary import Summary
from rdpa.study.running.plan import Plan
from rdpa.study.running.store import OUTPUTS, POINT_PRICES
from rdpa.views.kit.cells import cell_text
from rdpa.views.kit.sheets import (
    CENTS,
    CHANGE,
    FINE,
    MONTH,
    TIME,
    WHOLE,
    WHOLE_CHANGE,
    Column,
    Table,
    table_of,
)
from rdpa.views.study.labels import labels_of
from rdpa.views.study.summary import figure_name


def _price(title: str) -> Column:
    return Column(title, CENTS, "$/MWh")


def _share(key: str, title: str) -> dict[str, Column]:
    return {f"{key}_runs": Column(f"{title} runs", WHOLE), f"{key}_dollars": Column(title, WHOLE, "$")}


TOTALS = {
    "rules": Column("Rules"),
    "runs": Column("Runs", WHOLE),
    "failed": Column("Failed runs", WHOLE),
    "hours": Column("Hours priced", CENTS),
    "hours_active": Column("Hours active", CENTS),
    "hours_with_adder": Column("Hours with adder", CENTS),
    "load_weighted_adder": _price("Mean adder"),
    "highest_adder": _price("Highest adder"),
    "dollars": Column("Adder at GTBD", WHOLE, "$"),
    "change_dollars": Column("Change", WHOLE_CHANGE, "$"),
    "shared_runs": Column("Runs in the change", WHOLE),
    **_share("anchored", "Anchored"),
    **_share("weak", "Weak"),
    **_share("one_bus", "One-bus"),
    **_share("incomplete", "Incomplete"),
    "not_measured_runs": Column("Runs not measured", WHOLE),
    "not_measured": Column("Not measured", wraps_at=30),
}
_SCORES = {
    **{key: Column(key.capitalize()) for key in ("rules", "figure", "over")},
    "count": Column("Count", WHOLE),
    "within_a_cent": Column("Within a cent", WHOLE),
    "bias": Column("Bias", CHANGE, "$/MWh"),
    **{key: _price(f"{key.capitalize()} error") for key in ("mean", "median")},
    **{f"p{rank}": _price(f"{rank}th percentile") for rank in (90, 99)},
    "max": _price("Worst error"),
}
_OUTPUT_TOTALS = {
    **{key: Column(key.capitalize()) for key in ("rules", "output")},
    "of": Column("By"),
    "runs": Column("Runs", WHOLE),
    "hours": Column("Hours", CENTS),
    "total": Column("Total", CENTS, may_be_small=True),
    **{key: Column(key.capitalize(), FINE, may_be_small=True) for key in ("mean", "lowest", "highest")},
    "unit": Column("Unit"),
}
# Of the stored tables. A column that is not here is text.
_STORED = {
    "time": Column("SCED run", TIME),
    "interval_start": Column("Interval start", TIME),
    "first": Column("First run", TIME),
    "last": Column("Last run", TIME),
    "system_lambda": _price("System Lambda"),
    "pricing_lambda": _price("Pricing run's lambda"),
    "reserve_adder": _price("Reserve adder"),
    "adder_energy": _price("Energy adder"),
    "published_lambda": _price("ERCOT's lambda"),
    "published_adder": _price("ERCOT's adder"),
    "anchored_adder": _price("Anchored adder"),
    "lmp": _price("LMP"),
    "price": _price("Settlement Point Price"),
    "covered_seconds": Column("Covered", WHOLE, "s"),
    "runs": Column("Runs", WHOLE),
    "value": Column("Value", FINE, may_be_small=True),
    "note": Column("Note", wraps_at=90),
}
_SHEETS = {
    "intervals": ("Intervals", "A row for each SCED run and each of the rules."),
    "settlement": ("Settlement", "The adders of each 15 minutes. Any status but ok marks a doubt or a gap."),
    POINT_PRICES: ("Settlement point prices", "The price of each 15 minutes at each settlement point."),
    OUTPUTS: ("Outputs", "Each value of a declared output that is not 0."),
}


def study_tables(plan: Plan, summary: Summary, frames: Mapping[str, pl.LazyFrame]) -> Iterator[Table]:
    """`summary` has its labels, and `frames` are the stored tables."""
    known = _STORED | _declared_columns(plan)
    labels = {name: cell_text(label) for name, label in labels_of(plan).items()}

    def stored(name: str, about: str, rows: pl.LazyFrame, frozen: int = 2) -> Table:
        schema = rows.collect_schema()
        columns = [known.get(key) or _plain_column(key, kind) for key, kind in schema.items()]
        return Table(name, about, columns, rows.with_columns(pl.col("rules").replace(labels)), frozen)

    yield from _totals(summary)
    yield from (stored(*_SHEETS[key], frames[key]) for key in _SHEETS if key in frames)
    outputs = [asdict(each) | {"unit": each.total_unit or each.unit} for each in summary.outputs]
    yield _listing("Output totals", "Each declared output over the whole replay.", _OUTPUT_TOTALS, outputs)
    yield _scores(summary)
    yield _periods(plan)
    warnings = pl.LazyFrame({"note": list(map(cell_text, summary.warnings))}, {"note": pl.String})
    notes = pl.concat([frames["notes"].clear(), warnings, frames["notes"]], how="diagonal")
    yield stored("Notes", "Any warnings on the whole replay, then every note by day and rules.", notes, 0)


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
            columns[OUTPUT + name] = Column(
                output_figure(step).title, FINE, " or ".join(units[name]), may_be_small=True
            )
    return columns


def _listing(
    name: str, about: str, columns: Mapping[str, Column], rows: Sequence[Mapping[str, Any]]
) -> Table:
    frozen = list(columns).index("rules") + 1
    return table_of(
        name, about, list(columns.values()), ([row[key] for key in columns] for row in rows), frozen
    )


def _totals(summary: Summary) -> Iterator[Table]:
    about = "The energy adder over the whole replay, and how much of it rests on doubtful runs."
    yield _listing("Totals", about, TOTALS, list(map(asdict, summary.totals)))
    months = [asdict(each) | {"month": date.fromisoformat(f"{each.month}-01")} for each in summary.months]
    yield _listing(
        "By month", "The same for each month.", {"month": Column("Month", MONTH), **TOTALS}, months
    )


def _scores(summary: Summary) -> Table:
    rows = [
        asdict(each)
        | {"figure": figure_name(each.figure), "over": "all" if each.over == ALL else "with an adder"}
        for each in summary.scores
    ]
    about = "Errors against ERCOT's figures. Rules that were not in force are not meant to match."
    return _listing("Scores", about, _SCORES, rows)


def _periods(plan: Plan) -> Table:
    columns = [
        Column("Rules"),
        _STORED["first"],
        _STORED["last"],
        Column("Digest", wraps_at=40),
        Column("Revisions", wraps_at=50),
    ]
    rows = (
        [each.ruleset.label, each.first, each.last, each.ruleset.digest, ", ".join(each.ruleset.revisions)]
        for each in chain.from_iterable(plan.periods.values())
    )
    return table_of("Rules", "The revisions that applied, and when.", columns, rows)
