"""A table's rows as NumPy columns, with the faults found in them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from rdpa.case.model import Column
from rdpa.common.arrays import Flags, Indices, Labels
from rdpa.common.curves import Curves, starts_of
from rdpa.common.errors import RdpaError, SourceLocation
from rdpa.tables.origin import Origin

FIX_THE_CELL = "Correct the cell, or download the file again."


@dataclass(frozen=True, eq=False)
class Rows:
    """Columns of one table. It always has `time` (POSIX seconds), `line`, and `origin`, in `origins`.

    `faults` has the first fault of each time and origin. A fault fails that time alone.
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
        """Returns a column of numbers, all NaN if the table lacks it."""
        return self.columns[name] if name in self.columns else np.full(len(self), np.nan)

    def with_prefix(self, prefix: str) -> dict[str, Any]:
        """Returns the columns named `prefix.NAME`, by NAME."""
        start = f"{prefix}."
        return {name[len(start) :]: column for name, column in self.columns.items() if name.startswith(start)}

    def place(self, row: int) -> SourceLocation:
        return SourceLocation(self.origins[self["origin"][row]].label, int(self["line"][row]))

    def fail(self, faulty: Flags, cause: str, hint: str = FIX_THE_CELL, **details: Any) -> None:
        """Records a fault for the first faulty row of each time in each file.

        Each of the `details` is a column, or a function of the row, that fills its `{name}` in the cause.
        """
        rows = np.flatnonzero(faulty)
        firsts = np.unique(self["time"][rows] + 1j * self["origin"][rows], return_index=True)[1]
        for row in rows[firsts].tolist():
            texts = {name: str(of(row) if callable(of) else of[row]) for name, of in details.items()}
            self.fail_row(row, cause.format(**texts) if texts else cause, hint, *texts.values())

    def fail_row(self, row: int, cause: str, hint: str, *details: str) -> None:
        key = float(self["time"][row]), int(self["origin"][row])
        self.faults.setdefault(key, RdpaError(cause, hint, self.place(row))._with_details(*details))

    @property
    def faults_by_time(self) -> dict[float, RdpaError]:
        return {time: self.faults[time, origin] for time, origin in sorted(self.faults)}

    def take(self, rows: Indices | slice) -> "Rows":
        return replace(self, columns={name: take_rows(column, rows) for name, column in self.columns.items()})

    def where(self, wanted: Flags) -> "Rows":
        return self if wanted.all() else self.take(np.flatnonzero(wanted))

    def at(self, time: float) -> "Rows":
        """Returns the rows of one time, or raises its fault. The rows must be in time order."""
        self.refuse_faults_at(time)
        return self.take(self.span_of(time))

    def span_of(self, time: float) -> slice:
        return slice(self["time"].searchsorted(time), self["time"].searchsorted(time, "right"))

    def refuse_faults_at(self, time: float) -> None:
        for (faulty_time, _), fault in self.faults.items():
            if faulty_time == time:
                raise fault

    def without_faults(self) -> "Rows":
        """Returns the rows without the times that have a fault."""
        return replace(self.where(~np.isin(self["time"], [time for time, _ in self.faults])), faults={})


def take_rows(column: Any, rows: Indices | slice) -> Any:
    if isinstance(column, Labels):
        return Labels(column.codes[rows], column.values)
    if not isinstance(column, Curves):
        return column[rows]
    if isinstance(rows, slice):
        starts = column.starts[rows.start : rows.stop + 1]
        points = slice(starts[0], starts[-1])
        return Curves(column.mw[points], column.price[points], starts - starts[0])
    return column.take(rows)


def relabel(labels: Labels, texts: Iterable[str]) -> Labels:
    """Returns the same column, with its nth distinct value replaced by the nth text."""
    renamed = Labels.of(texts)
    return Labels(renamed.codes[labels.codes], renamed.values)


def _blank_like(column: Any, size: int) -> Any:
    if isinstance(column, Labels):
        return Labels(np.zeros(size, dtype=np.intp), ("",))
    if isinstance(column, Curves):
        return Curves.missing(size)
    return np.zeros(size, dtype=bool) if column.dtype == bool else np.full(size, np.nan)


def join_columns(parts: list[Any]) -> Any:
    if len(parts) == 1:
        return parts[0]
    if isinstance(parts[0], Labels):
        merged = Labels.of(value for part in parts for value in part.values)
        offsets = starts_of(np.array([len(part.values) for part in parts]))
        codes = [merged.codes[part.codes + offset] for part, offset in zip(parts, offsets, strict=False)]
        return Labels(np.concatenate(codes), merged.values)
    if isinstance(parts[0], Curves):
        return Curves.concat(parts)
    return np.concatenate(parts)


def stack_rows(parts: Sequence[Rows]) -> Rows:
    """Stacks tables that share their list of origins into one, in time order.

    The parts are emptied a column at a time, so that a day's rows are never in memory twice.
    """
    sizes, times = list(map(len, parts)), np.concatenate([part["time"] for part in parts])
    order = None if (times[1:] >= times[:-1]).all() else times.argsort(kind="stable")
    columns = {}
    for name in dict.fromkeys([name for part in parts for name in part.columns]):
        pieces = [part.columns.pop(name, None) for part in parts]
        sample = next(piece for piece in reversed(pieces) if piece is not None)
        pairs = zip(pieces, sizes, strict=True)
        column = join_columns([_blank_like(sample, size) if own is None else own for own, size in pairs])
        columns[name] = column if order is None else take_rows(column, order)
    faults = {key: fault for part in reversed(parts) for key, fault in part.faults.items()}
    return Rows(columns, parts[0].origins, faults)
