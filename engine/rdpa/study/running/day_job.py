"""What a worker is given to price one day, and what it gives back."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from rdpa.ercot.reading.day_files import DayFiles
from rdpa.study.running.pasts import Handover
from rdpa.study.running.replay_rules import ReplayRules


@dataclass(frozen=True)
class DayJob:
    """One day for a worker to price. It refuses if its `version` or `digests` differ from these."""

    day_files: DayFiles
    all_rules: tuple[ReplayRules, ...]
    in_force: ReplayRules
    digests: frozenset[str]
    solver: str | None
    one_bus: bool
    version: str
    inputs: Mapping[str, str]  # given for every run
    rivals: Mapping[str, ReplayRules]  # by SPEC: another proposal, from which its change is reckoned
    handovers: Mapping[str, Handover]  # by SPEC, and under `IN_FORCE`
    earlier: Mapping[str, bytes]  # by SPEC: the day as last priced, whose runs stand if handed the same
    anchors: Mapping[str, Mapping[float, str]] | None  # by SPEC and time: if given, the only runs to price

    @property
    def times(self) -> Sequence[float]:
        return sorted(set().union(*self.anchors.values())) if self.anchors else self.day_files.times

    def rules_for(self, time: float) -> list[ReplayRules]:
        return [rules for rules in self.all_rules if not self.anchors or time in self.anchors[rules.name]]

    def __str__(self) -> str:
        return str(self.day_files.day)


class PricedDay(NamedTuple):
    """One day under one SPEC, as a Parquet file with a row for each run."""

    parquet: bytes
    has_failures: bool
