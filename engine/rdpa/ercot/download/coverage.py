"""How much of a report each day has."""

import statistics
from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import date, datetime, time, timedelta
from enum import StrEnum
from itertools import pairwise

from rdpa.ercot.download.choice import is_whole_disclosure
from rdpa.ercot.download.posting import ReportFile
from rdpa.ercot.download.products import CONSTRAINTS, DISCLOSURE, Product

_LONG_GAP_SECONDS = 90 * 60  # more than the hour that the clocks skip in spring


class Status(StrEnum):
    PRESENT = "present"
    PARTIAL = "partial"
    IN_WORKBOOK = "in_workbook"
    NOT_POSTED = "not_posted"
    MISSING = "missing"
    FAILED = "failed"
    NOT_NEEDED = "not_needed"


def files_by_day(files: Iterable[ReportFile]) -> dict[date, list[ReportFile]]:
    by_day = defaultdict(list)
    for file in files:
        for day in file.days:
            by_day[day].append(file)
    return by_day


def listed_statuses(
    product: Product, files: Sequence[ReportFile], days: Sequence[date]
) -> dict[date, Status]:
    """Judged by posting times alone. `files` are oldest first."""
    by_day = files_by_day(
        each for each in files if product is not DISCLOSURE or is_whole_disclosure(each.posting)
    )
    statuses = {day: Status.PRESENT if by_day[day] else Status.MISSING for day in days}
    # Constraints are posted only for hours that have some, so a gap in them says nothing.
    if product.lag is not None and product is not CONSTRAINTS and len(files) > 1:
        usual = statistics.median(_gaps(each.posting.posted for each in files))
        for day in (each for each in days if by_day[each]):
            start = datetime.combine(day, time()) + product.lag
            times = [start, *(each.posting.posted for each in by_day[day]), start + timedelta(1)]
            if max(_gaps(times)) > max(_LONG_GAP_SECONDS, 2 * usual):
                statuses[day] = Status.PARTIAL
    return statuses


def _gaps(times: Iterable[datetime]) -> list[float]:
    return [(later - earlier).total_seconds() for earlier, later in pairwise(times)]
