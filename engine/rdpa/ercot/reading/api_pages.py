"""JSON pages of ERCOT's API: reading one, and finding the pages that a result lacks."""

import json
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import polars as pl

from rdpa.common.errors import RdpaError, SourceLocation
from rdpa.common.grouping import grouped
from rdpa.common.notes import Note
from rdpa.common.text import decode
from rdpa.common.wording import listed
from rdpa.ercot.reading.report import report_of
from rdpa.tables.files.frames import refusing_damage
from rdpa.tables.indexing import IndexedTable
from rdpa.tables.origin import Page
from rdpa.tables.pieces import FoundTable

_BAD_JSON_ERRORS = (ValueError, KeyError, TypeError, AttributeError, OverflowError, RecursionError)
_MOST_PAGES_CHECKED = 100_000


def read_api_page(data: bytes, label: str) -> tuple[pl.DataFrame, Page | None]:
    """Returns the page's rows as text, and its `Page`, which is None if it holds the whole result."""
    with refusing_damage(label, "page of ERCOT's API", *_BAD_JSON_ERRORS):
        page = json.loads(decode(data, label))
        if isinstance(page, list):
            cause = "This is a list of pages of ERCOT's API."
            raise RdpaError(cause, "Save each as a file.", SourceLocation(label))
        fields = page.get("fields")
        if "data" not in page or not isinstance(fields, list) or not all(isinstance(f, dict) for f in fields):
            return pl.DataFrame(), None
        names = [field.get("name", f"_{number}") for number, field in enumerate(fields)]
        rows = [[None if cell is None else str(cell) for cell in row] for row in page["data"]]
        frame = pl.DataFrame(rows, schema=dict.fromkeys(names, pl.String()), orient="row")
        return frame, _page_of(page.get("_meta") or {}, names, len(rows))


def _page_of(meta: dict[str, Any], names: list[str], rows: int) -> Page | None:
    keys = ("currentPage", "totalPages", "pageSize", "totalRecords")
    number, pages, size, records = (int(meta.get(key) or 0) for key in keys)
    if rows >= records and (records or pages <= 1):
        return None
    query = dict(meta.get("query") or {})
    filters = {key: value for key, value in dict(query.get("parameters") or {}).items() if key != "page"}
    query_key = json.dumps([names, pages, records, filters, query.get("sortedBy")], sort_keys=True)
    number = max(number, 1)
    expected_rows = min(size, records - (number - 1) * size) if pages > 1 else records
    return Page(query_key, number, max(pages, number), rows >= expected_rows)


def missing_pages(tables: Sequence[IndexedTable]) -> Iterator[tuple[Note, set[tuple[str, float]]]]:
    """Yields a note for each result that lacks pages, with the report ids and times that they may hold."""
    queries = grouped((own.query, (own, indexed)) for indexed in tables if (own := indexed.table.origin.page))
    for pages in queries.values():
        page, first = pages[0][0], pages[0][1].table
        whole = [(part.number, table.pieces.values()) for part, table in pages if part.is_whole]
        contents = [(number, *(piece.digest for piece in pieces)) for number, pieces in whole]
        # If a page comes in N different versions, the query has N results, and every page needs N copies.
        result_count = max(Counter(content[0] for content in set(contents)).values(), default=1)
        copies = Counter(content[0] for content in contents)
        numbers = range(1, min(page.pages, _MOST_PAGES_CHECKED) + 1)
        if lacking := [number for number in numbers if copies[number] < result_count]:
            note = Note(
                "missing-page",
                f"The API result in {first.origin.label} lacks all or part of page "
                f"{listed(list(map(str, lacking)))} of {page.pages:,}. Fetch every page.",
                place=SourceLocation(first.origin.label),
            )
            times = _times_affected(pages, set(lacking)) - _times_in_files(tables, first)
            yield note, {(first.layout.kind.id, time) for time in times}


def _times_in_files(tables: Sequence[IndexedTable], like: FoundTable) -> set[float]:
    """Returns the times that an unpaged file of the same report covers, which need no page."""

    def variant_of(table: FoundTable) -> tuple[str, bool]:
        return table.layout.kind.id, report_of(table).variant_column in table.layout.columns

    unpaged = (indexed for indexed in tables if not indexed.table.origin.page)
    alike = (indexed for indexed in unpaged if variant_of(indexed.table) == variant_of(like))
    return {stamp for table in alike for piece in table.pieces.values() for stamp in piece.stamps.tolist()}


def _times_affected(pages: Sequence[tuple[Page, IndexedTable]], lacking: set[int]) -> frozenset[float]:
    """Finds the times that may have lost rows: those beside a gap if the result is sorted, else all."""
    steps = (np.diff(table.times_in_order) for _, table in pages)
    is_sorted = all((step > 0).all() or (step < 0).all() for step in steps)
    if not is_sorted or report_of(pages[0][1].table).rows_by == "posting":
        return frozenset(time for _, table in pages for time in table.times_in_order)
    before = (table.times_in_order[-1:] for page, table in pages if lacking & {page.number, page.number + 1})
    after = (table.times_in_order[:1] for page, table in pages if page.number - 1 in lacking)
    return frozenset(time for ends in (*before, *after) for time in ends)
