"""Portfolio tables, read beside a few SCED runs with the columns that the shipped rules declare."""

from datetime import datetime
from functools import cache

import pytest

from rdpa.common.errors import RdpaError
from rdpa.ercot.catalog import Catalog
from rdpa.study.running.replay_rules import choose_replay_rules
from support.reports import adders, saved

DAY = "2026-08-12"
HOUR = f"{DAY} 19:00,{DAY} 20:00"


@cache
def shipped_columns():
    return choose_replay_rules(["in-force"], {}, ()).input_columns


def catalog_of(folder, *tables, days=(DAY,), declared=(), **options):
    """Each day has runs at 19:00 and 19:55. A table is text, a frame, or a file's name and content."""
    runs = [adders(f"{day} {clock}") for day in days for clock in ("19:00:00", "19:55:00")]
    named = [
        (f"p{at or ''}.csv", table) if isinstance(table, str) else table for at, table in enumerate(tables)
    ]
    sources = [saved(folder, *table) if isinstance(table, tuple) else table for table in named]
    columns = shipped_columns() + tuple(declared)
    return Catalog([saved(folder, "adders.csv", runs), *sources], declared=columns, basis=None, **options)


def rows_of(folder, *tables, **options):
    return catalog_of(folder, *tables, **options).portfolio.rows


def refusal(folder, *tables, **options):
    with pytest.raises(RdpaError) as refused:
        catalog_of(folder, *tables, **options)
    return str(refused.value).replace(f"{folder}/", "")


def warnings_of(folder, *tables, **options):
    return [note.text.replace(f"{folder}/", "") for note in catalog_of(folder, *tables, **options).warnings]


def seconds(text):
    """The time must have its offset."""
    return datetime.fromisoformat(text).timestamp()
