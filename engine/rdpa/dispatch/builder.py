"""Collects a program's variables and rows, a named family at a time."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from rdpa.common.arrays import Floats, Indices
from rdpa.dispatch.program import SHARED, Matrix, Program
from rdpa.dispatch.segments import Segments

_ROUNDING_MW = 1e-10


class Family(NamedTuple):
    """Variables or rows of one kind. A member keeps its key from one SCED to the next."""

    kind: str
    keys: Indices
    name: Callable[[int], str]  # of the member at this position


class Terms(NamedTuple):
    """Entries of a family of rows, which count from 0."""

    row: Indices
    variable: Indices
    value: Floats | float


@dataclass(frozen=True, eq=False)
class Layout:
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

    def add(self, family: Family) -> Indices:
        first = sum(len(each.keys) for each in self.families.values())
        self.families[family.kind] = family
        self.spans[family.kind] = slice(first, first + len(family.keys))
        return np.arange(first, first + len(family.keys))


class Builder:
    def __init__(self) -> None:
        self.variables, self.rows = Layout({}, {}), Layout({}, {})
        self.low, self.high = np.empty(0), np.empty(0)
        self._owners: list[Indices] = []
        self._segments: list[Segments] = []
        self._entries: list[tuple[Indices, Indices, Floats]] = []
        self._rows: list[tuple[Floats, Floats, Floats, Indices]] = []

    def add_variables(
        self, family: Family, low: Floats, high: Floats, cost: Segments, owner: Indices | None = None
    ) -> Indices:
        self._segments.append(cost.renumbered(cost.variable + len(self.low)))
        self.low, self.high = np.concatenate([self.low, low]), np.concatenate([self.high, high])
        self._owners.append(np.full(len(low), SHARED) if owner is None else owner)
        return self.variables.add(family)

    def add_flat(self, family: Family, high: Floats, price: Floats, owner: Indices | None = None) -> Indices:
        """Variables that run from 0 at one price each."""
        low = np.zeros(len(high))
        return self.add_variables(
            family, low, high, Segments.flat(np.arange(len(low)), low, high, price), owner
        )

    def add_shared_rows(
        self, family: Family, terms: list[Terms], rhs: Floats, hair: Floats | float = 0.0, equal: bool = False
    ) -> None:
        self._add_rows(family, _joined(terms), rhs, np.full(len(rhs), SHARED), hair, equal)

    def add_own_rows(self, family: Family, terms: list[Terms], rhs: Floats, owner: Indices) -> None:
        """Limits on one resource each. Those that the variables' own bounds already keep are left out."""
        row, variable, value = _joined(terms)
        most = value * np.where(value > 0, self.high[variable], self.low[variable])
        needed = np.bincount(row, most, len(rhs)) > rhs + _ROUNDING_MW
        kept, entries = np.flatnonzero(needed), np.flatnonzero(needed[row] & (value != 0))
        members = Family(family.kind, family.keys[kept], lambda at: family.name(kept.item(at)))
        numbers = (needed.cumsum() - 1)[row[entries]]
        self._add_rows(
            members, (numbers, variable[entries], value[entries]), rhs[kept], owner[kept], 0.0, False
        )

    def program(self) -> Program:
        row, variable, value = (np.concatenate(each) for each in zip(*self._entries, strict=True))
        order = variable.argsort(kind="stable")
        rhs, hair, equal, row_owner = (np.concatenate(each) for each in zip(*self._rows, strict=True))
        matrix = Matrix(row[order], variable[order], value[order], (len(rhs), len(self.low)))
        segments, owner = Segments.concat(self._segments), np.concatenate(self._owners)
        return Program(self.low, self.high, segments, owner, matrix, rhs, hair, equal, row_owner)

    def _add_rows(
        self,
        family: Family,
        entries: tuple[Indices, Indices, Floats],
        rhs: Floats,
        owner: Indices,
        hair: Floats | float,
        equal: bool,
    ) -> None:
        row, variable, value = entries
        self._entries.append((self.rows.add(family)[row], variable, value))
        self._rows.append((rhs, np.full(len(rhs), hair), np.full(len(rhs), equal), owner))


def _joined(terms: list[Terms]) -> tuple[Indices, Indices, Floats]:
    return (
        np.concatenate([each.row for each in terms]),
        np.concatenate([each.variable for each in terms]),
        np.concatenate([np.full(len(each.row), each.value) for each in terms]),
    )


def rank_among_equals(values: Indices | Floats) -> Indices:
    """How many equal values come before each."""
    order = values.argsort(kind="stable")
    rank = np.empty_like(order)
    rank[order] = np.arange(len(values)) - values[order].searchsorted(values[order])
    return rank
