"""Reads the keys by which constraints, resources and deployments name each other."""

from collections.abc import Mapping, Sequence

import numpy as np

from rdpa.case.entry import Entry, describe
from rdpa.case.rows import Row
from rdpa.common import limits
from rdpa.common.arrays import Flags, Floats
from rdpa.common.errors import suggest
from rdpa.common.fields import FACTORS_PREFIX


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
    rows = [read_by_name(each["shift_factors"], resources, limits.SHIFT_FACTOR) for each in constraints]
    return np.array(rows) if rows else None


def read_place(deployment: Mapping[str, Entry], constraints: RowFinder, resources: RowFinder | None) -> Row:
    """A deployment's shift factors, or its node as the resource spells it. ERCOT's nodes are not checked."""
    if within := deployment.get("shift_factors"):
        factors = read_by_name(within, constraints, limits.SHIFT_FACTOR).tolist()
        return {
            FACTORS_PREFIX + name: factor for name, factor in zip(constraints.exact, factors, strict=True)
        }
    if (node := deployment.get("node")) and constraints and resources:
        return {"node": list(resources.exact)[resources.find(node.text(), node, node)]}
    return {}


def read_by_name(within: Entry, rows: RowFinder, largest: float) -> Floats:
    """A number for each row; 0 for a row that is not named."""
    numbers = np.full(len(rows), np.nan)
    for name, entry in within.members("{NAME: -0.5}", str.strip).items():
        column = rows.find(name, entry, within)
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
