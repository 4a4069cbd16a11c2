"""The sheets of a replay's workbook, with the title and unit of each column."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import asdict
from itertools import chain
from pathlib import Path
from typing import Any

import polars as pl

from rdpa.analysis.price_figures import output_figure
from rdpa.evaluate.outputs import output_unit
from rdpa.study.columns import OUTPUT
from rdpa.study.figures.parquet import scan_files
from rdpa.study.figures.summary import Summary
from rdpa.study.figures.tables import StagedOutputs
from rdpa.study.running.plan import Plan
from rdpa.study.running.store import OUTPUTS, POINT_PRICES
from rdpa.views.kit.cells import cell_text
from rdpa.views.kit.tables import CENTS, FINE, TIME, WHOLE, Column, Sheet
from rdpa.views.study.labels import labels_of
from rdpa.views.study.scores import SCORES, score_fields
from rdpa.views.study.totals import MONTH_COLUMN, TOTALS, month_of


def _price(title: str) -> Column:
    return Column(title, CENTS, "$/MWh")


_OUTPUT_TOTALS = {
    **{key: Column(key.capitalize()) for key in ("rules", "output")},
    "of": Column("By"),
    "runs": Column("Runs", WHOLE),
    "hours": Column("Hours", CENTS),
    "total": Column("Total", CENTS.keeping_small("")),
    **{key: Column(key.capitalize(), FINE.keeping_small("")) for key in ("mean", "lowest", "highest")},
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
    "adder_energy_low": _price("Energy adder, at least"),
    "adder_energy_high": _price("Energy adder, at most"),
    "load_mw": Column("Load", WHOLE, "MW"),
    "lmp": _price("LMP"),
    "price": _price("Settlement Point Price"),
    "covered_seconds": Column("Covered", WHOLE, "s"),
    "seconds": Column("Lasts", WHOLE, "s"),
    "runs": Column("Runs", WHOLE),
    "value": Column("Value", FINE.keeping_small("")),
    "note": Column("Note", wraps_at=90),
}
_SHEETS = {
    "intervals": (
        "Intervals",
        "A row for each SCED run and each of the rules. The UTC offset tells autumn's repeated hours apart.",
    ),
    "settlement": ("Settlement", "The adders of each 15 minutes. Any status but ok marks a doubt or a gap."),
    POINT_PRICES: ("Settlement point prices", "The price of each 15 minutes at each settlement point."),
    OUTPUTS: ("Outputs", "Each value of a declared output that is not 0."),
}


def replay_sheets(staged: StagedOutputs, summary: Summary, folder: Path) -> Iterator[Sheet]:
    """`summary` has its labels, and `folder` has the stored tables."""
    frames = {name: scan_files(folder / f"{name}.parquet") for name in staged.tables}
    known = _STORED | _declared_columns(staged.plan)
    labels = {name: cell_text(label) for name, label in labels_of(staged.plan).items()}

    def stored(name: str, holds: str, rows: pl.LazyFrame, frozen: int = 2) -> Sheet:
        columns = [known.get(key) or _plain_column(key, kind) for key, kind in rows.collect_schema().items()]
        return Sheet(name, holds, columns, rows.with_columns(pl.col("rules").replace(labels)), frozen)

    holds = "The energy adder over the whole replay, and how much of it rests on doubtful runs."
    yield _listing("Totals", holds, TOTALS, map(asdict, summary.totals))
    months = (asdict(totals) | {"month": month_of(totals)} for totals in summary.months)
    yield _listing("By month", "The same for each month.", {"month": MONTH_COLUMN, **TOTALS}, months)
    yield from (stored(*_SHEETS[key], frames[key]) for key in _SHEETS if key in frames)
    outputs = (asdict(total) | {"unit": total.total_unit or total.unit} for total in summary.outputs)
    yield _listing("Output totals", "Each declared output over the whole replay.", _OUTPUT_TOTALS, outputs)
    yield _listing("Scores", "Errors against ERCOT's figures.", SCORES, map(score_fields, summary.scores))
    yield _periods(staged.plan)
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
