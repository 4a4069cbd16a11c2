"""Reads the keys by which constraints and resources name each other."""

from collections.abc import Mapping, Sequence

import numpy as np

from rdpa.case.entry import Entry, describe
from rdpa.case.rows import Row
from rdpa.common import limits
from rdpa.common.arrays import Flags, Floats
from rdpa.common.errors import suggest


class RowFinder:
    """Finds rows by name, in any letter case if only one matches. Refuses two rows with one name."""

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
        if len(matches := self.folded.get(name.casefold(), [])) == 1:
            return matches[0]
        cause = f"{within.subject} names {describe(name)}, but the case has no such {self.noun}."
        hint = suggest(name, self.exact) or f"Add it under `{self.noun}s`."
        raise entry.key_fault(cause, hint, "unknown-name")


def read_factor_table(constraints: Sequence[Mapping[str, Entry]], resources: RowFinder) -> Floats | None:
    rows = [read_by_resource(each["shift_factors"], resources, limits.SHIFT_FACTOR) for each in constraints]
    return np.array(rows) if rows else None


def read_by_resource(within: Entry, resources: RowFinder, largest: float) -> Floats:
    """A number for each resource; 0 for a resource that is not named."""
    numbers = np.full(len(resources), np.nan)
    for name, entry in within.members("{UNIT_1: -0.5}", str.strip).items():
        column = resources.find(name, entry, within)
        if not np.isnan(numbers[column]):
            cause = f"{within.subject} names {describe(name)} twice."
            raise entry.key_fault(cause, "Keep one.", "duplicate-key")
        numbers[column] = entry.number(-largest, largest)
    return np.where(np.isnan(numbers), 0.0, numbers)


def read_contracted_for(resources: Sequence[Mapping[str, Entry]], constraints: RowFinder) -> Flags | None:
    contracted = np.zeros((len(constraints), len(resources)), dtype=bool)
    for column, resource in enumerate(resources):
        if within := resource.get("contract_constraints"):
            is_one_name = isinstance(within.value, str)
            for entry in [within] if is_one_name else within.items("[IMPORT_LINE]", limits.CONSTRAINTS):
                contracted[constraints.find(entry.text(), entry, within), column] = True
    return contracted if contracted.any() else None
