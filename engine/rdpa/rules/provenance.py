"""What a SPEC leaves out or sets aside, in the words of a result's notes."""

import os
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime

from rdpa.rules.library import load_library
from rdpa.rules.revision import DATED_STATUSES, Revision
from rdpa.rules.spec import Spec


@dataclass(frozen=True)
class Timing:
    """How the revisions' dates stand to a case."""

    in_force: tuple[Revision, ...]  # at the case's time
    current: frozenset[str]  # the ids whose dates include that time, or else the one that the SPEC names

    @classmethod
    def of(cls, spec: Spec, time: datetime) -> "Timing":
        current = (each.id for each in spec.library.revisions.values() if each.spans(spec.pinned or time))
        return cls(spec.dated.in_force(time), frozenset(current))


def provenance_notes(spec: Spec, revisions: tuple[Revision, ...], timing: Timing | None) -> Iterator[str]:
    ids = {each.id for each in revisions}
    in_force = [each.id for each in timing.in_force] if timing else []
    if left_out := [each for each in in_force if each not in ids]:
        yield f"These rules leave out {', '.join(left_out)}, in force at the case's time."
    if timing and not in_force:
        yield "The case is older than any rules on file; dated parameters take their earliest values."
    yield from _bases_left_out(spec, revisions, ids.union(left_out))
    if not spec.is_under_test:
        yield from _dates_set_aside(spec, revisions, timing) if timing else ()
        yield from (str(cut) for each in revisions for cut in each.document.cuts)
    by_folder: dict[str, list[str]] = {}
    for each in revisions:
        if each.id in spec.library.replaced:
            by_folder.setdefault(os.path.dirname(each.document.file) or ".", []).append(each.id)
    for folder, own in by_folder.items():
        yield f"Your own files in {folder} replace the built-in {', '.join(own)}."


def _bases_left_out(spec: Spec, revisions: tuple[Revision, ...], accounted_for: set[str]) -> Iterator[str]:
    for revision in revisions:
        lacking = [
            each.id for each in spec.library.in_order(spec.library.ancestors(revision.id) - accounted_for)
        ]
        accounted_for.update(lacking)
        if lacking:
            yield (
                f"{revision.id} builds on {', '.join(lacking)}, which these rules leave out: only its own "
                f"changes are applied. To include that, add +{'+'.join(lacking)} to the rules."
            )


def _dates_set_aside(spec: Spec, revisions: tuple[Revision, ...], timing: Timing) -> Iterator[str]:
    when = "the time that the rules name" if spec.pinned else "the case's time"
    if untimely := [_dates(each) for each in revisions if each.effective and each.id not in timing.current]:
        yield f"These rules apply {', '.join(untimely)}, though not in effect at {when}."
    for each in spec.dated.revisions.values() if not spec.base else ():
        is_passed_over = each.id in timing.current and each.status not in DATED_STATUSES
        if is_passed_over and each not in revisions and each.id not in load_library().revisions:
            yield (
                f"{_dates(each)} is left out, since no date picks a revision whose status is {each.status}. "
                f"To include it, add +{each.id} to the rules."
            )


def _dates(revision: Revision) -> str:
    first, last = (
        f"{time:%Y-%m-%d %H:%M}".removesuffix(" 00:00") if time else ""
        for time in (revision.effective, revision.until)
    )
    return f"{revision.id} (effective {first}{last and f' until {last}'})"
