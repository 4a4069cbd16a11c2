"""What the disclosure's reports of generators, ESRs and loads have in common."""

import numpy as np

from rdpa.common import curves
from rdpa.common.arrays import Flags, Floats
from rdpa.common.curves import Curves
from rdpa.common.fields import AS_MW_PREFIX
from rdpa.ercot.case_parts.services import columns_by_service
from rdpa.ercot.reading.repeats import flag_unread
from rdpa.ercot.reading.report import STAMP_COLUMNS, STAMP_REQUIRED
from rdpa.tables.typed.cells import Cells
from rdpa.tables.typed.rows import Rows

RESOURCE_GROUPS = {"generators": {"generator"}, "ESRs": {"esr"}, "loads": {"clr", "load"}}
FEWER_RESOURCES = "fewer-resources"  # the code of the note on a run that lists too few of one group
# ERCOT lists off-line units too, so the count of resources is steady from run to run.
SHARE_THAT_MAY_BE_ABSENT = 0.02
RESOURCE_TEXTS = {**STAMP_COLUMNS, "name": "resourcename", "status": "telemeteredresourcestatus telresstatus"}
# The service responsibilities or, from RTC+B, the awards.
SERVICE_MW = columns_by_service(
    AS_MW_PREFIX + "{}", "asawards{}", "asaward{}", "asresponsibilityfor{}", "ancillaryservice{}", "as{}"
)
RESOURCE_NUMBERS = {
    **SERVICE_MW,
    **{limit: limit for limit in ("hdl", "ldl", "hasl", "lasl")},
    "base_point": "basepoint",
    "ramp_up": "ramprateup normalramprateup",
    "ramp_down": "rampratedown normalrampratedown",
    **columns_by_service("capability.{}", "ascapability{}", "ascap{}"),
}
RESOURCE_REQUIRED = {**STAMP_REQUIRED, "Resource Name": "name", "Telemetered Resource Status": "status"}
RESOURCE_IGNORED = r"qse(name)?|dme(name)?|as(resp|award|reg|rrs|nsrs|ecrs).*|ancillaryservice.*"
# These capabilities are published in MW a minute, and those of RRS in MW.
_DELIVERY_MINUTES = {"regup": 5, "regdn": 5, "ecrs": 10, "nonspin": 30}
# The lowest and highest prices that an offer has ever been allowed, in $/MWh.
WIDEST_OFFER = (-250.0, 9000.0)


def read_resource_columns(cells: Cells) -> Rows:
    rows = cells.rows
    rows["name"], rows["status"] = cells.needed_text("name"), cells.text("status")
    for name in sorted(cells.layout.numbers):
        if cells.has(name) and name in SERVICE_MW:
            rows[name], is_flawed = cells.spare_number(name)
            flag_unread(rows, is_flawed)
        elif cells.has(name) and not name.startswith(("offer.", "moc.")):
            rows[name] = cells.number(name)
    for service, capability in rows.with_prefix("capability").items():
        minutes = _DELIVERY_MINUTES.get(service, 1)
        rows[f"capability.{service}"] = (np.maximum(capability, 0) * minutes).round(6)
    for name in rows.columns.keys() & {"ramp_up", "ramp_down", *SERVICE_MW}:
        rows[name] = np.maximum(rows[name], 0)
    return rows


def set_offers(rows: Rows, offers: Curves, lacking: Flags, prices: tuple[float, float]) -> None:
    """Sets the offers. With no curve, a resource takes any price for its Base Point, and the top for more."""
    rows["lacks_offer"] = lacking & ((rows.number("hdl") > rows.number("ldl")) | (rows.number("output") != 0))
    if lacking.any():
        at: Floats = rows.number("base_point")
        offers = curves.where(lacking, curves.line(at, prices[0], at, prices[1]), offers)
    rows["offer"] = offers


def injection_sign(rows: Rows) -> Floats:
    """Returns 1 where a Base Point injects, -1 where it withdraws, and 0 for a load that has none."""
    sign: Floats = rows["kind"].among({"generator", "esr"}) * 1.0 - rows["kind"].among({"clr"})
    return sign


def net_base_points(rows: Rows) -> float:
    """Returns injections less withdrawals, which SCED sets equal to GTBD unless it is short or long."""
    return round(float(np.nansum(injection_sign(rows) * rows["base_point"])), 6)


def is_co_optimised(resources: Rows) -> bool:
    """Tells whether the run is co-optimised, in which case it has Normal Ramp Rates in place of HASL."""
    return bool(np.isnan(resources.number("hasl")).all() and not np.isnan(resources.number("ramp_up")).all())


def is_far_fewer(count: float, most: float) -> bool:
    """Tells whether the count falls short by more than a unit's coming or going could explain."""
    return most - count > max(1, SHARE_THAT_MAY_BE_ABSENT * most)


def resource_names(rows: Rows) -> tuple[str, ...]:
    return tuple(sorted(rows["name"].tolist()))
