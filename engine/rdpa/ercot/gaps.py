"""Finds the rows that a run's input seems to lack, by comparing it with the day's other runs."""

from collections.abc import Sequence

from rdpa.common.notes import Note
from rdpa.ercot.case_parts.building import DayReports, RunParts
from rdpa.ercot.case_parts.resources import FEWER_RESOURCES, RESOURCE_GROUPS, SHARE_THAT_MAY_BE_ABSENT
from rdpa.ercot.reports.constraints import CONSTRAINTS
from rdpa.ercot.reports.demand_curves import DEMAND_CURVES
from rdpa.ercot.reports.generators import GENERATORS
from rdpa.ercot.reports.loads import LOADS
from rdpa.ercot.reports.service_offers import SERVICE_OFFERS

_SHARE_OF_OFFERS_THAT_MAY_BE_ABSENT = 0.25  # in gridstatus's form, which drops empty offers
_HOUR = 3600


def note_missing_rows(day: DayReports, run: RunParts) -> None:
    number = day.files.times.index(run.time)
    for group, (counts, share) in day.cached(_row_counts).items():
        if _is_short(counts, number, share):
            code = FEWER_RESOURCES if group in RESOURCE_GROUPS else "fewer-offers"
            template = (
                f"This run lists fewer {group} than others of its day: {{count:,}} against {{most:,}}. "
                "A file may be cut short, so the prices may be far off."
            )
            note = Note(code, template, {"count": counts[number], "most": max(counts)})
            run.mark_incomplete(f"fewer {group}", note)
    for report in (GENERATORS, LOADS, SERVICE_OFFERS, CONSTRAINTS, DEMAND_CURVES):
        time = run.time // _HOUR * _HOUR if report is DEMAND_CURVES else run.time
        if (report.id, time) in day.files.cut_by_pages:
            text = (
                f"A missing page of the API may hold more of this run's rows of {report.title}, so the "
                "prices may be far off."
            )
            run.mark_incomplete(f"a page of {report.name}", Note("missing-page", text))


def _row_counts(day: DayReports) -> dict[str, tuple[list[int], float]]:
    """Returns, for each group of rows, its count in each run and the share that may be absent."""
    counts = {group: (by_run, SHARE_THAT_MAY_BE_ABSENT) for group, by_run in day.resource_counts.items()}
    if offers := day.rows(SERVICE_OFFERS):
        drops_empty = offers["from_gridstatus"].any()
        share = _SHARE_OF_OFFERS_THAT_MAY_BE_ABSENT if drops_empty else SHARE_THAT_MAY_BE_ABSENT
        counts["rows of service offers"] = day.count_by_run(offers["time"]), share
    return counts


def _is_short(counts: Sequence[int], run: int, share: float) -> bool:
    """Tells whether the run has too few rows. One fewer counts only if both neighbouring runs have it."""
    count, most = counts[run], max(counts)
    is_dip = run > 0 and all(count < other for other in (counts[run - 1], *counts[run + 1 : run + 2]))
    return most - count > share * most and (most - count > 1 or count == 0 or is_dip)
