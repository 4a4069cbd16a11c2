"""Lines up the rows of reports and tables with the runs, and gathers the runs' notes and faults."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from rdpa.common.arrays import Flags, Floats, Indices, flags_at, numbers_between
from rdpa.common.errors import RdpaError
from rdpa.common.notes import Note
from rdpa.ercot.reading.day_files import DayFiles
from rdpa.ercot.reading.report import Report
from rdpa.ercot.reading.user_tables import Record, disagreement
from rdpa.tables.typed.rows import Rows


@dataclass
class ColumnReader:
    """Reads columns with a row for each run at `times`. `failures` has the first fault of each run."""

    files: DayFiles
    times: Floats
    notes: list[tuple[Note, Flags]] = field(default_factory=list)
    failures: dict[int, RdpaError] = field(default_factory=dict)

    def add_note(self, note: Note, runs: Flags) -> None:
        if runs.any():
            self.notes.append((note, runs))

    def fail(self, runs: Flags | Indices, error: RdpaError) -> None:
        for run in (np.flatnonzero(runs) if runs.dtype == bool else runs).tolist():
            self.failures.setdefault(run, error)

    def read(self, report: Report) -> Rows | None:
        """Reads a report's rows at these runs' times, with each row's `run`. A bad row fails its run."""
        try:
            rows = self.files.read(report)
        except RdpaError as error:
            self.fail(np.arange(len(self.times)), error)
            return None
        if rows is None:
            return None
        for time, fault in rows.faults_by_time.items():
            self.fail(np.arange(self.times.searchsorted(time), self.times.searchsorted(time, "right")), fault)
        rows = rows.without_faults()
        rows = rows.where(np.isin(rows["time"], self.times))
        rows["run"] = self.times.searchsorted(rows["time"])
        return rows

    def flags(self, runs: Indices) -> Flags:
        """Flags those runs among them all."""
        return flags_at(runs, len(self.times))

    def numbers(self, rows: Rows | None, name: str) -> Floats:
        """Returns a column of rows from `read` by run, with NaN for a run that has no row."""
        by_run = np.full(len(self.times), np.nan)
        if rows is not None:
            by_run[rows["run"]] = rows.number(name)
        return by_run

    def covered_by(self, records: Sequence[Record], until: str = "end") -> tuple[Indices, Indices]:
        """Lists the runs that each record covers, as two arrays: the record's number, and the run.

        A record covers the runs from its start to the time that `until` names.
        """
        starts, ends = ([getattr(record, name) for record in records] for name in ("start", until))
        return numbers_between(self.times.searchsorted(starts), self.times.searchsorted(ends))

    def first_giving(self, column: str, records: Sequence[Record]) -> Indices:
        """Finds, for each run, the first record that gives that column, or -1. Any others must agree."""
        giving = np.flatnonzero([column in record.values for record in records])
        owners, runs = self.covered_by([records[number] for number in giving.tolist()])
        numbers, first = giving[owners], np.full(len(self.times), -1)
        first[runs[::-1]] = numbers[::-1]
        is_further = numbers != first[runs]
        pairs = first[runs[is_further]] * len(records) + numbers[is_further]
        for pair in np.unique(pairs).tolist():
            one, other = (records[number] for number in divmod(pair, len(records)))
            if one.values[column] != other.values[column]:
                error = disagreement(other.place, one.place, "this run", column)
                self.fail(runs[is_further][pairs == pair], error)
        return first
