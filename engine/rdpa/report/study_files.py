"""A replay's CSV tables and its report."""

from pathlib import Path

import polars as pl

from rdpa.report.formats import csv_cell
from rdpa.report.study_page import study_page
from rdpa.study.spool import writing
from rdpa.study.tables import Staged

_ISO_TIME = "%Y-%m-%dT%H:%M:%S%.f%:z"


def write_study_files(staged: Staged) -> None:
    for name, table in staged.tables.items():
        _write_csv(table, staged.folder / f"{name}.csv")
    (staged.folder / "report.html").write_text(study_page(staged), encoding="utf-8", errors="replace")


def _write_csv(table: pl.LazyFrame, path: Path) -> None:
    texts = [name for name, kind in table.collect_schema().items() if kind == pl.String]
    distinct = table.select(pl.col(name).unique().implode() for name in texts).collect().row(0, named=True)
    for column, values in distinct.items():
        if guarded := {value: cell for value in values if (cell := csv_cell(value, column)) != value}:
            table = table.with_columns(pl.col(column).replace(guarded))
    with writing(path) as stream:
        table.sink_csv(stream, datetime_format=_ISO_TIME)
