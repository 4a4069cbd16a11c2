"""One SCED run, picked out of ERCOT's reports."""

from dataclasses import replace
from datetime import datetime

from rdpa.common.errors import RdpaError
from rdpa.common.times import from_seconds, parse_time
from rdpa.ercot.catalog import Catalog, catalog
from rdpa.ercot.day import Day, Run
from rdpa.ercot.published import Published
from rdpa.ercot.sources import Sources
from rdpa.ercot.stamps import day_of

__all__ = ["Published", "Run", "read_run"]

_MOST_TIMES_LISTED = 6


def read_run(sources: Sources, at: datetime | None = None, shed_mw: float = 0.0) -> Run:
    """The run at that time, or in that minute; with no time, the only one that the sources hold.

    `shed_mw` is firm Load shed that the caller will add to the case, and that RTBLTIMPORT also carries.
    """
    found = catalog(sources)
    time = _pick(found, at)
    run = Day(found.day(day_of(time)), only=time).run(time, shed_mw)
    return replace(run, case=replace(run.case, notes=(*run.case.notes, *found.warnings)))


def _pick(found: Catalog, at: datetime | None) -> float:
    times = [time for day in found.days for time in found.day(day).times]
    if at is None:
        if len(times) == 1:
            return times[0]
        raise RdpaError(
            f"These files hold {len(times):,} SCED runs: {_listed(times)}.", "Pick one with --at TIME."
        )
    wanted = parse_time(at).timestamp()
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
