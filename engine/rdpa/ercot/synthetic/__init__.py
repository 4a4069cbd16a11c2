"""Seeded synthetic days in ERCOT's own layouts. A day from 2025-12-05 on has RTC+B's reports."""

import hashlib
import io
from collections.abc import Callable, Iterator
from datetime import date, timedelta
from pathlib import Path

import numpy as np
import polars as pl
from threadpoolctl import threadpool_limits

from rdpa.case.model import Case
from rdpa.common.errors import RdpaError, SourceLocation
from rdpa.common.files import write_atomically
from rdpa.common.written_files import WrittenFiles
from rdpa.ercot.catalog import Catalog
from rdpa.ercot.reports import load_day
from rdpa.ercot.runs import build_run
from rdpa.ercot.synthetic import companions, disclosure
from rdpa.ercot.synthetic.congested import CongestedDay, clear
from rdpa.ercot.synthetic.congested_reports import network_reports
from rdpa.ercot.synthetic.market import Market, simulate
from rdpa.ercot.synthetic.recipe import Recipe
from rdpa.tables.files.archives import naming_faults

__all__ = ["Recipe", "congested_day", "congested_tables", "day_cases", "day_tables", "write_days"]

_LABEL_FILE = "SYNTHETIC.txt"
_LABEL = """These files are synthetic. `rdpa generate` made them up in the layouts of ERCOT's reports.
No resource, offer or price in them is real. Their "published" figures come from a merit order on one bus
with no services; or, with --congested, from rdpa's own solve of the whole grid with its true shift factors.
The QSEs are made up too. Service awards come from that solve, or else are only made to fit the Base Points.
"""
_SAME_EVERY_DAY = ("shift_factors", "Resource_Node_to_Unit", "CCP_Resource_Names")

Tables = Iterator[tuple[str, pl.DataFrame]]


def day_tables(day: date, recipe: Recipe) -> Tables:
    """Yields each report of one day, with its name."""
    if recipe.congested:
        return congested_tables(congested_day(day, recipe), recipe)
    return _market_tables(simulate(day, recipe), recipe)


def congested_day(day: date, recipe: Recipe) -> CongestedDay:
    def cases_of(market: Market) -> list[Case]:
        return _read_back(_market_tables(market, recipe, with_relay_loads=False))  # they are on no bus

    # Sums are reproducible to the last bit only with a fixed number of threads.
    with threadpool_limits(1):
        return clear(simulate(day, recipe), recipe, cases_of)


def congested_tables(day: CongestedDay, recipe: Recipe) -> Tables:
    yield from _market_tables(day.market, recipe)
    yield from network_reports(day, recipe)


def _market_tables(market: Market, recipe: Recipe, with_relay_loads: bool = True) -> Tables:
    rng = np.random.default_rng([recipe.seed, market.day.toordinal(), 1])
    fleet = market.fleet
    yield "60d_SCED_Gen_Resource_Data", disclosure.generators(market, ~fleet.of("ESR", "LOAD", "CLR"))
    if market.co_optimised:
        yield "60d_ESR_Data_in_SCED", disclosure.generators(market, fleet.of("ESR"), stores=True)
        yield "60d_Load_Resource_Data_in_SCED", disclosure.loads(market)
        yield "60d_SCED_Resource_AS_OFFERS", disclosure.service_offers(market, rng)
        yield "NP4-212-CD", companions.demand_curves(market, rng)
    elif with_relay_loads:
        yield "60d_Load_Resource_Data_in_SCED", disclosure.relay_loads(market, recipe)
    yield "NP6-323-CD", companions.adders(market)
    yield "deployments", companions.deployments(market)
    if recipe.constraints:
        yield "NP6-86-CD", companions.constraints(market, recipe.constraints, rng)
        yield "shift_factors", companions.shift_factors(fleet, recipe)


def write_days(
    folder: Path, start: date, days: int, recipe: Recipe, on_note: Callable[[str], None] = lambda note: None
) -> list[Path]:
    """Writes a CSV file for each report and day, into a folder that is new, empty or synthetic."""
    with naming_faults(str(folder)):
        if folder.exists() and not (folder / _LABEL_FILE).exists() and any(folder.iterdir()):
            cause = "This folder holds files that rdpa did not generate."
            raise RdpaError(cause, "Name a new or empty one.", SourceLocation(str(folder)))
        ours = WrittenFiles(folder, folder / ".synthetic-digests")
    dates = [start + timedelta(number) for number in range(days)]
    endings = tuple(f"_{ending}.csv" for ending in (*dates, *_SAME_EVERY_DAY))
    ours.refuse_if_changed((name for name in ours.digests if name.endswith(endings)), "name another folder")
    if not (folder / _LABEL_FILE).exists():
        write_atomically(folder / _LABEL_FILE, _LABEL)
    written, notes = [], []
    for day in dates:
        for name, table in day_tables(day, recipe):
            path = folder / (
                f"synthetic_{name}.csv" if name in _SAME_EVERY_DAY else f"synthetic_{name}_{day}.csv"
            )
            table.write_csv(text := io.BytesIO())
            notes += ours.make_way(path.name, hashlib.sha256(text.getvalue()).hexdigest())
            write_atomically(path, text.getvalue())
            written.append(path)
    if notes:
        on_note(notes[0])
    return list(dict.fromkeys(written))


def day_cases(day: date, recipe: Recipe) -> list[Case]:
    """Builds the cases that reading the day's files would give, without writing the files."""
    return _read_back(day_tables(day, recipe))


def _read_back(tables: Tables) -> list[Case]:
    catalog = Catalog([table for _, table in tables])
    files = catalog.day(catalog.days[0])
    day = load_day(files)
    return [build_run(day, time).case for time in files.times]
