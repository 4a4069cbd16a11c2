"""Some operating days' share of the input files, and reading a report's rows from it."""

import hashlib
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from itertools import combinations
from typing import Any

import numpy as np
import polars as pl

from rdpa.common.arrays import Flags, Floats
from rdpa.common.errors import RdpaError
from rdpa.common.grouping import grouped
from rdpa.common.times import midnight, next_midnight
from rdpa.ercot.reading.postings import posting_numbers, posting_of
from rdpa.ercot.reading.report import Report, report_of
from rdpa.ercot.reading.run_times import RunTimes
from rdpa.ercot.reading.user_tables import Record
from rdpa.tables.files.archives import Opener
from rdpa.tables.origin import Origin
from rdpa.tables.pieces import Piece, read_pieces
from rdpa.tables.times import times_in_frame
from rdpa.tables.typed.cells import Cells, cells_in_block
from rdpa.tables.typed.rows import Rows, stack_rows

FrameAndFaults = tuple[pl.DataFrame | None, list[RdpaError]]


@dataclass(frozen=True, eq=False, repr=False)
class DayFiles:
    """All that is needed to read the days from `day` to `last_day`, in any process that sees the files."""

    day: date
    last_day: date
    pieces: tuple[Piece, ...]  # in the order that they were posted
    records: Mapping[str, tuple[Record, ...]]  # by the id of the user's table
    # Each report's id and time whose rows may go on in a missing page of the API.
    cut_by_pages: frozenset[tuple[str, float]]
    # What the user's deployments give on any day: their kinds, and `eea_level`.
    listed_kinds: frozenset[str]
    input_columns: frozenset[str]  # the declared inputs that some table has a column for

    def __repr__(self) -> str:
        return f"<DayFiles {self.day}>"

    @cached_property
    def digest(self) -> str:
        """A hash of the day's content. Files' names, folders, packing and other days do not count."""
        pieces = [(piece.digest, piece.lacks_seconds, posted_if_it_matters(piece)) for piece in self.pieces]
        # Names decide which file replaces which, but only that order counts.
        order = [posting_numbers(self.origins), list(self._replacements()), sorted(self.cut_by_pages)]
        records = {
            table: [sorted(record.values.items()) for record in rows] for table, rows in self.records.items()
        }
        extras = [
            (number, piece.layout.extras) for number, piece in enumerate(self.pieces) if piece.layout.extras
        ]
        content = (pieces, order, records, extras, sorted(self.input_columns))
        return "sha256:" + hashlib.sha256(repr(content).encode()).hexdigest()

    def _replacements(self) -> Iterator[tuple[int, int, bool, bool]]:
        """Yields how the postings compare, for each two pieces of one report that share a time."""
        pairs: set[tuple[int, int]] = set()
        by_report = grouped((piece.layout.kind, number) for number, piece in enumerate(self.pieces))
        for numbers in (numbers for numbers in by_report.values() if len(numbers) > 1):
            stamps = [self.pieces[number].stamps for number in numbers]
            times = self.run_times.restored(np.concatenate(stamps)).tolist()
            holders = grouped(zip(times, np.repeat(numbers, list(map(len, stamps))).tolist(), strict=True))
            pairs.update(pair for own in set(map(tuple, holders.values())) for pair in combinations(own, 2))
        for old, new in sorted(pairs):
            earlier, later = posting_of(self.origins[old]), posting_of(self.origins[new])
            yield old, new, later.replaces(earlier), later.is_reissue != earlier.is_reissue

    @cached_property
    def places(self) -> list[str]:
        """The files and lines that a message about this day could name."""
        pieces = [f"{piece.origin.label} {[span.line for span in piece.spans]}" for piece in self.pieces]
        return pieces + [str(record.place) for records in self.records.values() for record in records]

    @cached_property
    def run_times(self) -> RunTimes:
        return RunTimes(self.pieces)

    @cached_property
    def times(self) -> list[float]:
        """The SCED runs that have offers, in POSIX seconds."""
        return list(self.run_times.in_reports(lambda report: report.defines_runs).tolist())

    def times_in(self, report: Report) -> Floats:
        return self.run_times.in_reports(lambda other: other == report)

    @cached_property
    def known_times(self) -> Floats:
        """The runs that any of ERCOT's reports has, including those that cannot be priced."""
        return self.run_times.in_reports(lambda report: not report.is_user_made)

    @cached_property
    def origins(self) -> list[Origin]:
        return [piece.origin for piece in self.pieces]

    @cached_property
    def _reports(self) -> set[Report]:
        return set(map(report_of, self.pieces))

    def has(self, report: Report) -> bool:
        return report in self._reports

    def read(self, report: Report, only_time: float | None = None, timed: bool = True) -> Rows | None:
        """Reads a report's rows in time order, with no repeats, from its timed or untimed tables."""
        pieces = [
            (number, piece)
            for number, piece in enumerate(self.pieces)
            if piece.layout.kind == report and piece.layout.is_timed == timed
        ]
        if not pieces:
            return None
        with Opener() as opener:
            parts = [
                report.read(self._cells(frame, piece, only_time))
                for piece, frame in read_pieces(pieces, opener)
            ]
        rows = stack_rows(parts)
        return rows if report.rows_by == "posting" else report.drop_repeats(rows, report.row_keys)

    def read_frame(self, report: Report, columns: Callable[[Rows], dict[str, Any]]) -> FrameAndFaults:
        """Reads the report's `time` and those columns, with the faults of any times left out."""
        if (rows := self.read(report)) is None:
            return None, []
        good = rows.without_faults()
        frame = pl.DataFrame({"time": good["time"], **columns(good)}, nan_to_null=True)
        return frame, list(rows.faults_by_time.values())

    def _cells(self, frame: pl.DataFrame, piece: Piece, only_time: float | None) -> Cells:
        def wanted(times: Floats) -> Flags:
            # A row with `through` lasts beyond its own time.
            is_asked = only_time is None or "through" in piece.layout.columns or times == only_time
            return (times >= midnight(self.day)) & (times < next_midnight(self.last_day)) & is_asked

        times = times_in_frame(frame, piece.layout, piece.origin.label).for_each_row(frame.height)
        if report_of(piece).rows_by == "run" and (times % 60 == 0).any():
            times = self.run_times.restored(times)
        return cells_in_block(frame, piece, times, self.origins, wanted)


def posted_if_it_matters(piece: Piece) -> float | bool | None:
    """Returns when the piece was posted, if its report keeps every posting, and otherwise False."""
    return report_of(piece).rows_by == "posting" and posting_of(piece.origin).posted
