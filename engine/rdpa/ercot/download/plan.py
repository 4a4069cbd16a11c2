"""Asks the servers what they have, and works out which files to download."""

import itertools
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

from rdpa.common.errors import RdpaError
from rdpa.common.wording import counted
from rdpa.ercot.download.certificates import NO_RETRY
from rdpa.ercot.download.choice import choose, is_whole_disclosure
from rdpa.ercot.download.connection import RequestFailure, UntrustedServer
from rdpa.ercot.download.coverage import Status, listed_statuses
from rdpa.ercot.download.folder import Folder
from rdpa.ercot.download.posting import Posting, ReportFile, Route
from rdpa.ercot.download.products import (
    ADDERS,
    DISCLOSURE,
    LMPS,
    MAPPING,
    WORKBOOK,
    YEARLY,
    Product,
    Window,
)
from rdpa.ercot.download.servers import Server
from rdpa.ercot.download.transfer import Progress

_UNKNOWN_PRODUCT = (400, 404)
_LOST = "it is damaged on disk, and ERCOT no longer lists it; delete it"


class ListingFailure(NamedTuple):
    product: Product
    route: Route
    reason: str
    is_untrusted: bool = False


@dataclass
class Plan:
    days: Sequence[date]
    products: Sequence[Product]
    files: dict[Product, list[ReportFile]] = field(default_factory=lambda: defaultdict(list))
    # For each day that can use the product: what it will have if every download succeeds.
    statuses: dict[Product, dict[date, Status]] = field(default_factory=lambda: defaultdict(dict))
    # For each day, the times of the SCED runs that have no adders in the saved files.
    holes: dict[date, list[float]] = field(default_factory=dict)
    last_disclosure: date = date.min  # the newest posting date that is listed
    listed: set[Product] = field(default_factory=set)  # by at least one route
    failures: list[ListingFailure] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    @property
    def has_workbooks_first(self) -> bool:
        """Beside a disclosure, a workbook only fills gaps. Otherwise it spares a file for each run."""
        return DISCLOSURE not in self.products


def refuse_if_unlisted(plan: Plan) -> None:
    if not plan.listed:
        reasons = dict.fromkeys(f"{failure.route.label}: {failure.reason}." for failure in plan.failures)
        cause = " ".join(["No server gave a list of files.", *reasons])
        is_permanent = all(failure.is_untrusted for failure in plan.failures)
        hint = NO_RETRY if is_permanent else "Check the connection, then run the same command again."
        raise RdpaError(cause, hint)


def plan_product(
    product: Product, plan: Plan, servers: Sequence[Server], folder: Folder, progress: Progress
) -> None:
    """Lists one product, and chooses its files. These replace any that the plan had."""
    if not (days := _days_helped(product, plan)):
        return
    progress(f"Listing {product.name}", 0, 0)
    windows = product.windows(days)
    plan.failures = [failure for failure in plan.failures if failure.product is not product]
    listed = [posting for server in servers for posting in _list(product, windows, server, plan)]
    files = _merge(product, windows, listed, folder.recorded(product, (windows[0][0], windows[-1][1])))
    # Earlier fetches may have saved what is no longer listed.
    files = [file for file in files if file.ids or (folder.root / file.path).exists()]
    plan.files[product], notes = choose(product, files, days)
    plan.statuses[product] = listed_statuses(product, plan.files[product], days)
    plan.notes += notes
    progress(f"Checking {product.name} already here", 0, 0)
    for file in plan.files[product]:
        folder.inspect(file)
        if not (file.is_saved or file.ids):
            file.failure = _LOST


def days_short_of_adders(plan: Plan) -> list[date]:
    failed = {day for file in plan.files[ADDERS] if file.failure for day in file.days}
    return [
        day for day, status in plan.statuses[ADDERS].items() if status is not Status.PRESENT or day in failed
    ]


def _days_helped(product: Product, plan: Plan) -> list[date]:
    if product is WORKBOOK and not plan.has_workbooks_first:
        return days_short_of_adders(plan)
    if product is MAPPING:
        return [day for day, status in plan.statuses[LMPS].items() if status is not Status.MISSING]
    in_workbook = plan.statuses[YEARLY[product]] if product in YEARLY else {}
    return [day for day in plan.days if day >= product.since and in_workbook.get(day) is not Status.PRESENT]


def _list(product: Product, windows: Sequence[Window], server: Server, plan: Plan) -> list[Posting]:
    if server.route is Route.API and not product.batch:
        return []
    try:
        listing = server.listing(product, windows)
    except RequestFailure as failure:
        if failure.status in _UNKNOWN_PRODUCT and product is not DISCLOSURE:
            plan.notes.append(f"{server.route.label} does not know {product.id}: {failure}.")
        else:
            is_untrusted = isinstance(failure, UntrustedServer)
            plan.failures.append(ListingFailure(product, server.route, str(failure), is_untrusted))
        return []
    plan.listed.add(product)
    if listing.unreadable:
        reason = f"{counted(listing.unreadable, 'file')} in it had no readable id or posting time"
        plan.failures.append(ListingFailure(product, server.route, reason))
    postings = sorted(listing.postings.values(), key=lambda posting: posting.id)
    if product is DISCLOSURE:
        dates = (posting.posted.date() for posting in postings if is_whole_disclosure(posting))
        plan.last_disclosure = max([plan.last_disclosure, *dates])
    return postings


def _merge(
    product: Product, windows: Sequence[Window], listed: Iterable[Posting], recorded: Mapping[str, Posting]
) -> list[ReportFile]:
    """Merges the listed and the recorded postings in the windows into one file each, oldest first.

    Two entries are one posting if they share an id, or if different routes give the same title and time.
    """
    files = {path: ReportFile(product, path, posting) for path, posting in recorded.items()}
    by_id = {file.posting.id: file for file in files.values()}
    for posting in (entry for entry in listed if _is_within(entry, windows)):
        if not (file := by_id.get(posting.id)):
            paths = (posting.path(product, copy) for copy in itertools.count())
            choices = (files.setdefault(path, ReportFile(product, path, posting)) for path in paths)
            file = by_id[posting.id] = next(choice for choice in choices if _may_be(choice, posting))
        file.ids[posting.route] = posting.id
    inside = (file for file in files.values() if _is_within(file.posting, windows))
    return sorted(inside, key=lambda file: (file.posting.posted, file.path))


def _is_within(posting: Posting, windows: Sequence[Window]) -> bool:
    opened = bisect_right(windows, posting.posted, key=lambda window: window[0])
    return opened > 0 and posting.posted <= windows[opened - 1][1]


def _may_be(file: ReportFile, posting: Posting) -> bool:
    known = {file.posting.route: file.posting.id} | file.ids
    return known.get(posting.route, posting.id) == posting.id
