"""Groups the runs' notes and failures, so that the summary gives each kind once."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import cache

import polars as pl

from rdpa.common.notes import Note, NoteGroup, group_notes
from rdpa.common.times import from_seconds
from rdpa.study.columns import one_row_per_item

NoteOnRun = tuple[Note, str, float]  # with the SPEC, and the run's time in POSIX seconds


@dataclass(frozen=True)
class RecurringNote:
    """One kind of note or failure. `text` is the `first` run's; if it `varies`, others differ in details."""

    text: str
    first: datetime
    runs: int
    rules: Sequence[str]
    varies: bool
    code: str
    nodes: list[str]


class RecurringNotes:
    """Groups each day's notes as it comes, and then the days' groups, so that a year takes little memory."""

    def __init__(self) -> None:
        self._days: list[tuple[Note, str, tuple[float, int, bool]]] = []

    def add(self, day: Sequence[NoteOnRun]) -> None:
        for group in group_notes(day):
            first, runs = group.occasions[0], len(group.occasions)
            self._days += [(group.note, rules, (first, runs, group.varies)) for rules in group.rules]

    def commonest_first(self) -> list[RecurringNote]:
        return sorted(map(_over_all_days, group_notes(self._days)), key=lambda note: -note.runs)


def _over_all_days(group: NoteGroup[tuple[float, int, bool]]) -> RecurringNote:
    note, (firsts, runs, varied) = group.note, zip(*group.occasions, strict=True)
    first, varies = from_seconds(firsts[0]), group.varies or any(varied)
    return RecurringNote(note.text, first, sum(runs), group.rules, varies, note.code, list(note.nodes))


def notes_in(runs: pl.DataFrame, column: str) -> list[NoteOnRun]:
    """Reads one of the stored columns of notes, in the order of the runs."""
    read, rows = cache(Note.from_json), one_row_per_item(runs.select(column, "rules", "time"), column)
    return [(read(stored), rules, time) for stored, rules, time in rows.iter_rows()]


def note_rows(notes: Sequence[NoteOnRun]) -> pl.DataFrame:
    """Builds the table of each distinct text under each ruleset, with the runs that it is about."""
    schema = {"note": pl.String, "rules": pl.String, "time": pl.Float64}
    rows = pl.DataFrame([(note.text, rules, time) for note, rules, time in notes], schema, orient="row")
    spans = rows.group_by("rules", "note", maintain_order=True).agg(
        first=pl.col("time").min(), last=pl.col("time").max(), runs=pl.col("time").n_unique()
    )
    return spans.select("first", "last", "rules", "runs", "note")
