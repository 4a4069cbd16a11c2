"""Builds the case of each SCED run of a day."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import datetime
from functools import cached_property, partial

from rdpa.case.entry import Entry
from rdpa.case.model import Case
from rdpa.common.arrays import Labels
from rdpa.common.errors import RdpaError
from rdpa.common.fields import RESOURCE_FIELDS
from rdpa.common.text import fold
from rdpa.common.times import from_seconds
from rdpa.ercot.case_parts.building import DayReports, Published, RunParts
from rdpa.ercot.case_parts.resources import net_base_points
from rdpa.ercot.gaps import note_missing_rows
from rdpa.ercot.network.fitted_day import missing_for_fit
from rdpa.ercot.network.places import resource_nodes
from rdpa.ercot.network.run_network import NetworkBasis, add_network
from rdpa.ercot.reading.day_files import DayFiles
from rdpa.ercot.reports import CASE_BUILDERS, load_day
from rdpa.ercot.reports.adders import LOAD_SHED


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


class DayRuns:
    """Builds any of a day's runs. The day is read when the first is asked for."""

    def __init__(self, files: DayFiles, one_bus: bool = False) -> None:
        self._files, self._one_bus = files, one_bus

    @cached_property
    def _day(self) -> DayReports | RdpaError:
        try:
            return load_day(self._files)
        except RdpaError as error:
            return error

    def at(self, time: float) -> Run | FailedRun:
        if isinstance(self._day, RdpaError):
            return FailedRun(from_seconds(time), self._day)
        try:
            return build_run(self._day, time, self._one_bus)
        except RdpaError as error:
            return FailedRun(from_seconds(time), error)


def read_day(files: DayFiles, one_bus: bool = False) -> Iterator[Run | FailedRun]:
    """Yields the day's runs in time order. One that cannot be read stops no other."""
    return map(DayRuns(files, one_bus).at, files.times)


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


def run_at(files: DayFiles, time: float, to_add: Iterable[tuple[str, str | float]], one_bus: bool) -> Run:
    """Builds one run, and reads no more of its day than that needs.

    `to_add` has the kinds and MW that the caller will add to the case. Any firm Load shed among them is taken
    off RTBLTIMPORT, which also carries it.
    """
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
