"""Groups the runs' notes and failure messages, so that the summary gives each kind once."""

import re
from dataclasses import dataclass, field
from datetime import datetime

import polars as pl

from rdpa.common.times import from_seconds

# What changes from run to run in remarks of one kind: the resources named, the file, and the figures.
_PARTICULARS = re.compile(r" This applies to .*|^\S+:\d+(:\d+)?: |(?<![\w.])\d[\d,]*(\.\d+)?", re.DOTALL)


@dataclass
class RecurringNote:
    """One kind of note or failure. `text` is the `first` run's; if it `varies`, others differ in details."""

    text: str
    first: datetime
    runs: int = 0
    rules: list[str] = field(default_factory=list)
    varies: bool = False


class RecurringNotes:
    def __init__(self) -> None:
        self._by_kind: dict[str, RecurringNote] = {}

    def add(self, day: pl.DataFrame) -> None:
        """Takes rows of `time`, `rules` and `text`."""
        times: dict[str, set[float]] = {}
        names = pl.col("rules").unique(maintain_order=True)
        by_text = day.group_by("text", maintain_order=True).agg("time", names)
        for text, at, rules in by_text.iter_rows():
            kind = _PARTICULARS.sub("", text)
            remark = self._by_kind.setdefault(kind, RecurringNote(text, from_seconds(at[0])))
            remark.rules += [name for name in rules if name not in remark.rules]
            remark.varies |= text != remark.text
            times.setdefault(kind, set()).update(at)
        for kind, at in times.items():
            self._by_kind[kind].runs += len(at)

    def commonest_first(self) -> list[RecurringNote]:
        return sorted(self._by_kind.values(), key=lambda remark: -remark.runs)


def texts_of(runs: pl.DataFrame, column: str) -> pl.DataFrame:
    """A row of `time`, `rules` and `text` for each text in a column of texts, or of lists of them."""
    texts = runs.select("time", "rules", text=column)
    return (texts.explode("text") if texts["text"].dtype == pl.List else texts).drop_nulls()


def note_rows(notes: pl.DataFrame) -> pl.DataFrame:
    """Each distinct note under each ruleset, with the runs that it is about."""
    spans = notes.group_by("rules", "text", maintain_order=True).agg(
        first=pl.col("time").min(), last=pl.col("time").max(), runs=pl.len()
    )
    return spans.select("first", "last", "rules", "runs", note="text")
