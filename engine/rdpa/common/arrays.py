"""Array types, and the text column that formulas can test quickly."""

from collections.abc import Container, Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Indices = NDArray[np.intp]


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

    def among(self, wanted: Container[str]) -> Flags:
        return np.array([value in wanted for value in self.values], dtype=bool)[self.codes]

    def tolist(self) -> list[str]:
        return [self.values[code] for code in self.codes.ravel().tolist()]
