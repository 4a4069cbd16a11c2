"""A finished fetch, as `rdpa.fetch` returns it."""

from dataclasses import dataclass, field
from datetime import date
from pathlib import Path
from typing import Any, NamedTuple

import polars as pl

from rdpa.common.documents.schema import FORMAT
from rdpa.common.notebook import ShownInNotebook
from rdpa.ercot.download.request import FetchRequest


class DayReport(NamedTuple):
    day: date
    product: str
    report: str
    status: str
    files: int
    reissues: int  # among the files
    due: date | None  # for a disclosure that the day lacks


class ReportCount(NamedTuple):
    product: str
    report: str
    planned: int
    downloaded: int
    already_here: int
    failed: int


@dataclass(frozen=True)
class Download(ShownInNotebook):
    """What a fetch of the days from `first` to `last` did in `folder`, or with `dry_run` would do.

    `planned`, `downloaded` and `already_here` are counts of files. `failures` say what could not be listed
    or downloaded. `notes` say which reports the days lack, and what a replay loses without them.
    """

    folder: Path
    first: date
    last: date
    dry_run: bool
    planned: int
    downloaded: int
    already_here: int
    failures: tuple[str, ...]
    notes: tuple[str, ...] = field(repr=False)
    _request: FetchRequest = field(repr=False)
    _has_account: bool = field(repr=False)
    _counts: tuple[ReportCount, ...] = field(repr=False)
    _days: tuple[DayReport, ...] = field(repr=False)

    def to_frame(self) -> pl.DataFrame:
        """Returns a table with a row for each day and report."""
        types = (pl.Date, pl.String, pl.String, pl.String, pl.Int64, pl.Int64, pl.Date)
        return pl.DataFrame(self._days, list(zip(DayReport._fields, types, strict=True)), orient="row")

    def to_dict(self) -> dict[str, Any]:
        """Returns what `rdpa fetch --format json` prints."""
        return {
            "format": FORMAT,
            "folder": str(self.folder),
            "from": str(self.first),
            "to": str(self.last),
            "basis": self._request.basis,
            "needed_by": self._request.needed_by and str(self._request.needed_by),
            "dry_run": self.dry_run,
            "account": self._has_account,
            "planned": self.planned,
            "downloaded": self.downloaded,
            "already_here": self.already_here,
            "reports": [count._asdict() for count in self._counts],
            "days": [
                row._asdict() | {"day": str(row.day), "due": row.due and str(row.due)} for row in self._days
            ],
            "failures": list(self.failures),
            "notes": list(self.notes),
            "next": self._next_command,
        }

    @property
    def _next_command(self) -> str | None:
        if not self._request.days:
            return None
        return self._request.fetch_command if self.dry_run else self._request.replay_command
