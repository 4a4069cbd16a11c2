"""A replay's CSV tables and its report."""

from pathlib import Path

import polars as pl

from rdpa.study.figures.parquet import open_for_polars
from rdpa.study.figures.tables import StagedOutputs
from rdpa.views.kit.escaping import csv_cell
from rdpa.views.kit.page import to_page
from rdpa.views.study.replay import replay_document

_ISO_TIME = "%Y-%m-%dT%H:%M:%S%.f%:z"


def write_study_files(staged: StagedOutputs) -> None:
    for name, table in staged.tables.items():
        _write_csv(table, staged.folder / f"{name}.csv")
    page = to_page(replay_document(staged.summary, staged.folder, staged))
    (staged.folder / "report.html").write_text(page, encoding="utf-8", errors="replace")


def _write_csv(table: pl.LazyFrame, path: Path) -> None:
    texts = [name for name, kind in table.collect_schema().items() if kind == pl.String]
    # Streamed, since a long table's columns would not fit in memory.
    distinct = {name: table.select(name).unique().collect(engine="streaming")[name] for name in texts}
    for column, values in distinct.items():
        if escaped := {value: cell for value in values if (cell := csv_cell(value, column)) != value}:
            table = table.with_columns(pl.col(column).replace(escaped))
    with open_for_polars(path) as stream:
        table.sink_csv(stream, datetime_format=_ISO_TIME)
