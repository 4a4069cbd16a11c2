"""Judges how complete a report is for each day, from the times of its postings."""

import statistics
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, datetime
from enum import StrEnum
from itertools import pairwise

from rdpa.common.grouping import grouped, unbroken_spans
from rdpa.common.times import CENTRAL, day_of, midnight, next_midnight
from rdpa.ercot.download.choice import is_whole_disclosure
from rdpa.ercot.download.posting import ReportFile
from rdpa.ercot.download.products import CONSTRAINTS, DISCLOSURE, Product

_LONGEST_STEP_SECONDS = 3600  # no report that is posted through the day comes less often
_MOST_LATE_TOGETHER = 3


class Status(StrEnum):
    PRESENT = "present"
    PARTIAL = "partial"
    IN_WORKBOOK = "in_workbook"
    NOT_POSTED = "not_posted"
    MISSING = "missing"
    FAILED = "failed"
    NOT_NEEDED = "not_needed"


def files_by_day(files: Iterable[ReportFile]) -> dict[date, list[ReportFile]]:
    return grouped((day, file) for file in files for day in file.days)


def listed_statuses(
    product: Product, files: Sequence[ReportFile], days: Sequence[date]
) -> dict[date, Status]:
    """Gives each day a status from posting times alone. `files` are oldest first."""
    by_day = files_by_day(
        file for file in files if product is not DISCLOSURE or is_whole_disclosure(file.posting)
    )
    statuses = {day: Status.PRESENT if by_day[day] else Status.MISSING for day in days}
    # Constraints are posted only for hours that have some, so a gap in them says nothing.
    if product.lag is not None and product is not CONSTRAINTS:
        posted = _in_seconds(file.posting.posted for file in files)
        times = [time - product.lag.total_seconds() for time in posted]
        for first, last in ((span[0], span[-1]) for span in unbroken_spans(days)):
            ends = midnight(first) - _LONGEST_STEP_SECONDS, next_midnight(last) + _LONGEST_STEP_SECONDS
            near = times[bisect_left(times, ends[0]) : bisect_right(times, ends[1])]
            gapped = map(day_of, skipped_times(near, first, last))
            statuses |= {day: Status.PARTIAL for day in gapped if by_day.get(day)}
    return statuses


def skipped_times(times: Sequence[float], first: date, last: date) -> Iterator[float]:
    """Yields the approximate times, on those days, that are missing from a regular, sorted series."""
    gaps = [later - earlier for earlier, later in pairwise(times) if later > earlier]
    step = min(statistics.median(gaps or [_LONGEST_STEP_SECONDS]), _LONGEST_STEP_SECONDS)
    start, end = midnight(first), next_midnight(last)
    # The series may keep any offset from midnight, so the days' ends are allowed one whole step.
    series = [start - step / 2 - 1, *(time for time in times if time >= start)]
    series += [end + step / 2] if series[-1] < end else []
    for number, time in enumerate(series[:-1]):
        following = series[number + 1 : number + 2 + _MOST_LATE_TOGETHER]
        # Postings that were merely delayed arrive together, and the series is soon on time again.
        if all(later - time > (count + 0.5) * step for count, later in enumerate(following, 1)):
            missed = range(1, round((following[0] - time) / step))
            yield from (due for count in missed if (due := time + count * step) < end)


def _in_seconds(wall_clock: Iterable[datetime]) -> list[float]:
    """Converts to POSIX seconds. Times in autumn's repeated hour are ambiguous, so they alternate passes."""
    times = []
    for number, moment in enumerate(wall_clock):
        first, second = (moment.replace(tzinfo=CENTRAL, fold=fold).timestamp() for fold in (0, 1))
        times.append(max(first, second) if number % 2 else first)
    return sorted(times)
