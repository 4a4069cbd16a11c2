"""The SPEC grammar: which revisions a text such as `2026-04-01+nprr1307` selects."""

import os
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from functools import cached_property
from pathlib import Path

from rdpa.common.errors import RdpaError, SourceLocation
from rdpa.common.limits import SPEC_LENGTH, SPEC_TERMS
from rdpa.common.times import parse_time
from rdpa.rules.files.library import Library
from rdpa.rules.files.revision import DATED_PARAMETERS, NOT_MODELLED, SUFFIXES, Revision, is_path, normal_id

IN_FORCE = "in-force"
_LOOKS_LIKE_A_TIME = re.compile(
    r"\d{4}[-/.]\d|\d{1,2}[-/.]\d{1,2}[-/.]\d|\d{8}(T|$)"
    r"|.*[a-z]{3}.*[ ,-]\d{4}\b.*\d|.*[a-z]{3}\.? \d{1,2},? \d{4}",
    re.I,
)
_ENDS_IN_CLOCK_TIME = re.compile(r"\d:\d\d(\.\d+)? ?$")
_OFFSET = re.compile(r"\d\d:\d\d|0\d(\d\d)?")
_SPEC_HINT = "Write a date, a revision or a file, with any others after '+', as in 2026-04-01+nprr1307."


@dataclass(frozen=True)
class Spec:
    """A parsed SPEC. Unless it has a `base` or a `pinned` time, its revisions depend on the case's time."""

    text: str
    library: Library  # with its drafts
    on_file: Library  # without its drafts, since naming a draft must not put it in force
    base: str | None
    pinned: datetime | None
    on_top: tuple[str, ...]
    label: str  # `text`, with each draft's id in place of its path
    draft_files: tuple[str, ...] = ()
    is_under_test: bool = False  # running a revision's own examples, whose cases may be of any date

    def revisions(self, at: datetime, place: SourceLocation | None = None) -> tuple[Revision, ...]:
        if self.base:
            ids = {self.base, *self.library.ancestors(self.base)}
        else:
            in_force = in_force_or_refuse(self.on_file, self.pinned or at, None if self.pinned else place)
            ids = {revision.id for revision in in_force}
        return self.library.in_order(ids.union(self.library.parameter_files, self.on_top))

    @cached_property
    def changes(self) -> list[datetime]:
        """Each time at which a revision begins or ends, in order."""
        revisions = (*self.on_file.revisions.values(), *self.library.revisions.values())
        return sorted(
            {time for revision in revisions for time in (revision.effective, revision.until) if time}
        )


def in_force_or_refuse(
    library: Library, at: datetime, place: SourceLocation | None = None
) -> tuple[Revision, ...]:
    if in_force := library.in_force(at):
        return in_force
    start, first = library.earliest
    cause = f"No rules are on file for {at:%Y-%m-%d %H:%M:%S}: they begin on {start:%Y-%m-%d}."
    raise RdpaError(cause, f"To use some all the same, name them, as in --rules {first}.", place)


def parse_spec(spec: str | os.PathLike[str] | None, library: Library) -> Spec:
    text = "" if spec is None else str(spec).strip()
    first, *rest = terms = _terms(text)
    on_file, base, pinned = library, None, None
    ids: dict[str, str] = {}
    if _is_time(first, library):
        pinned = parse_time(first)
    elif first and normal_id(first) != IN_FORCE:
        library, revision = named_revision(first, library)
        base = ids[first] = revision.id
    on_top: list[str] = []
    for term in rest:
        if not term or _is_time(term, library):
            what = f"the time {term} after a '+'" if term else "a '+' with nothing after it"
            raise RdpaError(f"The rules '{text}' have {what}.", _SPEC_HINT)
        before = library
        library, revision = named_revision(term, library)
        earlier = before.revisions.get(revision.id, revision)
        if earlier is not revision and revision.id in (base, *on_top):
            cause = f"The id '{revision.id}' is also that of {earlier.document.file}."
            raise RdpaError(cause, "Give each its own id.", revision.document.place("id"), "duplicate-name")
        on_top += _with_members(revision, library)
        ids[term] = revision.id
    drafts = {term: name for term, name in ids.items() if is_path(term)}
    label = "+".join(drafts.get(term, term) for term in terms) if drafts else text or IN_FORCE
    return Spec(text or IN_FORCE, library, on_file, base, pinned, tuple(on_top), label, tuple(drafts))


def with_distinct_labels(specs: Sequence[Spec]) -> list[Spec]:
    """Numbers the labels that would be alike, as those of two versions of one draft are."""

    def distinct(spec: Spec) -> Spec:
        alike = {other.text: other for other in specs if other.label == spec.label}
        if len(alike) == 1 or not spec.draft_files:
            return spec
        drafts = [text for text, other in alike.items() if other.draft_files]
        number = f" {drafts.index(spec.text) + 1}" if len(drafts) > 1 else ""
        return replace(spec, label=f"{spec.label} (draft{number})")

    return list(map(distinct, specs))


def _terms(text: str) -> list[str]:
    """Splits at each '+' that is not part of a time's offset or of a file's path."""
    if len(text) > SPEC_LENGTH or text.count("+") >= SPEC_TERMS:
        cause = f"These rules are over the limit of {SPEC_TERMS} terms or {SPEC_LENGTH:,} characters."
        raise RdpaError(cause, "Name them in one file's `includes`.", code="limit")
    if "\0" in text:
        raise RdpaError("These rules hold a null character.", _SPEC_HINT)
    pieces, terms = text.split("+"), []
    while pieces:
        joined = ("+".join(pieces[:count]).strip() for count in range(1, len(pieces) + 1))
        length = next((n for n, term in enumerate(joined, 1) if is_path(term) and os.path.isfile(term)), 1)
        if len(pieces) > 1 and _ENDS_IN_CLOCK_TIME.search(pieces[0]) and _OFFSET.fullmatch(pieces[1].strip()):
            length = 2
        terms.append("+".join(pieces[:length]).strip())
        del pieces[:length]
    return terms


def _is_time(term: str, library: Library) -> bool:
    is_named = term.lower().endswith(SUFFIXES) or normal_id(term) in library.revisions
    return not is_named and bool(_LOOKS_LIKE_A_TIME.match(term[:60]))


def named_revision(term: str, library: Library) -> tuple[Library, Revision]:
    if is_path(term):
        library, revision = library.with_draft(Path(os.path.expanduser(term)))
    else:
        revision = library.find(term)
    if revision.status == NOT_MODELLED:
        hint = f"To try your own reading of it, start one with `rdpa new {revision.id}`."
        if (sketch := f"{revision.id}-sketch") in library.revisions:
            hint += f" Ours is {sketch}."
        raise RdpaError(f"{revision.id} is known but not modelled: we do not have its text.", hint)
    if revision.status == DATED_PARAMETERS and not is_path(term):
        raise RdpaError(
            f"'{revision.id}' is part of all rules, so it cannot be named as a revision.", _SPEC_HINT
        )
    return library, revision


def _with_members(revision: Revision, library: Library) -> list[str]:
    library.ancestors(revision.id)  # refuses a loop, or a member that does not exist
    found, pending = dict[str, None](), [revision.id]
    while pending:
        if (member := pending.pop()) not in found:
            found[member] = None
            pending += reversed(library.revisions[member].includes)
    return list(found)


def share_deployment_kinds(spec: Spec, others: Sequence[Spec]) -> Spec:
    """Tells a SPEC of the others' drafts, so that their kinds and parameters get a note, not a refusal."""
    own = spec.library.revisions
    theirs = (revision for other in others for revision in other.library.revisions.values())
    drafts: dict[str, Revision] = {}
    for revision in dict.fromkeys(revision for revision in theirs if own.get(revision.id) is not revision):
        # Versions of a draft share an id, so each gets its own. As a "draft", none applies its parameters.
        name = revision.document.file if revision.id in own or revision.id in drafts else revision.id
        drafts[name] = replace(revision, id=name, status="draft")
    return replace(spec, library=spec.library.with_revisions(*drafts.values())) if drafts else spec
