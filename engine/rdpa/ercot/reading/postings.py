"""Reads from file names when ERCOT posted a table, and which of two postings replaces the other."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from functools import lru_cache

from rdpa.common.times import CENTRAL
from rdpa.tables.origin import Origin

_MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
_POSTED_NAME = re.compile(r"(?:^|/)[a-z]{3}\.\d+\.\d+\.20\d{6}\.\d{6}")
_REISSUE = re.compile("supplement|correction", re.IGNORECASE)
_REISSUED_DISCLOSURE = re.compile(f"60_?d.*({_REISSUE.pattern})", re.IGNORECASE)


@dataclass(frozen=True, slots=True)
class Posting:
    """One posting of a table. `dates` are those in its names, in POSIX seconds, most reliable first."""

    dates: tuple[float, ...]
    is_reissue: bool
    is_reissue_inside: bool  # a name inside the outermost archive says so
    outermost_file: str
    page: int

    @property
    def posted(self) -> float | None:
        return self.dates[0] if self.dates else None

    def replaces(self, other: "Posting") -> bool:
        if self.is_reissue != other.is_reissue:
            return self.is_reissue
        shared = min(len(self.dates), len(other.dates))
        if self.dates[:shared] == other.dates[:shared] and self.outermost_file == other.outermost_file:
            return self.is_reissue_inside and not other.is_reissue_inside
        return self.dates[:shared] > other.dates[:shared]

    @property
    def order(self) -> tuple[object, ...]:
        """A key that sorts a posting after all that it replaces, and pages by their numbers."""
        return self.is_reissue, self.dates, self.is_reissue_inside, self.page


@lru_cache(maxsize=1 << 15)  # a month of files, where each run has its own
def posting_of(origin: Origin) -> Posting:
    """Reads a file's posting. A reissue's inner name keeps the old date, so the posted name ranks first."""
    names = list(reversed(origin.names))
    if _POSTED_NAME.match(origin.folder) or _REISSUED_DISCLOSURE.match(origin.folder):
        names.append(origin.folder)  # it is an unpacked zip
    names.sort(key=lambda name: not _POSTED_NAME.search(name))
    return Posting(
        dates=tuple(date.timestamp() for name in names for date in _dates_in(name)),
        is_reissue=any(map(_REISSUE.search, names)),
        is_reissue_inside=any(map(_REISSUE.search, origin.names[1:])),
        outermost_file=origin.label.partition("!")[0],
        page=origin.page.number if origin.page else 0,
    )


def posting_numbers(origins: Sequence[Origin]) -> list[int]:
    """Numbers each origin's posting, by its own index or by that of its API result's last page."""
    copies: Counter[object] = Counter()
    results: list[object] = []
    for number, origin in enumerate(origins):
        page = origin.page and (origin.page.query, origin.page.number)
        copies[page] += 1
        results.append((page[0], copies[page]) if page else number)
    last = {result: number for number, result in enumerate(results)}
    return [last[result] for result in results]


def _dates_in(name: str) -> Iterator[datetime]:
    found = re.findall(r"(?<!\d)(20\d\d)(\d\d)(\d\d)(?:[._](\d\d)(\d\d)(\d\d)\d*)?(?!\d)", name)
    for day, month, year in re.findall(rf"(?<!\d)(\d\d)-({'|'.join(_MONTHS)})-(\d\d)(?!\d)", name.lower()):
        found.append((f"20{year}", _MONTHS.index(month) + 1, day, 0, 0, 0))
    for month, day, year, *clock in re.findall(r"_(\d\d)(\d\d)(20\d\d)_(\d\d)(\d\d)(\d\d)(?!\d)", name):
        found.append((year, month, day, *clock))  # as NP4-160-SG's files are named
    for parts in found:
        year, month, day, hour, minute, second = (int(part or 0) for part in parts)
        with suppress(ValueError):
            yield datetime(year, month, day, hour, minute, second, tzinfo=CENTRAL)
