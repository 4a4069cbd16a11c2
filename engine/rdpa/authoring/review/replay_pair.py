"""Finds the two SPECs of a replay that differ by just the revision under review, as it now stands."""

from collections.abc import KeysView, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import datetime
from enum import IntEnum
from itertools import permutations

from rdpa.authoring.review.names import subject_name
from rdpa.authoring.review.subject import RevisionUnderReview
from rdpa.common.errors import RdpaError, SourceLocation
from rdpa.common.wording import listed
from rdpa.rules.files.library import Library
from rdpa.rules.files.revision import is_path
from rdpa.rules.ruleset import RuleChooser
from rdpa.rules.spec import parse_spec
from rdpa.study.stored_replay import StoredPeriod, StoredReplay


class Agreement(IntEnum):
    """How well the replayed rules match those at hand, best first. From EDITED on, a pair is refused."""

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
    """Of several pairs, takes the one that agrees best, then one on the review's own base, then the first."""

    def rank(pair: ReplayPair) -> tuple[Agreement, bool]:
        return pair.agreement, replay.periods[pair.base][0].revisions != subject.diff.before.revisions

    having = [spec for spec, periods in replay.periods.items() if _has_throughout(periods, subject)]
    pairs = (_pair(replay, subject, *specs) for specs in permutations(replay.periods, 2))
    pair, name = min(filter(None, pairs), key=rank, default=None), subject_name(subject)
    if pair is None and having:
        cause = f"This replay has {name} in {listed(having)}, but no rules that are the same without it."
    elif pair is None:
        specs = listed(list(replay.periods))
        cause = f"This replay has no rules with {name} for all of its runs: it has {specs}."
    elif pair.agreement == Agreement.UNKNOWN_REVISIONS:
        unknown = revisions_of(replay.periods[pair.revised]) - subject.diff.after.library.revisions.keys()
        cause = (
            f"This replay's rules also have {listed(sorted(unknown))}, which the review was not given, so "
            "they cannot be checked. Name each file before a '+' in the SPEC, or give --rules-dir."
        )
    elif pair.agreement == Agreement.EDITED:
        cause = (
            f"This replay priced other rules than these: {name}, or a file that it builds on, has been "
            "edited since."
        )
    else:
        return pair
    raise RdpaError(cause, place=SourceLocation(str(replay.folder)))


def revisions_of(periods: Sequence[StoredPeriod]) -> KeysView[str]:
    return dict.fromkeys(name for period in periods for name in period.revisions).keys()


def users_revisions(periods: Sequence[StoredPeriod], library: Library) -> list[str]:
    return [name for name in revisions_of(periods) if not library.revisions[name].is_built_in]


def _has_throughout(periods: Sequence[StoredPeriod], subject: RevisionUnderReview) -> bool:
    return bool(periods) and all(subject.ids.issubset(period.revisions) for period in periods)


def _pair(replay: StoredReplay, subject: RevisionUnderReview, base: str, revised: str) -> ReplayPair | None:
    """Gives None unless the revision is all that tells the two SPECs apart."""
    olds, news, library = replay.periods[base], replay.periods[revised], subject.diff.after.library
    together = [(old, new) for old in olds for new in news if old.first <= new.last and new.first <= old.last]
    alike = [set(old.revisions) == set(new.revisions) for old, new in together]
    if all(alike) or not _has_throughout(news, subject):
        return None
    if not all(_differs_by_subject(old, new, subject) for old, new in together):
        return None
    if revisions_of(news) - library.revisions.keys():
        return ReplayPair(base, revised, Agreement.UNKNOWN_REVISIONS, any(alike))
    # A date in one SPEC alone may give it other values of the dated parameters.
    if any(_digests(period, base, subject) != _digests(period, revised, subject) for period in olds):
        return None
    return ReplayPair(base, revised, _agreement(replay, subject, base, revised), any(alike))


def _differs_by_subject(old: StoredPeriod, new: StoredPeriod, subject: RevisionUnderReview) -> bool:
    own, diff = subject.ids, subject.diff
    in_force = diff.after.chosen_by.on_file.in_force(max(old.first, new.first))
    may_be_in_both = {*diff.before.revisions, *(revision.id for revision in in_force)}
    if set(new.revisions) != own.union(old.revisions) or own.intersection(old.revisions) - may_be_in_both:
        return False
    in_one_only = {change.node.name for change in diff.changes if not (change.before and change.after)}
    names = (old.overrides.keys() | new.overrides.keys()) - in_one_only
    return all(old.overrides.get(name) == new.overrides.get(name) for name in names)


def _agreement(replay: StoredReplay, subject: RevisionUnderReview, base: str, revised: str) -> Agreement:
    def is_unchanged(spec: str) -> bool:
        return all(_digests(period, spec, subject) == {period.digest} for period in replay.periods[spec])

    def has_draft(spec: str) -> bool:
        names_a_file = any(map(is_path, spec.split("+")))
        return names_a_file or bool(users_revisions(replay.periods[spec], subject.diff.after.library))

    if is_unchanged(base):
        if is_unchanged(revised):
            return Agreement.SAME
        return Agreement.EDITED if has_draft(revised) else Agreement.BUILT_IN_CHANGED
    if has_draft(base):
        return Agreement.EDITED
    return Agreement.DRAFT_UNCHECKED if has_draft(revised) else Agreement.BUILT_IN_CHANGED


def _digests(period: StoredPeriod, spec: str, subject: RevisionUnderReview) -> set[str]:
    """Compiles the period's revisions as they now stand, at both of its ends, with any date in the SPEC."""
    try:
        root, *others = period.revisions
        pinned = _pinned_time(spec, subject.diff.after.library)
        rules = replace(subject.diff.after.chosen_by, base=root, on_top=tuple(others), pinned=pinned)
        chooser = RuleChooser(rules, period.overrides)
        return {chooser.at(time).digest for time in (period.first, period.last)}
    except (RdpaError, ValueError):
        return set()


def _pinned_time(spec: str, library: Library) -> datetime | None:
    """Reads the time that a SPEC begins with, and not the rest, since its drafts may have moved."""
    for pieces in (2, 1):  # the time's offset may hold a '+'
        with suppress(RdpaError):
            return parse_spec("+".join(spec.split("+")[:pieces]), library).pinned
    return None
