"""Reads the keys by which constraints and resources name each other."""

from collections.abc import Mapping, Sequence

import numpy as np

from rdpa.case.entry import Entry, shown
from rdpa.case.rows import Row
from rdpa.common import limits
from rdpa.common.arrays import Flags, Floats
from rdpa.common.errors import suggest


class Names:
    """Finds rows by name, in any letter case where that leaves no doubt. Refuses two of one name."""

    def __init__(self, noun: str, rows: Sequence[Row], entries: Sequence[Mapping[str, Entry]]) -> None:
        self.noun = noun
        self.exact: dict[str, int] = {}
        self.folded: dict[str, list[int]] = {}
        for index, row in enumerate(rows):
            first = self.exact.setdefault(row["name"], index)
            if first != index:
                place = entries[first]["name"].place
                where = f"on line {place.line}" if place and place.line else f"number {first + 1}"
                predicate = f"is also that of the {noun} {where}"
                raise entries[index]["name"].fault(predicate, "Give each its own name.", "duplicate-name")
            self.folded.setdefault(row["name"].casefold(), []).append(index)

    def __len__(self) -> int:
        return len(self.exact)

    def find(self, name: str, entry: Entry, within: Entry) -> int:
        if name in self.exact:
            return self.exact[name]
        if len(alike := self.folded.get(name.casefold(), [])) == 1:
            return alike[0]
        cause = f"{within.called} names {shown(name)}, but the case has no such {self.noun}."
        hint = suggest(name, self.exact) or f"Add it under `{self.noun}s`."
        raise entry.key_fault(cause, hint, "unknown-name")


def read_shift_factors(constraints: Sequence[Mapping[str, Entry]], resources: Names) -> Floats | None:
    rows = [_by_resource(each["shift_factors"], resources, limits.SHIFT_FACTOR) for each in constraints]
    return np.array(rows) if rows else None


def read_fixed_congestion(within: Entry | None, resources: Names) -> Floats | None:
    return None if within is None else _by_resource(within, resources, limits.MAGNITUDE)


def _by_resource(within: Entry, resources: Names, largest: float) -> Floats:
    """A number for each resource; 0 for one that is not named."""
    numbers = np.full(len(resources), np.nan)
    for name, entry in within.members("{UNIT_1: -0.5}", str.strip).items():
        column = resources.find(name, entry, within)
        if not np.isnan(numbers[column]):
            raise entry.key_fault(f"{within.called} names {shown(name)} twice.", "Keep one.", "duplicate-key")
        numbers[column] = entry.number(-largest, largest)
    return np.where(np.isnan(numbers), 0.0, numbers)


def read_contracted_for(resources: Sequence[Mapping[str, Entry]], constraints: Names) -> Flags | None:
    contracted = np.zeros((len(constraints), len(resources)), dtype=bool)
    for column, resource in enumerate(resources):
        if within := resource.get("contract_constraints"):
            is_one_name = isinstance(within.value, str)
            for entry in [within] if is_one_name else within.items("[IMPORT_LINE]", limits.CONSTRAINTS):
                contracted[constraints.find(entry.text(), entry, within), column] = True
    return contracted if contracted.any() else None
