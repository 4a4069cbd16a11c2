"""One SCED run, picked out of ERCOT's reports."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import date

from rdpa.case.entry import Entry
from rdpa.common.errors import RdpaError
from rdpa.common.text import fold
from rdpa.common.times import from_seconds, parse_time
from rdpa.ercot.catalog import Catalog, catalog
from rdpa.ercot.day import Day, Run
from rdpa.ercot.published import SHED, Published
from rdpa.ercot.sources import Sources
from rdpa.ercot.stamps import day_of

__all__ = ["Published", "Run", "read_run"]

_MOST_TIMES_LISTED = 6


def read_run(
    sources: Sources,
    at: date | str | None = None,
    to_add: Iterable[tuple[str, str | float]] = (),
    one_bus: bool = False,
) -> Run:
    """The run at that time, or in that minute; with no time, the only one that the sources hold.

    `to_add` has the kinds and MW that the caller will add to the case. RTBLTIMPORT also carries firm
    Load shed, so any among them is taken off it.
    """
    wanted = None if at is None else parse_time(at).timestamp()
    shed_mw = sum(Entry.loose(mw, f"The MW of {SHED}").number(0) for kind, mw in to_add if fold(kind) == SHED)
    found = catalog(sources)
    time = _pick(found, wanted)
    run = Day(found.day(day_of(time)), time, one_bus).run(time, shed_mw)
    return replace(run, case=replace(run.case, notes=(*run.case.notes, *found.remarks)))


def _pick(found: Catalog, wanted: float | None) -> float:
    times = [time for day in found.days for time in found.day(day).times]
    if wanted is None:
        if len(times) == 1:
            return times[0]
        raise RdpaError(
            f"These files hold {len(times):,} SCED runs: {_listed(times)}.", "Pick one with --at TIME."
        )
    if wanted in times:
        return wanted
    minute = wanted // 60 * 60
    # Either the user or a spreadsheet may have left the seconds out.
    close = [time for time in times if time // 60 * 60 == minute and minute in (time, wanted)]
    if len(close) == 1:
        return close[0]
    nearest = sorted(sorted(times, key=lambda time: abs(time - wanted))[:2])
    cause = f"No SCED run in these files is stamped {from_seconds(wanted).isoformat()}."
    raise RdpaError(cause, f"Pick one of the nearest: {_listed(nearest)}.")


def _listed(times: list[float]) -> str:
    shown = times if len(times) <= _MOST_TIMES_LISTED else [*times[: _MOST_TIMES_LISTED - 2], None, times[-1]]
    return ", ".join("..." if time is None else from_seconds(time).isoformat() for time in shown)
