"""The disclosure's generators, ESRs and loads, as the columns of a case."""

import numpy as np

from rdpa.common import curves
from rdpa.common.arrays import Flags, Floats, Labels
from rdpa.common.curves import Curves
from rdpa.ercot.cells import MEND, Cells
from rdpa.ercot.points import lies_below, read_curves
from rdpa.ercot.rows import Rows, relabel

TECHNOLOGIES = {
    "NUC": "nuclear",
    "HYDRO": "hydro",
    "WIND": "wind",
    "PVGR": "solar",
    "CLLIG": "coal",
    **dict.fromkeys(("CCGT90", "CCLE90"), "combined_cycle"),
    **dict.fromkeys(("SCGT90", "SCLE90"), "combustion_turbine"),
    **dict.fromkeys(("GSREH", "GSNONR", "GSSUP"), "gas_steam"),
}
# These capabilities are published in MW a minute, and those of RRS in MW.
DELIVERY_MINUTES = {"regup": 5, "regdn": 5, "ecrs": 10, "nonspin": 30}
_STATE_OF_CHARGE = ("soc.mwh", "soc.min_mwh", "soc.max_mwh")
# The widest that an offer has ever been allowed to range.
_PRICE_TAKER = (-250.0, 9000.0)


def read_generators(cells: Cells) -> Rows:
    """Generators and ESRs, whose reports share a layout."""
    rows = _read_shared(cells)
    idle = np.all([np.nan_to_num(rows.number(name)) == 0 for name in ("hdl", "base_point", "output")], axis=0)
    for name in ("hsl", "lsl", "hdl", "ldl", "base_point", "output"):
        cells.refuse_blank(name, np.isnan(rows.number(name)) & ~idle)
        rows[name] = np.nan_to_num(rows.number(name))
    types = cells.text("type")
    stores = ~np.any([np.isnan(rows.number(name)) for name in _STATE_OF_CHARGE], axis=0)
    for name in rows.columns.keys() & _STATE_OF_CHARGE:
        rows[name] = np.where(stores, rows[name], np.nan)
    rows["kind"] = Labels((types.among({"ESR"}) | stores).astype(np.intp), ("generator", "esr"))
    rows["technology"] = relabel(types, (TECHNOLOGIES.get(code, "other") for code in types.values))
    offer, falls = read_curves(cells, "offer", 1)
    _refuse_curves(rows, falls, "The SCED1 offer of {} falls, or its MW go backward.")
    cap, falls = read_curves(cells, "moc", 1)
    rows["mitigated"] = lies_below(cap, offer)
    _refuse_curves(rows, falls & rows["mitigated"], "The SCED2 offer of {} falls, or its MW go backward.")
    rows["moc"] = curves.where(rows["mitigated"], cap, Curves.missing(len(rows)))
    rows["lacks_sced2"] = ~cap.given
    _set_offers(rows, offer, ~offer.given, _PRICE_TAKER)
    return rows


def read_loads(cells: Cells) -> Rows:
    rows = _read_shared(cells)
    bid, rises = read_curves(cells, "offer", -1)
    _refuse_curves(rows, rises, "The bid of {} rises, or its MW go backward.")
    controllable = bid.given | (np.nan_to_num(rows.number("base_point")) != 0)
    for name in ("hsl", "lsl", "output"):
        cells.refuse_blank(name, np.isnan(rows.number(name)) & controllable)
        rows[name] = np.nan_to_num(rows.number(name))
    cells.refuse_blank("base_point", np.isnan(rows.number("base_point")) & (rows["output"] != 0) & bid.given)
    rows["kind"] = Labels(controllable.astype(np.intp), ("load", "clr"))
    rows["technology"] = Labels(np.zeros(len(rows), dtype=np.intp), ("other",))
    _set_offers(rows, bid, controllable & ~bid.given, _PRICE_TAKER[::-1])
    return rows


def _read_shared(cells: Cells) -> Rows:
    rows = cells.rows
    rows["name"], rows["status"] = cells.needed_text("name"), cells.text("status")
    for name in sorted(cells.layout.numbers):
        if cells.has(name) and not name.startswith(("offer.", "moc.")):
            rows[name] = cells.number(name)
    for service, capability in rows.under("can").items():
        rows[f"can.{service}"] = (np.maximum(capability, 0) * DELIVERY_MINUTES.get(service, 1)).round(6)
    for name in rows.columns.keys() & {"ramp_up", "ramp_down"}:
        rows[name] = np.maximum(rows[name], 0)
    return rows


def _refuse_curves(rows: Rows, wrong: Flags, cause: str) -> None:
    for row in rows.first_by_run(wrong):
        rows.blame(row, cause.format(rows["name"][row]), MEND)


def _set_offers(rows: Rows, offers: Curves, lacking: Flags, prices: tuple[float, float]) -> None:
    """A resource with no curve takes any price for its Base Point, and asks the most for more."""
    rows["lacks_offer"] = lacking & ((rows.number("hdl") > rows.number("ldl")) | (rows.number("output") != 0))
    if lacking.any():
        at: Floats = rows.number("base_point")
        offers = curves.where(lacking, curves.line(at, prices[0], at, prices[1]), offers)
    rows["offer"] = offers


def injection_sign(rows: Rows) -> Floats:
    """1 where a Base Point injects, -1 where it withdraws, and 0 for a load that has none."""
    sign: Floats = rows["kind"].among({"generator", "esr"}) * 1.0 - rows["kind"].among({"clr"})
    return sign


def gtbd_of(rows: Rows) -> float:
    """GTBD is not published, but the Base Points were set to meet it."""
    return round(float(np.nansum(injection_sign(rows) * rows["base_point"])), 6)
