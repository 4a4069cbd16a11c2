"""NP6-332-CD: ERCOT's own MCPCs for each run, which a replay is scored against."""

import math
from dataclasses import replace

from rdpa.ercot.case_parts.building import DayReports, RunParts
from rdpa.ercot.case_parts.services import read_services
from rdpa.ercot.reading.report import (
    RTC_B_BEGAN,
    STAMP_COLUMNS,
    STAMP_REQUIRED,
    Report,
    from_ercot,
    read_numbers,
)
from rdpa.tables.typed.cells import Cells
from rdpa.tables.typed.rows import Rows


def _read(cells: Cells) -> Rows:
    cells.rows["service"] = read_services(cells)
    return read_numbers(cells)


MCPCS = Report(
    id="mcpcs",
    title="NP6-332-CD (MCPCs by SCED run)",
    where_to_get=from_ercot("NP6-332-CD"),
    texts={**STAMP_COLUMNS, "service": "astype"},
    numbers={"mcpc": "cappedmcpc mcpc"},
    required={**STAMP_REQUIRED, "ASType": "service", "MCPC": "mcpc"},
    identifying="mcpc",
    ignored=r"uncappedmcpc",
    look_alike=r"rtdtimestamp.*|delivery(hour|int.*)|.*(original|corrected)",
    may_differ=("mcpc",),
    read=_read,
    row_keys=("service",),
    since=RTC_B_BEGAN,
)


def add_to_case(day: DayReports, run: RunParts) -> None:
    if rows := day.rows_at(MCPCS, run.time):
        prices = zip(rows["service"].tolist(), rows["mcpc"].tolist(), strict=True)
        mcpc = {name: price for name, price in prices if not math.isnan(price)}
        run.published = replace(run.published, mcpc=mcpc)
