"""NP6-788-CD: each run's LMPs, for fitting shift factors and for settlement point prices."""

from typing import Any

import polars as pl

from rdpa.ercot.reading.day_files import DayFiles, FrameAndFaults
from rdpa.ercot.reading.report import STAMP_COLUMNS, STAMP_REQUIRED, Report, from_ercot
from rdpa.tables.typed.cells import Cells
from rdpa.tables.typed.rows import Rows


def _read(cells: Cells) -> Rows:
    cells.rows["name"], cells.rows["lmp"] = cells.needed_text("name"), cells.needed_number("lmp")
    return cells.rows


LMPS = Report(
    id="lmps",
    title="NP6-788-CD (LMPs by settlement point)",
    where_to_get=from_ercot("NP6-788-CD"),
    texts={
        **STAMP_COLUMNS,
        "name": "settlementpoint settlementpointname location",
        "market": "market",
        "place": "locationtype",
    },
    numbers={"lmp": "lmp"},
    required={**STAMP_REQUIRED, "SettlementPoint": "name", "LMP": "lmp"},
    identifying="lmp",
    ignored=r"settlementpointtype|uncappedlmp",
    look_alike=r"rtdtimestamp.*|electricalbus|busname|meter(name|lmp)|.*(original|corrected)",
    values_match={"market": r"(realtimesced)?", "place": r"(?!electricalbus).*"},
    may_differ=("name",),
    read=_read,
    row_keys=("name",),
)


def read_lmps(files: DayFiles) -> FrameAndFaults:
    """Reads the LMPs into the columns `time` (POSIX seconds), `settlement_point` and `lmp`."""

    def columns(rows: Rows) -> dict[str, Any]:
        points = pl.Series(rows["name"].values, dtype=pl.String).gather(rows["name"].codes)
        return {"settlement_point": points, "lmp": rows["lmp"]}

    return files.read_frame(LMPS, columns)
