"""Summarises a fetch: what each day has, what failed, and what a replay will lack."""

from collections.abc import Iterator, Sequence
from datetime import date
from itertools import chain

from rdpa.common.basis import PUBLISHED
from rdpa.common.grouping import grouped
from rdpa.common.times import from_seconds
from rdpa.common.wording import clock, counted, day_spans, listed
from rdpa.ercot.download.coverage import Status, files_by_day
from rdpa.ercot.download.plan import Plan
from rdpa.ercot.download.posting import Route
from rdpa.ercot.download.products import (
    ADDERS,
    DISCLOSURE,
    DISCLOSURE_DELAY,
    PUBLISHED_WITHOUT,
    WORKBOOK,
    YEARLY,
    Product,
)
from rdpa.ercot.download.result import DayReport
from rdpa.ercot.download.settings import HOW_TO_GET_AN_ACCOUNT

_NO_ACCOUNT = (
    "No API account is set, so only ERCOT's public site was asked. It drops the reports of each SCED run "
    "within a week, long before the day's disclosure is out, and system load within a month. "
    f"{HOW_TO_GET_AN_ACCOUNT}"
)
_MOST_NAMED = 3


def day_reports(plan: Plan) -> list[DayReport]:
    files = {product: files_by_day(plan.files[product]) for product in plan.products}
    # Where the API has answered, a failure of the public site does not put a whole report in doubt.
    unlisted = {
        failure.product
        for failure in plan.failures
        if failure.route is Route.API or failure.product not in plan.listed
    }

    def status_of(product: Product, day: date) -> Status:
        status = plan.statuses[product].get(day, Status.NOT_NEEDED)
        workbook = YEARLY.get(product)
        if workbook in files and day not in plan.holes and status_of(workbook, day) is Status.PRESENT:
            return Status.IN_WORKBOOK
        is_missing = status is Status.MISSING
        if any(file.failure for file in files[product][day]) or (is_missing and product in unlisted):
            return Status.FAILED
        is_after_last_listed = day + DISCLOSURE_DELAY > plan.last_disclosure
        if is_missing and product is DISCLOSURE and is_after_last_listed:
            return Status.NOT_POSTED
        return status

    def row(product: Product, day: date) -> DayReport:
        had, status = [file for file in files[product][day] if not file.failure], status_of(product, day)
        due = day + DISCLOSURE_DELAY if product is DISCLOSURE and status is not Status.PRESENT else None
        reissues = sum(file.posting.is_reissue for file in had)
        return DayReport(day, product.id, product.name, status.value, len(had), reissues, due)

    return [row(product, day) for day in plan.days for product in plan.products]


def failures(plan: Plan) -> Iterator[str]:
    """Yields one message for each cause of failure."""
    products = grouped(((failure.route, failure.reason), failure.product.id) for failure in plan.failures)
    for (route, reason), ids in products.items():
        lost = " Reissues may be missing." if DISCLOSURE.id in ids else ""
        yield f"{route.label} did not give a complete list of {listed(ids, len(ids))}: {reason}.{lost}"
    paths = grouped((file.failure, file.path) for file in chain(*plan.files.values()) if file.failure)
    for reason, failed in paths.items():
        yield f"{counted(len(failed), 'file')} could not be fetched: {reason}. {listed(failed, _MOST_NAMED)}"


def lack_notes(plan: Plan, rows: Sequence[DayReport], basis: str, has_account: bool) -> Iterator[str]:
    without = {product: product.without for product in plan.products if product not in YEARLY.values()}
    if basis == PUBLISHED:
        without = {product: PUBLISHED_WITHOUT.get(product, loss) for product, loss in without.items()}
    days = grouped(((row.product, row.status), row.day) for row in rows)
    if waiting := days[DISCLOSURE.id, Status.NOT_POSTED]:
        due = day_spans(day + DISCLOSURE_DELAY for day in waiting)
        yield (
            f"The disclosure for {day_spans(waiting)} is not posted yet. It is due on {due}, after 60 days. "
            f"Until then {without[DISCLOSURE]}, so run the same command again when it is out."
        )
    for product, loss in without.items():
        named = f"{product.name} ({product.id})"
        if has_hole_notes := product is ADDERS and not plan.has_workbooks_first:
            yield from _hole_notes(plan, days[product.id, Status.PARTIAL])
        if missing := days[product.id, Status.MISSING]:
            yield f"No {named} for {day_spans(missing)}, so {loss}."
        if not has_hole_notes and (partial := days[product.id, Status.PARTIAL]):
            yield f"Some postings of the {named} are missing for {day_spans(partial)}."
    lacking = (days[product.id, status] for product in without for status in (Status.MISSING, Status.PARTIAL))
    if not has_account and (days[DISCLOSURE.id, Status.NOT_POSTED] or any(lacking)):
        yield _NO_ACCOUNT


def _hole_notes(plan: Plan, partial: Sequence[date]) -> Iterator[str]:
    """Yields notes on the days that still lack adders for some SCED runs."""
    with_workbook = {day for file in plan.files[WORKBOOK] if not file.failure for day in file.days}
    for days, why in (
        ([day for day in partial if day in with_workbook], "lacks them too"),
        ([day for day in partial if day not in with_workbook], "is not available for those days"),
    ):
        if days:
            times = [clock(from_seconds(time)) for day in days for time in plan.holes.get(day, ())]
            which = f" ({listed(times, _MOST_NAMED)})" if times else ""
            yield (
                f"The adders ({ADDERS.id}) skip some SCED runs of {day_spans(days)}{which}, and the yearly "
                f"workbook ({WORKBOOK.id}) {why}. A replay counts none of ERCOT's deployed MW in those runs. "
                "The workbook is posted weekly, so a later fetch may fill them."
            )
