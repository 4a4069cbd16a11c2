"""Notes on where a SPEC's rules differ from what dates and `extends` would have chosen."""

import math
import os
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime

from rdpa.common.grouping import grouped
from rdpa.common.notes import Note, note_of
from rdpa.common.wording import date_or_minute
from rdpa.rules.files.library import load_library
from rdpa.rules.files.releases import FIRST_RELEASE, came_in
from rdpa.rules.files.revision import DATED_STATUSES, PRACTICE, WHAT_IF, Revision
from rdpa.rules.spec import Spec


@dataclass(frozen=True)
class DatedSelection:
    """Which revisions the dates select for a case."""

    in_force: tuple[Revision, ...]  # at the case's time
    current: frozenset[str]  # the ids whose dates include the SPEC's time, if it has one, or the case's
    is_past_checks: bool  # either time is after the last edition of the Protocols that was checked

    @classmethod
    def of(cls, spec: Spec, time: datetime) -> "DatedSelection":
        current = (
            revision.id for revision in spec.library.revisions.values() if revision.spans(spec.pinned or time)
        )
        edition, latest = spec.on_file.checked, max(time, spec.pinned or time).date()
        return cls(
            spec.on_file.in_force(time), frozenset(current), bool(edition and latest > edition.through)
        )


def provenance_notes(
    spec: Spec, revisions: tuple[Revision, ...], selection: DatedSelection | None
) -> Iterator[Note]:
    ids = {revision.id for revision in revisions}
    in_force = selection.in_force if selection else ()
    left_out = [revision for revision in in_force if revision.id not in ids]
    # An example that expects no notes must not start to fail when a revision comes into force.
    newest_named = FIRST_RELEASE if spec.is_under_test else math.inf
    if named := [revision.id for revision in left_out if came_in(revision) <= newest_named]:
        text = f"These rules leave out {', '.join(named)}, in force at the case's time."
        yield Note("in-force-left-out", text, rules=tuple(named))
    if selection and not in_force:
        text = "The case is older than any rules on file; dated parameters take their earliest values."
        yield Note("before-all-rules", text)
    yield from _bases_left_out(spec, revisions, ids.union(revision.id for revision in left_out))
    if selection and not spec.is_under_test:
        yield from _dates_ignored(spec, revisions, selection)
        if selection.is_past_checks and (edition := spec.on_file.checked):
            text = f"The rules were checked against the Protocols only through {edition.through}."
            yield Note("past-last-check", text)
    if not spec.is_under_test:
        yield from (note_of(cut) for revision in revisions for cut in revision.document.cuts)
    replacing = (revision for revision in revisions if revision.id in spec.library.replaced)
    by_folder = grouped((os.path.dirname(own.document.file) or ".", own.id) for own in replacing)
    for folder, own in by_folder.items():
        text = f"Your own files in {folder} replace the built-in {', '.join(own)}."
        yield Note("built-in-replaced", text, rules=tuple(own))


def _bases_left_out(spec: Spec, revisions: tuple[Revision, ...], accounted_for: set[str]) -> Iterator[Note]:
    for revision in (revision for revision in revisions if revision.status not in (PRACTICE, WHAT_IF)):
        bases = spec.library.in_order(spec.library.ancestors(revision.id) - accounted_for)
        lacking = [base.id for base in bases]
        accounted_for.update(lacking)
        if lacking:
            yield Note(
                "base-left-out",
                f"{revision.id} builds on {', '.join(lacking)}, which these rules leave out: only its own "
                f"changes are applied. To include the rest, add +{'+'.join(lacking)} to the rules.",
                rules=(revision.id, *lacking),
            )


def _dates_ignored(spec: Spec, revisions: tuple[Revision, ...], selection: DatedSelection) -> Iterator[Note]:
    when = "the time that the rules name" if spec.pinned else "the case's time"
    if outside := [
        _label(revision)
        for revision in revisions
        if revision.effective and revision.id not in selection.current
    ]:
        yield Note(
            "not-in-effect", f"These rules apply {', '.join(outside)}, though not in effect at {when}."
        )
    for revision in spec.on_file.revisions.values() if not spec.base else ():
        is_skipped = revision.id in selection.current and revision.status not in DATED_STATUSES
        if is_skipped and revision not in revisions and revision.id not in load_library().revisions:
            yield Note(
                "status-not-dated",
                f"{_label(revision)} is left out, since no date picks a revision whose status is "
                f"{revision.status}. To include it, add +{revision.id} to the rules.",
                rules=(revision.id,),
            )


def _label(revision: Revision) -> str:
    times = (date_or_minute(time) for time in (revision.effective, revision.until) if time)
    return f"{revision.id} (effective {' until '.join(times)})"
