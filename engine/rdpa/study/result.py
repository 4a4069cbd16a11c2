"""A finished replay, as `rdpa.replay` returns it."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import polars as pl

from rdpa.common.documents.schema import FORMAT
from rdpa.common.notebook import ShownInNotebook
from rdpa.study.columns import as_time
from rdpa.study.figures.outputs import OUTPUT_ROWS
from rdpa.study.figures.parquet import scan_files
from rdpa.study.figures.reported_values import VALUE_ROWS, VALUES
from rdpa.study.figures.summary import Summary
from rdpa.study.running.store import AMOUNTS, AMOUNTS_BY_DAY, AMOUNTS_BY_MONTH


@dataclass(frozen=True)
class Study(ShownInNotebook):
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
        return scan_files(self.folder / "intervals.parquet").collect()

    @property
    def settlement(self) -> pl.DataFrame:
        """A row for each 15 minutes and ruleset, read from the folder."""
        return scan_files(self.folder / "settlement.parquet").collect()

    @property
    def settlement_values(self) -> pl.DataFrame:
        """A row for each 15 minutes, ruleset, reported value and row of it. An unmarked 0 is left out."""
        path = self.folder / f"{VALUES}.parquet"
        if not (path.exists() or self._summary.settlement_values):  # an older release wrote the folder
            return pl.DataFrame(schema=VALUE_ROWS).with_columns(as_time("interval_start"))
        return scan_files(path).collect()

    @property
    def daily(self) -> pl.DataFrame:
        """A row for each operating day and ruleset, read from the folder."""
        return scan_files(self.folder / "days.parquet").collect()

    @property
    def outputs(self) -> pl.DataFrame:
        """A row for each SCED run, ruleset, declared output and row of it that is not 0."""
        if not self._summary.outputs:
            return pl.DataFrame(schema=OUTPUT_ROWS).with_columns(as_time("time"))
        return scan_files(self.folder / "outputs.parquet").collect()

    @property
    def amounts(self) -> pl.DataFrame:
        """A row for each 15 minutes, ruleset and QSE of the portfolio. Below 0 is paid to the QSE."""
        return self._amounts(AMOUNTS, any(own.in_portfolio for own in self._summary.amounts))

    @property
    def amounts_by_day(self) -> pl.DataFrame:
        """A row for each operating day, ruleset, and QSE or resource type."""
        return self._amounts(AMOUNTS_BY_DAY, bool(self._summary.amounts))

    @property
    def amounts_by_month(self) -> pl.DataFrame:
        """The same for each month."""
        return self._amounts(AMOUNTS_BY_MONTH, bool(self._summary.amounts))

    def _amounts(self, table: str, has_rows: bool) -> pl.DataFrame:
        return scan_files(self.folder / f"{table}.parquet").collect() if has_rows else pl.DataFrame()

    def to_dict(self) -> dict[str, Any]:
        """Returns the summary, as `rdpa replay --format json` prints it."""
        own = {"format": FORMAT, "folder": str(self.folder), "days_reused": self.days_reused}
        return own | self._summary.to_dict()
