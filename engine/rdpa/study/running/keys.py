"""Makes the keys under which a day's results are stored: digests of all that the results depend on."""

import hashlib
import json
from collections.abc import Mapping, Sequence
from contextlib import suppress
from datetime import date, datetime
from functools import cache, lru_cache
from importlib.metadata import PackageNotFoundError, version
from typing import Any, NamedTuple

from rdpa.common.errors import RdpaError
from rdpa.common.package import VERSION, engine_digest
from rdpa.ercot.reading.day_files import DayFiles
from rdpa.ercot.reports.deployments import DEPLOYMENTS
from rdpa.rules.differences import built_in_rules_at, inputs_of, starting_rules
from rdpa.rules.ruleset import Ruleset
from rdpa.study.running.replay_rules import RuleSpans

_LIBRARIES = ("highspy", "numpy", "polars", "pulp", "tzdata")


class StorageKey(NamedTuple):
    """Names one day's results under one SPEC.

    `content` covers all that decides the figures and the notes. A failed run's message also names a file and
    a line, so a day with a failure is stored under `with_places`, which covers file names and lines too.
    """

    day: date
    content: str
    with_places: str


def storage_key(
    day_files: DayFiles, options: Sequence[object], spans: RuleSpans, inputs: Mapping[str, str]
) -> StorageKey:
    """Makes a day's key. `spans` has all the rules that its rows depend on, the rules in force included."""
    rules = [(first.isoformat(), _rules_fingerprint(day_files, chosen, first)) for chosen, first, _ in spans]
    rulesets = [chosen for chosen, _, _ in spans if isinstance(chosen, Ruleset)]
    # Rules that do not declare an input only name it in a note, with the revision that does.
    declared = {name for ruleset in rulesets for name in ruleset.compiled.inputs}
    given = {name: name in declared and value for name, value in inputs.items()}
    named = sorted({*inputs, *day_files.input_columns})
    hints = [[ruleset.library.inputs.get(name) for name in named] for ruleset in rulesets]
    content = _digest([day_files.digest, engine_digest(), library_versions(), options, rules, given, hints])
    files = list(map(_files_digest, rulesets))
    return StorageKey(day_files.day, content, _digest([content, day_files.places, files]))


def engine_version() -> str:
    return f"{VERSION} (code {engine_digest()[:8]})"


@cache
def library_versions() -> dict[str, str]:
    """Gives the version of each library that is installed. A named solver needs no highspy."""
    versions = {}
    for name in _LIBRARIES:
        with suppress(PackageNotFoundError):
            versions[name] = version(name)
    return versions


def _rules_fingerprint(day_files: DayFiles, chosen: Ruleset | RdpaError, first: datetime) -> list[str]:
    if isinstance(chosen, RdpaError):
        return [str(chosen)]
    # A note may say that no table lists some input on any day. Only such inputs tie this day to the others.
    start, noted = starting_rules(chosen, first), day_files.listed_kinds
    if chosen.digest == start.digest == built_in_rules_at(first).digest:  # no change can go unmeasured
        reads_eea = day_files.records[DEPLOYMENTS.id] or _reads_eea_with_no_deployment(chosen)
        noted &= {"eea_level"} if reads_eea else set()
    return [_meaning_and_wording_digest(chosen), start.digest, *sorted(noted)]


@lru_cache(maxsize=256)
def _reads_eea_with_no_deployment(ruleset: Ruleset) -> bool:
    steps = ruleset.compiled.steps.values()
    return any("eea_level" in inputs_of(step) for step in steps if step.type.kind != "deployments")


@lru_cache(maxsize=256)
def _meaning_and_wording_digest(ruleset: Ruleset) -> str:
    """Digests wording and order too, since notes quote the rules, and the names that loaded drafts add."""
    nodes, library = [step.node for step in ruleset.compiled.steps.values()], ruleset.library
    words = [(node.name, node.cite, node.says, dict(node.settings)) for node in nodes]
    known = [dict(library.deployment_kinds), sorted(library.services), sorted(library.terms)]
    return _digest([ruleset.digest, ruleset.notes, dict(ruleset.compiled.sections), words, known])


@lru_cache(maxsize=256)
def _files_digest(ruleset: Ruleset) -> str:
    documents = (ruleset.library.revisions[name].document for name in ruleset.revisions)
    return _digest([(document.file, document.text) for document in documents])


def _digest(content: Any) -> str:
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()[:32]
