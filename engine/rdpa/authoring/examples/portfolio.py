"""Reads the `portfolio` of an example's series."""

import numpy as np
import polars as pl

from rdpa.authoring.examples.schedule import BAD_EXAMPLE, Schedule
from rdpa.case.entry import Entry
from rdpa.case.portfolio import POINT, QSE, UNNAMED, Portfolio
from rdpa.common.errors import RdpaError, suggest
from rdpa.evaluate.intervals.weights import QUARTER
from rdpa.rules.compile.compiler import CompiledRules
from rdpa.rules.operations.positions import POSITION_VALUE, portfolio_columns


def portfolio_of(schedule: Schedule, compiled: CompiledRules) -> Portfolio | None:
    """Repeats each row in every interval of the series."""
    if not (written := schedule.portfolio):
        return None
    nodes = (step.node for step in compiled.of_operation(POSITION_VALUE.name))
    columns = {column for node in nodes for column in portfolio_columns(node, compiled.services)}
    texts, rows = {QSE: UNNAMED, POINT: ""}, []
    for index, row in enumerate(written.data):
        cells: dict[str, object] = {key: str(row.get(key, blank)) for key, blank in texts.items()}
        for key in (key for key in row if key not in texts):
            try:
                if key not in columns:
                    raise RdpaError(
                        f"These rules read no column '{key}' of a portfolio.", suggest(key, columns)
                    )
                cells[key] = float(Entry.loose(row[key], f"`{key}`").number())
            except RdpaError as error:
                raise RdpaError(error.cause, error.hint, written.key_place(index, key), BAD_EXAMPLE) from None
        rows.append(cells)
    starts = np.arange(schedule.runs[0] // QUARTER * QUARTER, schedule.end, QUARTER, dtype=float)
    intervals = pl.DataFrame({"start": starts, "end": starts + QUARTER})
    return Portfolio(intervals.join(pl.DataFrame(rows, infer_schema_length=None), how="cross"))
