"""NP6-915-CD: ERCOT's GTBD for each run, and the choice between it and the sum of the Base Points.

The two are equal unless SCED was short or long. Any other difference means that they count different
resources, and then only the Base Points fit the resources of the case.
"""

import math
from typing import NamedTuple

import numpy as np

from rdpa.common.arrays import Floats
from rdpa.common.notes import Note
from rdpa.ercot.case_parts.balance import could_be_off_by, is_plainly_balanced, lambda_shows_shortage
from rdpa.ercot.case_parts.building import DayReports, RunParts
from rdpa.ercot.case_parts.resources import FEWER_RESOURCES, injection_sign, net_base_points
from rdpa.ercot.reading.report import STAMP_COLUMNS, STAMP_REQUIRED, Report, from_ercot
from rdpa.ercot.reports.adders import ADDERS
from rdpa.tables.typed.rows import Rows

GTBD = Report(
    id="gtbd",
    title="NP6-915-CD (GTBD by SCED run)",
    where_to_get=from_ercot("NP6-915-CD"),
    texts=STAMP_COLUMNS,
    numbers={"gtbd": "gtbd generationtobedispatched", "hdl": "sumhdl sumofhighdispatchlimit"},
    required={**STAMP_REQUIRED, "GTBD": "gtbd"},
    identifying="gtbd",
    ignored=r"sumldl|sumoflowdispatchlimit",
)
_ROUNDING_MW, _WIDE_MW = 1.0, 100.0
# It is unconfirmed how ERCOT's figure counts loads and batteries. Each way that it might leaves out the
# resources of some kinds whose injection is below some MW. A case's `gtbd_mw` leaves out nothing.
_LEFT_OUT = {
    "": {},
    "CLR consumption": {"clr": math.inf},
    "CLR consumption and ESR charging": {"clr": math.inf, "esr": 0.0},
    "CLRs and ESRs": {"clr": math.inf, "esr": math.inf},
}
_FROM_BASE_POINTS = "GTBD is the sum of the Base Points"


class _Agreement(NamedTuple):
    """How the day's GTBD compares with its Base Points, in the runs that were neither short nor long."""

    left_out: str  # a key of `_LEFT_OUT`
    is_close: bool


def add_to_case(day: DayReports, run: RunParts) -> None:
    published = _usable_gtbd(day, run)
    run.case_fields["gtbd_mw"] = net_base_points(run.resources) if published is None else published
    if published is None and lambda_shows_shortage(run.resources, run.published.system_lambda):
        advice = "" if day.files.has(GTBD) else f" {GTBD.name} has the true GTBD. {GTBD.where_to_get}"
        text = (
            "ERCOT's lambda shows a shortage that the Base Points hide. GTBD is taken as their sum, which "
            f"is too low, so lambda may be far too low and the adders far off.{advice}"
        )
        run.mark_incomplete("GTBD in a shortage", Note("hidden-shortage", text))


def _usable_gtbd(day: DayReports, run: RunParts) -> float | None:
    """Returns ERCOT's GTBD as a case counts it, if it is given and fits the run, and notes the choice."""
    if (row := day.rows_at(GTBD, run.time)) is None:
        return None
    if not row or math.isnan(row["gtbd"][0]):
        run.add_note("gtbd-missing", f"{GTBD.name} has no figure for this run, so {_FROM_BASE_POINTS}.")
        return None
    resources, agreement = run.resources, day.cached(_agreement)
    gtbd = round(float(row["gtbd"][0]) + _left_out_mw(resources, agreement.left_out), 6)
    gap = gtbd - net_base_points(resources)
    is_real = could_be_off_by(gap, resources, run.published.system_lambda)
    is_doubted = not agreement.is_close or any(note.code == FEWER_RESOURCES for note in run.notes)
    # ERCOT's sum of HDLs passes ours only if it has resources that the case lacks.
    has_more_resources = row.number("hdl")[0] > np.nansum(resources["hdl"]) + _WIDE_MW
    is_too_wide = abs(gap) > _WIDE_MW and (has_more_resources or not is_real)
    if is_too_wide or (is_doubted and abs(gap) > _ROUNDING_MW):
        run.add_note(
            "gtbd-doubted",
            f"{GTBD.name} differs from the Base Points by more than a shortage or surplus explains, so "
            f"{_FROM_BASE_POINTS}. Check that the disclosure's generators, ESRs and loads are all given.",
        )
        return None
    text = f"GTBD is ERCOT's, from {GTBD.name}."
    if agreement.left_out:
        text += f" The day's figures leave out {agreement.left_out}, so those Base Points are counted in."
    if abs(gap) > _ROUNDING_MW and not is_real:
        text += f" It differs from the Base Points by up to {_WIDE_MW:g} MW, with no shortage or surplus."
    run.add_note("gtbd-published", text)
    return gtbd


def _left_out_mw(resources: Rows, way: str) -> float:
    """Returns the net injection that GTBD would leave out if it were counted that way."""
    mw = np.nan_to_num(injection_sign(resources) * resources["base_point"])
    return sum(
        float(mw[resources["kind"].among({kind}) & (mw < limit)].sum())
        for kind, limit in _LEFT_OUT[way].items()
    )


def _agreement(day: DayReports) -> _Agreement:
    gtbds, lambdas = _by_time(day.rows(GTBD), "gtbd"), _by_time(day.rows(ADDERS), "lambda")
    gaps = []
    for time in gtbds.keys() & set(day.files.times) - day.resources.faults_by_time.keys():
        resources = day.resources.at(time)
        if is_plainly_balanced(resources, lambdas.get(time)):
            gap = gtbds[time] - net_base_points(resources)
            gaps.append([abs(gap + _left_out_mw(resources, way)) for way in _LEFT_OUT])
    typical: Floats = np.median(gaps, axis=0) if gaps else np.zeros(len(_LEFT_OUT))
    matching = [way for way, gap in zip(_LEFT_OUT, typical, strict=True) if gap <= _ROUNDING_MW]
    return _Agreement(matching[0], True) if matching else _Agreement("", bool(typical[0] <= _WIDE_MW))


def _by_time(rows: Rows | None, column: str) -> dict[float, float]:
    if not rows or not (rows := rows.without_faults()):
        return {}
    pairs = zip(rows["time"].tolist(), rows[column].tolist(), strict=True)
    return {time: figure for time, figure in pairs if not math.isnan(figure)}
