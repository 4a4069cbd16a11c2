"""Finds where a ruleset differs from the rules in force, under which ERCOT made its published figures."""

from datetime import datetime
from functools import cache, lru_cache

from rdpa.rules.compile.compiler import CompiledRules, Step
from rdpa.rules.ruleset import Ruleset, choose_rules

# A change that reaches a node only through one of these is a change to SCED, and not to that node.
_SCED_OPERATIONS = ("solve", "service")
_built_in_chooser = cache(choose_rules)


@lru_cache(maxsize=1)  # asked several times for each run
def built_in_rules_at(time: datetime) -> Ruleset:
    """The built-in rules in force at that time, or the earliest if none was."""
    chooser = _built_in_chooser()
    return chooser.at(max(time, chooser.spec.library.earliest[0]))


@lru_cache(maxsize=1024)
def changed_upstream(
    compiled: CompiledRules, in_force: CompiledRules, names: tuple[str, ...]
) -> tuple[str, ...]:
    """The changed nodes among `names` and all that they read, not looking past a SCED."""
    found, pending = set[str](), compiled.steps.keys() & names
    while pending:
        found |= pending
        reads = {read for name in pending for read in compiled.graph.predecessors(name)}
        pending = {
            name for name in reads - found if compiled.steps[name].node.operation not in _SCED_OPERATIONS
        }
    return tuple(name for name in compiled.steps if name in found and is_changed(compiled, in_force, name))


def is_changed(compiled: CompiledRules, in_force: CompiledRules, name: str) -> bool:
    before = in_force.steps.get(compiled.steps[name].node.written_name)
    return before is None or before.node.meaning != compiled.steps[name].node.meaning


@lru_cache(maxsize=256)
def changes_watched_by(compiled: CompiledRules, in_force: CompiledRules, note: Step) -> tuple[str, ...]:
    """The changes that a note warns of: to its `if_changed` nodes, or to a step that can override them."""
    watched = tuple(note.node.settings["if_changed"])
    given = inputs_of(note) | {note.node.settings.get("field")}
    readers = {each for name in watched if name in in_force.steps for each in in_force.graph[name]}
    overriders = (
        name for name, step in compiled.steps.items() if name in readers and inputs_of(step) & given
    )
    changed = (name for name in overriders if is_changed(compiled, in_force, name))
    return tuple(dict.fromkeys((*changed_upstream(compiled, in_force, watched), *changed)))


@lru_cache(maxsize=64)
def changed_readers_of_times(compiled: CompiledRules, in_force: CompiledRules) -> tuple[str, ...]:
    """The changed steps, categories aside, that read when a deployment began or was recalled."""
    times = {"deployment.since_start", "deployment.since_recall"}
    readers = (name for name in compiled.sections["steps"] if inputs_of(compiled.steps[name]) & times)
    return tuple(name for name in readers if is_changed(compiled, in_force, name))


def inputs_of(step: Step) -> set[str | None]:
    return {part.value for formula in step.formulas.values() for part in formula.walk() if part.op == "input"}
