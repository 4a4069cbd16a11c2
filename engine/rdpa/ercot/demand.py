"""The demand curves of NP4-212-CD: for each run, those of its hour in the latest posting before it."""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from rdpa.common import limits
from rdpa.common.arrays import Indices, Labels
from rdpa.common.curves import Curves
from rdpa.common.errors import RdpaError
from rdpa.common.figures import listed
from rdpa.ercot.cells import MEND, Cells
from rdpa.ercot.notes import LATE_DEMAND, RunNotes
from rdpa.ercot.postings import postings_of
from rdpa.ercot.reports import DEMAND, SERVICE_SPELLINGS, key_of
from rdpa.ercot.rows import Rows, relabel
from rdpa.ercot.stamps import is_utc, stamp_seconds

_HOUR = 3600
_SERVICE_NAMES = {text: service for service, texts in SERVICE_SPELLINGS.items() for text in texts}


def read_services(cells: Cells) -> Labels:
    written = cells.needed_text("service")
    return relabel(written, (_SERVICE_NAMES.get(key_of(text), text.lower()) for text in written.values))


def read_demand(cells: Cells) -> Rows:
    rows = cells.rows
    rows["service"] = read_services(cells)
    for name in ("point", "mw", "price"):
        rows[name] = cells.needed_number(name)
    for row in rows.first_by_run(rows["mw"] < 0):
        rows.blame(row, f"`{cells.layout.header('mw')}` is below 0.", MEND)
    postings = (rows.origins[each].posted for each in postings_of(rows.origins))
    by_name = [-np.inf if posted is None else posted for posted in postings]
    rows["posted"] = np.array(by_name)[rows["origin"]]
    for column in reversed(cells.layout.spellings("posted")):
        _read_postings(cells, column)
    return rows


def _read_postings(cells: Cells, column: str) -> None:
    rows, written, in_utc = cells.rows, cells.text(column), is_utc(cells.layout, column)
    for text in filter(None, written.values):
        posting = written.among({text})
        try:
            rows["posted"][posting] = stamp_seconds(text, "N", in_utc)
        except RdpaError as error:
            for row in rows.first_by_run(posting):
                rows.blame(row, error.cause, error.hint)


class _Posted(NamedTuple):
    curve: Curves
    skips_points: bool


class DemandCurves:
    """One day's postings."""

    def __init__(self, rows: Rows) -> None:
        self._rows = rows
        self._services = set(rows["service"].values) - {""}  # those that some hour has
        lasts = np.flatnonzero(~(np.diff(rows["point"], append=0) > 0)).tolist()
        ends = sorted((rows["point"][row], rows["time"][row], rows["service"][row]) for row in lasts)
        self._points = {(hour, service): point for point, hour, service in ends}  # the most in any posting
        self._hours: dict[float, dict[str, dict[float, _Posted]]] = {}

    def at(self, time: float, notes: RunNotes) -> dict[str, Curves]:
        """Each service's curve."""
        hour = time // _HOUR * _HOUR
        if hour not in self._hours:
            self._hours[hour] = _postings(self._rows.at(hour))
        chosen = {
            service: max((posted for posted in postings if posted <= time), default=min(postings))
            for service, postings in self._hours[hour].items()
        }
        curves = {service: self._hours[hour][service][posted] for service, posted in sorted(chosen.items())}
        notes += [LATE_DEMAND] * any(posted > time for posted in chosen.values())
        if cut := [service for service, each in curves.items() if self._seems_cut(each, service, hour)]:
            notes.lack(
                "points of a demand curve",
                f"The demand curve for {listed(cut)} skips point numbers, or has far fewer points than in "
                "the hours beside it, so it may be cut.",
            )
        return {service: each.curve for service, each in curves.items()}

    def _seems_cut(self, posted: _Posted, service: str, hour: float) -> bool:
        beside = [
            self._points[key]
            for key in ((hour - _HOUR, service), (hour + _HOUR, service))
            if key in self._points
        ]
        return posted.skips_points or 2 * len(posted.curve.mw) < min(beside, default=0)

    def note_lacking(self, curves: Iterable[str], offered: Iterable[str], notes: RunNotes) -> None:
        """A curve is expected for each service that is offered, or that has one in another hour."""
        expected = {"rrs" if each.startswith("rrs_") else each for each in (*offered, *self._services)}
        if lacking := sorted(expected.difference(curves)):
            notes.lack(
                f"no demand curve for {', '.join(lacking)}",
                f"{DEMAND.name} has no demand curve for {listed(lacking)} in this hour, so none is bought "
                f"and the prices may be far off. {DEMAND.found_at}",
            )


def _postings(rows: Rows) -> dict[str, dict[float, _Posted]]:
    postings: dict[str, dict[float, _Posted]] = defaultdict(dict)
    for service in set(rows["service"].tolist()):
        of_service = rows["service"].among({service})
        for posted in np.unique(rows["posted"][of_service]).tolist():
            postings[service][posted] = _curve(rows, np.flatnonzero(of_service & (rows["posted"] == posted)))
    return postings


def _curve(rows: Rows, points: Indices) -> _Posted:
    points = points[rows["point"][points].argsort(kind="stable")]
    mw, price = rows["mw"][points], rows["price"][points]
    repeated = np.diff(rows["point"][points]) == 0
    clashes = repeated & ((np.diff(mw) != 0) | (np.diff(price) != 0))
    dated = "Give one posting, or keep ERCOT's file names, which say when each was posted."
    for wrong, fault, hint in (
        (clashes, "gives one point twice", dated),
        ((np.diff(mw) < 0) | (np.diff(price) > 0), "rises, or its MW go backward", MEND),
    ):
        if wrong.any():
            row = points[wrong.argmax() + 1]
            raise RdpaError(f"The demand curve for {rows['service'][row]} {fault}.", hint, rows.place(row))
    kept = np.concatenate([[True], ~repeated])
    if kept.sum() > limits.CURVE_POINTS:
        cause = f"The demand curve for {rows['service'][points[0]]} has over {limits.CURVE_POINTS:,} points."
        raise RdpaError(cause, "Check that the file holds one curve for each hour.", rows.place(points[0]))
    curve = Curves(mw[kept], price[kept], np.array([0, kept.sum()], dtype=np.intp))
    return _Posted(curve, bool(rows["point"][points[-1]] > kept.sum()))
