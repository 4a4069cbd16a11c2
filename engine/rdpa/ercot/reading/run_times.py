"""The times of a day's SCED runs, where some files have lost their timestamps' seconds or hold them as 00."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from functools import cached_property

from rdpa.common.errors import RdpaError, SourceLocation
from rdpa.ercot.reading.report import Report, report_of
from rdpa.tables.pieces import Piece

_TOO_MANY_FOR_CHANCE = 3  # a file with this many timestamps, all at 00 seconds, has lost its seconds


class RunTimes:
    def __init__(self, pieces: Iterable[Piece]) -> None:
        self._pieces = [piece for piece in pieces if report_of(piece).rows_by == "run" and piece.stamps]
        self._exact: dict[float, set[float]] = defaultdict(set)  # by minute
        by_table: dict[tuple[str, ...], set[float]] = defaultdict(set)
        for piece in self._pieces:
            if not _is_by_the_minute(piece):
                by_table[piece.layout.headers] |= piece.stamps
        for stamps in by_table.values():
            # A stamp on the minute is exact in a table whose other stamps have seconds.
            for stamp in stamps if any(seconds % 60 for seconds in stamps) else ():
                self._exact[_minute(stamp)].add(stamp)

    def restored(self, stamp: float) -> float:
        """Gives a timestamp its lost seconds back, if other files have just one run in that minute."""
        exact = self._exact.get(stamp, ())
        return min(exact) if len(exact) == 1 else stamp

    def in_reports(self, wanted: Callable[[Report], bool]) -> list[float]:
        pieces = (piece for piece in self._pieces if wanted(report_of(piece)))
        return sorted({self.restored(stamp) for piece in pieces for stamp in piece.stamps})

    @cached_property
    def lost_seconds(self) -> bool:
        stamps = (stamp for piece in self._pieces for stamp in piece.stamps)
        has_short_stamps = any(piece.lacks_seconds for piece in self._pieces)
        return has_short_stamps or any(self.restored(stamp) != stamp for stamp in stamps)

    def refuse_unclear_minute(self, time: float) -> None:
        """Refuses a minute in which SCED ran twice, if a file has lost the seconds that tell which."""
        minute = _minute(time)
        exact = self._exact.get(minute, ())
        for piece in self._pieces if len(exact) > 1 else ():
            if minute in piece.stamps and (_is_by_the_minute(piece) or minute not in exact):
                cause = "This file's stamps have lost their seconds, and SCED ran twice in this minute."
                hint = "Use ERCOT's file, not one that Excel saved."
                raise RdpaError(cause, hint, SourceLocation(piece.origin.label))


def _minute(time: float) -> float:
    return time // 60 * 60


def _is_by_the_minute(piece: Piece) -> bool:
    is_zeroed = len(piece.stamps) >= _TOO_MANY_FOR_CHANCE and not any(stamp % 60 for stamp in piece.stamps)
    return piece.lacks_seconds or is_zeroed
