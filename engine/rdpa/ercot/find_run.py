"""Finds the one run that a user picks by its time."""

from collections.abc import Callable, Iterable
from datetime import date
from functools import partial

from rdpa.common.day_range import DayRange
from rdpa.common.errors import RdpaError
from rdpa.common.times import day_of, from_seconds, parse_time
from rdpa.ercot.catalog import Catalog
from rdpa.ercot.reading.input_columns import input_columns
from rdpa.rules.spec import Spec
from rdpa.tables.sources import Sources

_MOST_TIMES_LISTED = 6


def find_run(
    sources: list[Sources], at: date | str | None, specs: Iterable[Spec], basis: str | None
) -> tuple[Catalog, float]:
    """Catalogues the day of the run that `at` picks, and returns the run's own time."""
    wanted = None if at is None else parse_time(at).timestamp()
    catalog_of = partial(Catalog, sources, declared=input_columns(specs), basis=basis, for_one_run=True)
    catalog = _catalog_near(wanted, catalog_of)
    return catalog, _pick_time(catalog, wanted)


def _catalog_near(time: float | None, catalog_of: Callable[..., Catalog]) -> Catalog:
    """Catalogues that time's day. If it has no runs, takes the days on each side, for the error to name."""
    if time is None:
        return catalog_of()
    day = day_of(time)
    if (catalog := catalog_of(only=DayRange(day, day))).days:
        return catalog
    if notes := catalog.basis_notes:
        raise RdpaError(notes[0].text)
    before = max((other for other in catalog.all_days if other < day), default=day)
    after = min((other for other in catalog.all_days if other > day), default=day)
    return catalog_of(only=DayRange(before, after))


def _pick_time(catalog: Catalog, wanted: float | None) -> float:
    times: list[float] = catalog.times.tolist()
    if wanted is None:
        if len(times) == 1:
            return times[0]
        cause = f"These files hold {len(times):,} SCED runs: {_times_text(times)}."
        raise RdpaError(cause, "Pick one with --at TIME.")
    if wanted in times:
        return wanted
    minute = wanted // 60 * 60
    # Either the user or a spreadsheet may have left the seconds out.
    close = [time for time in times if time // 60 * 60 == minute and minute in (time, wanted)]
    if len(close) == 1:
        return close[0]
    nearest = sorted(sorted(times, key=lambda time: abs(time - wanted))[:2])
    cause = f"No SCED run in these files is stamped {from_seconds(wanted).isoformat()}."
    raise RdpaError(cause, f"Pick one of the nearest: {_times_text(nearest)}.")


def _times_text(times: list[float]) -> str:
    shown = times if len(times) <= _MOST_TIMES_LISTED else [*times[: _MOST_TIMES_LISTED - 2], None, times[-1]]
    return ", ".join("..." if time is None else from_seconds(time).isoformat() for time in shown)
