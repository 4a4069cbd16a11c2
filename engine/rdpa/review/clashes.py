"""Where a revision cannot stand together with another, or its dates do not fit its base's."""

from collections.abc import Iterator, Sequence

from rdpa.common.errors import RdpaError
from rdpa.review.finding import Finding, faults_of
from rdpa.review.stacking import lineage, stacked
from rdpa.rules.compose import compose
from rdpa.rules.library import Library
from rdpa.rules.revision import DATED_PARAMETERS, DATED_STATUSES, NOT_MODELLED, Revision


def misdated(library: Library, revision: Revision) -> Iterator[Finding]:
    place = revision.document.place("effective")
    if revision.effective is None:
        if revision.status in ("in-force", "expired"):
            cause = f"It is {revision.status}, but has no date, so no date would ever choose it."
            hint = "Add `effective: YYYY-MM-DD`, or make it `status: draft`."
            yield Finding("missing-key", "error", cause, hint, revision.document.place("status"))
        return
    for base in (library.revisions[each] for each in revision.extends):
        if base.effective and revision.effective < base.effective:
            cause = f"It takes effect before {base.id}, which it extends, does on {base.effective:%Y-%m-%d}."
        elif base.until and not (revision.until and revision.until <= base.until):
            cause = f"It outlasts {base.id}, which it extends, and which ends on {base.until:%Y-%m-%d}."
        elif _is_dated(revision) and not _is_dated(base) and base.status != DATED_PARAMETERS:
            cause = f"A date would choose it, but never {base.id}, which it extends."
        else:
            continue
        hint = "Keep it within its base's time, or extend a revision that is in force then."
        yield Finding("overlapping-dates", "error", cause, hint, place)


def clashes(library: Library, revision: Revision) -> Iterator[Finding]:
    """Takes a revision that compiles."""
    if not revision.patch.changes:
        return
    others = [other for other in _sound(library) if _may_meet(library, revision, other)]
    # Compiling is the slow part, so it is done pair by pair only where all of them together fail.
    together = _faults(library, [revision, *others]) if others else ()
    is_suspect = any(fault.code != "conflict" for fault in together)
    clashed: set[str] = set()
    for other in others:
        if clashed & library.ancestors(other.id):
            continue
        pair = [revision, other]
        if is_suspect or compose(lineage(library, [revision.id, other.id]), library).faults:
            faults = _faults(library, pair)
            if faults and not _faults(library, [other]):
                clashed.add(other.id)
                yield from (_clash(revision, other, fault) for fault in faults)


def _sound(library: Library) -> tuple[Revision, ...]:
    """Another file's own faults are for its own check."""
    ids = []
    for each in library.revisions.values():
        try:
            library.ancestors(each.id)
        except RdpaError:
            continue
        if each.status not in (DATED_PARAMETERS, NOT_MODELLED) and not each.patch.faults:
            ids.append(each.id)
    return library.in_order(ids)


def _is_dated(revision: Revision) -> bool:
    return revision.effective is not None and revision.status in DATED_STATUSES


def _may_meet(library: Library, one: Revision, other: Revision) -> bool:
    if one.id in (other.id, *library.ancestors(other.id)) or other.id in library.ancestors(one.id):
        return False
    return not (other.includes or _ends_before(one, other) or _ends_before(other, one))


def _ends_before(one: Revision, other: Revision) -> bool:
    if other.effective is None:
        return one.status == "expired"
    return one.until is not None and one.until <= other.effective


def _faults(library: Library, revisions: Sequence[Revision]) -> tuple[RdpaError, ...]:
    try:
        stacked(library, [each.id for each in revisions])
    except RdpaError as error:
        return faults_of(error)
    return ()


def _clash(revision: Revision, other: Revision, fault: RdpaError) -> Finding:
    changes = revision.patch.changes
    own = next((change for change in changes if f"'{change.name}'" in fault.cause), None)
    rival = next((change for change in other.patch.changes if own and change.name == own.name), None)
    in_own_file = fault.place and fault.place.file == revision.document.file
    place = (in_own_file and fault.place) or (own.place if own else revision.document.place("id"))
    if own and rival and fault.code == "conflict":
        cause = f"{other.id} {rival.verb}s '{own.name}' too, at {rival.place}, and neither extends the other."
    else:
        cause = f"It cannot stand together with {other.id}. {fault.place}: {fault.cause}"
    if _is_dated(revision) and _is_dated(other):
        hint = f"Both are in force at once: extend {other.id}, or end one with `until`."
        return Finding("overlapping-dates", "error", cause, hint, place)
    if own and rival and own.verb == rival.verb == "add":
        # Two proposals for one new thing are alternatives, and neither undoes the other.
        hint = "If the two should ever apply together, choose another name."
        return Finding("conflict", "warning", cause, hint, place, other.id)
    hint = f"Add {other.id} under `extends`, and write the text that both should give."
    return Finding("conflict", "error", cause, hint, place, other.id)
