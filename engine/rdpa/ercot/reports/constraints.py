"""NP6-86-CD: each run's constraints, with their limits, flows and shadow prices."""

from bisect import bisect_left
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from rdpa.common.arrays import Floats
from rdpa.common.times import LATE_RUN_SECONDS
from rdpa.ercot.case_parts.building import DayReports
from rdpa.ercot.reading.report import STAMP_COLUMNS, STAMP_REQUIRED, Report, from_ercot
from rdpa.tables.typed.cells import Cells
from rdpa.tables.typed.rows import Rows

_MANY_ROWS = 100
_MOST_RUNS_LOST = 3  # in a longer gap, congestion may well have ended and begun again
ConstraintKey = tuple[str, str]
"""A name and a contingency. ERCOT's ConstraintID changes from run to run."""


def _read(cells: Cells) -> Rows:
    rows, test = cells.rows, cells.text("test")
    rows["name"], rows["contingency"] = cells.needed_text("name"), cells.text("contingency")
    for name in ("shadow_price", "max_shadow_price", "limit", "flow"):
        rows[name] = cells.needed_number(name)
    is_unknown = ~test.among({"COMP", "NONCOMP"})
    rows.fail(is_unknown, lambda row: f"CCTStatus is '{test[row]}', which is neither COMP nor NONCOMP.")
    rows["competitive"] = test.among({"COMP"})
    return rows


CONSTRAINTS = Report(
    id="constraints",
    title="NP6-86-CD (binding constraints)",
    where_to_get=from_ercot("NP6-86-CD"),
    texts={**STAMP_COLUMNS, "name": "constraintname", "contingency": "contingencyname", "test": "cctstatus"},
    numbers={
        "shadow_price": "shadowprice",
        "max_shadow_price": "maxshadowprice",
        "limit": "limit",
        "flow": "value",
    },
    required={
        **STAMP_REQUIRED,
        "ConstraintName": "name",
        "ShadowPrice": "shadow_price",
        "MaxShadowPrice": "max_shadow_price",
        "Limit": "limit",
        "Value": "flow",
        "CCTStatus": "test",
    },
    identifying="shadow_price",
    ignored=r"constraintid|limitingfacility|violatedmw|(from|to)station(kv)?",
    look_alike=r".?ruc(time|id).*|.*(original|corrected)",
    read=_read,
    row_keys=("name", "contingency"),
)


def constraint_keys(rows: Rows | None) -> list[ConstraintKey]:
    return list(zip(rows["name"].tolist(), rows["contingency"].tolist(), strict=True)) if rows else []


def previous_shadow_prices(day: DayReports, time: float, keys: Sequence[ConstraintKey]) -> Floats | None:
    """In the run before, with 0 for a constraint that it did not list. None if that run is not at hand."""
    times = day.files.known_times
    index = bisect_left(times, time) - 1
    if index < 0 or time - times[index] > LATE_RUN_SECONDS or times[index] in day.cached(lost_runs):
        return None
    rows = day.rows_at(CONSTRAINTS, times[index])
    prices = dict(zip(constraint_keys(rows), rows["shadow_price"].tolist(), strict=True)) if rows else {}
    return np.array([max(prices.get(key, 0.0), 0.0) for key in keys])


def seems_filtered(day: DayReports) -> bool:
    """Whether only binding constraints are listed. A whole report also lists those near their limits."""
    constraints = day.rows(CONSTRAINTS)
    if constraints is None or len(constraints) < _MANY_ROWS or (constraints["shadow_price"] == 0).any():
        return False
    # Where the same ones are listed in every run, none has been dropped.
    return len(constraints) < len(set(constraint_keys(constraints))) * len(np.unique(constraints["time"]))


def lost_runs(day: DayReports) -> set[float]:
    """The times of the runs with no rows that lie in a short gap between runs in which constraints bind."""
    if not (rows := day.rows(CONSTRAINTS)):
        return set()
    listed_runs = np.flatnonzero(day.count_by_run(rows["time"])).tolist()
    binding = day.count_by_run(rows["time"][rows["shadow_price"] > 0])
    return {
        time
        for before, after in pairwise(listed_runs)
        if binding[before] and binding[after] and after - before <= _MOST_RUNS_LOST + 1
        for time in day.files.times[before + 1 : after]
    }
