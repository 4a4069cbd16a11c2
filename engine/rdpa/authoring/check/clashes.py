"""Finds the other revisions that a revision cannot be applied together with."""

from collections.abc import Iterator
from contextlib import suppress

from rdpa.authoring.check.finding import Finding
from rdpa.authoring.lineage import compile_faults, lineage
from rdpa.common.errors import RdpaError
from rdpa.rules.compile.compose import compose
from rdpa.rules.files.library import Library
from rdpa.rules.files.releases import is_newer
from rdpa.rules.files.revision import DATED_PARAMETERS, NOT_MODELLED, WHAT_IF, Change, Revision


def clashes(library: Library, revision: Revision) -> Iterator[Finding]:
    """Yields a finding for each revision that it clashes with. The revision must compile on its own."""
    if not revision.patch.changes:
        return
    others = [other for other in _well_formed(library) if _may_clash(library, revision, other)]
    # Compiling is the slow part, so it is done pair by pair only where all of them together fail.
    together = compile_faults(library, [revision.id, *(other.id for other in others)]) if others else []
    is_suspect = any(fault.code != "conflict" for fault in together)
    clashed: set[str] = set()
    for other in others:
        if clashed & library.ancestors(other.id):
            continue
        if is_suspect or compose(lineage(library, [revision.id, other.id]), library).faults:
            faults = compile_faults(library, [revision.id, other.id])
            if faults and not compile_faults(library, [other.id]):
                clashed.add(other.id)
                yield from (_clash_finding(revision, other, fault) for fault in faults)


def _well_formed(library: Library) -> tuple[Revision, ...]:
    """Leaves out what-ifs, and revisions with faults of their own, which their own check reports."""
    ids = []
    for revision in library.revisions.values():
        with suppress(RdpaError):
            library.ancestors(revision.id)  # raises if a base is missing
            if revision.status not in (DATED_PARAMETERS, NOT_MODELLED, WHAT_IF) and not revision.patch.faults:
                ids.append(revision.id)
    return library.in_order(ids)


def _may_clash(library: Library, one: Revision, other: Revision) -> bool:
    """Says whether both could apply at one time, with neither extending the other."""
    if one.id in (other.id, *library.ancestors(other.id)) or other.id in library.ancestors(one.id):
        return False
    return not (other.is_bundle or _ends_before(one, other) or _ends_before(other, one))


def _ends_before(one: Revision, other: Revision) -> bool:
    if other.effective is None:
        return one.status == "expired"
    return one.until is not None and one.until <= other.effective


def _change_behind(fault: RdpaError, revision: Revision) -> Change | None:
    """Finds the revision's change to the node at fault, or else to one that this node names."""
    changes = revision.patch.changes
    return next((change for name in fault._nodes for change in changes if change.name == name), None)


def _clash_finding(revision: Revision, other: Revision, fault: RdpaError) -> Finding:
    own, rival = _change_behind(fault, revision), _change_behind(fault, other)
    in_own_file = fault.place and fault.place.file == revision.document.file
    place = (in_own_file and fault.place) or (own.place if own else revision.document.place("id"))
    if own and rival and fault.code == "conflict":
        cause = f"{other.id} {rival.verb}s '{own.name}' too, at {rival.place}, and neither extends the other."
    else:
        cause = f"It cannot be applied together with {other.id}. {fault.place}: {fault.cause}"
    if revision.is_chosen_by_date and other.is_chosen_by_date:
        hint = f"Both are in force at once: extend {other.id}, or end one with `until`."
        return Finding("overlapping-dates", "error", cause, hint, place)
    if own and rival and own.name == rival.name and own.verb == rival.verb == "add":
        # Two proposals for one new thing are alternatives, and neither undoes the other.
        hint = "If the two should ever apply together, choose another name."
        return Finding("conflict", "warning", cause, hint, place, other.id)
    hint = f"Add {other.id} under `extends`, and merge the two changes."
    is_old_draft = is_newer(other, revision, rival.name if rival else "") and not revision.is_built_in
    return Finding("conflict", "warning" if is_old_draft else "error", cause, hint, place, other.id)
