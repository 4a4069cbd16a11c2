"""What a replay is asked, and the days of work that it comes to."""

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path
from typing import Any

import rdpa
from rdpa.common.errors import RdpaError
from rdpa.common.times import from_seconds
from rdpa.ercot.catalog import Catalog, DayTask
from rdpa.ercot.sources import Sources
from rdpa.rules.ruleset import Rules, Ruleset
from rdpa.study.contenders import Contender, in_force_beside
from rdpa.study.keys import Key, Stretches, key_of
from rdpa.study.pricing import Job, engine_name


@dataclass(frozen=True)
class Request:
    """The arguments of `rdpa.replay`."""

    files: Sequence[Sources]
    rules: Rules | Iterable[Rules]
    out: Path
    parameters: Mapping[str, Any] = field(default_factory=dict)
    rules_dirs: Sequence[str | os.PathLike[str]] = ()
    workers: int = 1
    scheduler: str | None = None
    solver: str | None = None
    one_bus: bool = False

    def __post_init__(self) -> None:
        if not isinstance(self.workers, int) or self.workers < 1:
            raise RdpaError(f"A replay cannot have {self.workers} workers.", "Give 1 or more.")
        if self.scheduler and self.workers > 1:
            raise RdpaError("A cluster has workers of its own.", "Give --workers or --scheduler, not both.")


@dataclass
class Period:
    """The runs from `first` to `last`, which a contender prices under one ruleset."""

    ruleset: Ruleset
    first: datetime
    last: datetime


@dataclass(frozen=True)
class PlannedDay:
    """`keys` say where each contender's results are stored."""

    task: DayTask
    keys: Mapping[str, Key]


class Plan:
    def __init__(self, request: Request, contenders: Sequence[Contender], catalog: Catalog) -> None:
        self.request, self.contenders, self.catalog = request, contenders, catalog
        self._in_force = in_force_beside(contenders, request.parameters, request.rules_dirs)
        self._in_force_periods: list[Period] = []
        self.periods: dict[str, list[Period]] = {each.name: [] for each in contenders}
        self.days = [self._planned(catalog.day(day)) for day in catalog.days]
        for contender in contenders:
            refusal = contender.at(from_seconds(self.days[-1].task.times[-1]))
            if isinstance(refusal, RdpaError) and not self.periods[contender.name]:
                raise refusal

    @property
    def runs(self) -> int:
        return sum(len(day.task.times) for day in self.days)

    @property
    def services(self) -> list[str]:
        """Those that some of the rules clear at some time, so that every day has the same columns."""
        nodes = (
            each.program.steps[name].node
            for each in self._rulesets()
            for name in each.program.sections.get("services", ())
        )
        whole = (node.name for node in nodes if node.settings.get("counts_toward", node.name) == node.name)
        return list(dict.fromkeys(whole))

    def job(self, day: PlannedDay, names: Sequence[str]) -> Job:
        contenders = tuple(each for each in self.contenders if each.name in names)
        rulesets = [*self._rulesets(), *(period.ruleset for period in self._in_force_periods)]
        digests, request = frozenset(ruleset.digest for ruleset in rulesets), self.request
        return Job(
            day.task, contenders, self._in_force, digests, request.solver, request.one_bus, engine_name()
        )

    def _rulesets(self) -> list[Ruleset]:
        return [period.ruleset for periods in self.periods.values() for period in periods]

    def _planned(self, task: DayTask) -> PlannedDay:
        in_force = _rules_through(self._in_force, task.times, self._in_force_periods)
        method = [rdpa.__version__, self.request.solver, self.request.one_bus]
        keys = {
            each.name: key_of(
                task, method, in_force, _rules_through(each, task.times, self.periods[each.name])
            )
            for each in self.contenders
        }
        return PlannedDay(task, keys)


def _rules_through(contender: Contender, times: Sequence[float], periods: list[Period]) -> Stretches:
    """The contender's rules through a day, which also extend its periods."""
    stretches = list(contender.stretches(times))
    for chosen, first, last in stretches:
        if isinstance(chosen, Ruleset):
            if not periods or _identity(periods[-1].ruleset) != _identity(chosen):
                periods.append(Period(chosen, first, last))
            periods[-1].last = last
    return stretches


def _identity(ruleset: Ruleset) -> tuple[str, tuple[str, ...]]:
    return ruleset.digest, ruleset.revisions
