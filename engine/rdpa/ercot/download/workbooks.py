"""Finds the days that a yearly workbook really holds, so that only the others are fetched run by run."""

from collections.abc import Sequence
from datetime import date, timedelta

from rdpa.common.times import next_midnight
from rdpa.ercot.download.coverage import Status
from rdpa.ercot.download.folder import Folder
from rdpa.ercot.download.holes import tables_in
from rdpa.ercot.download.plan import Plan
from rdpa.ercot.download.products import YEARLY, Product
from rdpa.ercot.download.transfer import Progress
from rdpa.tables.indexing import IndexedTable

_CUT_SHORT_SECONDS = 3600


def check_workbooks(product: Product, plan: Plan, folder: Folder, progress: Progress) -> None:
    """Takes from each workbook the days that it lacks. One that a dry run has not saved is trusted."""
    files = plan.files[product]
    for number, file in enumerate(files):
        if file.is_saved or file.failure:
            progress(f"Checking the days of the {product.name}", number, len(files))
            held = _days_held(tables_in(file, folder, plan)) if file.is_saved else set()
            lacking = Status.FAILED if file.failure else Status.MISSING
            plan.statuses[product] |= {day: lacking for day in file.days if day not in held}
            file.days = [day for day in file.days if day in held]


def excuse_unlisted_workbooks(plan: Plan) -> None:
    """Forgets that a workbook could not be listed, if its report has every day without it."""
    whole = [
        book for report, book in YEARLY.items() if set(plan.statuses[report].values()) == {Status.PRESENT}
    ]
    plan.failures = [failure for failure in plan.failures if failure.product not in whole]


def _days_held(tables: Sequence[IndexedTable]) -> set[date]:
    """Returns the days with rows, but for any whose rows stop much earlier than those of the day before."""
    early_by: dict[date, float] = {}
    for day, piece in (pair for table in tables for pair in table.pieces.items()):
        if day and len(piece.stamps):
            seconds = next_midnight(day) - float(piece.stamps.max())
            early_by[day] = min(seconds, early_by.get(day, seconds))
    return {
        day
        for day, seconds in early_by.items()
        if seconds <= early_by.get(day - timedelta(1), seconds) + _CUT_SHORT_SECONDS
    }
