"""Finds the two SPECs of a replay that differ by just the revision under review, as it now stands."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import datetime
from enum import IntEnum
from itertools import permutations

from rdpa.authoring.full_review import RevisionUnderReview
from rdpa.common.errors import RdpaError, SourceLocation
from rdpa.common.wording import listed
from rdpa.rules.files.library import Library
from rdpa.rules.files.revision import is_path
from rdpa.rules.ruleset import RuleChooser
from rdpa.rules.spec import parse_spec
from rdpa.views.review.names import subject_name
from rdpa.views.review.stored_replay import StoredPeriod, StoredReplay


class Agreement(IntEnum):
    """Of the rules that were replayed with those at hand, best first. From EDITED on, a pair is refused."""

    SAME = 0
    BUILT_IN_CHANGED = 1
    DRAFT_UNCHECKED = 2  # the built-in rules changed, which hides whether the draft did too
    EDITED = 3
    UNKNOWN_REVISIONS = 4


@dataclass(frozen=True)
class ReplayPair:
    base: str
    revised: str
    agreement: Agreement
    is_partly_in_force: bool  # for some runs the base has the revision too


def find_pair(replay: StoredReplay, subject: RevisionUnderReview) -> ReplayPair:
    """Of several pairs, the one that agrees best; then one on the review's own base; then the first."""
    pairs = [pair for specs in permutations(replay.periods, 2) for pair in _pair(replay, subject, *specs)]
    if not pairs:
        raise RdpaError(_why_no_pair(replay, subject), place=SourceLocation(str(replay.folder)))
    own_base = subject.diff.before.revisions
    pair = min(pairs, key=lambda each: (each.agreement, replay.periods[each.base][0].revisions != own_base))
    if pair.agreement == Agreement.UNKNOWN_REVISIONS:
        unknown = listed(_unknown(replay.periods[pair.revised], subject.diff.after.library))
        cause = (
            f"This replay's rules also have {unknown}, which the review was not given, so they cannot be "
            "checked. Name each file before a '+' in the SPEC, or give --rules-dir."
        )
        raise RdpaError(cause, place=SourceLocation(str(replay.folder)))
    if pair.agreement == Agreement.EDITED:
        cause = (
            f"This replay priced other rules than these: {subject_name(subject)}, or a file that it builds "
            "on, has been edited since."
        )
        raise RdpaError(cause, place=SourceLocation(str(replay.folder)))
    return pair


def _why_no_pair(replay: StoredReplay, subject: RevisionUnderReview) -> str:
    name, own = subject_name(subject), {each.id for each in subject.revisions}
    having = [spec for spec, periods in replay.periods.items() if _has(periods, own)]
    if having:
        return f"This replay has {name} in {listed(having)}, but no rules that are the same without it."
    return f"This replay has no rules with {name} for all of its runs: it has {listed(list(replay.periods))}."


def _has(periods: Sequence[StoredPeriod], own: set[str]) -> bool:
    return bool(periods) and all(own.issubset(each.revisions) for each in periods)


def _pair(
    replay: StoredReplay, subject: RevisionUnderReview, base: str, revised: str
) -> Iterator[ReplayPair]:
    """Gives nothing unless the revision is all that tells them apart."""
    olds, news = replay.periods[base], replay.periods[revised]
    together = [(old, new) for old in olds for new in news if old.first <= new.last and new.first <= old.last]
    if not _has(news, {each.id for each in subject.revisions}):
        return
    if not all(_differs_by_subject(old, new, subject) for old, new in together):
        return
    alike = [set(old.revisions) == set(new.revisions) for old, new in together]
    if all(alike):
        return
    library = subject.diff.after.library
    if _unknown(news, library):
        yield ReplayPair(base, revised, Agreement.UNKNOWN_REVISIONS, any(alike))
        return
    old_time, new_time = (_pinned_time(spec, library) for spec in (base, revised))
    # A date in one SPEC alone may give it other values of the dated parameters.
    if all(_digests(each, old_time, subject) == _digests(each, new_time, subject) for each in olds):
        old_holds = all(_digests(each, old_time, subject) == {each.digest} for each in olds)
        new_holds = all(_digests(each, new_time, subject) == {each.digest} for each in news)
        old_is_users, new_is_users = (
            any(map(is_path, spec.split("+"))) or bool(users_revisions(replay.periods[spec], library))
            for spec in (base, revised)
        )
        if old_holds and new_holds:
            agreement = Agreement.SAME
        elif old_holds:
            agreement = Agreement.EDITED if new_is_users else Agreement.BUILT_IN_CHANGED
        elif old_is_users:
            agreement = Agreement.EDITED
        else:
            agreement = Agreement.DRAFT_UNCHECKED if new_is_users else Agreement.BUILT_IN_CHANGED
        yield ReplayPair(base, revised, agreement, any(alike))


def _differs_by_subject(old: StoredPeriod, new: StoredPeriod, subject: RevisionUnderReview) -> bool:
    own, diff = {each.id for each in subject.revisions}, subject.diff
    in_force = diff.after.chosen_by.on_file.in_force(max(old.first, new.first))
    may_be_in_both = {*diff.before.revisions, *(each.id for each in in_force)}
    if set(new.revisions) != own.union(old.revisions) or own.intersection(old.revisions) - may_be_in_both:
        return False
    in_one_only = {each.node.name for each in diff.changes if not (each.before and each.after)}
    names = (old.overrides.keys() | new.overrides.keys()) - in_one_only
    return all(old.overrides.get(name) == new.overrides.get(name) for name in names)


def _unknown(periods: Sequence[StoredPeriod], library: Library) -> list[str]:
    return sorted({name for each in periods for name in each.revisions} - library.revisions.keys())


def users_revisions(periods: Sequence[StoredPeriod], library: Library) -> list[str]:
    names = dict.fromkeys(name for each in periods for name in each.revisions)
    return [name for name in names if not library.revisions[name].is_built_in]


def _pinned_time(spec: str, library: Library) -> datetime | None:
    """The time that a SPEC begins with, whose offset may hold a '+'. Its drafts may have moved since."""
    for pieces in (2, 1):
        with suppress(RdpaError):
            return parse_spec("+".join(spec.split("+")[:pieces]), library).pinned
    return None


def _digests(period: StoredPeriod, pinned: datetime | None, subject: RevisionUnderReview) -> set[str]:
    """Of the period's revisions as they now stand, at both of its ends."""
    try:
        root, *others = period.revisions
        spec = replace(subject.diff.after.chosen_by, base=root, on_top=tuple(others), pinned=pinned)
        chooser = RuleChooser(spec, period.overrides)
        return {chooser.at(time).digest for time in (period.first, period.last)}
    except (RdpaError, ValueError):
        return set()
