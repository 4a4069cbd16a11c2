"""Flaws of a revision that compiles: what it leaves unused, and what has changed under it."""

from collections.abc import Iterator

from rdpa.common.errors import Place
from rdpa.common.figures import listed
from rdpa.review.finding import Finding
from rdpa.review.reach import REMARKS, Reach
from rdpa.review.stacking import lineage, own_nodes, stacked
from rdpa.rules.compiler import Program
from rdpa.rules.library import Library
from rdpa.rules.revision import DATED_PARAMETERS, DATED_STATUSES, Revision

_MUST_BE_READ = ("steps", "parameters", "readings")


def unused_parts(library: Library, revision: Revision) -> Iterator[Finding]:
    """Those that this revision brings about; the ones that it inherits are its base's to answer for."""
    program = stacked(library, [revision.id]).program
    under = [each for each in library.ancestors(revision.id) if each not in library.parameter_files]
    base = stacked(library, under).program if under else None
    inherited = {(flaw.code, flaw.about) for flaw in _unused(base, revision, None)} if base else set()
    return (flaw for flaw in _unused(program, revision, base) if (flaw.code, flaw.about) not in inherited)


def _unused(program: Program, revision: Revision, base: Program | None) -> Iterator[Finding]:
    reach = Reach(program)
    for name in program.sections.get("categories", ()):
        node = program.steps[name].node
        users = [each for each in reach.named_by[name] if program.steps[each].node.operation not in REMARKS]
        if not users and "joins" not in node.settings:
            cause = f"No step uses the category '{name}': it starts a pricing run, but changes nothing in it."
            how = "`joins: relaxed`" if node.operation == "resources" else f"`add_to_gtbd: sum({name}.mw)`"
            hint = f"Give it an effect, such as {how}."
            yield Finding("unused-category", "error", cause, hint, _blamed(name, revision, base), name)
    for name, when in _unread(program, reach).items():
        cause = f"No SCED or output reads '{name}'{when}, so it changes no price."
        hint = "Use it in a step that is read, such as one with `add_to_gtbd`, or remove it."
        yield Finding("unread-step", "error", cause, hint, _blamed(name, revision, base), name)


def _unread(program: Program, default: Reach) -> dict[str, str]:
    """Each, with the reading under which it is unread."""
    switched = {name: Reach(program, name) for name in program.sections.get("readings", ())}
    ever = default.read.union(*(reach.read for reach in switched.values()))
    candidates = {name for section in _MUST_BE_READ for name in program.sections.get(section, ())}
    unread = dict.fromkeys(_last(program, candidates - ever), "")
    steps = set(program.sections["steps"])
    for reading, reach in switched.items():
        lost, gained = (default.read - reach.read) & steps, (reach.read - default.read) & steps
        # A reading with steps of its own on each side is a choice between them, and drops nothing.
        if not (lost and gained):
            is_true = program.steps[reading].formulas["value"].value != bool(lost)
            when = f" while the reading {reading} is {str(is_true).lower()}"
            unread |= dict.fromkeys(_last(program, lost | gained), when)
    return unread


def _last(program: Program, unread: set[str]) -> list[str]:
    """What only an unread step reads is the same flaw."""
    return [name for name in program.steps if name in unread and unread.isdisjoint(program.graph[name])]


def _blamed(name: str, revision: Revision, base: Program | None) -> Place:
    """The node itself, or else the change that stopped reading it."""
    places = {change.name: change.place for change in revision.patch.changes}
    readers = base.graph[name] if base and name in base.graph else ()
    return next((places[each] for each in (name, *readers) if each in places), revision.document.place("id"))


def changed_base(library: Library, revision: Revision) -> Iterator[Finding]:
    """Goes by status, not by the clock, so that a check never begins to fail overnight."""
    document, drafted_on = revision.document, revision.document.data.get("drafted_on")
    if revision.status in (*DATED_STATUSES, DATED_PARAMETERS) or not revision.extends:
        return
    place = document.place("extends" if drafted_on is None else "drafted_on")
    written_on = revision.extends if drafted_on is None else (library.find(str(drafted_on), place).id,)
    seen = lineage(library, [*written_on, *revision.includes])
    in_force = [each.id for each in library.revisions.values() if each.status == "in-force"]
    for later in library.in_order([*in_force, *library.ancestors(revision.id)]):
        changed = [change.name for change in later.patch.changes]
        if later in seen or revision.id in (later.id, *library.ancestors(later.id)) or not changed:
            continue
        cause = f"This was drafted on {listed(written_on)}; {later.id} has since changed {listed(changed)}."
        if both := [name for name in own_nodes(revision) if name in changed]:
            cause += f" Both change {listed(both)}."
        advice = f"extend {later.id}" if drafted_on is None else "drop `drafted_on`"
        hint = f"See `rdpa diff {written_on[0]} {later.id}`, bring the draft up to date, and {advice}."
        yield Finding("base-changed", "error", cause, hint, place, later.id)
