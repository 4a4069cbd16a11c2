"""A user's table of shift factors, for every run or for stated times."""

import re
import unicodedata
from collections.abc import Sequence

import numpy as np

from rdpa.common.arrays import Floats
from rdpa.common.times import day_of, midnight
from rdpa.ercot.case_parts.building import DayReports, RunParts
from rdpa.ercot.case_parts.constraint_names import ConstraintKey
from rdpa.ercot.reading.report import SEE_THE_DOCS, STAMP_COLUMNS, Report
from rdpa.ercot.reading.stamps import read_stamps
from rdpa.ercot.reports.deployments import DEPLOYMENTS, nodes_named
from rdpa.tables.typed.cells import Cells
from rdpa.tables.typed.rows import Rows, relabel

# An interface's factors can pass 1 a little; a percentage passes it by far.
LARGEST_FACTOR = 2.0
_LONGEST_DAY_SECONDS = 25 * 3600


def _read(cells: Cells) -> Rows:
    rows = cells.rows
    rows["constraint"], rows["name"] = cells.needed_text("constraint"), cells.needed_text("name")
    rows["contingency"], rows["factor"] = cells.text("contingency"), cells.needed_number("factor")
    rows.fail(
        abs(rows["factor"]) > LARGEST_FACTOR,
        "A shift factor of {factor} is too large.",
        "Write it as a fraction, from -1 to 1.",
        factor=lambda row: f"{rows['factor'][row]:g}",
    )
    if cells.has("through"):
        rows["through"] = _read_through(cells)
    return rows


def _read_through(cells: Cells) -> Floats:
    """Reads the last run for which each row holds. It must be on the row's day, as days are read apart."""
    rows, last = cells.rows, read_stamps(cells, "through")
    is_unreadable = np.isnan(last) & ~cells.text("through").among({""})
    is_misplaced = rows["time"] > last
    for time in np.unique(last[~np.isnan(last)]).tolist():
        day_start = midnight(day_of(time)) if cells.layout.is_timed else np.inf
        is_misplaced |= (last == time) & (rows["time"] < day_start)
    cause = "`through` must be at or after the row's `SCED Timestamp`, and on the same day."
    rows.fail(is_misplaced, cause, "Give each day its own rows.")
    # Nobody knows how long a faulty row was meant to last, so it fails the rest of its day.
    return np.where(is_unreadable | is_misplaced, rows["time"] + _LONGEST_DAY_SECONDS, last)


SHIFT_FACTORS = Report(
    id="shift_factors",
    title="a table of shift factors",
    where_to_get=SEE_THE_DOCS,
    texts={
        **STAMP_COLUMNS,
        "constraint": "constraint constraintname",
        "contingency": "contingency contingencyname",
        "name": "resource resourcename name",
        "through": "through",
    },
    numbers={"factor": "shiftfactor factor"},
    shares=("factor",),
    required={"constraint": "constraint", "resource": "name", "shift_factor": "factor"},
    identifying="factor",
    may_differ=("name",),
    is_user_made=True,
    read=_read,
    row_keys=("constraint", "contingency", "name"),
)


def contingency_key(contingency: str) -> str:
    """Drops spaces and punctuation, since BASE CASE is also typed as BASECASE and Base_Case."""
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", contingency))


class ShiftFactors:
    """One table's factors. Its column `code` has each row's resource among the day's `size` names."""

    def __init__(self, rows: Rows, size: int) -> None:
        self._rows, self._codes, self._size = rows, rows["code"], size
        self._contingencies = relabel(rows["contingency"], map(contingency_key, rows["contingency"].values))
        self._constraints = set(rows["constraint"].values)
        self._found: dict[tuple[str, str], Floats | None] = {}

    def named(self, constraint: str, contingency: str) -> Floats | None:
        """Returns the factors in the rows with that contingency, or else in those with none."""
        if constraint not in self._constraints:
            return None
        key = constraint, contingency
        if key not in self._found:
            chosen = self._rows["constraint"].among({constraint}) & (self._codes >= 0)
            chosen &= self._contingencies.among({contingency_key(contingency)})
            factors = np.zeros(self._size)
            factors[self._codes[chosen]] = self._rows["factor"][chosen]
            self._found[key] = factors if chosen.any() else None
        if self._found[key] is None and contingency:
            return self.named(constraint, "")
        return self._found[key]


def factors_of(key: ConstraintKey, tables: Sequence[ShiftFactors]) -> Floats | None:
    """Returns a factor for each name of the day, from the most specific rows of the first table with any.

    Constraints that are served by the same rows get the very same array.
    """
    found = (table.named(name, key.contingency) for table in tables for name in reversed(key.element_names()))
    return next((factors for factors in found if factors is not None), None)


class GivenFactors:
    """All the user's shift factors for one day, by `places`: its resources, then its deployments' nodes."""

    def __init__(self, day: DayReports) -> None:
        timed = day.files.read(SHIFT_FACTORS, day.only_time)
        untimed = day.files.read(SHIFT_FACTORS, timed=False)
        self.places = (*day.names, *sorted(nodes_named(day.files.records[DEPLOYMENTS.id]) - set(day.names)))
        self._size = size = len(self.places)
        self._timed = timed
        for rows in filter(None, (timed, untimed)):
            rows["code"] = rows["name"].positions_in(self.places)
        self.names = {name for rows in filter(None, (timed, untimed)) for name in rows["name"].values} - {""}
        self._always = [ShiftFactors(untimed.at(0), size)] if untimed else []
        self._spans: dict[tuple[float, float], ShiftFactors] = {}
        if timed and "through" in timed:
            lasting = timed.where(timed["through"] > timed["time"])
            for span in np.unique(lasting["time"] + 1j * lasting["through"])[::-1].tolist():
                rows = lasting.where((lasting["time"] == span.real) & (lasting["through"] == span.imag))
                self._spans[span.real, span.imag] = ShiftFactors(rows, size)

    def at(self, time: float) -> list[ShiftFactors]:
        """Lists the tables that hold for a run. The one that began last comes first."""
        if not self._timed:
            return self._always
        tables = [ShiftFactors(own, self._size)] if (own := self._timed.at(time)) else []
        for (first, last), table in self._spans.items():
            if first < time <= last:
                self._timed.refuse_faults_at(first)
                tables.append(table)
        return tables + self._always


def note_unknown_names(day: DayReports, run: RunParts) -> None:
    given = day.cached(GivenFactors)
    resource_names = given.names.difference(given.places[len(day.names) :])
    run.notes += day.unknown_names_notes(SHIFT_FACTORS, resource_names)
