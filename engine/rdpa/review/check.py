"""All that is wrong with one revision, and which of it the revision owns up to."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import datetime

from rdpa.common.errors import RdpaError, suggest
from rdpa.review.clashes import clashes, misdated
from rdpa.review.example_file import example_faults
from rdpa.review.finding import Finding, findings_of
from rdpa.review.lint import changed_base, unused_parts
from rdpa.review.stacking import lineage, own_nodes, stacked
from rdpa.rules.library import Library
from rdpa.rules.revision import DATED_PARAMETERS, NOT_MODELLED, Revision, normal_id

DRAFTING = "drafting"


def check_revision(library: Library, revision: Revision) -> list[Finding]:
    """In the order of the file. The library must hold the revision."""
    faults = list(_compile_faults(library, revision))
    flaws: list[Finding] = []
    try:
        flaws += _flaws(library, revision, compiles=not faults)
    except RdpaError as error:
        faults.append(error)
    # With a fault, `findings:` may be malformed too, and not all that it names has been looked for.
    flaws = [flaw for flaw in flaws if not flaw.about] if faults else _acknowledged(library, revision, flaws)
    return _in_order(revision, [*faults, *example_faults(revision)], flaws)


def faults_in(library: Library, revision: Revision) -> list[Finding]:
    """Only what keeps its examples from being run."""
    return _in_order(revision, [*_compile_faults(library, revision), *example_faults(revision)], ())


def _in_order(revision: Revision, faults: Sequence[RdpaError], flaws: Sequence[Finding]) -> list[Finding]:
    own = revision.document.place("id")
    found = dict.fromkeys([*(finding for fault in faults for finding in findings_of(fault, own)), *flaws])
    return sorted(found, key=lambda f: (f.place.file != own.file, f.place.file, f.place.line or 0))


def _compile_faults(library: Library, revision: Revision) -> Iterator[RdpaError]:
    yield from revision.patch.faults  # even where its base cannot be found
    for time in _times(library, revision) if revision.status != NOT_MODELLED else ():
        try:
            stacked(library, [revision.id], time)
        except RdpaError as error:
            yield error


def _times(library: Library, revision: Revision) -> list[datetime | None]:
    """One for each of its dated values to be compiled at."""
    starts = {start for node in own_nodes(revision).values() for start, _ in node.dated}
    if not starts:
        return [None]
    first = min(each.effective for each in library.revisions.values() if each.effective)
    return [*sorted({max(start or first, first) for start in starts})]


def _flaws(library: Library, revision: Revision, compiles: bool) -> Iterator[Finding]:
    if revision.status == NOT_MODELLED:
        return
    for cut in revision.document.cuts:
        yield replace(findings_of(cut, revision.document.place("id"))[0], severity="warning")
    yield from _misnumbered(library, revision)
    yield from misdated(library, revision)
    yield from changed_base(library, revision)
    if compiles and revision.status != DATED_PARAMETERS:
        yield from unused_parts(library, revision)
        yield from clashes(library, revision)


def _misnumbered(library: Library, revision: Revision) -> Iterator[Finding]:
    known = {name for each in lineage(library, library.ancestors(revision.id)) for name in own_nodes(each)}
    for name in revision.patch.renumbered.keys() - known:
        cause = f"{revision.id} renumbers '{name}', which the rules under it do not have."
        place = revision.document.key_place("renumber", name)
        yield Finding("unknown-node", "error", cause, suggest(name, known), place)


def _acknowledged(library: Library, revision: Revision, flaws: Sequence[Finding]) -> list[Finding]:
    findings = list(flaws)
    for index, entry in enumerate(revision.document.data.get("findings", ())):
        code, about, says = entry["code"], str(entry.get("about", "")), " ".join(entry["says"].split())
        place = revision.document.place("findings", index)
        matches = [
            at
            for at, flaw in enumerate(flaws)
            if flaw.code == code and flaw.about and (not about or flaw.about in (about, normal_id(about)))
        ]
        for at in matches:
            findings[at] = replace(flaws[at], acknowledged=says)
        if code == DRAFTING:
            cause = f"The wording of {entry.get('cite', 'the filing')} has a flaw."
            findings.append(Finding(code, "note", cause, "", place, about, says))
        # A conflict with a draft that is not at hand cannot be looked for.
        elif not matches and (code != "conflict" or not about or normal_id(about) in library.revisions):
            cause = (
                f"This acknowledges {code}{about and f' about {about}'}, but the check finds no such flaw."
            )
            others = suggest(about, [flaw.about for flaw in flaws if flaw.code == code])
            hint = others or f"Remove it, or use `code: {DRAFTING}` for a flaw of wording."
            findings.append(Finding("stale-finding", "error", cause, hint, place))
    return findings
