"""The 60-Day SCED Disclosure's generators and ESRs, whose two files share a layout."""

import numpy as np

from rdpa.common import curves
from rdpa.common.arrays import Labels
from rdpa.common.curves import Curves
from rdpa.common.errors import RdpaError
from rdpa.common.notes import APPLIES_TO, Note
from rdpa.ercot.case_parts.building import DayReports, RunParts
from rdpa.ercot.case_parts.curves import lies_below, point_columns, read_curves
from rdpa.ercot.case_parts.resources import (
    RESOURCE_IGNORED,
    RESOURCE_NUMBERS,
    RESOURCE_REQUIRED,
    RESOURCE_TEXTS,
    SERVICE_MW,
    WIDEST_OFFER,
    is_co_optimised,
    read_resource_columns,
    resource_names,
    set_offers,
)
from rdpa.ercot.reading.repeats import UNREAD
from rdpa.ercot.reading.report import DISCLOSURE, Report, from_ercot
from rdpa.tables.typed.cells import Cells
from rdpa.tables.typed.rows import Rows, relabel

TECHNOLOGY_OF_TYPE = {
    "NUC": "nuclear",
    "HYDRO": "hydro",
    "WIND": "wind",
    "PVGR": "solar",
    "CLLIG": "coal",
    **dict.fromkeys(("CCGT90", "CCLE90"), "combined_cycle"),
    **dict.fromkeys(("SCGT90", "SCLE90"), "combustion_turbine"),
    **dict.fromkeys(("GSREH", "GSNONR", "GSSUP"), "gas_steam"),
}
_STATE_OF_CHARGE = ("soc.mwh", "soc.min_mwh", "soc.max_mwh")
_LOST_SECONDS = "A file's stamps have lost their seconds, so its runs are joined to the others by the minute."


def _read(cells: Cells) -> Rows:
    rows = read_resource_columns(cells)
    idle = np.all([np.nan_to_num(rows.number(name)) == 0 for name in ("hdl", "base_point", "output")], axis=0)
    for name in ("hsl", "lsl", "hdl", "ldl", "base_point", "output"):
        cells.refuse_blank(name, np.isnan(rows.number(name)) & ~idle)
        rows[name] = np.nan_to_num(rows.number(name))
    types = cells.text("type")
    stores = ~np.any([np.isnan(rows.number(name)) for name in _STATE_OF_CHARGE], axis=0)
    for name in rows.columns.keys() & _STATE_OF_CHARGE:
        rows[name] = np.where(stores, rows[name], np.nan)
    rows["kind"] = Labels((types.among({"ESR"}) | stores).astype(np.intp), ("generator", "esr"))
    rows["technology"] = relabel(types, (TECHNOLOGY_OF_TYPE.get(code, "other") for code in types.values))
    offer, falls = read_curves(cells, "offer", 1)
    rows.fail(falls, "The SCED1 offer of {name} falls, or its MW go backward.", name=rows["name"])
    cap, falls = read_curves(cells, "moc", 1)
    rows["mitigated"] = lies_below(cap, offer)
    cause = "The SCED2 offer of {name} falls, or its MW go backward."
    rows.fail(falls & rows["mitigated"], cause, name=rows["name"])
    rows["moc"] = curves.where(rows["mitigated"], cap, Curves.missing(len(rows)))
    rows["lacks_sced2"] = ~cap.given
    set_offers(rows, offer, ~offer.given, WIDEST_OFFER)
    return rows


GENERATORS = Report(
    id="resources",
    title="60d_SCED_Gen_Resource_Data or 60d_ESR_Data_in_SCED",
    where_to_get=from_ercot(DISCLOSURE),
    texts={**RESOURCE_TEXTS, "type": "resourcetype", "offer": "sced1offercurve", "moc": "sced2offercurve"},
    numbers={
        **RESOURCE_NUMBERS,
        "hsl": "hsl",
        "lsl": "lsl",
        "output": "telemeterednetoutput",
        "soc.mwh": "stateofcharge soc",
        "soc.min_mwh": "minimumsoc minsoc",
        "soc.max_mwh": "maximumsoc maxsoc",
        **point_columns("offer", "sced1curve"),
        **point_columns("moc", "sced2curve"),
    },
    required={
        **RESOURCE_REQUIRED,
        **{limit.upper(): limit for limit in ("hsl", "lsl", "hdl", "ldl")},
        "Base Point": "base_point",
        "Telemetered Net Output": "output",
        "SCED1 Curve-MW1": "offer offer.mw1",
    },
    identifying="output offer offer.mw1",
    ignored=rf"{RESOURCE_IGNORED}|outputschedule|bidtype|startup.*|mingencost|.*tpo.*|proxyextension",
    may_differ=("soc.mwh",),
    spare=tuple(SERVICE_MW),
    read=_read,
    row_keys=("name",),
    defines_runs=True,
    variant_column="soc.mwh",
)


def check_run(day: DayReports, run: RunParts) -> None:
    """Refuses a run with no generators, and notes blank cells and missing ESRs."""
    rows = run.resources
    if not rows["kind"].among({"generator"}).any():
        cause = "60d_SCED_Gen_Resource_Data is missing for this run."
        raise RdpaError(cause, GENERATORS.where_to_get, rows.place(0) if rows else None)
    is_movable_esr = rows["kind"].among({"esr"}) & (rows.number("hdl") > rows.number("ldl"))
    is_running = np.abs(rows.number("base_point")) > 0
    for what, blank, taken_as in (
        ("state of charge", is_movable_esr & np.isnan(rows.number("soc.mwh")), "never to run empty or full"),
        ("status", is_running & rows["status"].among({""}), "to be off line, whatever its Base Point"),
    ):
        if blank.any():
            template = f"A resource with a blank {what} is taken {taken_as}.{APPLIES_TO}"
            note = Note("blank-cell", template, rows=resource_names(rows.where(blank)))
            run.mark_incomplete(f"blank {what}", note)
    if is_co_optimised(rows) and not day.lists_any("ESRs"):
        text = f"60d_ESR_Data_in_SCED is missing, so batteries are left out. {GENERATORS.where_to_get}"
        run.add_note("report-missing", text)


def note_assumptions(day: DayReports, run: RunParts) -> None:
    rows = run.resources
    if rows["lacks_offer"].any():
        template = "A resource with no curve is taken to want its Base Point at any price: {rows}."
        run.add_note("no-offer", template, resource_names(rows.where(rows["lacks_offer"])))
    if rows["lacks_sced2"][rows["kind"].among({"generator"})].all():
        text = "The file has no SCED2 curves, so it does not show which offers were mitigated."
        run.add_note("no-sced2", text)
    if UNREAD in rows and (unread := rows.where(rows[UNREAD])):
        template = (
            "{place}: A service responsibility or award is not a number, "
            "or is given twice and differs, so it "
            f"is left out. No price rests on it, but amounts may.{APPLIES_TO}"
        )
        run.notes.append(
            Note("service-mw-unread", template, rows=resource_names(unread), place=unread.place(0))
        )
    if day.files.run_times.lost_seconds:
        run.add_note("seconds-lost", _LOST_SECONDS)
