"""Builds the case of each SCED run: all the runs of a day, or the one that a user picks."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import date, datetime
from functools import partial

import numpy as np

from rdpa.case.entry import Entry
from rdpa.case.model import Case
from rdpa.common.arrays import Labels
from rdpa.common.basis import MODEL
from rdpa.common.day_range import DayRange
from rdpa.common.errors import RdpaError
from rdpa.common.fields import RESOURCE_FIELDS
from rdpa.common.text import fold
from rdpa.common.times import day_of, from_seconds, parse_time
from rdpa.ercot.case_parts.building import DayReports, Published, RunParts
from rdpa.ercot.case_parts.resources import net_base_points
from rdpa.ercot.catalog import Catalog
from rdpa.ercot.gaps import note_missing_rows
from rdpa.ercot.network.fitted_day import missing_for_fit
from rdpa.ercot.network.places import resource_nodes
from rdpa.ercot.network.run_network import NetworkBasis, add_network
from rdpa.ercot.reading.day_files import DayFiles
from rdpa.ercot.reading.input_columns import input_columns
from rdpa.ercot.reports import CASE_BUILDERS, load_day
from rdpa.ercot.reports.adders import LOAD_SHED
from rdpa.rules.spec import Spec
from rdpa.tables.sources import Sources, each_source

_MOST_TIMES_LISTED = 6


@dataclass(frozen=True)
class Run:
    """One SCED run: its inputs, and what ERCOT published about it."""

    time: datetime
    case: Case
    published: Published
    network: NetworkBasis
    incomplete_reasons: tuple[str, ...]  # what its input should have, and does not
    nodes: Callable[[], Labels] = field(repr=False)  # works out each resource's settlement point


@dataclass(frozen=True)
class FailedRun:
    """A SCED run whose rows cannot be read."""

    time: datetime
    error: RdpaError


def read_day(
    files: DayFiles, one_bus: bool = False, only: Sequence[float] | None = None
) -> Iterator[Run | FailedRun]:
    """Yields the day's runs, or `only` some, in time order. One that cannot be read stops no other."""
    times = files.times if only is None else only
    try:
        day = load_day(files)
    except RdpaError as error:
        yield from (FailedRun(from_seconds(time), error) for time in times)
        return
    for time in times:
        try:
            yield build_run(day, time, one_bus)
        except RdpaError as error:
            yield FailedRun(from_seconds(time), error)


def gtbd_from_base_points(files: DayFiles, times: Iterable[float]) -> dict[float, float]:
    """Adds up the Base Points of each of those runs that the disclosure has, and whose rows can be read."""
    found = {}
    if wanted := sorted(set(times).intersection(files.times)):
        with suppress(RdpaError):
            resources = load_day(files, wanted[0] if len(wanted) == 1 else None).resources
            for time in wanted:
                with suppress(RdpaError):
                    found[time] = net_base_points(resources.at(time))
    return {time: mw for time, mw in found.items() if mw > 0}


def read_run(
    sources: Sources,
    at: date | str | None = None,
    to_add: Iterable[tuple[str, str | float]] = (),
    one_bus: bool = False,
    specs: Iterable[Spec] = (),
) -> Run:
    """Reads the run at that time, or in that minute. With no time, the sources must hold just one run.

    `to_add` has the kinds and MW that the caller will add to the case. Any firm Load shed among them is taken
    off RTBLTIMPORT, which also carries it. The inputs that `specs` declare are read from their columns.
    """
    catalog, time = find_run(each_source(sources), at, specs)
    run = run_at(catalog.day(day_of(time)), time, to_add, one_bus)
    notes = (*run.case._notes, *catalog.file_notes, *catalog.unused_notes(np.array([time])))
    return replace(run, case=replace(run.case, _notes=notes))


def find_run(
    sources: list[Sources], at: date | str | None, specs: Iterable[Spec], basis: str | None = MODEL
) -> tuple[Catalog, float]:
    """Catalogues the day of the run that `at` picks, and returns the run's own time."""
    wanted = None if at is None else parse_time(at).timestamp()
    catalog = _catalog_near(wanted, partial(Catalog, sources, declared=input_columns(specs), basis=basis))
    return catalog, _pick_time(catalog, wanted)


def run_at(files: DayFiles, time: float, to_add: Iterable[tuple[str, str | float]], one_bus: bool) -> Run:
    """Builds one run, and reads no more of its day than that needs."""
    shed = (mw for kind, mw in to_add if fold(kind) == LOAD_SHED)
    shed_mw = sum(Entry.loose(mw, f"The MW of {LOAD_SHED}").number(0) for mw in shed)
    day = load_day(files, time if one_bus or missing_for_fit(files) else None)
    return build_run(day, time, one_bus, shed_mw)


def build_run(day: DayReports, time: float, one_bus: bool = False, added_shed_mw: float = 0.0) -> Run:
    """Builds one run from the day's reports. With `one_bus`, no shift factors are fitted."""
    if fault := day.files.run_times.unclear_minutes.get(time // 60 * 60):
        raise fault.with_traceback(None)
    run = RunParts(time, day.resources.at(time), added_shed_mw)
    for add_to_case in (note_missing_rows, *CASE_BUILDERS):
        add_to_case(day, run)
    basis = add_network(day, run, one_bus)
    run.case_fields["unreported"] = _unreported(run, basis)
    case = run.to_case()
    nodes = partial(resource_nodes, day, run)
    return Run(case.time, case, run.published, basis, tuple(dict.fromkeys(run.incomplete_reasons)), nodes)


def _unreported(run: RunParts, basis: NetworkBasis) -> frozenset[str]:
    """Lists the fields, as formulas name them, of which the run's files say nothing."""
    resources, published = run.resources, run.published
    names = RESOURCE_FIELDS.keys() - resources.columns.keys()
    names -= {"ruc_opt_out"} if published.ruc_mw is not None else set()
    names -= {"rmr", "contract"} if published.rmr_mw == 0 else set()
    has_no_sced2 = resources["lacks_sced2"][resources["kind"].among({"generator"})].all()
    is_silent = {
        "constraints": basis == NetworkBasis.NONE,
        "technology": resources["technology"].among({"other"}).all(),
        "contracted_for": "contract_constraints" not in resources,
        "qse_as_capability": not run.case_fields.get("qse_as_capability"),
        **dict.fromkeys(("mitigated", "moc"), has_no_sced2 and not resources["mitigated"].any()),
    }
    return frozenset(names).union(name for name, holds in is_silent.items() if holds)


def _catalog_near(time: float | None, catalog_of: Callable[..., Catalog]) -> Catalog:
    """Catalogues that time's day. If it has no runs, takes the days on each side, for the error to name."""
    if time is None:
        return catalog_of()
    day = day_of(time)
    if (catalog := catalog_of(only=DayRange(day, day))).days:
        return catalog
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
