"""Notes what a user's tables give that applies to none of the runs being priced."""

import difflib
import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field

import numpy as np

from rdpa.common.arrays import Flags, Floats, sorted_union
from rdpa.common.errors import RdpaError, SourceLocation
from rdpa.common.notes import Note
from rdpa.common.times import from_seconds
from rdpa.common.wording import date_or_minute, listed
from rdpa.ercot.case_parts.constraint_names import ConstraintKey
from rdpa.ercot.reading.day_files import DayFiles
from rdpa.ercot.reading.user_tables import LEAST_LIKENESS, Record
from rdpa.ercot.reports.constraints import CONSTRAINTS, constraint_keys
from rdpa.ercot.reports.resource_facts import RESOURCE_FACTS, constraints_in
from rdpa.ercot.reports.shift_factors import SHIFT_FACTORS, contingency_key
from rdpa.tables.indexing import IndexedTable
from rdpa.tables.typed.rows import Rows


@dataclass
class UserTables:
    """The tables that the user made, as they were found."""

    by_period: list[list[Record]] = field(default_factory=list)  # the rows of each small table
    by_run: list[IndexedTable] = field(default_factory=list)  # those that are read a day at a time
    of_other_days: list[str] = field(default_factory=list)  # files that were left closed


def unused_notes(tables: UserTables, days: Iterable[DayFiles], times: Floats) -> Iterator[Note]:
    """Notes the rows that apply to no run. `times` are the runs', in order, and `days` are their days."""
    runs = "this run" if len(times) == 1 else "any of these runs"
    for records in tables.by_period:
        yield from _unused_rows(records, times, runs)
    use = _TableUse(times)
    for files in days:
        with suppress(RdpaError):  # a table that cannot be read fails its runs, with the cause
            use.add_day(files)
    for label in tables.of_other_days:
        yield _unused(label, f"No row of {label} applies to {runs}: they are all for other days.")
    for table in tables.by_run:
        stamps = sorted_union(piece.stamps for piece in table.pieces.values())
        if missed := np.setdiff1d(stamps, sorted_union(use.used_stamps)).tolist():
            label = table.table.origin.label
            shown = listed([f"{from_seconds(stamp):%Y-%m-%d %H:%M:%S}" for stamp in missed], 3)
            if len(missed) == len(stamps):
                yield _unused(label, f"No row of {label} applies to {runs}. They are stamped {shown}.")
            else:
                yield _unused(label, f"The rows of {label} that are stamped {shown} do not apply to {runs}.")
    yield from use.unknown_constraint_notes(runs)


def _unused(file: str, text: str, line: int | None = None) -> Note:
    return Note("rows-unused", text, place=SourceLocation(file, line))


def _unused_rows(records: Sequence[Record], times: Floats, runs: str) -> Iterator[Note]:
    idle = [record for record in records if not _has_run(times, record.start, record.end)]
    missed = [record for record in idle if not _has_run(times, record.start, record.kept_until)]
    if missed:
        label, line = missed[0].place.file, missed[0].place.line
        if len(missed) == len(records):
            text = f"No row of {label} applies to {runs}."
        else:
            text = f"Some rows of {label} do not apply to {runs}: {_lines_text(missed)}."
        yield _unused(label, f"{text} Line {line} {_period_text(missed[0])}.", line)
    if recalled := [record for record in idle if _has_run(times, record.end, record.kept_until)]:
        text = (
            f"Some deployments of {recalled[0].place.file} are not in force at {runs}, so they count only "
            f"while their Load is being restored: {_lines_text(recalled)}."
        )
        yield Note("deployments-recalled", text, place=recalled[0].place)


def _has_run(times: Floats, start: float, end: float) -> bool:
    return bool(times.searchsorted(start) < times.searchsorted(end))


def _lines_text(records: Sequence[Record]) -> str:
    return f"line{'s' * (len(records) > 1)} {listed([str(record.place.line) for record in records])}"


def _period_text(record: Record) -> str:
    start, end = (math.isfinite(at) and date_or_minute(from_seconds(at)) for at in (record.start, record.end))
    if start and end:
        return f"lasts from {start} to {end}"
    return f"starts at {start}" if start else f"ends at {end}"


class _TableUse:
    """Gathers, a day at a time, which stamps and constraint names of the user's tables meet a run."""

    def __init__(self, times: Floats) -> None:
        self._times = times
        self.used_stamps: list[Floats] = []
        # The names not yet found among ERCOT's, each to its table. A factor's has its contingency too.
        self._factor_names: dict[tuple[str, str], str] = {}
        self._contract_names: dict[str, str] = {}
        self._listed: set[ConstraintKey] = set()  # by ERCOT, in the runs
        self._has_read_untimed = False

    def add_day(self, files: DayFiles) -> None:
        stamps = sorted_union(piece.stamps for piece in files.pieces if piece.layout.kind.is_user_made)
        restored = files.run_times.restored(stamps)
        is_used = self._times.searchsorted(restored) < self._times.searchsorted(restored, "right")
        if factors := files.read(SHIFT_FACTORS):
            factors = factors.where(self._meets_a_run(factors))
            is_used |= np.isin(restored, factors["time"])
            self._add_factor_names(factors)
        self.used_stamps.append(stamps[is_used])
        if not self._has_read_untimed and (factors := files.read(SHIFT_FACTORS, timed=False)):
            self._add_factor_names(factors)
        self._has_read_untimed = True
        for record in files.records[RESOURCE_FACTS.id]:
            for name in constraints_in(record.values.get("contract_constraints", "")):
                self._contract_names.setdefault(name, record.place.file)
        self._drop_listed_names()
        if (self._factor_names or self._contract_names) and (rows := files.read(CONSTRAINTS)):
            self._listed.update(constraint_keys(rows.where(self._meets_a_run(rows))))
            self._drop_listed_names()

    def _meets_a_run(self, rows: Rows) -> Flags:
        last = np.fmax(rows["time"], rows.number("through"))
        return np.asarray(self._times.searchsorted(rows["time"]) < self._times.searchsorted(last, "right"))

    def _add_factor_names(self, rows: Rows) -> None:
        codes = np.array([rows["constraint"].codes, rows["contingency"].codes])
        for row in np.sort(np.unique(codes, axis=1, return_index=True)[1]).tolist():
            if name := rows["constraint"][row]:
                self._factor_names.setdefault((name, rows["contingency"][row]), rows.place(row).file)

    def _drop_listed_names(self) -> None:
        if not self._factor_names and not self._contract_names:
            return
        known = {
            (name, contingency)
            for key in self._listed
            for name in key.element_names()
            for contingency in ("", contingency_key(key.contingency))
        }
        for name, contingency in list(self._factor_names):
            if (name, contingency_key(contingency)) in known:
                del self._factor_names[name, contingency]
        for name in self._contract_names.keys() & {name for key in self._listed for name in key.names()}:
            del self._contract_names[name]

    def unknown_constraint_notes(self, runs: str) -> Iterator[Note]:
        by_table: dict[tuple[str, str], list[str]] = defaultdict(list)
        for parts, label in self._factor_names.items():
            by_table[label, "shift factors"].append(":".join(filter(None, parts)))
        for name, label in self._contract_names.items():
            by_table[label, "contracts"].append(name)
        ercots = sorted(name for key in self._listed for name in key.names()[:2])
        for (label, what), names in by_table.items():
            close = (difflib.get_close_matches(name[:100], ercots, 1, LEAST_LIKENESS) for name in names[:5])
            similar = next(filter(None, close), None)
            yield _unused(
                label,
                f"{label} gives {what} for constraints that {CONSTRAINTS.name} does not list in {runs}, so "
                f"they are not used: {listed(names)}." + (f" It does list {similar[0]}." if similar else ""),
            )
