"""What one run's input lacks, though the day's files should have it."""

from collections.abc import Collection, Mapping, Sequence

import numpy as np

from rdpa.common.arrays import Floats
from rdpa.ercot.notes import RunNotes, listed
from rdpa.ercot.reports import CONSTRAINTS, DEMAND, LOADS, OFFERS, RESOURCES
from rdpa.ercot.rows import Rows
from rdpa.ercot.task import DayTask

KINDS = {"generators": {"generator"}, "ESRs": {"esr"}, "loads": {"clr", "load"}}
_OFFERING = "resources with service offers"
# ERCOT lists off-line units too, so a count is steady. gridstatus drops empty offers, so theirs is less so.
_SHARE_LACKING, _SHARE_OF_OFFERS_LACKING = 0.02, 0.25
_HOUR = 3600


class Gaps:
    """Sets each of a day's runs beside the others."""

    def __init__(self, task: DayTask, resources: Rows, offers: Rows | None, constraints: Rows | None) -> None:
        self._task, self._times = task, np.array(task.times)
        self._counts = {
            title: self._per_run(resources["time"][resources["kind"].among(kinds)])
            for title, kinds in KINDS.items()
        }
        if offers:
            # A resource's rows stand together.
            firsts = np.diff(offers["name"].codes, prepend=-1) | (np.diff(offers["time"], prepend=0) != 0)
            pairs = np.unique(offers["time"][firsts != 0] + 1j * offers["name"].codes[firsts != 0])
            self._counts[_OFFERING] = self._per_run(pairs.real)
        self._binding = (
            self._per_run(constraints["time"][constraints["shadow_price"] > 0]) if constraints else None
        )

    def _per_run(self, times: Floats) -> Sequence[int]:
        """Of times in order, how many are each run's."""
        counts: list[int] = (
            times.searchsorted(self._times, "right") - times.searchsorted(self._times)
        ).tolist()
        return counts

    def has_any(self, title: str) -> bool:
        """Whether some run of the day lists one of the `KINDS`."""
        return any(self._counts[title])

    def note_rows(self, time: float, notes: RunNotes) -> None:
        run = int(self._times.searchsorted(time))
        for title, counts in self._counts.items():
            share = _SHARE_OF_OFFERS_LACKING if title == _OFFERING else _SHARE_LACKING
            if _is_short(counts, run, share):
                notes.lack(
                    f"fewer {title}",
                    f"This run lists fewer {title} than others of its day: {counts[run]:,} against "
                    f"{max(counts):,}. A file may be cut short, so the prices may be far off.",
                )
        for report in (RESOURCES, LOADS, OFFERS, CONSTRAINTS, DEMAND):
            if (report.id, time // _HOUR * _HOUR if report is DEMAND else time) in self._task.cut_by_pages:
                notes.lack(
                    f"a page of {report.name}",
                    f"A missing page of the API may hold more of this run's rows of {report.title}, so the "
                    "prices may be far off.",
                )

    def note_no_constraints(self, time: float, notes: RunNotes) -> None:
        """For a run that lists none, and has no LMPs to show whether that is so."""
        run = int(self._times.searchsorted(time))
        if (
            self._binding
            and 0 < run < len(self._times) - 1
            and self._binding[run - 1]
            and self._binding[run + 1]
        ):
            notes.lack(
                f"no row in {CONSTRAINTS.name}",
                f"{CONSTRAINTS.title} has no row for this run, though constraints bind on either side of it. "
                "It is priced with none.",
            )


def _is_short(counts: Sequence[int], run: int, share: float) -> bool:
    """One unit may come or go in a day, so one fewer tells only if it is fewer than the runs on each side."""
    count, most = counts[run], max(counts)
    is_dip = run > 0 and all(count < other for other in (counts[run - 1], *counts[run + 1 : run + 2]))
    return most - count > share * most and (most - count > 1 or count == 0 or is_dip)


def note_lacking_curves(curves: Mapping[str, object], expected: Collection[str], notes: RunNotes) -> None:
    """`expected` are the services that are offered in the run, or that have a curve in another hour."""
    if lacking := sorted({"rrs" if each.startswith("rrs_") else each for each in expected} - curves.keys()):
        notes.lack(
            f"no demand curve for {', '.join(lacking)}",
            f"{DEMAND.name} has no demand curve for {listed(lacking)} in this hour, so none is bought "
            f"and the prices may be far off. {DEMAND.found_at}",
        )


def note_lacking_charge(resources: Rows, notes: RunNotes) -> None:
    movable = resources["kind"].among({"esr"}) & (resources.number("hdl") > resources.number("ldl"))
    if (blank := movable & np.isnan(resources.number("soc.mwh"))).any():
        notes.lack(
            "blank state of charge",
            "An ESR with a blank state of charge is taken never to run empty or full. "
            f"This applies to {listed(sorted(resources.where(blank)['name'].tolist()))}.",
        )
