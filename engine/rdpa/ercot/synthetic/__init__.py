"""Seeded synthetic days in ERCOT's own layouts. A day from 2025-12-05 on has RTC+B's reports."""

import io
from collections.abc import Iterator
from datetime import date, timedelta
from pathlib import Path

import numpy as np
import polars as pl

from rdpa.case.model import Case
from rdpa.common.errors import Place, RdpaError
from rdpa.common.files import write_atomically
from rdpa.ercot.catalog import catalog
from rdpa.ercot.day import Day
from rdpa.ercot.members import reading
from rdpa.ercot.synthetic import companions, disclosure
from rdpa.ercot.synthetic.market import simulate
from rdpa.ercot.synthetic.recipe import Recipe
from rdpa.ercot.synthetic.spellings import spell

__all__ = ["Recipe", "day_cases", "day_tables", "write_days"]

_LABEL_FILE = "SYNTHETIC.txt"
_LABEL = """These files are synthetic. `rdpa generate` made them up in the layouts of ERCOT's reports.
No resource, offer or price in them is real. Their "published" lambda and adder come from a merit order
on one bus with no services.
"""


def day_tables(day: date, recipe: Recipe) -> Iterator[tuple[str, pl.DataFrame]]:
    """Each report of one day, with its name."""
    for name, table in _in_ercots_layout(day, recipe):
        yield name, spell(table, recipe.spelling)


def _in_ercots_layout(day: date, recipe: Recipe) -> Iterator[tuple[str, pl.DataFrame]]:
    market, rng = simulate(day, recipe), np.random.default_rng([recipe.seed, day.toordinal(), 1])
    fleet = market.fleet
    yield "60d_SCED_Gen_Resource_Data", disclosure.generators(market, ~fleet.of("ESR", "LOAD", "CLR"))
    if market.co_optimised:
        yield "60d_ESR_Data_in_SCED", disclosure.generators(market, fleet.of("ESR"), stores=True)
        yield "60d_Load_Resource_Data_in_SCED", disclosure.loads(market)
        yield "60d_SCED_Resource_AS_OFFERS", disclosure.service_offers(market, rng)
        yield "NP4-212-CD", companions.demand_curves(market, rng)
    yield "NP6-323-CD", companions.adders(market)
    yield "deployments", companions.deployments(market)
    if recipe.constraints:
        yield "NP6-86-CD", companions.constraints(market, recipe.constraints, rng)
        yield "shift_factors", companions.shift_factors(fleet, recipe)


def write_days(folder: Path, start: date, days: int, recipe: Recipe) -> list[Path]:
    """Writes a CSV file for each report and day, into a folder that is new, empty or synthetic."""
    with reading(str(folder)):
        if folder.exists() and not (folder / _LABEL_FILE).exists() and any(folder.iterdir()):
            cause = "This folder holds files that rdpa did not generate."
            raise RdpaError(cause, "Name a new or empty one.", Place(str(folder)))
    write_atomically(folder / _LABEL_FILE, _LABEL)
    written = []
    for day in (start + timedelta(number) for number in range(days)):
        for name, table in day_tables(day, recipe):
            path = folder / (
                f"synthetic_{name}.csv" if name == "shift_factors" else f"synthetic_{name}_{day}.csv"
            )
            table.write_csv(text := io.BytesIO())
            write_atomically(path, text.getvalue())
            written.append(path)
    return list(dict.fromkeys(written))


def day_cases(day: date, recipe: Recipe) -> list[Case]:
    """The cases that reading the day's files would give, without the files."""
    task = catalog([table for _, table in day_tables(day, recipe)]).day(day)
    reports = Day(task)
    return [reports.run(time).case for time in task.times]
