"""The revisions that can be chosen: the shipped ones, those in a user's folders, and drafts named by path."""

import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import cache, cached_property, lru_cache
from pathlib import Path
from typing import Any

from rdpa.common.documents.document import parse_document
from rdpa.common.errors import RdpaError, SourceLocation, did_you_mean
from rdpa.common.package import shipped_folder
from rdpa.common.text import fold, read_text
from rdpa.rules.files.releases import refuse_later_release
from rdpa.rules.files.revision import (
    DATED_PARAMETERS,
    SUFFIXES,
    Edition,
    Revision,
    is_path,
    normal_id,
    revision_of,
)
from rdpa.rules.node import SECTIONS

Folders = str | os.PathLike[str] | Iterable[str | os.PathLike[str]] | None


@dataclass(frozen=True, eq=False)
class Library:
    revisions: Mapping[str, Revision]
    replaced: frozenset[str] = frozenset()  # ids for which a user's file replaces the shipped one
    _ancestors: dict[str, frozenset[str]] = field(default_factory=dict, init=False, repr=False)

    def find(self, name: str, place: SourceLocation | None = None) -> Revision:
        found = self.revisions.get(normal_id(name))
        if found is None:
            close = did_you_mean(normal_id(name), self.revisions)
            if os.path.isfile(file := f"{name}.yaml"):
                close = f"Did you mean the file {file}?"
            hint = f"{close} `rdpa list` shows the revisions, and a draft goes by its file's name.".strip()
            hint += "" if place else " For the rules in force on a day, give its date, such as 2026-04-01."
            raise RdpaError(f"There is no revision '{name}'.", hint, place, "unknown-revision")
        return found

    def with_revisions(self, *revisions: Revision) -> "Library":
        return _library_with(self, revisions)

    def with_draft(self, path: Path) -> tuple["Library", Revision]:
        """Adds a file, and the files that it names by paths relative to it."""
        library, added = self, dict[str, Revision]()
        chain = {_real_path(path): (path, _read(path))}  # each file is named by the one before it
        while chain:
            resolved, (file, draft) = next(reversed(chain.items()))
            named = {term: file.parent / term for term in (*draft.extends, *draft.includes) if is_path(term)}
            if unread := next((other for other in named.values() if _real_path(other) not in added), None):
                if _real_path(unread) in chain:
                    hint = "Follow `extends` from this file, and remove the entry that leads back to it."
                    raise RdpaError("This file extends itself.", hint, SourceLocation(str(unread)), "cycle")
                chain[_real_path(unread)] = unread, _read(unread)
                continue
            if ids := {term: added[_real_path(other)].id for term, other in named.items()}:
                extends, includes = (
                    [ids.get(t, t) for t in terms] for terms in (draft.extends, draft.includes)
                )
                draft = replace(draft, extends=tuple(extends), includes=tuple(includes))
            library, added[resolved] = library.with_revisions(draft), draft
            chain.popitem()
        return library, draft

    def ancestors(self, revision: str) -> frozenset[str]:
        """Returns all that a revision extends or bundles, however far back."""
        known, chain = self._ancestors, [revision]  # in the chain, each extends the next
        while revision not in known:
            parents = self._parents(chain[-1])
            if not (unknown := sorted(parents - known.keys())):
                known[chain.pop()] = frozenset(parents).union(*(known[parent] for parent in parents))
            elif unknown[0] in chain:
                loop = " > ".join((*chain[chain.index(unknown[0]) :], unknown[0]))
                cause = f"These revisions extend each other: {loop}."
                hint = "Take one of them out of the other's `extends` or `includes`."
                raise RdpaError(cause, hint, self._place_of_parents(unknown[0]), "cycle")
            else:
                chain.append(unknown[0])
        return known[revision]

    def _parents(self, revision: str) -> set[str]:
        own, place = self.revisions[revision], self._place_of_parents(revision)
        parents = {self.find(parent, place).id for parent in (*own.extends, *own.includes)}
        return parents if own.status == DATED_PARAMETERS else parents | self.parameter_files

    def _place_of_parents(self, revision: str) -> SourceLocation:
        own = self.revisions[revision]
        return own.document.place("includes" if own.includes else "extends")

    def in_order(self, ids: Iterable[str]) -> tuple[Revision, ...]:
        """Sorts revisions so that each follows all that it extends, whatever the order of `ids`."""
        ordered = sorted(set(ids), key=lambda id_: (len(self.ancestors(id_)), len(id_), id_))
        return tuple(self.revisions[id_] for id_ in ordered)

    def in_force(self, at: datetime) -> tuple[Revision, ...]:
        return self.in_order(revision.id for revision in self.revisions.values() if revision.in_force(at))

    @cached_property
    def earliest(self) -> tuple[datetime, str]:
        """The first effective time of any revision, and the id of the one that the others then build on."""
        dated = self.revisions.values()
        if starts := [
            (revision.effective, len(revision.extends), revision.id)
            for revision in dated
            if revision.effective
        ]:
            return min(starts)[::2]
        raise RdpaError("No revision on file has an `effective` time.", "Name the rules, as in --rules ID.")

    @cached_property
    def checked(self) -> Edition | None:
        editions = (revision.checked for revision in self.revisions.values() if revision.checked)
        return max(editions, key=lambda edition: edition.through, default=None)

    @cached_property
    def parameter_files(self) -> frozenset[str]:
        return frozenset(
            revision.id for revision in self.revisions.values() if revision.status == DATED_PARAMETERS
        )

    @cached_property
    def deployment_kinds(self) -> Mapping[str, str]:
        """Each kind of deployment that some revision counts, and the first revision that does."""
        entries = reversed(list(self._entries("categories")))
        return {name: revision for revision, name, entry in entries if "resources" not in entry}

    @cached_property
    def node_names(self) -> frozenset[str]:
        return frozenset(name for revision in self.revisions.values() for _, _, name, _ in revision.entries())

    @cached_property
    def services(self) -> frozenset[str]:
        return frozenset(name for _, name, _ in self._entries("services"))

    @cached_property
    def settable(self) -> frozenset[str]:
        return frozenset(name for _, name, _ in self._entries("parameters", "readings"))

    @cached_property
    def readings(self) -> frozenset[str]:
        return frozenset(name for _, name, _ in self._entries("readings"))

    @cached_property
    def inputs(self) -> Mapping[str, str]:
        """Each input that some revision declares, and the first revision that does."""
        return {name: revision for revision, name, _ in reversed(list(self._entries("inputs")))}

    @cached_property
    def remembered(self) -> Mapping[str, str]:
        """Each `previous` and latch, which a case can give as an input, and the first revision with it."""
        entries = reversed(list(self._entries("memory", "settlement")))
        return {
            name: revision
            for revision, name, entry in entries
            if isinstance(entry, Mapping) and entry.keys() & {"previous", "latch"}
        }

    @cached_property
    def terms(self) -> frozenset[str]:
        definitions = self._entries("definitions")
        return frozenset(term for _, name, entry in definitions for term in spellings(name, entry))

    def first_to_add(self, name: str) -> str | None:
        """Returns the id of the first revision that adds a node of that name."""
        return next((revision for revision, added, _ in self._entries(*SECTIONS) if added == name), None)

    def _entries(self, *sections: str) -> Iterator[tuple[str, str, Mapping[str, Any]]]:
        for revision in self.revisions.values():
            for verb, section, name, entry in revision.entries():
                if verb == "add" and section in sections and isinstance(entry, Mapping):
                    yield revision.id, name, entry


def spellings(name: str, definition: Mapping[str, Any]) -> set[str]:
    """Returns the names by which a case may refer to a defined term."""
    return {name, fold(str(definition.get("abbreviation", name)))}


def load_library(folders: Folders = None) -> Library:
    """Loads the built-in rulesets, with those of each folder on top."""
    library = _shipped_library()
    several = folders if isinstance(folders, Iterable) and not isinstance(folders, str) else [folders]
    for folder in filter(None, several):
        library = library.with_revisions(*_read_folder(Path(str(folder))))
    return library


def ruleset_files(folder: Path, is_other: Callable[[Path], bool] = lambda _: False) -> list[Path]:
    """Lists the folder's YAML and JSON files, less those that `is_other` knows are not rulesets."""
    place = SourceLocation(str(folder))
    try:
        files = sorted(p for p in folder.iterdir() if p.suffix.lower() in SUFFIXES and p.name[0] != ".")
    except OSError as error:
        cause = f"This folder cannot be read: {error.strerror}."
        raise RdpaError(cause, "Name a folder of ruleset files.", place) from None
    if rulesets := [file for file in files if not is_other(file)]:
        return rulesets
    raise RdpaError("This folder has no rulesets.", "Put .yaml files directly in it.", place)


def _read_folder(folder: Path) -> list[Revision]:
    by_id: dict[str, Revision] = {}
    for revision in map(_read, ruleset_files(folder)):
        if (other := by_id.setdefault(revision.id, revision)) is not revision:
            cause = f"The id '{revision.id}' is also that of {other.document.place('id')}."
            place = revision.document.place("id")
            raise RdpaError(cause, "Give each file its own id.", place, "duplicate-name")
    return list(by_id.values())


def _real_path(path: Path) -> str:
    """Resolves a path. Unlike `Path.resolve`, it leaves a bad one to be refused when it is read."""
    return os.path.realpath(str(path).replace("\0", ""))


def _read(path: Path) -> Revision:
    return _parse_revision(read_text(path), str(path))


# The caches below are keyed by content and identity, so an edited file is always read again.
@lru_cache(maxsize=256)
def _parse_revision(text: str, file: str) -> Revision:
    is_built_in = Path(file).parent == shipped_folder("rulesets")
    revision = replace(revision_of(parse_document(text, file)), is_built_in=is_built_in)
    refuse_later_release(revision)
    return revision


@lru_cache(maxsize=64)
def _library_with(library: Library, revisions: tuple[Revision, ...]) -> Library:
    shipped, added = _shipped_library().revisions, {revision.id: revision for revision in revisions}
    displaced = {revision.id for revision in revisions if shipped.get(revision.id, revision) is not revision}
    own_bases = [added[id_] for id_ in displaced]
    kept = {
        id_: revision
        for id_, revision in library.revisions.items()
        if not _ends_before_base(revision, own_bases)
    }
    return Library({**kept, **added}, library.replaced | displaced)


def _ends_before_base(revision: Revision, bases: list[Revision]) -> bool:
    """Says whether a built-in revision ends before a user's copy of its base begins, and so cannot apply."""
    if not (bases and revision.until and revision.is_built_in):
        return False
    ancestors = _shipped_library().ancestors(revision.id)
    return any(base.id in ancestors and base.effective and revision.until <= base.effective for base in bases)


@cache
def _shipped_library() -> Library:
    return Library({revision.id: revision for revision in _read_folder(shipped_folder("rulesets"))})
