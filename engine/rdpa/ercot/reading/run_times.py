"""The times of SCED runs, where some files have lost their timestamps' seconds or hold them as 00."""

from collections.abc import Callable, Iterable
from functools import cached_property

import numpy as np

from rdpa.common.arrays import Floats, sorted_union
from rdpa.common.errors import RdpaError, SourceLocation
from rdpa.common.grouping import grouped
from rdpa.ercot.reading.report import Report, report_of
from rdpa.tables.pieces import Piece

_TOO_MANY_FOR_CHANCE = 3  # a file with this many timestamps, all at 00 seconds, has lost its seconds


class RunTimes:
    def __init__(self, pieces: Iterable[Piece]) -> None:
        self._pieces = [piece for piece in pieces if report_of(piece).rows_by == "run" and len(piece.stamps)]
        with_seconds = (piece for piece in self._pieces if not _is_by_the_minute(piece))
        tables = map(sorted_union, grouped((own.layout.headers, own.stamps) for own in with_seconds).values())
        # A stamp on the minute is exact in a table whose other stamps have seconds.
        self._exact = sorted_union(stamps for stamps in tables if (stamps % 60).any())

    def restored(self, stamps: Floats) -> Floats:
        """Gives timestamps their lost seconds back, where other files have just one run in that minute."""
        first, end = self._exact.searchsorted(stamps), self._exact.searchsorted(stamps + 60)
        restored, is_lost = stamps.copy(), (stamps % 60 == 0) & (end - first == 1)
        restored[is_lost] = self._exact[first[is_lost]]
        return restored

    def in_reports(self, wanted: Callable[[Report], bool]) -> Floats:
        return np.unique(self.restored(self._stamps_in(wanted)))

    def _stamps_in(self, wanted: Callable[[Report], bool]) -> Floats:
        return sorted_union(piece.stamps for piece in self._pieces if wanted(report_of(piece)))

    @cached_property
    def lost_seconds(self) -> bool:
        stamps = self._stamps_in(lambda report: True)
        has_short_stamps = any(piece.lacks_seconds for piece in self._pieces)
        return has_short_stamps or bool((self.restored(stamps) != stamps).any())

    @cached_property
    def unclear_minutes(self) -> dict[float, RdpaError]:
        """A fault for each minute in which SCED ran twice, if a file has lost the seconds that tell which."""
        minutes = self._exact // 60 * 60
        twice = np.unique(minutes[1:][np.diff(minutes) == 0])
        with_no_run_at_00 = np.setdiff1d(twice, self._exact)
        faults: dict[float, RdpaError] = {}
        for piece in self._pieces if len(twice) else ():
            unclear = twice if _is_by_the_minute(piece) else with_no_run_at_00
            for minute in piece.stamps[piece.stamps % 60 == 0].tolist():
                if minute in unclear:
                    cause = "This file's stamps have lost their seconds, and SCED ran twice in this minute."
                    hint = "Use ERCOT's file, not one that Excel saved."
                    faults.setdefault(minute, RdpaError(cause, hint, SourceLocation(piece.origin.label)))
        return faults


def _is_by_the_minute(piece: Piece) -> bool:
    is_zeroed = len(piece.stamps) >= _TOO_MANY_FOR_CHANCE and not (piece.stamps % 60).any()
    return piece.lacks_seconds or is_zeroed
