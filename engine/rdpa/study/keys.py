"""The names under which a day's results are stored. A key covers all that those results depend on."""

import hashlib
import json
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime
from functools import cache, lru_cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

from rdpa.common.errors import RdpaError
from rdpa.common.shipped import shipped
from rdpa.ercot.reports import DEPLOYMENTS
from rdpa.ercot.task import DayTask
from rdpa.rules.departures import changed_behind, inputs_of, rules_behind_published
from rdpa.rules.ruleset import Ruleset

_LIBRARIES = ("highspy", "numpy", "polars", "pulp", "tzdata")
_PACKAGE = Path(__file__).parents[1]

Stretches = Sequence[tuple[Ruleset | RdpaError, datetime, datetime]]


@dataclass(frozen=True)
class Key:
    """Names one day's results under one contender.

    `content` follows all that decides the figures and the notes. A failed run's message also names a file and
    a line, so a day that has one is kept under `located`, which follows those too.
    """

    day: date
    content: str
    located: str


def key_of(task: DayTask, method: Sequence[object], *rules: Stretches) -> Key:
    """`rules` are all those that the day's rows are priced under, each with the runs that it covers."""
    said = [[(first.isoformat(), _said(task, chosen, first)) for chosen, first, _ in each] for each in rules]
    content = _digest([task.digest, engine_digest(), library_versions(), method, said])
    rulesets = [chosen for each in rules for chosen, _, _ in each if isinstance(chosen, Ruleset)]
    return Key(task.day, content, _digest([content, task.places, list(map(_written, rulesets))]))


@cache
def engine_digest() -> str:
    """Of the code and the built-in rules, since two copies with one version number may differ."""
    files = [*sorted(_PACKAGE.rglob("*.py")), *sorted(shipped("rulesets").glob("*.yaml"))]
    return _digest([path.read_text(encoding="utf-8") for path in files])


@cache
def library_versions() -> dict[str, str]:
    return {name: version(name) for name in _LIBRARIES}


def _said(task: DayTask, chosen: Ruleset | RdpaError, first: datetime) -> list[str]:
    if isinstance(chosen, RdpaError):
        return [str(chosen)]
    # What the tables list on other days counts only where a note could say that none lists it.
    in_force = rules_behind_published(first).program
    noted = {name for name in task.listed if changed_behind(chosen.program, in_force, (name,))}
    if task.records[DEPLOYMENTS.id] or _reads_eea_with_no_deployment(chosen):
        noted |= task.listed & {"eea_level"}
    return [_meaning_and_words(chosen), *sorted(noted)]


@lru_cache(maxsize=256)
def _reads_eea_with_no_deployment(ruleset: Ruleset) -> bool:
    steps = ruleset.program.steps.values()
    return any("eea_level" in inputs_of(step) for step in steps if step.type.kind != "deployments")


@lru_cache(maxsize=256)
def _meaning_and_words(ruleset: Ruleset) -> str:
    """Notes quote the rules' words, in the rules' order, and a case may name what any draft at hand adds."""
    nodes, library = [step.node for step in ruleset.program.steps.values()], ruleset.library
    words = [(node.name, node.cite, node.says, dict(node.settings)) for node in nodes]
    known = [dict(library.deployment_kinds), sorted(library.services), sorted(library.terms)]
    return _digest([ruleset.digest, ruleset.notes, dict(ruleset.program.sections), words, known])


@lru_cache(maxsize=256)
def _written(ruleset: Ruleset) -> str:
    documents = (ruleset.library.revisions[each].document for each in ruleset.revisions)
    return _digest([(document.file, document.text) for document in documents])


def _digest(content: Any) -> str:
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()[:32]
