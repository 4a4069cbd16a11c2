"""A replay's summary, as its JSON and its page give it."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, replace
from datetime import date, datetime
from typing import Any

from rdpa.common.basis import PUBLISHED
from rdpa.common.notes import Note
from rdpa.study.figures.amount_totals import AmountRules, PartyAmounts
from rdpa.study.figures.differences import Difference, RuleBreak
from rdpa.study.figures.latch_periods import LatchTotal
from rdpa.study.figures.notes import RecurringNote
from rdpa.study.figures.outputs import OutputTotal
from rdpa.study.figures.scoring import CheckAgainstErcot, ReadingFit, Score, WorstRun
from rdpa.study.figures.totals import DayTotals, ServiceTotal, Totals
from rdpa.study.figures.value_totals import ValueTotal

# The lists of a `Summary` in which each row is of one SPEC.
_BY_RULES = (
    *("totals", "years", "months", "top_days", "services", "scores", "worst", "readings"),
    *("outputs", "settlement_values", "latches", "amounts", "amount_rules"),
)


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
    beside_published: CheckAgainstErcot | None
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
    basis: str
    has_no_offers: bool  # no basis was asked for, and the files left only the published one
    years: list[Totals]
    top_days: list[DayTotals]
    services: list[ServiceTotal]
    rule_breaks: list[RuleBreak]
    settlement_values: list[ValueTotal]
    latches: list[LatchTotal]
    amounts: list[PartyAmounts]
    amount_rules: list[AmountRules]
    has_offers: bool

    @property
    def is_published(self) -> bool:
        return self.basis == PUBLISHED

    @property
    def needs_offers(self) -> bool:
        """Whether some run, under some rules, has only bounds."""
        return any(totals.runs_needing_offers for totals in self.totals)

    @property
    def other_values(self) -> list[ValueTotal]:
        """The settlement values, less the amounts."""
        return [value for value in self.settlement_values if not value.is_amount]

    @property
    def warnings(self) -> list[str]:
        return [note.text for note in self.warning_notes]

    def with_labels(self, labels: Mapping[str, str]) -> "Summary":
        """Calls each SPEC by its label. Commands keep their paths, since they are there to be run."""
        tables: dict[str, Any] = {}
        for name in _BY_RULES:
            tables[name] = [replace(row, rules=labels[row.rules]) for row in getattr(self, name)]
        for name in ("failures", "notes", "warning_notes"):
            tables[name] = [
                replace(note, rules=tuple(labels.get(spec, spec) for spec in note.rules))
                for note in getattr(self, name)
            ]
        differences = [
            replace(run, adders={label: run.adders[spec] for spec, label in labels.items()})
            for run in self.differences
        ]
        return replace(self, differences=differences, **tables)

    def to_dict(self) -> dict[str, Any]:
        data = asdict(self, dict_factory=lambda pairs: {key: _as_json(value) for key, value in pairs})
        codes = [note["code"] for note in data.pop("warning_notes")]
        return {**data, "warnings": self.warnings, "warning_codes": codes}


def _as_json(value: Any) -> Any:
    if isinstance(value, list):
        return list(map(_as_json, value))
    return value.isoformat() if isinstance(value, date) else value
