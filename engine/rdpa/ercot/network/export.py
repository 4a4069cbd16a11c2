"""Writes fitted shift factors as the table that a user would give, and reports on each day's fit."""

import io
from collections.abc import Callable, Iterable, Iterator
from dataclasses import asdict, dataclass, field
from datetime import date
from itertools import groupby
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl

from rdpa.common.documents.schema import FORMAT
from rdpa.common.errors import RdpaError
from rdpa.common.files import write_atomically
from rdpa.common.notes import texts
from rdpa.common.text import guarded_cell
from rdpa.common.times import from_seconds
from rdpa.ercot.catalog import Catalog
from rdpa.ercot.network.fit.factors import FACTOR_DECIMALS
from rdpa.ercot.network.fitted_day import FittedDay, missing_for_fit
from rdpa.ercot.network.quality import FitQuality, quality_of
from rdpa.ercot.reading.day_files import DayFiles
from rdpa.ercot.reports import load_day
from rdpa.ercot.reports.constraints import CONSTRAINTS

_COLUMNS = ("SCED Timestamp", "through", "constraint", "contingency", "resource", "shift_factor")
_CHECK_THE_DAYS = "Check that the reports and the mapping are of the same days."


@dataclass
class FactorExport:
    file: Path
    rows: int = 0
    days: list[FitQuality] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def to_dict(self) -> dict[str, Any]:
        days = [
            asdict(quality)
            | {"day": quality.day.isoformat(), "changes": [time.isoformat() for time in quality.changes]}
            for quality in self.days
        ]
        return {
            "format": FORMAT,
            "file": str(self.file),
            "rows": self.rows,
            "days": days,
            "notes": self.notes,
        }


def export_factors(
    catalog: Catalog, out: Path, on_day: Callable[[date], None] = lambda day: None
) -> FactorExport:
    """Writes the factors. A day that cannot be fitted is left out with a note, unless every day is."""
    export, refusals = FactorExport(out, notes=list(texts(catalog.file_notes))), []

    def blocks() -> Iterator[bytes]:
        yield f"{','.join(_COLUMNS)}\n".encode()
        for day in catalog.days:
            on_day(day)
            try:
                fitted = _fit_day(catalog.day(day))
            except RdpaError as error:
                refusals.append(error)
                export.notes.append(f"{day} is left out. {error}")
                continue
            export.days.append(quality_of(day, fitted))
            export.notes += [
                note for note in (*texts(fitted.missing_notes), *fitted.faults) if note not in export.notes
            ]
            for table in _factor_tables(fitted):
                export.rows += table.height
                table.write_csv(text := io.BytesIO(), include_header=False, float_precision=FACTOR_DECIMALS)
                yield text.getvalue()
        if not export.days:
            raise refusals[0]

    write_atomically(out, blocks())
    return export


def _fit_day(files: DayFiles) -> FittedDay:
    if lacking := ([] if files.has(CONSTRAINTS) else [CONSTRAINTS]) + missing_for_fit(files):
        cause = f"Shift factors cannot be fitted without {' and '.join(report.title for report in lacking)}."
        raise RdpaError(cause, " ".join(report.where_to_get for report in lacking))
    fitted = FittedDay(load_day(files))
    if fitted.why_unfitted:
        hint = " ".join(fitted.faults[:1]) or _CHECK_THE_DAYS
        raise RdpaError(f"Shift factors cannot be fitted: {fitted.why_unfitted}.", hint)
    return fitted


def _guarded(**columns: Iterable[str]) -> pl.DataFrame:
    cells = {name: list(map(guarded_cell, texts)) for name, texts in columns.items()}
    return pl.DataFrame(cells, dict.fromkeys(cells, pl.String))


def _factor_tables(fitted: FittedDay) -> Iterator[pl.DataFrame]:
    """Yields a table for each stretch of runs in which the grid and the resources' nodes stay the same."""
    fit, observations, resources = fitted.fit, fitted.observations, fitted.dispatched
    contingencies = (key.contingency for key in fitted.constraints)
    constraints = _guarded(constraint=fitted.constraint_names, contingency=contingencies)
    names = _guarded(resource=resources["name"].values)

    def alike(time: float) -> tuple[int, bytes]:
        return int(fit.stretch[fitted.run_at(time)]), fitted.columns_or_stand_ins(time).tobytes()

    for (stretch, _), group in groupby(np.unique(resources["time"]).tolist(), alike):
        times = list(group)
        runs, columns = fitted.times.searchsorted(times), fitted.columns_or_stand_ins(times[0])
        # The reference drifts with load. One shift must serve, so it suits the runs where it matters most.
        weights = observations.shadow_prices[runs] ** 2 + ~np.isnan(observations.flows[runs])
        listed = np.flatnonzero(weights.any(axis=0))
        shifts = (fit.shifts[runs] * weights).sum(axis=0)[listed] / weights.sum(axis=0)[listed]
        placed = sorted(np.flatnonzero(columns >= 0).tolist(), key=resources["name"].values.__getitem__)
        factors = fit.shifted(stretch, listed, shifts)[:, columns[placed]]
        first, last = (pl.lit(from_seconds(time).isoformat()) for time in (times[0], times[-1]))
        table = constraints[listed].join(names[placed], how="cross", maintain_order="left_right")
        table = table.with_columns(first.alias(_COLUMNS[0]), through=last, shift_factor=factors.ravel())
        yield table.select(_COLUMNS)
