"""Where some rules depart from those under which ERCOT worked out what it published."""

from datetime import datetime
from functools import cache, lru_cache

from rdpa.rules.compiler import Program, Step
from rdpa.rules.ruleset import RuleChooser, Ruleset, choose

# A change that reaches a node only through one of these is a change to SCED, and not to that node.
_OF_SCED = ("solve", "service")


def rules_behind_published(time: datetime) -> Ruleset:
    """The built-in rules in force at that time, or else the earliest."""
    chooser, earliest = _built_in()
    return chooser.at(max(time, earliest))


@cache
def _built_in() -> tuple[RuleChooser, datetime]:
    chooser = choose()
    return chooser, min(each.effective for each in chooser.spec.dated.revisions.values() if each.effective)


@lru_cache(maxsize=1024)
def changed_behind(program: Program, reference: Program, names: tuple[str, ...]) -> tuple[str, ...]:
    """Those nodes, and all that they read short of a SCED, whose meaning is not the reference's."""
    found, fresh = set[str](), program.steps.keys() & names
    while fresh:
        found |= fresh
        reads = {read for name in fresh for read in program.graph.predecessors(name)}
        fresh = {name for name in reads - found if program.steps[name].node.operation not in _OF_SCED}
    return tuple(name for name in program.steps if name in found and is_changed(program, reference, name))


def is_changed(program: Program, reference: Program, name: str) -> bool:
    return (
        name not in reference.steps or reference.steps[name].node.meaning != program.steps[name].node.meaning
    )


@lru_cache(maxsize=256)
def changed_around(program: Program, reference: Program, note: Step) -> tuple[str, ...]:
    """Of a note's `if_changed` nodes, and of the steps that take the case's figure in their place."""
    watched, given = (
        tuple(note.node.settings["if_changed"]),
        inputs_of(note) | {note.node.settings.get("field")},
    )
    readers = {each for name in watched if name in reference.steps for each in reference.graph[name]}
    choosers = (name for name, step in program.steps.items() if name in readers and inputs_of(step) & given)
    changed = (name for name in choosers if is_changed(program, reference, name))
    return tuple(dict.fromkeys((*changed_behind(program, reference, watched), *changed)))


@lru_cache(maxsize=64)
def changed_readers_of_times(program: Program, reference: Program) -> tuple[str, ...]:
    """The changed steps, categories aside, that read when a deployment began or was recalled."""
    times = {"deployment.since_start", "deployment.since_recall"}
    readers = (name for name in program.sections["steps"] if inputs_of(program.steps[name]) & times)
    return tuple(name for name in readers if is_changed(program, reference, name))


def inputs_of(step: Step) -> set[str | None]:
    return {part.value for formula in step.formulas.values() for part in formula.walk() if part.op == "input"}
