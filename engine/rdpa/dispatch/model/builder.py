"""Collects a program's variables and rows, a named family at a time."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from rdpa.common.arrays import Flags, Floats, Indices
from rdpa.dispatch.model.program import SHARED, ConvexProgram, Matrix
from rdpa.dispatch.model.segments import Segments

_ROUNDING_MW = 1e-10


class Family(NamedTuple):
    """Variables or rows of one kind. A member keeps its key from one SCED to the next."""

    kind: str
    keys: Indices
    name: Callable[[int], str]  # gives the name of the member at a position


class Terms(NamedTuple):
    """Matrix entries for a family of rows. `row` counts from 0 within the family."""

    row: Indices
    variable: Indices
    value: Floats | float


@dataclass(frozen=True, eq=False)
class FamilyIndex:
    """Which family each variable, or each row, of a program comes from."""

    families: dict[str, Family]
    spans: dict[str, slice]

    def names(self) -> list[str]:
        return [
            f"{family.kind}_{family.name(at)}".rstrip("_")
            for family in self.families.values()
            for at in range(len(family.keys))
        ]

    def span(self, kind: str) -> slice:
        return self.spans.get(kind, slice(0, 0))

    def is_of_kind(self, *kinds: str) -> Flags:
        families = self.families.values()
        return np.concatenate([np.full(len(family.keys), family.kind in kinds) for family in families])

    def add(self, family: Family) -> Indices:
        first = sum(len(earlier.keys) for earlier in self.families.values())
        self.families[family.kind] = family
        self.spans[family.kind] = slice(first, first + len(family.keys))
        return np.arange(first, first + len(family.keys))


class ProgramBuilder:
    def __init__(self) -> None:
        self.variables, self.rows = FamilyIndex({}, {}), FamilyIndex({}, {})
        self.low, self.high = np.empty(0), np.empty(0)
        self._owners: list[Indices] = []
        self._segments: list[Segments] = []
        self._entries: list[tuple[Indices, Indices, Floats]] = []
        self._rows: list[tuple[np.ndarray, ...]] = []  # rhs, perturbation, equal and owner

    def add_variables(
        self, family: Family, low: Floats, high: Floats, cost: Segments, owner: Indices | None = None
    ) -> Indices:
        self._segments.append(Segments(cost.variable + len(self.low), *cost.numbers))
        self.low, self.high = np.concatenate([self.low, low]), np.concatenate([self.high, high])
        self._owners.append(np.full(len(low), SHARED) if owner is None else owner)
        return self.variables.add(family)

    def add_flat(self, family: Family, high: Floats, price: Floats, owner: Indices | None = None) -> Indices:
        """Adds variables that run from 0 to `high`, each at one price."""
        low = np.zeros(len(high))
        cost = Segments.flat(np.arange(len(low)), low, high, price)
        return self.add_variables(family, low, high, cost, owner)

    def add_shared_rows(
        self,
        family: Family,
        terms: list[Terms],
        rhs: Floats,
        perturbation: Floats | float = 0.0,
        equal: bool = False,
    ) -> None:
        """Adds rows that involve several resources."""
        row, variable, value = _join_terms(terms)
        self._entries.append((self.rows.add(family)[row], variable, value))
        self._rows.append((rhs, *(np.full(len(rhs), fill) for fill in (perturbation, equal, SHARED))))

    def add_own_rows(self, family: Family, terms: list[Terms], rhs: Floats, owner: Indices) -> None:
        """Adds rows that each limit one resource, except those that the variables' bounds already meet."""
        row, variable, value = _join_terms(terms)
        most = value * np.where(value > 0, self.high[variable], self.low[variable])
        needed = np.bincount(row, most, len(rhs)) > rhs + _ROUNDING_MW
        kept, entries = np.flatnonzero(needed), np.flatnonzero(needed[row] & (value != 0))
        members = Family(family.kind, family.keys[kept], lambda at: family.name(kept.item(at)))
        numbers = (needed.cumsum() - 1)[row[entries]]
        self._entries.append((self.rows.add(members)[numbers], variable[entries], value[entries]))
        self._rows.append((rhs[kept], np.zeros(len(kept)), np.full(len(kept), False), owner[kept]))

    def program(self) -> ConvexProgram:
        row, variable, value = map(np.concatenate, zip(*self._entries, strict=True))
        order = variable.argsort(kind="stable")
        rhs, *by_row = map(np.concatenate, zip(*self._rows, strict=True))
        matrix = Matrix(row[order], variable[order], value[order], (len(rhs), len(self.low)))
        segments, owner = Segments.concat(self._segments), np.concatenate(self._owners)
        return ConvexProgram(self.low, self.high, segments, owner, matrix, rhs, *by_row)


def _join_terms(terms: list[Terms]) -> tuple[Indices, Indices, Floats]:
    return (
        np.concatenate([part.row for part in terms]),
        np.concatenate([part.variable for part in terms]),
        np.concatenate([np.full(len(part.row), part.value) for part in terms]),
    )


def rank_among_equals(values: Indices | Floats) -> Indices:
    """Counts, for each value, the equal values that come before it."""
    order = values.argsort(kind="stable")
    rank = np.empty_like(order)
    rank[order] = np.arange(len(values)) - values[order].searchsorted(values[order])
    return rank
