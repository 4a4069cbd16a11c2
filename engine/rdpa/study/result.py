"""What a replay came to."""

from dataclasses import asdict, dataclass, field
from datetime import datetime
from pathlib import Path
from typing import Any

import polars as pl

from rdpa.common.schema import FORMAT
from rdpa.study.notes import Remark
from rdpa.study.scoring import Miss, ReadingFit, Score
from rdpa.study.spool import scan
from rdpa.study.totals import BesidePublished, Difference, Totals


@dataclass(frozen=True)
class Summary:
    """All that follows from the inputs and the rules alone, however the work was done."""

    first: datetime
    last: datetime
    days: int
    runs: int
    failed: int
    settlement: dict[str, int]
    totals: list[Totals]
    months: list[Totals]
    beside_published: BesidePublished | None
    differences: list[Difference]
    scores: list[Score]
    worst: list[Miss]
    readings: list[ReadingFit]
    failures: list[Remark]
    notes: list[Remark]
    warnings: list[str]

    def to_dict(self) -> dict[str, Any]:
        return asdict(self, dict_factory=lambda pairs: {key: _plain(value) for key, value in pairs})


def _plain(value: Any) -> Any:
    return value.isoformat() if isinstance(value, datetime) else value


@dataclass(frozen=True)
class Study:
    """A finished replay, whose tables are in `folder`.

    It has `runs` SCED runs on `days` days, of which `days_reused` were already done. `failed` counts the runs
    that lack a price under some of the rules.
    """

    folder: Path
    days: int
    days_reused: int
    runs: int
    failed: int
    _summary: Summary = field(repr=False)

    @property
    def intervals(self) -> pl.DataFrame:
        """A row for each SCED run and ruleset, read from the folder."""
        return scan(self.folder / "intervals.parquet").collect()

    @property
    def settlement(self) -> pl.DataFrame:
        """A row for each 15 minutes and ruleset, read from the folder."""
        return scan(self.folder / "settlement.parquet").collect()

    def to_dict(self) -> dict[str, Any]:
        """The summary, as `rdpa replay --format json` prints it."""
        own = {"format": FORMAT, "folder": str(self.folder), "days_reused": self.days_reused}
        return own | self._summary.to_dict()
