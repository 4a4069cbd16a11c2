"""`rdpa fetch`: what was downloaded, and what each day has and lacks."""

import textwrap
from collections.abc import Iterable, Iterator
from itertools import groupby

from rdpa.common.wording import ABSENT, counted, day_spans
from rdpa.ercot.download.coverage import Status
from rdpa.ercot.download.products import ADDERS, DISCLOSURE, YEARLY
from rdpa.ercot.download.result import DayReport, Download
from rdpa.views.kit.blocks import Block, Section, TextLine, notes_section
from rdpa.views.kit.output import CommandOutput
from rdpa.views.kit.tables import WHOLE, Table, number_columns

_CELL_WIDTH = 25  # two of them and a span of days fill 80 columns
_WORKBOOKS = {workbook.id for workbook in YEARLY.values()}
_HAS = {Status.PRESENT: "{}", Status.PARTIAL: "some {}"}
_LACKS = {
    Status.PARTIAL: "some {}",
    Status.MISSING: "{}",
    Status.NOT_POSTED: "{} (not posted)",
    Status.FAILED: "{} (failed)",
}


def download_output(download: Download) -> CommandOutput:
    return CommandOutput(
        lambda: _blocks(download),
        download.to_dict,
        lambda: download.to_dict()["days"],
        lambda: [*download.failures, *download.notes, _last_line(download)],
    )


def _last_line(download: Download) -> str:
    return f"Next: {download._next_command}" if download._next_command else _days_needed(download)


def _days_needed(download: Download) -> str:
    request = download._request
    if not request.days:
        within = " within those dates" if request.left_out else ""
        return f"No day of {request.needed_by} needs offers{within}, so there is nothing to fetch."
    return f"{request.needed_by} needs offers for {counted(len(request.days), 'day')}."


def _blocks(download: Download) -> Iterator[Block]:
    if download._request.needed_by:
        yield _days_needed(download)
    if download._next_command is None:
        yield notes_section(download.notes)
        return
    here = f" {download.already_here:,} already there." if download.already_here else ""
    if download.dry_run:
        yield f"A dry run: it would download {counted(download.planned, 'file')} to {download.folder}.{here}"
    else:
        yield f"Downloaded {counted(download.downloaded, 'file')} to {download.folder}.{here}"
    yield _counts_table(download)
    yield _days_table(download)
    yield notes_section(download.notes)
    yield notes_section(download.failures, "Failed (the same command tries these again)")
    needs_disclosure = DISCLOSURE in download._request.products
    statuses = {
        row.status for row in download._days if row.product == (DISCLOSURE if needs_disclosure else ADDERS).id
    }
    awaited = "Once a disclosure is here: " if needs_disclosure else "Once the adders are here: "
    lead = "Next: " if download.dry_run or statuses & {*_HAS, Status.IN_WORKBOOK} else awaited
    yield Section("", [TextLine([lead, download._next_command], wraps=False)])


def _counts_table(download: Download) -> Table:
    titles = "To download" if download.dry_run else "Downloaded", "Already here", "Failed"
    rows = (
        [
            row.report,
            row.product,
            row.planned if download.dry_run else row.downloaded,
            row.already_here,
            row.failed,
        ]
        for row in download._counts
    )
    return Table(["Report", "Product", *number_columns(*titles, format=WHOLE)], rows)


def _days_table(download: Download) -> Table:
    cells = {day: _has_and_lacks(rows) for day, rows in groupby(download._days, lambda row: row.day)}
    rows = [[_cell(day_spans(days).split(", ")), *pair] for pair, days in groupby(cells, cells.__getitem__)]
    headers = ["Days", "Would have", "Would lack"] if download.dry_run else ["Days", "Has", "Lacks"]
    return Table(headers, rows)


def _has_and_lacks(rows: Iterable[DayReport]) -> tuple[str, str]:
    has, lacks = [], []
    for row in rows:
        status = Status(row.status)
        if status in _HAS:
            has.append(_HAS[status].format(row.report))
        if row.reissues and row.product == DISCLOSURE.id:
            has.append(counted(row.reissues, "reissue"))
        # A workbook only stands in for another report, whose lack is shown.
        if status in _LACKS and row.product not in _WORKBOOKS:
            lacks.append(_LACKS[status].format(row.report))
    return _cell(has), _cell(lacks)


def _cell(names: list[str]) -> str:
    """Breaks between names, not inside one."""
    joined = ", ".join(name.replace(" ", "_") for name in names)
    lines = textwrap.fill(joined, _CELL_WIDTH, break_on_hyphens=False, break_long_words=False)
    return lines.replace("_", " ") or ABSENT
