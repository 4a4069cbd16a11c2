"""Groups the runs' notes and failures, so that the summary gives each kind once."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from datetime import datetime

import polars as pl

from rdpa.common.notes import Note, NoteGroup, group_notes
from rdpa.common.times import from_seconds
from rdpa.study.columns import as_time, one_row_per_item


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
    """Groups each block's notes as it comes, and then those groups, so that a year takes little memory."""

    def __init__(self) -> None:
        self._blocks: list[tuple[Note, str, tuple[float, int, bool]]] = []

    def add(self, notes: pl.DataFrame) -> None:
        """Takes rows from `notes_in`."""
        time = pl.col("time")
        groups = notes.group_by("kind", maintain_order=True).agg(
            pl.col("stored").first(),
            pl.col("rules").unique(maintain_order=True),
            first=time.first(),
            runs=time.n_unique(),
            varies=pl.col("note").n_unique() > 1,
        )
        for _, stored, all_rules, first, runs, varies in groups.iter_rows():
            self._blocks += [(Note.from_json(stored), rules, (first, runs, varies)) for rules in all_rules]

    def commonest_first(self) -> list[RecurringNote]:
        return sorted(map(_over_all_days, group_notes(self._blocks)), key=lambda note: -note.runs)


def _over_all_days(group: NoteGroup[tuple[float, int, bool]]) -> RecurringNote:
    note, (firsts, runs, varied) = group.note, zip(*group.occasions, strict=True)
    first, varies = from_seconds(firsts[0]), group.varies or any(varied)
    return RecurringNote(note.text, first, sum(runs), group.rules, varies, note.code, list(note.nodes))


def notes_in(runs: pl.DataFrame, column: str) -> pl.DataFrame:
    """Reads a stored column of notes into a row for each run and note, in the order of the runs.

    Each distinct note is read once, for its `code`, its text as `note`, and a number for its `kind`.
    """
    rows = one_row_per_item(runs.select("rules", "time", stored=column), "stored")
    distinct = rows["stored"].unique()
    notes, kinds = list(map(Note.from_json, distinct)), dict[Hashable, int]()
    read = pl.DataFrame(
        [(note.code, note.text, kinds.setdefault(note.kind, len(kinds))) for note in notes],
        {"code": pl.String, "note": pl.String, "kind": pl.Int64},
        orient="row",
    )
    return rows.hstack(read[rows["stored"].cast(pl.Enum(distinct)).to_physical()])


def note_rows(notes: pl.DataFrame) -> pl.DataFrame:
    """Builds the table of each day's distinct texts under each ruleset, with the runs that they are about."""
    time, day = pl.col("time"), as_time("time").dt.date().alias("day")
    spans = notes.group_by(day, "rules", "note", maintain_order=True).agg(
        first=time.min(), last=time.max(), runs=time.n_unique()
    )
    return spans.select("first", "last", "rules", "runs", "note")
