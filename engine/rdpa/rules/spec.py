"""The SPEC grammar: which revisions a text such as `2026-04-01+nprr1307` stands for."""

import os
import re
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from rdpa.common import limits
from rdpa.common.errors import Place, RdpaError
from rdpa.common.times import parse_time
from rdpa.rules.library import Library
from rdpa.rules.revision import DATED_PARAMETERS, NOT_MODELLED, SUFFIXES, Revision, is_path, normal_id

IN_FORCE = "in-force"
_LOOKS_LIKE_A_TIME = re.compile(
    r"\d{4}[-/.]\d|\d{1,2}[-/.]\d{1,2}[-/.]\d|\d{8}(T|$)"
    r"|.*[a-z]{3}.*[ ,-]\d{4}\b.*\d|.*[a-z]{3}\.? \d{1,2},? \d{4}",
    re.I,
)
_OFFSET = re.compile(r"\d\d:\d\d|0\d(\d\d)?")
_HOW = "Write a date, a revision or a file, with any others after '+', as in 2026-04-01+nprr1307."


@dataclass(frozen=True)
class Spec:
    """A parsed SPEC. It means other revisions at other times unless it has a `base` or a `pinned` time."""

    text: str
    library: Library  # with its drafts
    dated: Library  # without them: naming a draft never puts it in force
    base: str | None
    pinned: datetime | None
    on_top: tuple[str, ...]
    is_under_test: bool = False  # a revision with its own examples, whose cases may be of any date

    def revisions(self, at: datetime, place: Place | None = None) -> tuple[Revision, ...]:
        if self.base:
            ids = {self.base, *self.library.ancestors(self.base)}
        else:
            in_force = in_force_or_refuse(self.dated, self.pinned or at, None if self.pinned else place)
            ids = {each.id for each in in_force}
        return self.library.in_order(ids.union(self.library.parameter_files, self.on_top))


def in_force_or_refuse(library: Library, at: datetime, place: Place | None = None) -> tuple[Revision, ...]:
    if in_force := library.in_force(at):
        return in_force
    starts = ((each.effective, each.id) for each in library.revisions.values() if each.effective)
    start, first = min(starts, default=(at, "ID"))
    cause = f"No rules are on file for {at:%Y-%m-%d %H:%M:%S}: they begin on {start:%Y-%m-%d}."
    raise RdpaError(cause, f"To use some all the same, name them, as in --rules {first}.", place)


def parse_spec(spec: str | os.PathLike[str] | None, library: Library) -> Spec:
    text = "" if spec is None else str(spec).strip()
    first, *rest = _terms(text)
    dated, base, pinned = library, None, None
    if _is_time(first, library):
        pinned = parse_time(first)
    elif first and normal_id(first) != IN_FORCE:
        library, revision = named_revision(first, library)
        base = revision.id
    on_top: list[str] = []
    for term in rest:
        if not term or _is_time(term, library):
            what = f"the time {term} after a '+'" if term else "a '+' with nothing after it"
            raise RdpaError(f"The rules '{text}' have {what}.", _HOW)
        before = library
        library, revision = named_revision(term, library)
        earlier = before.revisions.get(revision.id, revision)
        if earlier is not revision and revision.id in (base, *on_top):
            cause = f"The id '{revision.id}' is also that of {earlier.document.file}."
            raise RdpaError(cause, "Give each its own id.", revision.document.place("id"), "duplicate-name")
        on_top += _with_members(revision, library)
    return Spec(text or IN_FORCE, library, dated, base, pinned, tuple(on_top))


def _terms(text: str) -> list[str]:
    """Splits at each '+' that is not part of a time's offset or of a file's path."""
    if len(text) > limits.SPEC_LENGTH or text.count("+") >= limits.SPEC_TERMS:
        cause = (
            f"These rules pass the limit of {limits.SPEC_TERMS} terms or {limits.SPEC_LENGTH:,} characters."
        )
        raise RdpaError(cause, "Name them in one file's `includes`.", code="limit")
    if "\0" in text:
        raise RdpaError("These rules hold a null character.", _HOW)
    pieces, terms = text.split("+"), []
    while pieces:
        runs = ("+".join(pieces[:count]).strip() for count in range(1, len(pieces) + 1))
        length = next((count for count, run in enumerate(runs, 1) if is_path(run) and os.path.isfile(run)), 1)
        if (
            len(pieces) > 1
            and re.search(r"\d:\d\d(\.\d+)? ?$", pieces[0])
            and _OFFSET.fullmatch(pieces[1].strip())
        ):
            length = 2
        terms.append("+".join(pieces[:length]).strip())
        del pieces[:length]
    return terms


def _is_time(term: str, library: Library) -> bool:
    is_named = term.lower().endswith(SUFFIXES) or normal_id(term) in library.revisions
    return not is_named and bool(_LOOKS_LIKE_A_TIME.match(term[:60]))


def named_revision(term: str, library: Library) -> tuple[Library, Revision]:
    library, revision = (
        library.with_draft(Path(os.path.expanduser(term))) if is_path(term) else (library, library.find(term))
    )
    if revision.status == NOT_MODELLED:
        hint = f"To try your own reading of it, start one with `rdpa new {revision.id}`."
        raise RdpaError(f"{revision.id} is known but not modelled: its text is not at hand.", hint)
    if revision.status == DATED_PARAMETERS and not is_path(term):
        raise RdpaError(f"'{revision.id}' holds the dated parameters, which all rules use.", _HOW)
    return library, revision


def _with_members(revision: Revision, library: Library) -> list[str]:
    library.ancestors(revision.id)  # refuses a loop, or a member that does not exist
    members = (library.revisions[member] for member in revision.includes)
    return [revision.id, *(each for member in members for each in _with_members(member, library))]
