"""From a SPEC and a time to the compiled rules."""

import json
import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import UTC, date, datetime
from functools import lru_cache
from types import MappingProxyType
from typing import Any

from rdpa.common.errors import Place, RdpaError, suggest
from rdpa.common.text import fold
from rdpa.common.times import central
from rdpa.rules import parameters
from rdpa.rules.acquaint import knowing
from rdpa.rules.compiler import Program, compile_nodes
from rdpa.rules.compose import Composition, compose
from rdpa.rules.faults import raise_any
from rdpa.rules.library import Folders, Library, load_library
from rdpa.rules.node import BROKEN
from rdpa.rules.provenance import Timing, provenance_notes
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
        self.spec = spec
        self.overrides = {fold(str(name)): value for name, value in (overrides or {}).items()}
        for name in self.overrides:
            if name not in spec.library.settable:
                hint = suggest(name, spec.library.settable)
                raise RdpaError(f"There is no parameter or reading '{name}' to set.", hint)
        self._chosen: dict[tuple[Any, ...], Ruleset | RdpaError] = {}

    def at(self, time: datetime | None = None, place: Place | None = None) -> Ruleset:
        """The rules for a case at that time, written at that place. With none, dated values are today's."""
        moment = time or central(datetime.now(UTC))
        revisions = self.spec.revisions(moment, place)
        composition = _composed(revisions, self.spec.library)
        dated = [node for node in composition.nodes.values() if node.dated]
        periods = tuple((node.name, parameters.period(node, self.spec.pinned or moment)) for node in dated)
        timing = Timing.of(self.spec, time) if time else None
        key = (revisions, periods, timing)
        if key not in self._chosen:
            try:
                self._chosen[key] = self._build(revisions, composition, periods, timing)
            except RdpaError as error:
                self._chosen[key] = error  # finding a fault is as slow as compiling
        if isinstance(chosen := self._chosen[key], RdpaError):
            raise chosen.with_traceback(None)
        return chosen

    def _build(
        self,
        revisions: tuple[Revision, ...],
        composition: Composition,
        periods: tuple[tuple[str, int], ...],
        timing: Timing | None,
    ) -> Ruleset:
        library = self.spec.library
        nodes = composition.nodes
        applied = sorted(name for name in self.overrides if name in nodes)
        if any(nodes[name].operation == BROKEN for name in applied):
            raise_any(composition.faults)
        values = {
            name: parameters.plain(parameters.override(nodes[name], self.overrides[name])) for name in applied
        }
        program = _compiled(revisions, library, periods, json.dumps(values))
        ids = tuple(each.id for each in revisions if each.status != DATED_PARAMETERS)
        notes = [
            f"'{name}' is not part of these rules, so setting it changes nothing."
            for name in self.overrides
            if name not in nodes
        ]
        notes += provenance_notes(self.spec, revisions, timing)
        shown = MappingProxyType(values)
        return Ruleset(
            self.spec.text, ids, program.digest, shown, tuple(notes), program, composition, self.spec
        )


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
    rules: Rules = None, overrides: Mapping[str, Any] | None = None, rules_dir: Folders = None
) -> RuleChooser:
    return choose_together([rules], overrides, rules_dir)[0]


def choose_together(
    several: Iterable[Rules], overrides: Mapping[str, Any] | None = None, rules_dir: Folders = None
) -> list[RuleChooser]:
    """Rules to be set side by side, each knowing of the others' drafts.

    A Ruleset stands for its SPEC, files and overrides.
    """
    if not isinstance(overrides, Mapping | None):
        raise RdpaError("The parameters are not a mapping.", "Give them as in {'rhours': 3}.")
    chosen = [
        (each.chosen_by, each.overrides)
        if isinstance(each, Ruleset)
        else (parse_spec(None if each is None else str(each), load_library(rules_dir)), {})
        for each in several
    ]
    specs = [spec for spec, _ in chosen]
    return [RuleChooser(knowing(spec, specs), {**own, **(overrides or {})}) for spec, own in chosen]


def rules_at(
    rules: Rules,
    time: datetime | None,
    overrides: Mapping[str, Any] | None = None,
    rules_dir: Folders = None,
    place: Place | None = None,
) -> Ruleset:
    """The rules for a case at that time."""
    return choose(rules, overrides, rules_dir).at(time, place)
