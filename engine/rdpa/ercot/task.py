"""One day's share of the inputs, and reading a report's rows from it."""

import hashlib
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from functools import cached_property

import numpy as np
import polars as pl

from rdpa.common.arrays import Floats
from rdpa.common.errors import Place, RdpaError
from rdpa.ercot import repeats, reports
from rdpa.ercot.cells import Cells, with_decimal_points
from rdpa.ercot.demand import read_demand
from rdpa.ercot.members import Opener
from rdpa.ercot.network.given import read_constraints, read_shift_factors
from rdpa.ercot.network.nodes import read_mapping
from rdpa.ercot.own_tables import Record
from rdpa.ercot.pieces import Piece, fetch
from rdpa.ercot.published import read_figures, read_lmps, read_mcpcs
from rdpa.ercot.reports import Report
from rdpa.ercot.resources import read_generators, read_loads
from rdpa.ercot.rows import Origin, Rows, stack
from rdpa.ercot.service_offers import has_sure_type, read_offers
from rdpa.ercot.stamps import date_frame, is_timed, midnight, next_midnight

# How each report is read, and the columns that tell a run's rows apart.
_READERS: dict[Report, tuple[Callable[[Cells], Rows], tuple[str, ...]]] = {
    reports.RESOURCES: (read_generators, ("name",)),
    reports.LOADS: (read_loads, ("name",)),
    reports.OFFERS: (read_offers, ("name",)),
    reports.DEMAND: (read_demand, ()),
    reports.ADDERS: (read_figures, ()),
    reports.QUARTER_ADDERS: (read_figures, ()),
    reports.MCPCS: (read_mcpcs, ("service",)),
    reports.LMPS: (read_lmps, ("name",)),
    reports.CONSTRAINTS: (read_constraints, ("name", "contingency")),
    reports.SHIFT_FACTORS: (read_shift_factors, ("constraint", "contingency", "name")),
    reports.UNIT_NODES: (read_mapping, ()),
    reports.TRAIN_NODES: (read_mapping, ()),
}
_FLAWS = {
    "misquoted": ("A quotation mark is out of place, or a cell holds a line break.", "Mend the row."),
    "misshapen": (
        "This row does not have the header's number of cells.",
        "It was cut short, or a value with a comma lacks its quotation marks.",
    ),
    "undated": ("This row has no time.", "Fill it in, or delete the row."),
}


@dataclass(frozen=True, eq=False, repr=False)
class DayTask:
    """All that is needed to read one operating day, in any process that sees the same files.

    The pieces stand in the order in which they were posted, and `records` are by report.
    """

    day: date
    pieces: tuple[Piece, ...]
    records: Mapping[str, tuple[Record, ...]]

    def __repr__(self) -> str:
        return f"<DayTask {self.day}>"

    @cached_property
    def digest(self) -> str:
        """Follows the day's content, and not the files' names, folders, packing or other days."""
        pieces = [
            (piece.digest, piece.origin.posted if piece.layout.report in reports.BY_POSTING else None)
            for piece in self.pieces
        ]
        records = {
            table: [sorted(each.values.items()) for each in rows] for table, rows in self.records.items()
        }
        return "sha256:" + hashlib.sha256(repr((pieces, records)).encode()).hexdigest()

    @cached_property
    def times(self) -> list[float]:
        """The day's SCED runs, in POSIX seconds."""
        pieces = (piece for piece in self.pieces if piece.layout.report is reports.RESOURCES)
        return sorted({self._restored(stamp, piece) for piece in pieces for stamp in piece.stamps})

    @cached_property
    def origins(self) -> list[Origin]:
        return [piece.origin for piece in self.pieces]

    @cached_property
    def _exact_stamps(self) -> dict[float, set[float]]:
        by_minute = defaultdict(set)
        for piece in self.pieces:
            if "stamp" in piece.layout.columns and piece.layout.report in reports.BY_RUN:
                for stamp in () if piece.lacks_seconds else piece.stamps:
                    by_minute[stamp // 60 * 60].add(stamp)
        return dict(by_minute)

    def _restored(self, stamp: float, piece: Piece) -> float:
        """A stamp that lost its seconds takes them from the other reports' one run in that minute."""
        exact = self._exact_stamps.get(stamp, ())
        lost = piece.lacks_seconds and piece.layout.report in reports.BY_RUN
        return min(exact) if lost and len(exact) == 1 else stamp

    def has(self, report: Report) -> bool:
        return any(piece.layout.report is report for piece in self.pieces)

    def read(self, report: Report, only: float | None = None, timed: bool = True) -> Rows | None:
        """A report's rows in time order, with no repeats; or `only` those of one run."""
        pieces = [
            (number, piece)
            for number, piece in enumerate(self.pieces)
            if piece.layout.report is report and is_timed(piece.layout) == timed
        ]
        if not pieces:
            return None
        reader, keys = _READERS[report]
        with Opener() as opener:
            parts = [reader(self._cells(frame, piece, only)) for piece, frame in fetch(pieces, opener)]
        rows = stack(parts).in_time_order()
        if report in reports.BY_POSTING:
            return rows
        rows = repeats.latest(rows, keys)
        if report is reports.OFFERS:
            return repeats.once(rows, (*keys, "type"), has_sure_type(rows))
        return repeats.once(rows, keys)

    def _cells(self, frame: pl.DataFrame, piece: Piece, only: float | None) -> Cells:
        times = self._times(frame, piece)
        if np.isnan(times).any() or not is_timed(piece.layout):
            filled = frame.select(~pl.all_horizontal(_blank(piece, frame.schema))).to_series().to_numpy()
            frame, times = frame.filter(filled), times[filled]
        # A row with no time spoils the run that it stands in.
        frame = frame.with_columns(undated=np.isnan(times))
        if np.isnan(times).any():
            times = pl.Series(times, nan_to_null=True).forward_fill().backward_fill().to_numpy()
        if is_timed(piece.layout):
            wanted = (times >= midnight(self.day)) & (times < next_midnight(self.day))
            wanted &= only is None or "through" in piece.layout.columns or times == only
            frame, times = (frame, times) if wanted.all() else (frame.filter(wanted), times[wanted])
        whence = {name: frame[name].to_numpy().astype(np.intp) for name in ("line", "origin")}
        rows = Rows({"time": times, **whence}, self.origins)
        for flaw, message in _FLAWS.items():
            for row in rows.first_by_run(frame[flaw].to_numpy()):
                rows.blame(row, *message)
        return Cells(with_decimal_points(frame, piece.layout.numbers, piece), piece.layout, rows)

    def _times(self, frame: pl.DataFrame, piece: Piece) -> Floats:
        times = date_frame(frame, piece.layout, piece.origin.label).each_row(frame.height)
        if piece.lacks_seconds:
            distinct, which = np.unique(times, return_inverse=True)
            return np.array([self._restored(stamp, piece) for stamp in distinct.tolist()])[which]
        return times

    def refuse_unclear_minute(self, time: float) -> None:
        """A row that lost its seconds cannot be joined where its minute had two runs."""
        minute = time // 60 * 60
        for piece in self.pieces if len(self._exact_stamps.get(minute, ())) > 1 else ():
            if piece.lacks_seconds and minute in piece.stamps and piece.layout.report in reports.BY_RUN:
                cause = "This file's stamps have lost their seconds, and SCED ran twice in this minute."
                raise RdpaError(
                    cause, "Use ERCOT's file, not one that Excel saved.", Place(piece.origin.label)
                )


def _blank(piece: Piece, schema: pl.Schema) -> Iterator[pl.Expr]:
    """For each column, where it is blank or repeats its header, as it does in files joined end to end."""
    for name in piece.layout.columns:
        if schema[name].is_nested():
            yield pl.col(name).is_null()
        else:
            text = pl.col(name).cast(pl.String).fill_null("").str.strip_chars(' \t\r\x1a\ufeff"')
            yield text.is_in(["", piece.layout.header(name)])
