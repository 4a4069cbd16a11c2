"""Finds the SCED runs that have no adders, by reading the times in the files that were saved.

Posting times cannot reveal a lost run that was off the five-minute schedule, an empty file, or a workbook
that ends early. Reading a disclosure takes seconds, so the folder remembers each day that was complete.
"""

import hashlib
from collections.abc import Iterable, Sequence
from datetime import date

from rdpa.common.errors import RdpaError
from rdpa.ercot.download import products
from rdpa.ercot.download.coverage import Status, files_by_day, skipped_times
from rdpa.ercot.download.folder import Folder
from rdpa.ercot.download.plan import Plan
from rdpa.ercot.download.posting import ReportFile
from rdpa.ercot.download.transfer import Progress
from rdpa.ercot.reading.api_pages import read_api_page
from rdpa.ercot.reading.run_times import RunTimes
from rdpa.ercot.reports.adders import ADDERS
from rdpa.ercot.reports.generators import GENERATORS
from rdpa.ercot.reports.mcpcs import MCPCS
from rdpa.ercot.reports.quarter_adders import QUARTER_ADDERS
from rdpa.tables.files.archives import Member
from rdpa.tables.indexing import IndexedTable
from rdpa.tables.sources import TableFinder

_FINDER = TableFinder((GENERATORS, ADDERS, QUARTER_ADDERS, MCPCS), lambda head: False, read_api_page)


class HoleFinder:
    def __init__(self, plan: Plan, folder: Folder, progress: Progress) -> None:
        self._plan, self._folder, self._progress = plan, folder, progress
        self._cache: dict[ReportFile, list[IndexedTable]] = {}  # for the files that cover many days

    def check(self, days: Sequence[date]) -> None:
        """Records in the plan the runs that lack adders, skipping days with a file yet to download."""
        plan = self._plan
        disclosures, workbooks = (
            files_by_day(plan.files[product]) for product in (products.DISCLOSURE, products.WORKBOOK)
        )
        adders = files_by_day(plan.files[products.ADDERS])
        for file in plan.files[products.ADDERS]:
            # A run just before midnight is posted just after it.
            if (day := products.ADDERS.day_before_if_late(file.posting.posted)) is not None:
                adders[day].append(file)
        for number, day in enumerate(days, 1):
            files = [*disclosures[day], *adders[day], *workbooks[day]]
            plan.holes.pop(day, None)
            if (adders[day] or workbooks[day]) and all(file.is_saved or file.failure for file in files):
                self._progress("Checking the adders of each day", number, len(days))
                self._check_day(day, [file for file in files if file.is_saved])

    def _check_day(self, day: date, files: Sequence[ReportFile]) -> None:
        sizes = [(file.path, (self._folder.root / file.path).stat().st_size) for file in files]
        fingerprint = hashlib.sha256(repr(sizes).encode()).hexdigest()
        if self._folder.was_whole(day, fingerprint):
            return
        run_times = RunTimes(table.pieces[day] for table in self._tables(files) if day in table.pieces)
        runs = run_times.in_reports(lambda report: report == GENERATORS).tolist()
        with_adders = run_times.in_reports(lambda report: report == ADDERS).tolist()
        if runs:
            holes = sorted(set(runs).difference(with_adders))
        else:
            has_workbook = any(self._cache.get(file) for file in files if file.product is products.WORKBOOK)
            holes = list(skipped_times(with_adders, day, day)) if has_workbook else []
        if holes:
            self._plan.holes[day] = holes
            self._plan.statuses[products.ADDERS][day] = Status.PARTIAL if with_adders else Status.MISSING
        elif runs:
            self._folder.record_whole(day, fingerprint)

    def _tables(self, files: Sequence[ReportFile]) -> Iterable[IndexedTable]:
        for file in files:
            tables = self._cache[file] if file in self._cache else tables_in(file, self._folder, self._plan)
            if file.product is products.WORKBOOK or len(file.days) > 1:
                self._cache[file] = tables
            yield from tables


def tables_in(file: ReportFile, folder: Folder, plan: Plan) -> list[IndexedTable]:
    """Reads the times in a saved file. If it cannot be read, the plan gets a note."""
    try:
        found = _FINDER.in_file(Member.at(str(folder.root / file.path)))
    except RdpaError as error:
        plan.notes.append(f"A replay will refuse a file as ERCOT posted it. {error}")
        return []
    return [table for table in found if isinstance(table, IndexedTable)]
