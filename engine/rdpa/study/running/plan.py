"""The request for a replay, and its plan: the days to price, and the rules on each."""

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from functools import cached_property
from pathlib import Path
from typing import Any

from rdpa.case.edit import input_texts
from rdpa.common.day_range import DayRange
from rdpa.common.errors import RdpaError, SourceLocation
from rdpa.common.package import VERSION
from rdpa.common.times import from_seconds
from rdpa.common.wording import day_spans
from rdpa.ercot.catalog import Catalog
from rdpa.ercot.reading.day_files import DayFiles
from rdpa.ercot.reports.lmps import LMPS
from rdpa.rules.differences import has_proposals
from rdpa.rules.operations.declared import read_input
from rdpa.rules.ruleset import Rules, Ruleset
from rdpa.study.point_formula import point_formula
from rdpa.study.running.keys import StorageKey, engine_version, storage_key
from rdpa.study.running.price_day import DayJob
from rdpa.study.running.replay_rules import ChosenRules, ReplayRules, RuleSpans
from rdpa.tables.sources import Sources


@dataclass(frozen=True)
class ReplayRequest:
    """The arguments of `rdpa.replay`."""

    files: Sequence[Sources]
    rules: Rules | Iterable[Rules]
    out: Path
    parameters: Mapping[str, Any] = field(default_factory=dict)
    rules_dirs: Sequence[str | os.PathLike[str]] = ()
    workers: int | None = 1  # None for as many as suit the machine and the days
    scheduler: str | None = None
    solver: str | None = None
    one_bus: bool = False
    inputs: Mapping[str, Any] = field(default_factory=dict)
    days: DayRange = field(default_factory=DayRange)

    @cached_property
    def input_texts(self) -> dict[str, str]:
        return dict(sorted(input_texts(self.inputs).items()))

    def __post_init__(self) -> None:
        if self.workers is None:
            return
        if not isinstance(self.workers, int) or self.workers < 1:
            raise RdpaError(f"A replay cannot have {self.workers} workers.", "Give 1 or more.")
        if self.scheduler and self.workers > 1:
            raise RdpaError("A cluster has workers of its own.", "Give --workers or --scheduler, not both.")


@dataclass
class Period:
    """The runs from `first` to `last`, over which a SPEC means one ruleset."""

    ruleset: Ruleset
    first: datetime
    last: datetime


@dataclass(frozen=True)
class PlannedDay:
    """One day's files, and the key under which its results are stored for each SPEC."""

    day_files: DayFiles
    keys: Mapping[str, StorageKey]


class Plan:
    """The days to price, and each SPEC's `periods`. It refuses a SPEC that has rules for none of the runs."""

    def __init__(self, request: ReplayRequest, chosen: ChosenRules, catalog: Catalog) -> None:
        self.request, self.all_rules, self.catalog = request, chosen.all_rules, catalog
        if not catalog.days:
            cause = "These files have no SCED runs on the days asked for."
            raise RdpaError(cause, f"They have {day_spans(catalog.all_days)}.")
        self._in_force = chosen.in_force
        self._in_force_periods: list[Period] = []
        self.periods: dict[str, list[Period]] = {rules.name: [] for rules in self.all_rules}
        self.days = [self._plan_day(catalog.day(day)) for day in catalog.days]
        for rules in self.all_rules:
            refusal = rules.at(from_seconds(self.days[-1].day_files.times[-1]))
            if isinstance(refusal, RdpaError) and not self.periods[rules.name]:
                raise refusal
        for ruleset in self._rulesets():
            self._refuse_what_fails_every_run(ruleset)

    @property
    def runs(self) -> int:
        return sum(len(day.day_files.times) for day in self.days)

    @property
    def services(self) -> list[str]:
        """Every service that any of the rules clear on any day, so that all days have the same columns."""
        products = (product for ruleset in self._rulesets() for product in ruleset.compiled.services.items())
        # A product that counts toward another service has no price of its own.
        priced = (name for name, step in products if step.node.settings.get("counts_toward", name) == name)
        return list(dict.fromkeys(priced))

    def job(self, day: PlannedDay, names: Sequence[str]) -> DayJob:
        """Returns the job of pricing the day under the SPECs with those names."""
        request, rules = self.request, tuple(spec for spec in self.all_rules if spec.name in names)
        rulesets = [*self._rulesets(), *(period.ruleset for period in self._in_force_periods)]
        digests, version = frozenset(ruleset.digest for ruleset in rulesets), engine_version()
        return DayJob(
            day.day_files,
            rules,
            self._in_force,
            digests,
            request.solver,
            request.one_bus,
            version,
            request.input_texts,
            {spec.name: first for spec in rules if (first := self._rival_of(spec))},
        )

    def _rival_of(self, rules: ReplayRules) -> ReplayRules | None:
        """Returns the first SPEC if both are proposals, since their difference may be unmeasured too."""
        first = self.all_rules[0]
        are_proposals = all(has_proposals(spec.chooser.spec) for spec in (first, rules))
        return first if are_proposals and rules is not first else None

    def _refuse_what_fails_every_run(self, ruleset: Ruleset) -> None:
        given = self.request.input_texts
        for name, step in ruleset.compiled.inputs.items():
            read_input(step.node, given.get(name, ""), SourceLocation(f"--input {name}"))
        if any(day.day_files.has(LMPS) for day in self.days):
            point_formula(ruleset.compiled)

    def _rulesets(self) -> list[Ruleset]:
        return [period.ruleset for periods in self.periods.values() for period in periods]

    def _plan_day(self, day_files: DayFiles) -> PlannedDay:
        in_force = self._in_force.spans(day_files.times)
        _extend_periods(self._in_force_periods, in_force)
        options, keys = [VERSION, self.request.solver, self.request.one_bus], {}
        for rules in self.all_rules:
            spans = rules.spans(day_files.times)
            _extend_periods(self.periods[rules.name], spans)
            if rival := self._rival_of(rules):
                spans += rival.spans(day_files.times)
            keys[rules.name] = storage_key(day_files, options, in_force + spans, self.request.input_texts)
        return PlannedDay(day_files, keys)


def _extend_periods(periods: list[Period], spans: RuleSpans) -> None:
    for chosen, first, last in spans:
        if isinstance(chosen, Ruleset):
            latest = periods[-1].ruleset if periods else None
            if not latest or (latest.digest, latest.revisions) != (chosen.digest, chosen.revisions):
                periods.append(Period(chosen, first, last))
            periods[-1].last = last
