"""NP6-86-CD: each run's constraints, with their limits, flows and shadow prices."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Sequence
from itertools import pairwise

import numpy as np

from rdpa.common.arrays import Floats, Labels
from rdpa.common.grouping import grouped
from rdpa.common.times import LATE_RUN_SECONDS
from rdpa.ercot.case_parts.building import DayReports
from rdpa.ercot.case_parts.constraint_names import ConstraintKey
from rdpa.ercot.reading.repeats import latest_postings, without_repeats
from rdpa.ercot.reading.report import STAMP_COLUMNS, STAMP_REQUIRED, Report, from_ercot
from rdpa.tables.typed.cells import Cells
from rdpa.tables.typed.rows import Rows

_MANY_ROWS = 100
_MOST_RUNS_LOST = 3  # in a longer gap, congestion may well have ended and begun again
_NO_COLUMN = "?"  # the stations or voltages of a row whose file has no columns for them
_KEEP_THE_STATIONS = "Give the report with its FromStation, ToStation, FromStationkV and ToStationkV."


def _read(cells: Cells) -> Rows:
    rows, test = cells.rows, cells.text("test")
    rows["name"], rows["contingency"] = cells.needed_text("name"), cells.text("contingency")
    for name in ("shadow_price", "max_shadow_price", "limit", "flow"):
        rows[name] = cells.needed_number(name)
    is_unknown = ~test.among({"COMP", "NONCOMP"})
    rows.fail(is_unknown, "CCTStatus is '{status}', which is neither COMP nor NONCOMP.", status=test)
    rows["competitive"] = test.among({"COMP"})
    rows["stations"] = _both_ends(cells, "station", lambda name: cells.text(name).tolist())
    rows["voltages"] = _both_ends(
        cells, "kv", lambda name: [f"{kv:g}" if kv > 0 else "" for kv in cells.number(name).tolist()]
    )
    return rows


def _both_ends(cells: Cells, what: str, texts_of: Callable[[str], list[str]]) -> Labels:
    """Joins the `from` and `to` columns, as in ALPHA-BRAVO. An interface has neither, and gives ''."""
    columns = f"from_{what}", f"to_{what}"
    if not any(name in cells.layout.columns for name in columns):
        return Labels.of([_NO_COLUMN] * len(cells.rows))
    return Labels.of(
        "-".join(ends) if any(ends) else "" for ends in zip(*map(texts_of, columns), strict=True)
    )


def _drop_repeats(rows: Rows, keys: Sequence[str]) -> Rows:
    is_trimmed = rows["stations"].among({_NO_COLUMN}).any()
    for column in ("stations", "voltages"):
        if _NO_COLUMN in rows[column].values:
            _fill_from_other_files(rows, column, keys[: keys.index(column)])
    advice = f"If they are two constraints, their stations tell them apart. {_KEEP_THE_STATIONS}"
    return without_repeats(latest_postings(rows, keys), keys, advice=advice if is_trimmed else "")


def _fill_from_other_files(rows: Rows, column: str, keys: Sequence[str]) -> None:
    """Where a file lacks the column, takes it from the others, so that no constraint counts twice."""
    owners, texts = list(zip(*(rows[key].tolist() for key in keys), strict=True)), rows[column].tolist()
    known: dict[tuple[str, ...], set[str]] = defaultdict(set)
    for owner, text in zip(owners, texts, strict=True):
        known[owner] |= {text} - {_NO_COLUMN}
    rows.fail(
        rows[column].among({_NO_COLUMN}) & np.array([len(known[owner]) > 1 for owner in owners], dtype=bool),
        f"Several constraints are named {{name}}, and this file has no {column}.",
        _KEEP_THE_STATIONS,
        name=rows["name"],
    )
    rows[column] = Labels.of(
        min(known[owner], default="") if text == _NO_COLUMN else text
        for owner, text in zip(owners, texts, strict=True)
    )


CONSTRAINTS = Report(
    id="constraints",
    title="NP6-86-CD (binding constraints)",
    where_to_get=from_ercot("NP6-86-CD"),
    texts={
        **STAMP_COLUMNS,
        "name": "constraintname",
        "contingency": "contingencyname",
        "from_station": "fromstation",
        "to_station": "tostation",
        "test": "cctstatus",
    },
    numbers={
        "shadow_price": "shadowprice",
        "max_shadow_price": "maxshadowprice",
        "limit": "limit",
        "flow": "value",
        "from_kv": "fromstationkv",
        "to_kv": "tostationkv",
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
    ignored=r"constraintid|limitingfacility|violatedmw",
    look_alike=r".?ruc(time|id).*|.*(original|corrected)",
    read=_read,
    row_keys=ConstraintKey._fields,
    drop_repeats=_drop_repeats,
)


def constraint_keys(rows: Rows | None) -> list[ConstraintKey]:
    return list(map(ConstraintKey, *(rows[name].tolist() for name in ConstraintKey._fields))) if rows else []


def namesakes(day: DayReports) -> dict[str, list[ConstraintKey]]:
    """Groups the day's constraints by name, for each name that several lines or transformers share."""
    by_name = grouped((key.name, key) for key in sorted(set(constraint_keys(day.rows(CONSTRAINTS)))))
    return {name: keys for name, keys in by_name.items() if len({key.element for key in keys}) > 1}


def previous_shadow_prices(day: DayReports, time: float, keys: Sequence[ConstraintKey]) -> Floats | None:
    """Returns the previous run's shadow prices, with 0 if not listed, or None if that run is missing."""
    times = day.files.known_times
    index = bisect_left(times, time) - 1
    if index < 0 or time - times[index] > LATE_RUN_SECONDS or times[index] in day.cached(lost_runs):
        return None
    rows = day.rows_at(CONSTRAINTS, times[index])
    prices = dict(zip(constraint_keys(rows), rows["shadow_price"].tolist(), strict=True)) if rows else {}
    return np.array([max(prices.get(key, 0.0), 0.0) for key in keys])


def seems_filtered(day: DayReports) -> bool:
    """Tells whether only binding constraints are listed. A whole report also has those near their limits."""
    constraints = day.rows(CONSTRAINTS)
    if constraints is None or len(constraints) < _MANY_ROWS or (constraints["shadow_price"] == 0).any():
        return False
    # Where the same ones are listed in every run, none has been dropped.
    return len(constraints) < len(set(constraint_keys(constraints))) * len(np.unique(constraints["time"]))


def lost_runs(day: DayReports) -> set[float]:
    """Finds the runs with no rows that lie in a short gap between runs in which constraints bind."""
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
