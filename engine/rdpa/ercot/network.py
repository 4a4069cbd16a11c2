"""NP6-86-CD's constraints, joined to a user's shift factors."""

import numpy as np

from rdpa.case.model import Table
from rdpa.common.arrays import Floats, Indices, Labels
from rdpa.common.fields import CONSTRAINT_FIELDS
from rdpa.ercot.cells import MEND, Cells
from rdpa.ercot.resources import injection_sign
from rdpa.ercot.rows import Rows

_TESTS = ("COMP", "NONCOMP")
# An interface's factors can pass 1 a little; a percentage passes it by far.
_LARGEST_FACTOR = 2.0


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
    for row in rows.first_by_run(abs(rows["factor"]) > _LARGEST_FACTOR):
        cause = f"A shift factor of {rows['factor'][row]:g} is too large."
        rows.blame(row, cause, "Write it as a fraction, from -1 to 1.")
    return rows


class ShiftFactors:
    """A table's factors by constraint. `codes` gives each row's resource among `size` names, or -1."""

    def __init__(self, rows: Rows, codes: Indices, size: int) -> None:
        self._rows, self._codes, self._size = rows, codes, size
        self._found: dict[tuple[str, str], Floats | None] = {}

    def of(self, constraint: str, contingency: str) -> Floats | None:
        """The factors for that contingency, or else those that name none."""
        key = constraint, contingency
        if key not in self._found:
            chosen = self._rows["constraint"].among({constraint}) & (self._codes >= 0)
            chosen &= self._rows["contingency"].among({contingency})
            factors = np.zeros(self._size)
            factors[self._codes[chosen]] = self._rows["factor"][chosen]
            self._found[key] = factors if chosen.any() else self.of(constraint, "") if contingency else None
        return self._found[key]


def network_for(
    resources: Rows, constraints: Rows, tables: list[ShiftFactors]
) -> tuple[Table, Floats | None, list[str]]:
    """The constraints that have factors, those factors, and the binding ones that have none."""
    keys = list(zip(constraints["name"].tolist(), constraints["contingency"].tolist(), strict=True))
    found = [next((each for table in tables if (each := table.of(*key)) is not None), None) for key in keys]
    known = np.array([each is not None for each in found], dtype=bool)
    left_out = sorted({keys[row][0] for row in np.flatnonzero(~known & (constraints["shadow_price"] > 0))})
    if not known.any():
        return Table(CONSTRAINT_FIELDS), None, left_out
    factors = np.array([each[resources["name"].codes] for each in found if each is not None])
    kept, plain = constraints.where(known), [name for name, _ in keys]
    names = [name if plain.count(name) == 1 else f"{name}:{contingency}" for name, contingency in keys]
    # ERCOT's Value is the flow at the Base Points, and a case's is the flow at the outputs.
    moved = np.nan_to_num(injection_sign(resources) * (resources["base_point"] - resources["output"]))
    columns = {
        "name": Labels.of(name for name, wanted in zip(names, known, strict=True) if wanted),
        "competitive": kept["competitive"],
        "limit_mw": kept["limit"],
        "flow_mw": (kept["flow"] - (factors * moved).sum(axis=1)).round(6),
        "max_shadow_price": kept["max_shadow_price"],
    }
    return Table(CONSTRAINT_FIELDS, len(kept), columns), factors, left_out
