"""Works out which operating days each listed file covers, from its title and posting time."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import date, datetime, timedelta

from rdpa.common.grouping import grouped
from rdpa.ercot.download.posting import Posting, ReportFile
from rdpa.ercot.download.products import (
    DEMAND_CURVES,
    DISCLOSURE,
    DISCLOSURE_DELAY,
    SYSTEM_LOAD,
    YEARLY,
    Product,
)
from rdpa.ercot.reading.report import RTC_B_BEGAN

_DAY, _WEEK = timedelta(1), timedelta(7)
_POSTING_DATES = re.compile(r"(?<!\d)(\d{8})_thru_(\d{8})(?!\d)", re.IGNORECASE)
_WHOLE_DISCLOSURE = re.compile(r"60_?Day_SCED_Disclosure(_CORRECTION)?", re.IGNORECASE)
_UNREAD_PART = re.compile("SMNE|DSR|EOC_Updates|Self_Arranged|Manual_Override", re.IGNORECASE)
_READ_PART = re.compile("ESR|Resource", re.IGNORECASE)
# Reissues whose titles give no dates, by title and posting date.
_KNOWN_REISSUES = {
    ("60_DAY_SCED_ESR_SUPPLEMENTAL_CORRECTION", date(2026, 2, 5)): (date(2025, 12, 5), date(2025, 12, 6)),
}
_YEAR = re.compile(r"(?<!\d)20\d\d(?!\d)")
_WORKBOOK_BEFORE_RTC_B, _WORKBOOK_SINCE = "RTM_ORDC", "HIST_RT"  # 2025 has one of each


def choose(
    product: Product, files: Sequence[ReportFile], days: Sequence[date]
) -> tuple[list[ReportFile], list[str]]:
    """Returns the files needed, with their `days` set, and notes on any guesses. `files` are oldest first."""
    wanted, notes = set(days), []
    if product.lag is not None:
        # A file near midnight may hold rows of either day, so all in the window are taken.
        for file in files:
            file.days = sorted(wanted & {(file.posting.posted - product.lag).date()})
        return list(files), []
    if product is DEMAND_CURVES:
        for file in files:
            file.days = sorted(wanted & {_posted_on(file), _posted_on(file) + _DAY})
    elif product is SYSTEM_LOAD:
        for file in files:
            file.days = sorted(wanted & {_posted_on(file) - _DAY})
    elif product is DISCLOSURE:
        notes = [*_date_disclosures(files, days), *_date_late_disclosures(files, days)]
    elif product in YEARLY.values():
        _pick_workbooks(files, days)
    else:
        notes = [*_pick_mappings(files, days)]
    return [file for file in files if file.days], notes


def is_whole_disclosure(posting: Posting) -> bool:
    """Tells a full disclosure from a reissue of only some of its tables."""
    is_reissue = posting.is_reissue or _POSTING_DATES.search(posting.title)
    return not is_reissue or bool(_WHOLE_DISCLOSURE.fullmatch(posting.title))


def _posted_on(file: ReportFile) -> date:
    return file.posting.posted.date()


def _date_disclosures(files: Sequence[ReportFile], days: Sequence[date]) -> Iterator[str]:
    for file in files:
        title, latest = file.posting.title, _posted_on(file) - DISCLOSURE_DELAY
        if _UNREAD_PART.search(title) and not _READ_PART.search(title):
            continue
        span = (latest, latest) if is_whole_disclosure(file.posting) else _days_of_reissue(file)
        first, last = span or (date.min, latest)
        file.days = [day for day in days if first <= day <= last]
        if file.days and not span:
            yield (
                f"{title}, posted on {_posted_on(file)}, does not say which days it corrects. It is fetched "
                "in case it covers the days that were asked for."
            )


def _days_of_reissue(file: ReportFile) -> tuple[date, date] | None:
    if found := _POSTING_DATES.search(file.posting.title):
        with suppress(ValueError, OverflowError):
            ends = [datetime.strptime(text, "%m%d%Y").date() - DISCLOSURE_DELAY for text in found.groups()]
            return min(ends), max(ends)
    return _KNOWN_REISSUES.get((file.posting.title.upper(), _posted_on(file)))


def _date_late_disclosures(files: Sequence[ReportFile], days: Sequence[date]) -> Iterator[str]:
    """Dates late disclosures. One that missed its date appears as a second on the next date with any."""
    whole = (file for file in files if is_whole_disclosure(file.posting))
    originals = grouped((_posted_on(file), file) for file in whole if not file.posting.is_reissue)
    for day in days:
        week = (day + DISCLOSURE_DELAY + timedelta(late) for late in range(_WEEK.days))
        posted = next((posting_day for posting_day in week if posting_day in originals), None)
        if posted and posted > day + DISCLOSURE_DELAY and len(originals[posted]) > 1:
            for file in originals[posted]:
                file.days.append(day)
            yield (
                f"No disclosure was posted on {day + DISCLOSURE_DELAY}, so one of those posted on {posted} "
                f"is assumed to hold {day}."
            )


def _pick_workbooks(files: Sequence[ReportFile], days: Sequence[date]) -> None:
    by_year = defaultdict(list)
    for file in files:
        named = _YEAR.findall(file.posting.title)
        by_year[int(named[-1]) if named else (_posted_on(file) - _WEEK).year].append(file)
    for day in days:
        other_era = _WORKBOOK_SINCE if day < RTC_B_BEGAN else _WORKBOOK_BEFORE_RTC_B
        later = [file for file in by_year[day.year] if _posted_on(file) > day]
        if fitting := [file for file in later if not file.posting.title.startswith(other_era)] or later:
            fitting[-1].days.append(day)


def _pick_mappings(files: Sequence[ReportFile], days: Sequence[date]) -> Iterator[str]:
    """Picks each day's mapping as the reader would: the last posted by the day's end, or else the next."""
    for day in days if files else ():
        next((file for file in reversed(files) if _posted_on(file) <= day), files[0]).days.append(day)
    if files and days[0] < _posted_on(files[0]):
        yield (
            f"The oldest node mapping available is from {_posted_on(files[0])}. It is used for earlier days "
            "too, so a resource that was retired or renamed in between may have no node."
        )
