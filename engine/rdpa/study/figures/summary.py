"""A replay's summary, as its JSON and its page give it."""

from dataclasses import asdict, dataclass
from datetime import datetime
from typing import Any

from rdpa.common.notes import Note
from rdpa.common.times import iso_if_time
from rdpa.study.figures.notes import RecurringNote
from rdpa.study.figures.outputs import OutputTotal
from rdpa.study.figures.scoring import ReadingFit, Score, WorstRun
from rdpa.study.figures.totals import Difference, PublishedComparison, Totals


@dataclass(frozen=True)
class Summary:
    """A replay's summary. It depends on the inputs and rules, never on the workers or the days reused."""

    first: datetime
    last: datetime
    days: int
    runs: int
    failed: int
    settlement: dict[str, int]
    totals: list[Totals]
    months: list[Totals]
    beside_published: PublishedComparison | None
    differences: list[Difference]
    scores: list[Score]
    worst: list[WorstRun]
    readings: list[ReadingFit]
    failures: list[RecurringNote]
    notes: list[RecurringNote]
    warning_notes: list[Note]
    outputs: list[OutputTotal]
    sources: list[str]
    synthetic: bool

    @property
    def warnings(self) -> list[str]:
        return [note.text for note in self.warning_notes]

    def to_dict(self) -> dict[str, Any]:
        data = asdict(self, dict_factory=lambda pairs: {key: iso_if_time(value) for key, value in pairs})
        codes = [note["code"] for note in data.pop("warning_notes")]
        return {**data, "warnings": self.warnings, "warning_codes": codes}
