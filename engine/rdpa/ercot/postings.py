"""Where a table came from, and which of two was posted later, as far as their files' names tell."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime

from rdpa.common.times import CENTRAL

_MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
_AS_ERCOT_POSTS = re.compile(r"(?:^|/)[a-z]{3}\.\d+\.\d+\.20\d{6}\.\d{6}")
_REISSUE = re.compile("supplement|correction", re.IGNORECASE)
_A_REISSUED_DISCLOSURE = re.compile(f"60_?d.*({_REISSUE.pattern})", re.IGNORECASE)


@dataclass(frozen=True, slots=True)
class Page:
    """One of the `pages` of a result of ERCOT's API. Those of one `query` make one table."""

    query: str
    number: int
    pages: int
    is_whole: bool


@dataclass(frozen=True, slots=True)
class Origin:
    """`dates` are in POSIX seconds, the most telling first."""

    label: str
    dates: tuple[float, ...] = ()
    is_reissue: bool = False
    is_reissue_inside: bool = False  # by a name within the outermost archive
    page: Page | None = None

    @classmethod
    def named(cls, label: str, folder: str, names: Sequence[str]) -> "Origin":
        """`names` are those of a file and of what it was packed in, the outermost first.

        A reissue keeps its first posting's date in its own name, so the name that ERCOT posted it under ranks
        first. A folder with such a name is an unpacked zip.
        """
        inner_first = [
            *reversed(names),
            *[folder] * bool(_AS_ERCOT_POSTS.match(folder) or _A_REISSUED_DISCLOSURE.match(folder)),
        ]
        ranked = sorted(inner_first, key=lambda name: not _AS_ERCOT_POSTS.search(name))
        dates = tuple(date.timestamp() for name in ranked for date in _dates_in(name))
        return cls(label, dates, any(map(_REISSUE.search, ranked)), any(map(_REISSUE.search, names[1:])))

    @property
    def posted(self) -> float | None:
        return self.dates[0] if self.dates else None

    def follows(self, other: "Origin") -> bool:
        if self.is_reissue != other.is_reissue:
            return self.is_reissue
        shared = min(len(self.dates), len(other.dates))
        if self.dates[:shared] == other.dates[:shared] and self._archive == other._archive:
            return self.is_reissue_inside and not other.is_reissue_inside
        return self.dates[:shared] > other.dates[:shared]

    @property
    def _archive(self) -> str:
        return self.label.partition("!")[0]

    @property
    def order(self) -> tuple[object, ...]:
        """Sorts each after all that it `follows`, and pages by their numbers."""
        return self.is_reissue, self.dates, self.is_reissue_inside, self.page.number if self.page else 0


def postings_of(origins: Sequence[Origin]) -> list[int]:
    """For each origin, the one that stands for its posting: itself, or the last page of its API result."""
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
