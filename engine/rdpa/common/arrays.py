"""Array types, and the text column that formulas can test quickly."""

from collections.abc import Container, Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Indices = NDArray[np.intp]


def positions(wanted: Sequence[object], among: Sequence[object]) -> Indices:
    """Returns the position of each wanted item in `among`, or -1 if it is not there."""
    position = {item: number for number, item in enumerate(among)}
    return np.array([position.get(item, -1) for item in wanted], dtype=np.intp)


def sorted_union(parts: Iterable[Floats]) -> Floats:
    return np.unique(np.concatenate([np.zeros(0), *parts]))


def flags_at(places: Indices, size: int) -> Flags:
    """Returns that many flags, which are set at those places."""
    flags = np.zeros(size, dtype=bool)
    flags[places] = True
    return flags


def numbers_between(firsts: Indices, ends: Indices) -> tuple[Indices, Indices]:
    """Joins `range(first, end)` for every pair. Returns which pair each number came from, and the numbers."""
    owners = np.repeat(np.arange(len(firsts)), np.maximum(ends - firsts, 0))
    return owners, firsts[owners] + np.arange(len(owners)) - owners.searchsorted(owners)


@dataclass(frozen=True, eq=False)
class Labels:
    """A text column, as codes into its distinct values. Text that was not given is ''."""

    codes: Indices
    values: tuple[str, ...]

    @classmethod
    def of(cls, texts: Iterable[str]) -> "Labels":
        seen: dict[str, int] = {}
        codes = [seen.setdefault(text, len(seen)) for text in texts]
        return cls(np.array(codes, dtype=np.intp), tuple(seen))

    def __len__(self) -> int:
        return len(self.codes)

    def __getitem__(self, row: int) -> str:
        return self.values[self.codes.item(row)]

    def take(self, rows: Indices) -> "Labels":
        return Labels(self.codes[rows], self.values)

    def among(self, wanted: Container[str]) -> Flags:
        return np.array([value in wanted for value in self.values], dtype=bool).take(self.codes)

    def positions_in(self, names: Sequence[str]) -> Indices:
        """Returns the position of each row's text in `names`, or -1 if it is not there."""
        return positions(self.values, names)[self.codes]

    def tolist(self) -> list[str]:
        return [self.values[code] for code in self.codes.ravel().tolist()]
