"""Finds where two rulesets differ, and the rules that a ruleset is a change to."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from datetime import datetime
from functools import cache, lru_cache

from rdpa.common.errors import RdpaError
from rdpa.rules.compile.compiler import CompiledRules, Step
from rdpa.rules.formula.types import DEPLOYMENT
from rdpa.rules.ruleset import RuleChooser, Ruleset, choose_rules
from rdpa.rules.spec import Spec

# A change that reaches a node only through one of these is a change to SCED, and not to that node.
SCED_OPERATIONS = ("solve", "service")
_ONCE_IN_FORCE = ("in-force", "expired")
_built_in_chooser = cache(choose_rules)


@lru_cache(maxsize=1)  # asked several times for each run
def built_in_rules_at(time: datetime) -> Ruleset:
    """The built-in rules in force at that time, or the earliest if none was."""
    chooser = _built_in_chooser()
    return chooser.at(max(time, chooser.spec.library.earliest[0]))


def starting_rules(ruleset: Ruleset, time: datetime) -> Ruleset:
    """What the rules are a change to: they themselves, less what was added after a '+', proposed or set."""
    with suppress(RdpaError):
        return _starting_chooser(ruleset.chosen_by).at(time)
    return built_in_rules_at(time)


def has_proposals(spec: Spec) -> bool:
    """Whether the SPEC names more than the rules that were in force at some time."""
    return bool(spec.on_top) or _starting_chooser(spec).spec.base != spec.base


@lru_cache(maxsize=64)
def _starting_chooser(spec: Spec) -> RuleChooser:
    ids = {spec.base, *spec.library.ancestors(spec.base)} if spec.base else ()
    dated = [
        revision.id
        for revision in spec.library.in_order(ids)
        if revision.status in _ONCE_IN_FORCE and spec.on_file.revisions.get(revision.id) is revision
    ]
    return RuleChooser(replace(spec, base=dated[-1] if dated else None, on_top=tuple(dated[:-1])))


@lru_cache(maxsize=1024)
def changed_upstream(
    compiled: CompiledRules, in_force: CompiledRules, names: tuple[str, ...]
) -> tuple[str, ...]:
    """The changed nodes among `names` and all that they read, not looking past a SCED."""
    found = upstream(compiled, names)
    return tuple(name for name in compiled.steps if name in found and is_changed(compiled, in_force, name))


def upstream(compiled: CompiledRules, names: Iterable[str]) -> set[str]:
    """Those nodes and all that they read, not looking past a SCED."""
    found, pending = set[str](), compiled.steps.keys() & names
    while pending:
        found |= pending
        reads = {read for name in pending for read in compiled.graph.predecessors(name)}
        pending = {
            name for name in reads - found if compiled.steps[name].node.operation not in SCED_OPERATIONS
        }
    return found


def counterpart(compiled: CompiledRules, other: CompiledRules, name: str) -> Step | None:
    """The same node in the other rules. In either, a user's node may have taken a built-in one's name."""
    if compiled.built_in(name) != name:
        return other.steps.get(name) if other.built_in(name) != name else None
    return other.steps.get(other.built_in(compiled.steps[name].node.written_name))


def is_changed(compiled: CompiledRules, in_force: CompiledRules, name: str) -> bool:
    before = counterpart(compiled, in_force, name)
    return before is None or before.node.meaning != compiled.steps[name].node.meaning


def is_changed_between(one: CompiledRules, other: CompiledRules, name: str) -> bool:
    """Whether the node, or anything that it reads short of a SCED, differs between the two."""
    return bool(changed_upstream(one, other, (name,)) or changed_upstream(other, one, (name,)))


@lru_cache(maxsize=256)
def changes_watched_by(compiled: CompiledRules, in_force: CompiledRules, note: Step) -> tuple[str, ...]:
    """The changes that a note warns of: to its `if_changed` nodes, or to a step that can override them."""
    watched = tuple(note.node.settings["if_changed"])
    takers = takers_of_figure(compiled, in_force, note)
    changed = (name for name in takers if is_changed(compiled, in_force, name))
    return tuple(dict.fromkeys((*changed_upstream(compiled, in_force, watched), *changed)))


@lru_cache(maxsize=256)
def takers_of_figure(compiled: CompiledRules, in_force: CompiledRules, note: Step) -> tuple[str, ...]:
    """The steps that read both a note's `if_changed` nodes and the figure that may stand in for them."""
    watched, given = note.node.settings["if_changed"], inputs_of(note) | {note.node.settings.get("field")}
    readers = {reader for name in watched if name in in_force.steps for reader in in_force.graph[name]}
    return tuple(name for name, step in compiled.steps.items() if name in readers and inputs_of(step) & given)


def inputs_of(step: Step) -> set[str | None]:
    return {part.value for formula in step.formulas.values() for part in formula.walk() if part.op == "input"}


@lru_cache(maxsize=64)
def changed_readers_of_times(compiled: CompiledRules, in_force: CompiledRules) -> tuple[str, ...]:
    """The changed steps that sum up deployments, and read when they began or were recalled."""
    times, steps = {"deployment.since_start", "deployment.since_recall"}, compiled.steps
    changed = [name for name in compiled.sections["steps"] if is_changed(compiled, in_force, name)]
    timed: set[str] = set()
    for name in (name for name in steps if name in changed):
        by_row = (read for read in compiled.graph.predecessors(name) if steps[read].type.axes == DEPLOYMENT)
        if inputs_of(steps[name]) & times or timed.intersection(by_row):
            timed.add(name)
    return tuple(
        name
        for name in changed
        if name in timed and (steps[name].type.axes != DEPLOYMENT or name in compiled.placing_steps)
    )
