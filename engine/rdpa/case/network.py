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
    """Finds rows by name, ignoring letter case if that leaves one match. Refuses a repeated name."""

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
    rows = [read_by_name(keys["shift_factors"], resources, limits.SHIFT_FACTOR) for keys in constraints]
    return np.array(rows) if rows else None


def read_place(deployment: Mapping[str, Entry], constraints: RowFinder, resources: RowFinder | None) -> Row:
    """Reads a deployment's shift factors or node. The node is checked only if `resources` is given."""
    if within := deployment.get("shift_factors"):
        factors = read_by_name(within, constraints, limits.SHIFT_FACTOR).tolist()
        return {
            FACTORS_PREFIX + name: factor for name, factor in zip(constraints.exact, factors, strict=True)
        }
    if (node := deployment.get("node")) and constraints and resources:
        return {"node": list(resources.exact)[resources.find(node.text(), node, node)]}
    return {}


def read_by_name(within: Entry, rows: RowFinder, largest: float) -> Floats:
    """Reads a mapping of names to numbers as one number for each row. A row not named gets 0."""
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
