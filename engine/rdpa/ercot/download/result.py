"""A finished fetch, as `rdpa.fetch` returns it."""

from dataclasses import dataclass, field
from datetime import date
from pathlib import Path
from typing import Any, NamedTuple

import polars as pl

from rdpa.common.documents.schema import FORMAT
from rdpa.common.notebook import ShownInNotebook
from rdpa.common.text import command_line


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

    It `planned` to download so many files and `downloaded` so many, and `already_here` needed no download.
    `failures` say what could not be listed or downloaded, and `notes` what the days lack and what that costs.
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
    _has_account: bool = field(repr=False)
    _counts: tuple[ReportCount, ...] = field(repr=False)
    _days: tuple[DayReport, ...] = field(repr=False)

    def to_frame(self) -> pl.DataFrame:
        """A row for each day and report."""
        types = (pl.Date, pl.String, pl.String, pl.String, pl.Int64, pl.Int64, pl.Date)
        return pl.DataFrame(self._days, list(zip(DayReport._fields, types, strict=True)), orient="row")

    def to_dict(self) -> dict[str, Any]:
        """As `rdpa fetch --format json` prints it."""
        return {
            "format": FORMAT,
            "folder": str(self.folder),
            "from": str(self.first),
            "to": str(self.last),
            "dry_run": self.dry_run,
            "account": self._has_account,
            "planned": self.planned,
            "downloaded": self.downloaded,
            "already_here": self.already_here,
            "reports": [each._asdict() for each in self._counts],
            "days": [
                each._asdict() | {"day": str(each.day), "due": each.due and str(each.due)}
                for each in self._days
            ],
            "failures": list(self.failures),
            "notes": list(self.notes),
            "next": self._next_command,
        }

    @property
    def _next_command(self) -> str:
        days = ("--from", str(self.first), "--to", str(self.last))
        if self.dry_run:
            return command_line("rdpa", "fetch", *days, "--out", self.folder)
        study = "study-results" if self.folder.resolve() == Path("study").resolve() else "study"
        return command_line("rdpa", "replay", self.folder, *days, "--out", study)
