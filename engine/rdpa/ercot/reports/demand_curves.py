"""NP4-212-CD. A run takes the demand curves of its hour from the latest posting before it."""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from rdpa.common import limits
from rdpa.common.arrays import Indices
from rdpa.common.curves import Curves
from rdpa.common.errors import RdpaError
from rdpa.common.notes import Note
from rdpa.common.wording import listed
from rdpa.ercot.case_parts.building import DayReports, RunParts
from rdpa.ercot.case_parts.services import read_services
from rdpa.ercot.reading.postings import posting_numbers, posting_of
from rdpa.ercot.reading.report import HOUR_COLUMNS, RTC_B_BEGAN, Report, from_ercot
from rdpa.ercot.reading.stamps import is_utc, read_stamps
from rdpa.tables.typed.cells import Cells
from rdpa.tables.typed.rows import FIX_THE_CELL, Rows

_HOUR = 3600
_POSTED_LATE = "No demand curve was posted before this run, so the first posting after it is used."


def _read(cells: Cells) -> Rows:
    rows = cells.rows
    rows["service"] = read_services(cells)
    for name in ("point", "mw", "price"):
        rows[name] = cells.needed_number(name)
    rows.fail(rows["mw"] < 0, f"`{cells.layout.header('mw')}` is below 0.")
    by_name = (posting_of(rows.origins[number]).posted for number in posting_numbers(rows.origins))
    rows["posted"] = np.array([-np.inf if posted is None else posted for posted in by_name])[rows["origin"]]
    for column in reversed(cells.layout.spellings("posted")):
        written = read_stamps(cells, column, "N", is_utc(cells.layout.header(column)))
        rows["posted"] = np.where(np.isnan(written), rows["posted"], written)
    return rows


DEMAND_CURVES = Report(
    id="demand",
    title="NP4-212-CD (Ancillary Service demand curves)",
    where_to_get=from_ercot("NP4-212-CD"),
    texts={
        **HOUR_COLUMNS,
        "service": "astype",
        "posted": "publishtimeutc publishtime publishtimelocal posteddatetime postdatetime",
    },
    numbers={"point": "demandcurvepoint", "mw": "quantity", "price": "price"},
    required={
        "DeliveryDate": "stamp date",
        "HourEnding": "stamp hour",
        "ASType": "service",
        "DemandCurvePoint": "point",
        "Quantity": "mw",
        "Price": "price",
    },
    identifying="point",
    look_alike=r".?ruc(time|id).*",
    read_apart=("posted",),
    read=_read,
    rows_by="posting",
    since=RTC_B_BEGAN,
)


class _PostedCurve(NamedTuple):
    curve: Curves
    skips_points: bool


class DayDemand:
    """Every posting of one day's demand curves."""

    def __init__(self, rows: Rows) -> None:
        self._rows = rows
        self._services = set(rows["service"].values) - {""}  # each has a curve in some hour
        lasts = np.flatnonzero(~(np.diff(rows["point"], append=0) > 0)).tolist()
        ends = sorted((rows["point"][row], rows["time"][row], rows["service"][row]) for row in lasts)
        self._points = {(hour, service): point for point, hour, service in ends}  # the most in any posting
        self._hours: dict[float, dict[str, dict[float, _PostedCurve]]] = {}

    def curves_for(self, run: RunParts) -> dict[str, Curves]:
        """Returns each service's curve for that run, and notes any that is late or seems cut."""
        time, hour = run.time, run.time // _HOUR * _HOUR
        if hour not in self._hours:
            self._hours[hour] = _postings(self._rows.at(hour))
        chosen = {
            service: max((posted for posted in postings if posted <= time), default=min(postings))
            for service, postings in self._hours[hour].items()
        }
        curves = {service: self._hours[hour][service][posted] for service, posted in sorted(chosen.items())}
        if any(posted > time for posted in chosen.values()):
            run.add_note("curve-posted-late", _POSTED_LATE)
        if cut := [service for service, posted in curves.items() if self._seems_cut(posted, service, hour)]:
            text = (
                f"The demand curve for {listed(cut)} skips point numbers, or has far fewer points than in "
                "the hours beside it, so it may be cut."
            )
            run.mark_incomplete("points of a demand curve", Note("curve-cut", text))
        return {service: posted.curve for service, posted in curves.items()}

    def _seems_cut(self, posted: _PostedCurve, service: str, hour: float) -> bool:
        keys = {(hour - _HOUR, service), (hour + _HOUR, service)} & self._points.keys()
        neighbours = [self._points[key] for key in keys]
        return posted.skips_points or 2 * len(posted.curve.mw) < min(neighbours, default=0)

    def note_missing_curves(self, curves: Iterable[str], offered: Iterable[str], run: RunParts) -> None:
        """Marks the run if a service has no curve, though it is offered or has one in another hour."""
        expected = {"rrs" if name.startswith("rrs_") else name for name in (*offered, *self._services)}
        if lacking := sorted(expected.difference(curves)):
            text = (
                f"NP4-212-CD has no demand curve for {listed(lacking)} in this hour, so none is bought "
                f"and the prices may be far off. {DEMAND_CURVES.where_to_get}"
            )
            run.mark_incomplete(f"no demand curve for {', '.join(lacking)}", Note("curve-missing", text))


def demand_of_day(day: DayReports) -> DayDemand | None:
    return DayDemand(rows) if (rows := day.files.read(DEMAND_CURVES)) else None


def _postings(rows: Rows) -> dict[str, dict[float, _PostedCurve]]:
    postings: dict[str, dict[float, _PostedCurve]] = defaultdict(dict)
    for service in set(rows["service"].tolist()):
        of_service = rows["service"].among({service})
        for posted in np.unique(rows["posted"][of_service]).tolist():
            postings[service][posted] = _curve(rows, np.flatnonzero(of_service & (rows["posted"] == posted)))
    return postings


def _curve(rows: Rows, points: Indices) -> _PostedCurve:
    points = points[rows["point"][points].argsort(kind="stable")]
    mw, price = rows["mw"][points], rows["price"][points]
    repeated = np.diff(rows["point"][points]) == 0
    clashes = repeated & ((np.diff(mw) != 0) | (np.diff(price) != 0))
    dated = "Give one posting, or keep ERCOT's file names, which say when each was posted."
    for wrong, fault, hint in (
        (clashes, "gives one point twice", dated),
        ((np.diff(mw) < 0) | (np.diff(price) > 0), "rises, or its MW go backward", FIX_THE_CELL),
    ):
        if wrong.any():
            row = points[wrong.argmax() + 1]
            raise RdpaError(f"The demand curve for {rows['service'][row]} {fault}.", hint, rows.place(row))
    kept = np.concatenate([[True], ~repeated])
    if kept.sum() > limits.CURVE_POINTS:
        cause = f"The demand curve for {rows['service'][points[0]]} has over {limits.CURVE_POINTS:,} points."
        raise RdpaError(cause, "Check that the file holds one curve for each hour.", rows.place(points[0]))
    curve = Curves(mw[kept], price[kept], np.array([0, kept.sum()], dtype=np.intp))
    return _PostedCurve(curve, bool(rows["point"][points[-1]] > kept.sum()))
