"""What one run's input lacks, though the day's files should have it."""

from collections.abc import Sequence

import numpy as np

from rdpa.common.arrays import Floats, Indices
from rdpa.common.figures import listed
from rdpa.ercot.notes import RunNotes
from rdpa.ercot.reports import CONSTRAINTS, DEMAND, LOADS, OFFERS, RESOURCES
from rdpa.ercot.rows import Rows
from rdpa.ercot.task import DayTask

KINDS = {"generators": {"generator"}, "ESRs": {"esr"}, "loads": {"clr", "load"}}
_OFFERS = "rows of service offers"
# ERCOT lists off-line units too, so a count is steady. gridstatus drops empty offers, so theirs is less so.
_SHARE_LACKING, _SHARE_OF_OFFERS_LACKING = 0.02, 0.25
_MOST_RUNS_LOST = 3  # over more, congestion may as well have ended and begun again
_HOUR = 3600


class Gaps:
    """Sets each of a day's runs beside the others."""

    def __init__(self, task: DayTask, resources: Rows, offers: Rows | None, constraints: Rows | None) -> None:
        self._task, self._times = task, np.array(task.times)
        self._counts = {
            title: self._per_run(resources["time"][resources["kind"].among(kinds)])
            for title, kinds in KINDS.items()
        }
        self._is_steady = offers is None or not offers["rebuilt"].any()
        if offers:
            self._counts[_OFFERS] = self._per_run(offers["time"])
        listed_in = self._per_run(constraints["time"]) if constraints else ()
        binding = self._per_run(constraints["time"][constraints["shadow_price"] > 0]) if constraints else ()
        self._binds = {run: bool(binding[run]) for run, count in enumerate(listed_in) if count}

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
            share = _SHARE_OF_OFFERS_LACKING if title == _OFFERS and not self._is_steady else _SHARE_LACKING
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

    def note_unlisted(self, offers: Rows, owner: Indices, notes: RunNotes) -> None:
        """`owner` is -1 for the offers of a resource that the run does not list."""
        if (owner >= 0).all() or not all(map(self.has_any, KINDS)):
            return  # a report that is missing has its own note
        names = sorted(set(offers.where(owner < 0)["name"].tolist()))
        if is_far_fewer(listed_count := len(np.unique(owner[owner >= 0])), listed_count + len(names)):
            notes.lack(
                "resources that offer services",
                "The disclosure lacks resources that have service offers in this run, so it seems to be "
                f"cut or filtered, and the prices may be far off. This applies to {listed(names)}.",
            )

    def note_no_constraints(self, time: float, notes: RunNotes) -> None:
        """For a run that lists none, and has no LMPs to show whether that is so."""
        run = int(self._times.searchsorted(time))
        before = max((each for each in self._binds if each < run), default=-1)
        after = min((each for each in self._binds if each > run), default=-1)
        if self._binds.get(before) and self._binds.get(after) and after - before <= _MOST_RUNS_LOST + 1:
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


def note_blanks(resources: Rows, notes: RunNotes) -> None:
    is_movable_esr = resources["kind"].among({"esr"}) & (resources.number("hdl") > resources.number("ldl"))
    is_running = np.abs(resources.number("base_point")) > 0
    for what, blank, taken_as in (
        (
            "state of charge",
            is_movable_esr & np.isnan(resources.number("soc.mwh")),
            "never to run empty or full",
        ),
        ("status", is_running & resources["status"].among({""}), "to be off line, whatever its Base Point"),
    ):
        if blank.any():
            names = listed(sorted(resources.where(blank)["name"].tolist()))
            notes.lack(
                f"blank {what}",
                f"A resource with a blank {what} is taken {taken_as}. This applies to {names}.",
            )


def is_far_fewer(count: float, most: float) -> bool:
    """Than could be a unit coming or going."""
    return most - count > max(1, _SHARE_LACKING * most)
