"""One day's share of the inputs, and reading a report's rows from it."""

import hashlib
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from itertools import combinations

import numpy as np
import polars as pl

from rdpa.common.arrays import Floats
from rdpa.ercot import repeats, reports
from rdpa.ercot.cells import Cells, with_decimal_points
from rdpa.ercot.demand import read_demand
from rdpa.ercot.layouts import column_of
from rdpa.ercot.members import Opener
from rdpa.ercot.network.given import read_constraints, read_shift_factors
from rdpa.ercot.network.nodes import read_mapping
from rdpa.ercot.own_tables import Record
from rdpa.ercot.pieces import Piece, fetch
from rdpa.ercot.postings import Origin, postings_of
from rdpa.ercot.published import read_figures, read_lmps, read_mcpcs
from rdpa.ercot.reports import Report
from rdpa.ercot.resources import read_generators, read_loads
from rdpa.ercot.respelled import join_spellings
from rdpa.ercot.rows import Rows, stack
from rdpa.ercot.run_times import RunTimes
from rdpa.ercot.service_offers import has_sure_type, read_offers
from rdpa.ercot.stamps import TIME_COLUMNS, date_frame, is_timed, midnight, next_midnight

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

    The pieces stand in the order in which they were posted, and `records` are by report. `cut_by_pages` has
    each report and time whose rows may go on in a page of the API that is missing. `listed` has
    what the user's deployments give on any day: their kinds, and `eea_level`.
    """

    day: date
    pieces: tuple[Piece, ...]
    records: Mapping[str, tuple[Record, ...]]
    cut_by_pages: frozenset[tuple[str, float]]
    listed: frozenset[str]

    def __repr__(self) -> str:
        return f"<DayTask {self.day}>"

    @cached_property
    def digest(self) -> str:
        """Follows the day's content, and not the files' names, folders, packing or other days."""
        pieces = [
            (
                piece.digest,
                piece.lacks_seconds,
                piece.layout.report in reports.BY_POSTING and piece.origin.posted,
            )
            for piece in self.pieces
        ]
        # Which file replaces which is told by names, but only that order counts.
        order = [postings_of(self.origins), list(self._replacements()), sorted(self.cut_by_pages)]
        records = {
            table: [sorted(each.values.items()) for each in rows] for table, rows in self.records.items()
        }
        return "sha256:" + hashlib.sha256(repr((pieces, order, records)).encode()).hexdigest()

    def _replacements(self) -> Iterator[tuple[int, int, bool, bool]]:
        holders: dict[tuple[str, float], list[int]] = defaultdict(list)
        for number, piece in enumerate(self.pieces):
            for stamp in piece.stamps:
                holders[piece.layout.report_id, self.run_times.restored(stamp)].append(number)
        for old, new in sorted(
            {pair for own in set(map(tuple, holders.values())) for pair in combinations(own, 2)}
        ):
            earlier, later = self.origins[old], self.origins[new]
            yield old, new, later.follows(earlier), later.is_reissue != earlier.is_reissue

    @cached_property
    def places(self) -> list[str]:
        """The files and lines that a message about this day could name."""
        pieces = [f"{piece.origin.label} {[span.line for span in piece.spans]}" for piece in self.pieces]
        return pieces + [str(each.place) for records in self.records.values() for each in records]

    @cached_property
    def run_times(self) -> RunTimes:
        return RunTimes(self.pieces)

    @cached_property
    def times(self) -> list[float]:
        """The day's SCED runs, in POSIX seconds."""
        return self.run_times.of(reports.RESOURCES)

    @cached_property
    def known_times(self) -> list[float]:
        """Those, and the runs that only ERCOT's other reports have."""
        return self.run_times.of(*(each for each in reports.BY_RUN if each is not reports.SHIFT_FACTORS))

    @cached_property
    def missing_times(self) -> list[float]:
        return sorted(set(self.known_times).difference(self.times))

    @cached_property
    def origins(self) -> list[Origin]:
        return [piece.origin for piece in self.pieces]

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
        if report is reports.OFFERS:
            rows = repeats.latest(rows, keys, parts="type")
            return repeats.once(rows, (*keys, "type"), has_sure_type(rows))
        return repeats.once(repeats.latest(rows, keys), keys)

    def _cells(self, frame: pl.DataFrame, piece: Piece, only: float | None) -> Cells:
        times = self._times(frame, piece)
        frame, clashes = join_spellings(frame, piece.layout, leaving=(*TIME_COLUMNS, "posted"))
        frame = frame.with_columns(**clashes)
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
        for spelling in clashes:
            headers = [piece.layout.header(name) for name in (column_of(spelling), spelling)]
            for row in rows.first_by_run(frame[spelling].to_numpy()):
                rows.blame(
                    row, "`{}` and `{}` are one column, but they differ here.".format(*headers), "Keep one."
                )
        return Cells(with_decimal_points(frame, piece.layout.numbers, piece), piece.layout, rows)

    def _times(self, frame: pl.DataFrame, piece: Piece) -> Floats:
        times = date_frame(frame, piece.layout, piece.origin.label).each_row(frame.height)
        if piece.layout.report in reports.BY_RUN and (times % 60 == 0).any():
            distinct, which = np.unique(times, return_inverse=True)
            return np.array([self.run_times.restored(stamp) for stamp in distinct.tolist()])[which]
        return times


def _blank(piece: Piece, schema: pl.Schema) -> Iterator[pl.Expr]:
    """For each column, where it is blank or repeats its header, as it does in files joined end to end."""
    for name in piece.layout.columns:
        if schema[name].is_nested():
            yield pl.col(name).is_null()
        else:
            text = pl.col(name).cast(pl.String).fill_null("").str.strip_chars(' \t\r\x1a\ufeff"')
            yield text.is_in(["", piece.layout.header(name)])
