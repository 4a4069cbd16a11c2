"""Runs a fetch from start to end: plans it, downloads the files, and checks them for missing runs."""

from collections.abc import Callable, Collection, Iterable, Sequence
from datetime import date
from itertools import chain
from pathlib import Path

from rdpa.common.day_range import read_days
from rdpa.ercot.download import summary
from rdpa.ercot.download.folder import open_folder
from rdpa.ercot.download.holes import HoleFinder
from rdpa.ercot.download.pacing import Pace
from rdpa.ercot.download.plan import days_short_of_adders, make_plan, plan_product
from rdpa.ercot.download.posting import ReportFile
from rdpa.ercot.download.products import PRODUCTS, WORKBOOK
from rdpa.ercot.download.result import Download, ReportCount
from rdpa.ercot.download.servers import open_servers
from rdpa.ercot.download.settings import Settings
from rdpa.ercot.download.transfer import Progress, Transfer


def run_fetch(
    first: str | date,
    last: str | date,
    out: Path,
    dry_run: bool = False,
    progress: Progress = lambda task, done, total: None,
    tell: Callable[[str], None] = lambda message: None,
) -> Download:
    """Downloads the reports for those operating days into `out`. `tell` is told why a wait is long."""
    days, settings, pace = list(read_days(first, last)), Settings.from_environment(), Pace(tell)
    with open_servers(settings, pace) as servers, open_folder(out, dry_run) as folder:
        plan = make_plan(days, servers, folder, progress)
        planned: set[str] = set()  # by path

        def download(files: Iterable[ReportFile]) -> None:
            wanted = [file for file in files if not (file.is_saved or file.failure)]
            planned.update(file.path for file in wanted)
            if wanted and not dry_run:
                Transfer(wanted, servers, folder, pace, progress).run()

        download(chain.from_iterable(plan.files.values()))
        holes = HoleFinder(plan, folder, progress)
        holes.check(days)
        if unforeseen := [day for day in days_short_of_adders(plan) if day not in plan.statuses[WORKBOOK]]:
            plan_product(WORKBOOK, plan, servers, folder, progress)
            download(plan.files[WORKBOOK])
            holes.check(unforeseen)
    has_account = settings.account is not None
    counts = tuple(_count(plan.files[product], planned) for product in PRODUCTS if plan.files[product])
    rows = summary.day_reports(plan)
    return Download(
        folder=out,
        first=days[0],
        last=days[-1],
        dry_run=dry_run,
        planned=len(planned),
        downloaded=sum(count.downloaded for count in counts),
        already_here=sum(count.already_here for count in counts),
        failures=tuple(summary.failures(plan)),
        notes=(*folder.notes, *dict.fromkeys(plan.notes), *summary.lack_notes(plan, rows, has_account)),
        _has_account=has_account,
        _counts=counts,
        _days=tuple(rows),
    )


def _count(files: Sequence[ReportFile], planned: Collection[str]) -> ReportCount:
    return ReportCount(
        product=files[0].product.id,
        report=files[0].product.name,
        planned=sum(file.path in planned for file in files),
        downloaded=sum(file.is_saved and file.path in planned for file in files),
        already_here=sum(file.is_saved and file.path not in planned for file in files),
        failed=sum(bool(file.failure) for file in files),
    )
