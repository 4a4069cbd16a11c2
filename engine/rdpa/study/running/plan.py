"""The request for a replay, and its plan: the days to price, and the rules on each."""

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl

from rdpa.case.edit import input_texts
from rdpa.common.basis import PUBLISHED
from rdpa.common.day_range import DayRange
from rdpa.common.errors import RdpaError, SourceLocation
from rdpa.common.package import VERSION
from rdpa.common.times import from_seconds
from rdpa.common.wording import day_spans
from rdpa.ercot.catalog import Catalog
from rdpa.ercot.published.inputs import built_in_input_mw
from rdpa.ercot.published.runs import read_published
from rdpa.ercot.reading.input_columns import undeclared_built_in_inputs
from rdpa.ercot.reports.generators import GENERATORS
from rdpa.ercot.reports.lmps import LMPS
from rdpa.evaluate.intervals.positions import PositionSources
from rdpa.evaluate.intervals.samples import NEXT_MEMORY, RESOURCE_NAMES, sample_type
from rdpa.rules.differences import has_proposals
from rdpa.rules.intervals.lowering import interval_rules
from rdpa.rules.operations.declared import read_input
from rdpa.rules.ruleset import Rules, Ruleset
from rdpa.study.columns import IN_FORCE, with_blank_columns
from rdpa.study.running.day_job import DayJob
from rdpa.study.running.keys import StorageKey, engine_version, storage_key
from rdpa.study.running.pasts import Handover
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
    basis: str | None = None  # None leaves it to the files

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


class Plan:
    """The days to price, and each SPEC's `periods`. It refuses a SPEC that has rules for none of the runs."""

    def __init__(self, request: ReplayRequest, chosen: ChosenRules, catalog: Catalog) -> None:
        self.request, self.all_rules, self.catalog = request, chosen.all_rules, catalog
        if not catalog.days:
            cause = "These files have no SCED runs on the days asked for."
            raise RdpaError(cause, f"They have {day_spans(catalog.all_days)}.")
        self.basis, self.in_force, self.held_days = catalog.basis, chosen.in_force, frozenset(catalog.days)
        self.has_lmps = not self.held_days.isdisjoint(catalog.days_with(LMPS))
        self.has_offers = not self.held_days.isdisjoint(catalog.days_with(GENERATORS))
        self._keys: dict[date, dict[str, StorageKey]] = {}
        self._in_force_periods = _periods_of(self.in_force.spans(catalog.times))
        self.periods = {rules.name: _periods_of(rules.spans(catalog.times)) for rules in self.all_rules}
        self._declared_texts = dict(request.input_texts)
        if self.basis == PUBLISHED:
            self._check_published_input()
        for rules in self.all_rules:
            refusal = rules.at(from_seconds(catalog.times[-1]))
            if isinstance(refusal, RdpaError) and not self.periods[rules.name]:
                raise refusal
        for ruleset in self._rulesets():
            self._refuse_what_fails_every_run(ruleset)

    @property
    def runs(self) -> int:
        return len(self.catalog.times)

    @cached_property
    def services(self) -> list[str]:
        """Every service that any of the rules clear on any day, so that all days have the same columns."""
        priced = (name for ruleset in self._rulesets() for name in ruleset.compiled.priced_services)
        return list(dict.fromkeys(priced))

    @cached_property
    def rules_by_name(self) -> dict[str, ReplayRules]:
        """The SPECs, and then the rules in force, which have a past of their own."""
        return {**{rules.name: rules for rules in self.all_rules}, IN_FORCE: self.in_force}

    @cached_property
    def position_sources(self) -> PositionSources | None:
        """What amounts are worked out from, if anything. The published basis leaves the disclosure closed."""
        portfolio, has_disclosure = self.catalog.portfolio, self.basis != PUBLISHED
        return PositionSources(portfolio, has_disclosure) if portfolio or has_disclosure else None

    def time_after(self, time: float) -> float:
        """Returns the time of the next run, or infinity after the last."""
        later = self.catalog.times[self.catalog.times.searchsorted(time, "right") :]
        return float(later[0]) if len(later) else np.inf

    def only_feedback(self, runs: pl.DataFrame) -> pl.DataFrame:
        """Keeps the columns that later runs can depend on."""
        names = {
            name for ruleset in self._rulesets() for name in interval_rules(ruleset.compiled).for_feedback
        }
        samples = (
            column
            for column in runs.columns
            if column == RESOURCE_NAMES or (sample_type(column) and column.partition(":")[2] in names)
        )
        return with_blank_columns(runs, [NEXT_MEMORY]).select("time", "status", NEXT_MEMORY, *samples)

    def keys_of(self, day: date) -> dict[str, StorageKey]:
        """Returns the key under which the day's runs are stored, by SPEC. No key holds a run's past."""
        if day not in self._keys:
            day_files, self._keys[day] = self.catalog.day(day), {}
            times, options = (
                np.array(day_files.times),
                [VERSION, self.request.solver, self.request.one_bus, self.basis],
            )
            for rules in self.all_rules:
                spans = self.in_force.spans(times) + rules.spans(times)
                if rival := self._rival_of(rules):
                    spans += rival.spans(times)
                self._keys[day][rules.name] = storage_key(day_files, options, spans, self._declared_texts)
        return self._keys[day]

    def job(
        self,
        day: date,
        names: Sequence[str],
        handovers: Mapping[str, Handover] | None = None,
        earlier: Mapping[str, bytes] | None = None,
        anchors: Mapping[str, Mapping[float, str]] | None = None,
    ) -> DayJob:
        """Returns the job of pricing the day under the SPECs with those names."""
        request, rules = self.request, tuple(spec for spec in self.all_rules if spec.name in names)
        rulesets = [*self._rulesets(), *(period.ruleset for period in self._in_force_periods)]
        digests, version = frozenset(ruleset.digest for ruleset in rulesets), engine_version()
        return DayJob(
            self.catalog.day(day),
            rules,
            self.in_force,
            digests,
            request.solver,
            request.one_bus,
            version,
            self._declared_texts,
            {spec.name: first for spec in rules if (first := self._rival_of(spec))},
            handovers or {},
            earlier or {},
            anchors,
        )

    def _rival_of(self, rules: ReplayRules) -> ReplayRules | None:
        """Returns the first SPEC if both are proposals, since their difference may be unmeasured too."""
        first = self.all_rules[0]
        are_proposals = all(has_proposals(spec.chooser.spec) for spec in (first, rules))
        return first if are_proposals and rules is not first else None

    def _check_published_input(self) -> None:
        """Refuses a bad value of an input that needs no declaring, and a report older than all the rules."""
        for name in (column.name for column in undeclared_built_in_inputs(self.catalog.declared)):
            if text := self._declared_texts.pop(name, ""):
                built_in_input_mw(name, text, SourceLocation(f"--input {name}"))
        if not self._in_force_periods:
            for failure in read_published(self.catalog.day(self.catalog.days[0])).failures.values():
                raise failure

    def _refuse_what_fails_every_run(self, ruleset: Ruleset) -> None:
        given = self.request.input_texts
        for name, step in ruleset.compiled.inputs.items():
            read_input(step.node, given.get(name, ""), SourceLocation(f"--input {name}"))
        for name in sorted(given.keys() & ruleset.compiled.remembered.keys()):
            cause = f"A replay works out `{name}` from the runs before, so it cannot be given."
            hint = (
                "Give it to one run, with `run` or `explain`. "
                "Or have the rules read an input whose `default` it is."
            )
            raise RdpaError(cause, hint, SourceLocation(f"--input {name}"))

    def _rulesets(self) -> list[Ruleset]:
        return [period.ruleset for periods in self.periods.values() for period in periods]


def _periods_of(spans: RuleSpans) -> list[Period]:
    periods: list[Period] = []
    for chosen, first, last in spans:
        if isinstance(chosen, Ruleset):
            latest = periods[-1].ruleset if periods else None
            if not latest or (latest.digest, latest.revisions) != (chosen.digest, chosen.revisions):
                periods.append(Period(chosen, first, last))
            periods[-1].last = last
    return periods
