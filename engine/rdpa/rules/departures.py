"""Where some rules depart from those under which ERCOT worked out what it published."""

from datetime import datetime
from functools import cache, lru_cache

from rdpa.rules.compiler import Program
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
