"""The pages that a result of ERCOT's API lacks, and the times whose rows those may have held."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from rdpa.common.figures import listed
from rdpa.ercot.layouts import Layout
from rdpa.ercot.pieces import Split
from rdpa.ercot.postings import Page
from rdpa.ercot.reports import DEMAND, Report

_MOST_PAGES_SOUGHT = 100_000


@dataclass(frozen=True)
class MissingPages:
    report: Report
    remark: str
    times: frozenset[float]


def missing_pages(tables: Sequence[Split]) -> Iterator[MissingPages]:
    queries: dict[str, list[tuple[Page, Split]]] = defaultdict(list)
    for table in tables:
        if page := table.whole.origin.page:
            queries[page.query].append((page, table))
    for own in queries.values():
        page, whole = own[0][0], own[0][1].whole
        versions = [
            (each.number, *(p.digest for p in table.pieces.values())) for each, table in own if each.is_whole
        ]
        # Two results that cannot be told apart by their queries must each have every page.
        results = max(Counter(version[0] for version in set(versions)).values(), default=1)
        copies = Counter(version[0] for version in versions)
        numbers = range(1, min(page.pages, _MOST_PAGES_SOUGHT) + 1)
        if lacking := [number for number in numbers if copies[number] < results]:
            remark = (
                f"The API result in {whole.origin.label} lacks all or part of page "
                f"{listed(list(map(str, lacking)))} of {page.pages:,}. Fetch every page."
            )
            times = _times_touched(own, set(lacking)) - _times_in_files(tables, whole.layout)
            yield MissingPages(whole.layout.report, remark, times)


def _times_in_files(tables: Sequence[Split], layout: Layout) -> set[float]:
    """Those that a whole table of the same sort has. Only their columns tell ESRs from generators."""

    def sort_of(each: Layout) -> tuple[str, bool]:
        return each.report_id, "soc.mwh" in each.columns

    alike = (
        each
        for each in tables
        if not each.whole.origin.page and sort_of(each.whole.layout) == sort_of(layout)
    )
    return {stamp for table in alike for piece in table.pieces.values() for stamp in piece.stamps}


def _times_touched(pages: Sequence[tuple[Page, Split]], lacking: set[int]) -> frozenset[float]:
    """In a result sorted by time, only those on either side of a gap. Demand curves go by posting too."""
    steps = (np.diff(table.times_in_order) for _, table in pages)
    is_sorted = all((each > 0).all() or (each < 0).all() for each in steps)
    if not is_sorted or pages[0][1].whole.layout.report is DEMAND:
        return frozenset(time for _, table in pages for time in table.times_in_order)
    before = (table.times_in_order[-1:] for page, table in pages if lacking & {page.number, page.number + 1})
    after = (table.times_in_order[:1] for page, table in pages if page.number - 1 in lacking)
    return frozenset(time for ends in (*before, *after) for time in ends)
