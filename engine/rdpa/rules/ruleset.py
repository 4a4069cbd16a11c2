"""From a SPEC and a time to the compiled rules."""

import json
import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import UTC, date, datetime
from functools import lru_cache
from types import MappingProxyType
from typing import Any

from rdpa.common.errors import Place, RdpaError, suggest
from rdpa.common.text import fold
from rdpa.common.times import central
from rdpa.rules import parameters
from rdpa.rules.compiler import Program, compile_nodes
from rdpa.rules.compose import Composition, compose
from rdpa.rules.faults import raise_any
from rdpa.rules.library import Folders, Library, load_library
from rdpa.rules.node import BROKEN
from rdpa.rules.revision import DATED_PARAMETERS, Revision
from rdpa.rules.spec import Spec, parse_spec


@dataclass(frozen=True, eq=False)
class Ruleset:
    """Revisions composed, checked and compiled, with every parameter settled. Immutable.

    `spec` is the SPEC as given, `revisions` the ids in the order that they apply, and `overrides` what
    was set. `digest` changes whenever the meaning does, and never with wording, layout or order.
    """

    spec: str
    revisions: tuple[str, ...]
    digest: str
    overrides: Mapping[str, Any]
    notes: tuple[str, ...] = field(repr=False)
    program: Program = field(repr=False)
    composition: Composition = field(repr=False)
    chosen_by: Spec = field(repr=False)

    @property
    def library(self) -> Library:
        return self.chosen_by.library


class RuleChooser:
    """One SPEC with its overrides. `at` is cheap enough to call for every SCED run."""

    def __init__(self, spec: Spec, overrides: Mapping[str, Any] | None = None) -> None:
        if not isinstance(overrides, Mapping | None):
            raise RdpaError("The parameters are not a mapping.", "Give them as in {'rhours': 3}.")
        self.spec = spec
        self._overrides = {fold(str(name)): value for name, value in (overrides or {}).items()}
        for name in self._overrides:
            if name not in spec.library.settable:
                hint = suggest(name, spec.library.settable)
                raise RdpaError(f"There is no parameter or reading '{name}' to set.", hint)
        self._chosen: dict[tuple[Any, ...], Ruleset] = {}

    def at(self, time: datetime | None = None, place: Place | None = None) -> Ruleset:
        """The rules for a case at that time, written at that place. With none, dated values are today's."""
        moment = time or central(datetime.now(UTC))
        revisions = self.spec.revisions(moment, place)
        composition = _composed(revisions, self.spec.library)
        dated = [node for node in composition.nodes.values() if node.dated]
        periods = tuple((node.name, parameters.period(node, self.spec.pinned or moment)) for node in dated)
        in_force = self.spec.dated.in_force(time) if time else None
        key = (revisions, periods, in_force)
        if key not in self._chosen:
            self._chosen[key] = self._build(revisions, composition, periods, in_force)
        return self._chosen[key]

    def _build(
        self,
        revisions: tuple[Revision, ...],
        composition: Composition,
        periods: tuple[tuple[str, int], ...],
        in_force: tuple[Revision, ...] | None,
    ) -> Ruleset:
        library = self.spec.library
        nodes = composition.nodes
        applied = sorted(name for name in self._overrides if name in nodes)
        if any(nodes[name].operation == BROKEN for name in applied):
            raise_any(composition.faults)
        values = {
            name: parameters.plain(parameters.override(nodes[name], self._overrides[name]))
            for name in applied
        }
        program = _compiled(revisions, library, periods, json.dumps(values))
        ids = tuple(each.id for each in revisions if each.status != DATED_PARAMETERS)
        notes = [
            f"'{name}' is not part of these rules, so setting it changes nothing."
            for name in self._overrides
            if name not in nodes
        ]
        notes += _provenance_notes(revisions, library, in_force)
        shown = MappingProxyType(values)
        return Ruleset(
            self.spec.text, ids, program.digest, shown, tuple(notes), program, composition, self.spec
        )


def _provenance_notes(
    revisions: tuple[Revision, ...], library: Library, in_force: tuple[Revision, ...] | None
) -> list[str]:
    notes = []
    ids = {each.id for each in revisions}
    if left_out := [each.id for each in in_force or () if each.id not in ids]:
        notes.append(f"These rules leave out {', '.join(left_out)}, in force at the case's time.")
    if in_force == ():
        notes.append("The case is older than any rules on file; dated parameters take their earliest values.")
    by_folder: dict[str, list[str]] = {}
    for each in revisions:
        if each.id in library.replaced:
            by_folder.setdefault(os.path.dirname(each.document.file) or ".", []).append(each.id)
    notes += [
        f"Your own files in {folder} replace the built-in {', '.join(own)}."
        for folder, own in by_folder.items()
    ]
    return notes


@lru_cache(maxsize=64)
def _composed(revisions: tuple[Revision, ...], library: Library) -> Composition:
    return compose(revisions, library)


@lru_cache(maxsize=64)
def _compiled(
    revisions: tuple[Revision, ...],
    library: Library,
    periods: tuple[tuple[str, int], ...],
    overrides_json: str,
) -> Program:
    composition = _composed(revisions, library)
    nodes = dict(composition.nodes)
    for name, index in periods:
        nodes[name] = parameters.settled(nodes[name], nodes[name].dated[index][1])
    for name, value in json.loads(overrides_json).items():
        nodes[name] = parameters.settled(nodes[name], parameters.override(nodes[name], value))
    return compile_nodes(nodes, composition.faults, Place(revisions[-1].document.file, 1, 1))


SpecText = str | os.PathLike[str] | date | None
Rules = Ruleset | SpecText


def choose(
    spec: SpecText = None, overrides: Mapping[str, Any] | None = None, rules_dir: Folders = None
) -> RuleChooser:
    return RuleChooser(parse_spec(None if spec is None else str(spec), load_library(rules_dir)), overrides)


def rules_at(
    rules: Rules,
    time: datetime | None,
    overrides: Mapping[str, Any] | None = None,
    rules_dir: Folders = None,
    place: Place | None = None,
) -> Ruleset:
    """The rules for a case at that time. A Ruleset stands for its SPEC, files and overrides."""
    if isinstance(rules, Ruleset):
        return RuleChooser(rules.chosen_by, {**rules.overrides, **(overrides or {})}).at(time, place)
    return choose(rules, overrides, rules_dir).at(time, place)
