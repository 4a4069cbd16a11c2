"""Turns a SPEC and a time into compiled rules."""

import json
import os
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from datetime import UTC, date, datetime
from functools import cache, lru_cache, partial
from types import MappingProxyType
from typing import Any

from rdpa.common.errors import RdpaError, SourceLocation, suggest
from rdpa.common.fields import CASE_FIELDS
from rdpa.common.notes import Note, texts
from rdpa.common.text import fold
from rdpa.common.times import central
from rdpa.rules.compile.compiler import CompiledRules, compile_nodes
from rdpa.rules.compile.compose import Composition, compose
from rdpa.rules.faults import raise_any
from rdpa.rules.files.library import Folders, Library, load_library
from rdpa.rules.files.releases import is_newer
from rdpa.rules.files.revision import DATED_PARAMETERS, Revision
from rdpa.rules.node import BROKEN, Node
from rdpa.rules.parameters import as_json_value, read_override, value_index_at, with_value
from rdpa.rules.provenance import DatedSelection, provenance_notes
from rdpa.rules.spec import Spec, parse_spec, share_deployment_kinds, with_distinct_labels

SpecText = str | os.PathLike[str] | date | None
Revisions = tuple[Revision, ...]
Periods = tuple[tuple[str, int], ...]  # each dated parameter, and the index of its value in force


@dataclass(frozen=True, eq=False)
class Ruleset:
    """Revisions composed, checked and compiled, with one value for every parameter. Immutable.

    `spec` is the SPEC as given, `revisions` the ids in the order that they apply, and `overrides` what
    was set. `digest` changes whenever the meaning does, and never with wording, layout or order.
    """

    spec: str
    revisions: tuple[str, ...]
    digest: str
    overrides: Mapping[str, Any]
    _notes: tuple[Note, ...] = field(repr=False)
    compiled: CompiledRules = field(repr=False)
    composition: Composition = field(repr=False)
    chosen_by: Spec = field(repr=False)

    @property
    def notes(self) -> tuple[str, ...]:
        """What is unusual in this choice of rules, such as a revision in force that it leaves out."""
        return texts(self._notes)

    @property
    def library(self) -> Library:
        return self.chosen_by.library

    @property
    def label(self) -> str:
        """What pages and documents call these rules."""
        return self.chosen_by.label


class RuleChooser:
    """One SPEC with its overrides. `at` is cheap enough to call for every SCED run."""

    def __init__(self, spec: Spec, overrides: Mapping[str, Any] | None = None) -> None:
        self.spec = spec
        self.overrides = {fold(str(name)): value for name, value in (overrides or {}).items()}
        for name in self.overrides:
            if name not in spec.library.settable:
                hint = suggest(name, spec.library.settable)
                if name in spec.library.inputs or name in spec.library.remembered:
                    hint = f"It is an input: give it in the case, or with --input {name}=VALUE."
                elif name in CASE_FIELDS:
                    hint = "It is a field of the case, so give it there. --eea gives the EEA level."
                raise RdpaError(f"There is no parameter or reading '{name}' to set.", hint)
        self._chosen: dict[tuple[Any, ...], Ruleset | RdpaError] = {}
        self._latest: tuple[datetime, datetime, Ruleset] | None = None  # a time, the next change, the rules

    def at(self, time: datetime | None = None, place: SourceLocation | None = None) -> Ruleset:
        """Returns the rules at that time, or today's. A refusal of the time points at `place`."""
        if time and self._latest:
            start, change, rules = self._latest
            if start <= time < change and time.date() == start.date():  # one note depends on the date
                return rules
        moment = time or central(datetime.now(UTC))
        revisions = self.spec.revisions(moment, place)
        dated = [node for node in compose(revisions, self.spec.library).nodes.values() if node.dated]
        periods = tuple((node.name, value_index_at(node, self.spec.pinned or moment)) for node in dated)
        key = (revisions, periods, DatedSelection.of(self.spec, time) if time else None)
        if key not in self._chosen:
            try:
                self._chosen[key] = self._build_what_fits(*key)
            except RdpaError as error:
                self._chosen[key] = error  # cached too, since finding a fault is as slow as compiling
        if isinstance(chosen := self._chosen[key], RdpaError):
            raise chosen.with_traceback(None)
        if time:
            self._latest = time, self._next_change(time, dated), chosen
        return chosen

    def _next_change(self, time: datetime, dated: Iterable[Node]) -> datetime:
        """Returns when a revision next begins or ends, or one of those parameters takes a new value."""
        changes = (*self.spec.changes, *(start for node in dated for start, _ in node.dated))
        return min((at for at in changes if at and at > time), default=datetime.max.replace(tzinfo=UTC))

    def _build_what_fits(
        self, revisions: Revisions, periods: Periods, selection: DatedSelection | None
    ) -> Ruleset:
        """Leaves out the conditional files if they alone keep an older draft from compiling."""
        try:
            return self._build(revisions, periods, selection)
        except RdpaError as error:
            drafts = [revision for revision in revisions if not revision.is_built_in]
            newer = [
                own
                for own in revisions
                if own.is_conditional and any(is_newer(own, draft) for draft in drafts)
            ]
            if not newer:
                raise
            rest = tuple(revision for revision in revisions if revision not in newer)
            kept = tuple(period for period in periods if period[0] in compose(rest, self.spec.library).nodes)
            try:
                rules = self._build(rest, kept, selection)
            except RdpaError:
                raise error from None
            text = f"Who pays is left out, since its built-in rules do not fit these. {error.cause}"
            return replace(
                rules,
                _notes=(
                    *rules._notes,
                    *([] if self.spec.is_under_test else [Note("amounts-left-out", text)]),
                ),
            )

    def _build(self, revisions: Revisions, periods: Periods, selection: DatedSelection | None) -> Ruleset:
        composition = compose(revisions, self.spec.library)
        nodes = composition.nodes
        applied = sorted(name for name in self.overrides if name in nodes)
        if any(nodes[name].operation == BROKEN for name in applied):
            raise_any(composition.faults)
        values = {name: as_json_value(read_override(nodes[name], self.overrides[name])) for name in applied}
        compiled = _compile(revisions, self.spec.library, periods, json.dumps(values))
        ids = tuple(revision.id for revision in revisions if revision.status != DATED_PARAMETERS)
        unused = (name for name in self.overrides if name not in nodes)
        notes = [
            Note("setting-unused", f"'{name}' is not part of these rules, so setting it changes nothing.")
            for name in unused
        ]
        notes += provenance_notes(self.spec, revisions, selection)
        notes += () if self.spec.is_under_test else composition.notes
        spec, overrides = self.spec, MappingProxyType(values)
        return Ruleset(spec.text, ids, compiled.digest, overrides, tuple(notes), compiled, composition, spec)


@lru_cache(maxsize=64)
def _compile(revisions: Revisions, library: Library, periods: Periods, overrides_json: str) -> CompiledRules:
    composition = compose(revisions, library)
    nodes = dict(composition.nodes)
    for name, index in periods:
        nodes[name] = with_value(nodes[name], nodes[name].dated[index][1])
    for name, value in json.loads(overrides_json).items():
        nodes[name] = with_value(nodes[name], read_override(nodes[name], value))
    place = SourceLocation(revisions[-1].document.file, 1, 1)
    return compile_nodes(nodes, composition.faults, place, partial(_base_that_adds, revisions, library))


def _base_that_adds(revisions: Revisions, library: Library, name: str) -> str | None:
    """Names a revision that adds that node, among those which these build on but leave out."""
    ids = {revision.id for revision in revisions}
    bases = library.in_order(frozenset().union(*map(library.ancestors, ids)) - ids)
    return next((base.id for base in bases if any(node.name == name for node in base.patch.added)), None)


Rules = Ruleset | SpecText


def choose_rules(
    rules: Rules = None, overrides: Mapping[str, Any] | None = None, rules_dir: Folders = None
) -> RuleChooser:
    return choose_together([rules], overrides, rules_dir)[0]


def choose_together(
    several: Iterable[Rules], overrides: Mapping[str, Any] | None = None, rules_dir: Folders = None
) -> list[RuleChooser]:
    """Parses rules that will be compared. A Ruleset is taken as its SPEC, files and overrides."""
    if not isinstance(overrides, Mapping | None):
        raise RdpaError("The parameters are not a mapping.", "Give them as in {'rhours': 3}.")
    library = cache(partial(load_library, rules_dir))  # read once, and not at all if each is a Ruleset
    chosen = [
        (rules.chosen_by, rules.overrides)
        if isinstance(rules, Ruleset)
        else (parse_spec(None if rules is None else str(rules), library()), {})
        for rules in several
    ]
    specs = with_distinct_labels([spec for spec, _ in chosen])
    common = overrides or {}
    return [
        RuleChooser(share_deployment_kinds(spec, specs), {**own, **common})
        for spec, (_, own) in zip(specs, chosen, strict=True)
    ]


def choose_with_in_force(
    several: Iterable[Rules], overrides: Mapping[str, Any] | None = None, rules_dir: Folders = None
) -> tuple[list[RuleChooser], RuleChooser]:
    """Also returns the rules behind ERCOT's published figures. They take readings, but no set parameter."""
    *choosers, in_force = choose_together([*several, None], overrides, rules_dir)
    all_readings = in_force.spec.library.readings
    readings = {name: value for name, value in in_force.overrides.items() if name in all_readings}
    return choosers, RuleChooser(in_force.spec, readings)


def compositions_of(spec: Spec) -> list[Composition]:
    """Lists what the SPEC means at one time or another, in order."""
    times = (time for time in spec.changes if spec.on_file.in_force(time))
    return [compose(revisions, spec.library) for revisions in dict.fromkeys(map(spec.revisions, times))]


def declared_inputs(spec: Spec) -> Iterator[Node]:
    """Yields the inputs that the SPEC's rules declare at any time, some of them more than once."""
    compositions = compositions_of(spec)
    for composition in compositions:
        inputs = [node for node in composition.nodes.values() if node.section == "inputs"]
        # Otherwise a fault in a declaration would first show as a table that nobody knows.
        if composition is compositions[-1] and any(node.operation == BROKEN for node in inputs):
            raise_any(composition.faults)
        read = frozenset().union(*(node.names_read for node in composition.nodes.values()))
        for node in (node for node in inputs if node.operation != BROKEN):
            # A draft's declaration of a name wins, and no file is searched for what no rule reads.
            is_spare = node.former_name in {other.name for other in inputs} or node.name not in read
            if not (is_spare and spec.library.revisions[node.revision].is_built_in):
                yield node
