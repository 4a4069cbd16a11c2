"""Runs a fetch from start to end: plans it, downloads the files, and checks them for missing runs."""

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass, field

from rdpa.ercot.download import summary
from rdpa.ercot.download.folder import Folder, open_folder
from rdpa.ercot.download.holes import HoleFinder
from rdpa.ercot.download.pacing import Pace
from rdpa.ercot.download.plan import Plan, days_short_of_adders, plan_product, refuse_if_unlisted
from rdpa.ercot.download.posting import ReportFile
from rdpa.ercot.download.products import WORKBOOK, YEARLY, Product
from rdpa.ercot.download.request import FetchRequest
from rdpa.ercot.download.result import Download, ReportCount
from rdpa.ercot.download.servers import Server, open_servers
from rdpa.ercot.download.settings import Settings
from rdpa.ercot.download.transfer import Progress, Transfer
from rdpa.ercot.download.workbooks import check_workbooks, excuse_unlisted_workbooks


def run_fetch(
    request: FetchRequest,
    dry_run: bool = False,
    progress: Progress = lambda task, done, total: None,
    tell: Callable[[str], None] = lambda message: None,
) -> Download:
    """Downloads the reports that are asked for. `tell` is told why a wait is long."""
    plan, settings, pace = Plan(request.days, request.products), Settings.from_environment(), Pace(tell)
    # With no days there is nothing to write, and so no folder to make.
    with (
        open_servers(settings, pace) as servers,
        open_folder(request.out, dry_run or not plan.days) as folder,
    ):
        steps = _Steps(plan, servers, folder, pace, progress, dry_run)
        if plan.days:
            steps.run()
    has_account = settings.account is not None
    counts = tuple(
        _count(plan.files[product], steps.planned) for product in plan.products if plan.files[product]
    )
    rows = summary.day_reports(plan)
    lacks = summary.lack_notes(plan, rows, request.basis, has_account)
    return Download(
        folder=request.out,
        first=request.first,
        last=request.last,
        dry_run=dry_run,
        planned=len(steps.planned),
        downloaded=sum(count.downloaded for count in counts),
        already_here=sum(count.already_here for count in counts),
        failures=tuple(summary.failures(plan)),
        notes=(*folder.notes, *dict.fromkeys(plan.notes), *lacks, *request.notes),
        _request=request,
        _has_account=has_account,
        _counts=counts,
        _days=tuple(rows),
    )


@dataclass
class _Steps:
    plan: Plan
    servers: Sequence[Server]
    folder: Folder
    pace: Pace
    progress: Progress
    dry_run: bool
    planned: set[str] = field(default_factory=set)  # by path

    def run(self) -> None:
        plan = self.plan
        first = [book for book in YEARLY.values() if book in plan.products and plan.has_workbooks_first]
        self._list(first)
        self._download(first)
        for workbook in first:
            check_workbooks(workbook, plan, self.folder, self.progress)
        self._list(rest := [product for product in plan.products if product not in first])
        refuse_if_unlisted(plan)
        self._download(rest)
        if WORKBOOK in rest:
            self._fill_holes()
        elif first:
            excuse_unlisted_workbooks(plan)

    def _fill_holes(self) -> None:
        plan, holes = self.plan, HoleFinder(self.plan, self.folder, self.progress)
        holes.check(plan.days)
        if unforeseen := [day for day in days_short_of_adders(plan) if day not in plan.statuses[WORKBOOK]]:
            self._list([WORKBOOK])
            self._download([WORKBOOK])
            holes.check(unforeseen)

    def _list(self, products: Iterable[Product]) -> None:
        for product in products:
            plan_product(product, self.plan, self.servers, self.folder, self.progress)

    def _download(self, products: Iterable[Product]) -> None:
        files = (file for product in products for file in self.plan.files[product])
        wanted = [file for file in files if not (file.is_saved or file.failure)]
        self.planned.update(file.path for file in wanted)
        if wanted and not self.dry_run:
            Transfer(wanted, self.servers, self.folder, self.pace, self.progress).run()


def _count(files: Sequence[ReportFile], planned: Collection[str]) -> ReportCount:
    return ReportCount(
        product=files[0].product.id,
        report=files[0].product.name,
        planned=sum(file.path in planned for file in files),
        downloaded=sum(file.is_saved and file.path in planned for file in files),
        already_here=sum(file.is_saved and file.path not in planned for file in files),
        failed=sum(bool(file.failure) for file in files),
    )
