"""Finds the nodes in which two rulesets differ, and the rules that a ruleset is a change to."""

from contextlib import suppress
from dataclasses import replace
from datetime import datetime
from functools import cache, lru_cache

from rdpa.common.errors import RdpaError
from rdpa.rules.compile.compiler import CompiledRules, Step
from rdpa.rules.ruleset import RuleChooser, Ruleset, choose_rules
from rdpa.rules.spec import Spec

# A change that reaches a node only through one of these is a change to SCED, and not to that node.
SCED_OPERATIONS = ("solve", "service")
_ONCE_IN_FORCE = ("in-force", "expired")
_built_in_chooser = cache(choose_rules)


def built_in_rules_at(time: datetime) -> Ruleset:
    """Gives the built-in rules in force at that time, or the earliest if none were."""
    chooser = _built_in_chooser()
    return chooser.at(max(time, chooser.spec.library.earliest[0]))


def starting_rules(ruleset: Ruleset, time: datetime) -> Ruleset:
    """Gives the same rules without what was proposed, set, or added after a '+'."""
    with suppress(RdpaError):
        return _starting_chooser(ruleset.chosen_by).at(time)
    return built_in_rules_at(time)


def has_proposals(spec: Spec) -> bool:
    """Says whether the SPEC names more than the rules that were in force at some time."""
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


def counterpart(compiled: CompiledRules, other: CompiledRules, name: str) -> Step | None:
    """Finds the same node in the other rules. In either, a user's node may have taken a built-in name."""
    if compiled.built_in(name) != name:
        return other.steps.get(name) if other.built_in(name) != name else None
    return other.steps.get(other.built_in(compiled.steps[name].node.written_name))


@lru_cache(maxsize=256)
def changed_nodes(compiled: CompiledRules, other: CompiledRules) -> tuple[str, ...]:
    """Lists the nodes that the other rules lack or work out differently, each after all that it reads."""
    return tuple(
        name
        for name, step in compiled.steps.items()
        if not (before := counterpart(compiled, other, name)) or before.node.meaning != step.node.meaning
    )


@lru_cache(maxsize=1024)
def changed_upstream(
    compiled: CompiledRules, other: CompiledRules, names: tuple[str, ...]
) -> tuple[str, ...]:
    """Lists the changed nodes among `names` and all that they read, without looking past a SCED."""
    found, pending = set[str](), compiled.steps.keys() & names
    while pending:
        found |= pending
        reads = {read for name in pending for read in compiled.graph.predecessors(name)} - found
        pending = {name for name in reads if compiled.steps[name].node.operation not in SCED_OPERATIONS}
    return tuple(name for name in changed_nodes(compiled, other) if name in found)


def inputs_of(step: Step) -> set[str | None]:
    """Lists the built-in names, such as `eea_level`, that a step's formulas read."""
    return {part.value for formula in step.formulas.values() for part in formula.walk() if part.op == "input"}
