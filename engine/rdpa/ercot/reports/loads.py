"""The 60-Day SCED Disclosure's Load Resources. One with a bid or a Base Point is a CLR."""

import numpy as np

from rdpa.common.arrays import Labels
from rdpa.common.notes import APPLIES_TO
from rdpa.ercot.case_parts.building import DayReports, RunParts
from rdpa.ercot.case_parts.curves import point_columns, read_curves
from rdpa.ercot.case_parts.resources import (
    RESOURCE_IGNORED,
    RESOURCE_NUMBERS,
    RESOURCE_REQUIRED,
    RESOURCE_TEXTS,
    SERVICE_MW,
    WIDEST_OFFER,
    read_resource_columns,
    resource_names,
    set_offers,
)
from rdpa.ercot.case_parts.services import columns_by_service
from rdpa.ercot.reading.report import DISCLOSURE, Report, from_ercot
from rdpa.tables.typed.cells import Cells
from rdpa.tables.typed.rows import Rows

_CLR_STATUSES = {"ONCLR", "ONRGL"}


def _read(cells: Cells) -> Rows:
    rows = read_resource_columns(cells)
    bid, rises = read_curves(cells, "offer", -1)
    rows.fail(rises, "The bid of {name} rises, or its MW go backward.", name=rows["name"])
    controllable = bid.given | (np.nan_to_num(rows.number("base_point")) != 0)
    for name in ("hsl", "lsl", "output"):
        cells.refuse_blank(name, np.isnan(rows.number(name)) & controllable)
        rows[name] = np.nan_to_num(rows.number(name))
    cells.refuse_blank("base_point", np.isnan(rows.number("base_point")) & (rows["output"] != 0) & bid.given)
    rows["kind"] = Labels(controllable.astype(np.intp), ("load", "clr"))
    rows["technology"] = Labels(np.zeros(len(rows), dtype=np.intp), ("other",))
    set_offers(rows, bid, controllable & ~bid.given, WIDEST_OFFER[::-1])
    return rows


LOADS = Report(
    id="loads",
    title="60d_Load_Resource_Data_in_SCED",
    where_to_get=from_ercot(DISCLOSURE),
    texts={**RESOURCE_TEXTS, "offer": "scedbidtobuycurve scedbidcurve"},
    numbers={
        **RESOURCE_NUMBERS,
        "hsl": "maxpowerconsumption",
        "lsl": "lowpowerconsumption",
        "output": "realpowerconsumption",
        **point_columns("offer", "scedbidtobuycurve", "scedbidcurve"),
        **columns_by_service("self_provided.{}", "selfprovided{}", "self{}"),
    },
    required={
        **RESOURCE_REQUIRED,
        "Max Power Consumption": "hsl",
        "Low Power Consumption": "lsl",
        "Real Power Consumption": "output",
    },
    identifying="hsl output",
    ignored=RESOURCE_IGNORED,
    spare=tuple(SERVICE_MW),
    read=_read,
    row_keys=("name",),
)


def note_if_missing(day: DayReports, run: RunParts) -> None:
    if not day.lists_any("loads"):
        run.notes.append(LOADS.missing_note("loads are left out"))
    rows = run.resources
    # Until 2019 the report had no bids, dispatch limits or Base Points, so only a status shows a CLR.
    unseen = rows["kind"].among({"load"}) & rows["status"].among(_CLR_STATUSES) & np.isnan(rows.number("hdl"))
    if unseen.any():
        text = f"{LOADS.title} gives no bids or Base Points, so a CLR stays at its consumption in both runs."
        run.add_note("clr-without-bids", text + APPLIES_TO, resource_names(rows.where(unseen)))
