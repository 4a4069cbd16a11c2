"""Runs every check on one revision.

A fault stops the revision from compiling, or its examples from being read. A flaw is any other finding.
The revision can acknowledge some flaws under `findings:`, and then they do not fail the check.
"""

from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime

from rdpa.authoring.check.base import base_changes, date_errors
from rdpa.authoring.check.clashes import clashes
from rdpa.authoring.check.finding import Finding, Severity, findings_of
from rdpa.authoring.check.minute_rates import minute_rates
from rdpa.authoring.check.unused import unused_parts
from rdpa.authoring.examples.load import example_faults
from rdpa.authoring.lineage import compile_faults, compile_lineage, lineage, own_nodes
from rdpa.common.errors import RdpaError, suggest
from rdpa.rules.faults import recording
from rdpa.rules.files.library import Library
from rdpa.rules.files.releases import is_newer, this_release
from rdpa.rules.files.revision import DATED_PARAMETERS, NOT_MODELLED, Revision, normal_id
from rdpa.rules.observations import observation_faults

DRAFTING = "drafting"


def check_revision(library: Library, revision: Revision) -> list[Finding]:
    """Returns the findings, in the order of the file. The library must hold the revision."""
    faults = list(_compile_faults(library, revision))
    flaws: list[Finding] = []
    with recording(faults):
        flaws += _flaws(library, revision, compiles=not faults)
    # After a fault, `findings:` may be malformed too, and some of the checks that it names have not run.
    flaws = [flaw for flaw in flaws if not flaw.about] if faults else _acknowledge(library, revision, flaws)
    return _in_file_order(revision, [*faults, *example_faults(revision)], flaws)


def blocking_faults(library: Library, revision: Revision) -> list[Finding]:
    """Returns only the faults, which keep the revision's examples from being run."""
    return _in_file_order(revision, [*_compile_faults(library, revision), *example_faults(revision)], [])


def _in_file_order(revision: Revision, faults: list[RdpaError], flaws: list[Finding]) -> list[Finding]:
    own = revision.document.place("id")
    found = dict.fromkeys([*(finding for fault in faults for finding in findings_of(fault, own)), *flaws])
    return sorted(found, key=lambda f: (f.place.file != own.file, f.place.file, f.place.line or 0))


def _compile_faults(library: Library, revision: Revision) -> Iterator[RdpaError]:
    yield from revision.patch.faults  # even where its base cannot be found
    if revision.status != NOT_MODELLED:
        for time in _times_to_compile(library, revision):
            yield from compile_faults(library, [revision.id], time)
        if "observed" in revision.document.data and not compile_faults(library, [revision.id]):
            yield from observation_faults(revision, compile_lineage(library, [revision.id]).compiled)


def _times_to_compile(library: Library, revision: Revision) -> list[datetime | None]:
    """Lists a time for each of the revision's dated values, so that each of them is checked."""
    starts = {start for node in own_nodes(revision).values() for start, _ in node.dated}
    if not starts:
        return [None]
    first = library.earliest[0]
    return [*sorted({max(start or first, first) for start in starts})]


def _flaws(library: Library, revision: Revision, compiles: bool) -> Iterator[Finding]:
    if revision.status == NOT_MODELLED:
        return
    for cut in revision.document.cuts:
        yield replace(findings_of(cut, revision.document.place("id"))[0], severity="warning")
    yield from _renumbering_errors(library, revision)
    yield from _unused_observations(revision)
    yield from date_errors(library, revision)
    yield from base_changes(library, revision)
    if compiles:
        yield from minute_rates(library, revision)
    if compiles and revision.status != DATED_PARAMETERS:
        yield from unused_parts(library, revision)
        yield from clashes(library, revision)


def _renumbering_errors(library: Library, revision: Revision) -> Iterator[Finding]:
    known = {name for base in lineage(library, library.ancestors(revision.id)) for name in own_nodes(base)}
    for name in revision.patch.renumbered.keys() - known:
        cause = f"{revision.id} renumbers '{name}', but the rules that it changes have no such node."
        place = revision.document.key_place("renumber", name)
        yield Finding("unknown-node", "error", cause, suggest(name, known), place)


def _unused_observations(revision: Revision) -> Iterator[Finding]:
    can_be_in_force = revision.is_chosen_by_date or revision.status == DATED_PARAMETERS
    if "observed" in revision.document.data and not can_be_in_force:
        cause = f"`observed` has no effect here, since {revision.id} is never in force."
        hint = (
            "ERCOT's figures tell only of the rules in force, and what a draft makes of them is worked out. "
            "Remove it, or give the revision `status: in-force` and an `effective` time."
        )
        yield Finding("unused-observation", "warning", cause, hint, revision.document.key_place("observed"))


def _acknowledge(library: Library, revision: Revision, flaws: list[Finding]) -> list[Finding]:
    """Marks the flaws that `findings:` names, and reports each entry that matches no flaw."""
    findings = list(flaws)
    for index, entry in enumerate(revision.document.data.get("findings", ())):
        code, about, says = entry["code"], str(entry.get("about", "")), " ".join(entry["says"].split())
        place = revision.document.place("findings", index)
        is_matched = False
        for at, flaw in enumerate(flaws):
            if flaw.code == code and flaw.about and (not about or flaw.about in (about, normal_id(about))):
                findings[at], is_matched = replace(flaw, acknowledged=says), True
        if code == DRAFTING:
            cause = f"The wording of {entry.get('cite', 'the filing')} has a flaw."
            findings.append(Finding(code, "note", cause, "", place, about, says))
        elif not is_matched and _can_be_checked(library, revision, code, normal_id(about)):
            named = f"{code} about {about}" if about else code
            cause = f"This acknowledges {named}, but the check finds no such flaw."
            others = suggest(about, [flaw.about for flaw in flaws if flaw.code == code])
            hint = others or f"Remove it, or use `code: {DRAFTING}` for a flaw of wording."
            may_be_cured_since = 0 < revision.rules_release < this_release()
            severity: Severity = "warning" if may_be_cured_since else "error"
            findings.append(Finding("stale-finding", severity, cause, hint, place))
    return findings


def _can_be_checked(library: Library, revision: Revision, code: str, about: str) -> bool:
    """Is false for a conflict with a draft that is not loaded, or with a revision that now gives way."""
    if code != "conflict" or not about:
        return True
    return about in library.revisions and not is_newer(library.revisions[about], revision)
