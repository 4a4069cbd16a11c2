"""NP6-86-CD's constraints, and a user's tables of shift factors."""

import re
import unicodedata
from collections.abc import Callable

import numpy as np

from rdpa.common.arrays import Floats, Indices, Labels
from rdpa.common.errors import RdpaError
from rdpa.ercot.cells import MEND, Cells
from rdpa.ercot.rows import Rows, relabel
from rdpa.ercot.stamps import day_of, is_timed, midnight, stamp_seconds

_TESTS = ("COMP", "NONCOMP")
# An interface's factors can pass 1 a little; a percentage passes it by far.
LARGEST_FACTOR = 2.0
_LONGEST_DAY_SECONDS = 25 * 3600


def read_constraints(cells: Cells) -> Rows:
    rows = cells.rows
    rows["name"], rows["contingency"] = cells.needed_text("name"), cells.text("contingency")
    for name in ("shadow_price", "max_shadow_price", "limit", "flow"):
        rows[name] = cells.needed_number(name)
    test = cells.text("test")
    for row in rows.first_by_run(~test.among(_TESTS)):
        rows.blame(row, f"CCTStatus is '{test[row]}', which is neither COMP nor NONCOMP.", MEND)
    rows["competitive"] = test.among({"COMP"})
    return rows


def read_shift_factors(cells: Cells) -> Rows:
    rows = cells.rows
    rows["constraint"], rows["name"] = cells.needed_text("constraint"), cells.needed_text("name")
    rows["contingency"], rows["factor"] = cells.text("contingency"), cells.needed_number("factor")
    for row in rows.first_by_run(abs(rows["factor"]) > LARGEST_FACTOR):
        cause = f"A shift factor of {rows['factor'][row]:g} is too large."
        rows.blame(row, cause, "Write it as a fraction, from -1 to 1.")
    if cells.has("through"):
        rows["through"] = _last_runs(cells)
    return rows


def _last_runs(cells: Cells) -> Floats:
    """A replay reads one day's rows at a time, so a row cannot last into the next."""
    rows, written = cells.rows, cells.text("through")
    last = np.full(len(rows), np.nan)
    for text in filter(None, written.values):
        own = written.among({text})
        try:
            last[own] = stamp_seconds(text)
        except RdpaError as error:
            cause, hint = error.cause, error.hint
        else:
            first = midnight(day_of(last[own][0])) if is_timed(cells.layout) else np.inf
            own &= (rows["time"] < first) | (rows["time"] > last)
            cause = "`through` must be at or after the row's `SCED Timestamp`, and on the same day."
            hint = "Give each day its own rows."
        for row in rows.first_by_run(own):
            rows.blame(row, cause, hint)
        # Nobody knows how long a faulty row was meant to last, so it fails the rest of its day.
        last[own] = rows["time"][own] + _LONGEST_DAY_SECONDS
    return last


def _plain(contingency: str) -> str:
    """BASE CASE is also typed as BASECASE and Base_Case."""
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", contingency))


class ShiftFactors:
    """A table's factors by constraint. Its `code` gives each row's resource among `size` names, or -1."""

    def __init__(self, rows: Rows, size: int) -> None:
        self._rows, self._codes, self._size = rows, rows["code"], size
        self._contingencies = relabel(rows["contingency"], map(_plain, rows["contingency"].values))
        self._found: dict[tuple[str, str], Floats | None] = {}

    def of(self, constraint: str, contingency: str) -> Floats | None:
        """The factors for that contingency, or else those that name none."""
        key = constraint, contingency
        if key not in self._found:
            chosen = self._rows["constraint"].among({constraint}) & (self._codes >= 0)
            chosen &= self._contingencies.among({_plain(contingency)})
            factors = np.zeros(self._size)
            factors[self._codes[chosen]] = self._rows["factor"][chosen]
            self._found[key] = factors if chosen.any() else self.of(constraint, "") if contingency else None
        return self._found[key]


class GivenFactors:
    """A day's tables. `codes_of` gives each name's code among the `size` names of the day, or -1."""

    def __init__(
        self, timed: Rows | None, untimed: Rows | None, codes_of: Callable[[Labels], Indices], size: int
    ) -> None:
        self._size, self._timed = size, timed
        for rows in filter(None, (timed, untimed)):
            rows["code"] = codes_of(rows["name"])
        self.names = {name for rows in filter(None, (timed, untimed)) for name in rows["name"].values} - {""}
        self._always = [ShiftFactors(untimed.at(0), size)] if untimed else []
        self._spans: dict[tuple[float, float], ShiftFactors] = {}
        if timed and "through" in timed:
            lasting = timed.where(timed["through"] > timed["time"])
            for span in np.unique(lasting["time"] + 1j * lasting["through"])[::-1].tolist():
                rows = lasting.where((lasting["time"] == span.real) & (lasting["through"] == span.imag))
                self._spans[span.real, span.imag] = ShiftFactors(rows, size)

    def at(self, time: float) -> list[ShiftFactors]:
        """The tables that hold for a run, with those that began last first."""
        if not self._timed:
            return self._always
        tables = [ShiftFactors(own, self._size)] if (own := self._timed.at(time)) else []
        for (first, last), table in self._spans.items():
            if first < time <= last:
                self._timed.refuse_faults_at(first)
                tables.append(table)
        return tables + self._always
