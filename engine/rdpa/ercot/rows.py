"""A report's rows as NumPy columns, with the faults found in them kept by run."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from rdpa.case.model import Column
from rdpa.common.arrays import Flags, Indices, Labels
from rdpa.common.curves import Curves
from rdpa.common.errors import Place, RdpaError
from rdpa.ercot.postings import Origin


@dataclass(frozen=True, eq=False)
class Rows:
    """Every table has `time` (POSIX seconds), `line`, and `origin`, an index into `origins`.

    `faults` has the first fault of each time and origin.
    """

    columns: dict[str, Any]
    origins: Sequence[Origin]
    faults: dict[tuple[float, int], RdpaError] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.columns["time"])

    def __contains__(self, name: str) -> bool:
        return name in self.columns

    def __getitem__(self, name: str) -> Any:
        return self.columns[name]

    def __setitem__(self, name: str, column: Column | Indices) -> None:
        self.columns[name] = column

    def number(self, name: str) -> Any:
        return self.columns[name] if name in self.columns else np.full(len(self), np.nan)

    def under(self, prefix: str) -> dict[str, Any]:
        """The columns named `prefix.something`, by that something."""
        start = f"{prefix}."
        return {name[len(start) :]: column for name, column in self.columns.items() if name.startswith(start)}

    def place(self, row: int) -> Place:
        return Place(self.origins[self["origin"][row]].label, int(self["line"][row]))

    def first_by_run(self, faulty: Flags) -> list[int]:
        """The first faulty row of each run in each file."""
        rows = np.flatnonzero(faulty)
        return list(
            rows[np.unique(self["time"][rows] + 1j * self["origin"][rows], return_index=True)[1]].tolist()
        )

    def blame(self, row: int, cause: str, hint: str) -> None:
        """Fails the row's run, unless it has failed already."""
        key = float(self["time"][row]), int(self["origin"][row])
        self.faults.setdefault(key, RdpaError(cause, hint, self.place(row)))

    def take(self, rows: Indices | slice) -> "Rows":
        return replace(self, columns={name: take(column, rows) for name, column in self.columns.items()})

    def where(self, wanted: Flags) -> "Rows":
        return self if wanted.all() else self.take(np.flatnonzero(wanted))

    def in_time_order(self) -> "Rows":
        ordered = (self["time"][1:] >= self["time"][:-1]).all()
        return self if ordered else self.take(np.argsort(self["time"], kind="stable"))

    def at(self, time: float) -> "Rows":
        """The rows of one run, from rows in time order. Raises the run's fault, if it has one."""
        self.refuse_faults_at(time)
        times = self["time"]
        return self.take(slice(times.searchsorted(time), times.searchsorted(time, "right")))

    def refuse_faults_at(self, time: float) -> None:
        for (spoiled, _), fault in self.faults.items():
            if spoiled == time:
                raise fault

    def sound(self) -> "Rows":
        """Without the runs that have a fault."""
        return replace(self.where(~np.isin(self["time"], [time for time, _ in self.faults])), faults={})


def take(column: Any, rows: Indices | slice) -> Any:
    if isinstance(column, Labels):
        return Labels(column.codes[rows], column.values)
    if not isinstance(column, Curves):
        return column[rows]
    if isinstance(rows, slice):
        starts = column.starts[rows.start : rows.stop + 1]
        points = slice(starts[0], starts[-1])
        return Curves(column.mw[points], column.price[points], starts - starts[0])
    return column.take(rows)


def starts_of(counts: Indices) -> Indices:
    return np.concatenate([[0], np.cumsum(counts)]).astype(np.intp)


def relabel(labels: Labels, texts: Iterable[str]) -> Labels:
    """The same column with each distinct value replaced by the text in its position."""
    renamed = Labels.of(texts)
    return Labels(renamed.codes[labels.codes], renamed.values)


def _blank_like(column: Any, size: int) -> Any:
    if isinstance(column, Labels):
        return Labels(np.zeros(size, dtype=np.intp), ("",))
    if isinstance(column, Curves):
        return Curves.missing(size)
    return np.zeros(size, dtype=bool) if column.dtype == bool else np.full(size, np.nan)


def join(parts: list[Any]) -> Any:
    if isinstance(parts[0], Labels):
        merged = Labels.of(value for part in parts for value in part.values)
        offsets = starts_of(np.array([len(part.values) for part in parts]))
        codes = [merged.codes[part.codes + offset] for part, offset in zip(parts, offsets, strict=False)]
        return Labels(np.concatenate(codes), merged.values)
    if isinstance(parts[0], Curves):
        return Curves.concat(parts)
    return np.concatenate(parts)


def stack(parts: Sequence[Rows]) -> Rows:
    """One table below another. They must share their list of origins."""
    if len(parts) == 1:
        return parts[0]
    samples = {name: column for part in parts for name, column in part.columns.items()}
    columns = {
        name: join([part[name] if name in part else _blank_like(sample, len(part)) for part in parts])
        for name, sample in samples.items()
    }
    faults = {key: fault for part in reversed(parts) for key, fault in part.faults.items()}
    return Rows(columns, parts[0].origins, faults)
