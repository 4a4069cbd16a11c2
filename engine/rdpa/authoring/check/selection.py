"""Loads the revisions named to `check` or `test`. An unreadable file is a finding, and the rest go on."""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from rdpa.authoring.check.finding import Finding, findings_of
from rdpa.authoring.examples.load import FILE_KEYS
from rdpa.common.documents.document import read_document
from rdpa.common.errors import RdpaError, SourceLocation, did_you_mean
from rdpa.rules.files.library import Library, load_library, ruleset_files
from rdpa.rules.files.releases import is_newer
from rdpa.rules.files.revision import SUFFIXES, Revision, is_path, normal_id


@dataclass(frozen=True)
class Selection:
    library: Library
    revisions: tuple[Revision, ...]
    unreadable: tuple[Finding, ...]


def select_revisions(names: Sequence[str], rules_dirs: Sequence[Path] = ()) -> Selection:
    """Loads the named files, folders and ids. With no names, it selects every revision."""
    library, unreadable = load_library(), list[Finding]()
    rulesets_in = partial(ruleset_files, is_other=_is_case_or_examples)
    for folder in rules_dirs:
        library, _ = _with_files(library, rulesets_in(folder), unreadable)
    paths = {name: Path(name).expanduser() for name in names if os.path.exists(os.path.expanduser(name))}
    files = [file for path in paths.values() for file in (rulesets_in(path) if path.is_dir() else [path])]
    library, ids = _with_files(library, files, unreadable)
    ids += [_find_id(name, library) for name in names if name not in paths]
    chosen = dict.fromkeys(ids if names else (id_ for id_ in library.revisions if _fits(library, id_)))
    return Selection(library, tuple(library.revisions[id_] for id_ in chosen), tuple(unreadable))


def _fits(library: Library, revision: str) -> bool:
    """Is false for a built-in revision that is newer than a user's copy, which it may not fit."""
    own = library.revisions[revision]
    return not (own.is_built_in and any(is_newer(own, library.revisions[copy]) for copy in library.replaced))


def _with_files(library: Library, files: Sequence[Path], faults: list[Finding]) -> tuple[Library, list[str]]:
    """Returns the library with these files added, and their ids. It appends errors to `faults`."""
    by_id: dict[str, Path] = {}
    for path in files:
        try:
            extended, revision = library.with_draft(path)
        except RdpaError as error:
            faults += findings_of(error, SourceLocation(str(path)))
            continue
        if by_id.setdefault(revision.id, path).samefile(path):
            library = extended
        else:
            cause = f"The id '{revision.id}' is also that of {by_id[revision.id]}."
            place = revision.document.place("id")
            faults.append(Finding("duplicate-name", "error", cause, "Give each file its own id.", place))
    return library, list(by_id)


def _find_id(name: str, library: Library) -> str:
    if not is_path(name) and normal_id(name) in library.revisions:
        return normal_id(name)
    nearby = [path.name for path in Path().iterdir() if path.suffix.lower() in SUFFIXES]
    hint = did_you_mean(name, [*nearby, *library.revisions])
    hint = hint or "Name a ruleset's file, a folder of them, or a revision."
    raise RdpaError(f"There is no file, folder or revision '{name}'.", hint)


def _is_case_or_examples(path: Path) -> bool:
    """Recognises a case or a file of examples, which authors keep beside their drafts."""
    try:
        data = read_document(path).data
    except RdpaError:
        return False
    return isinstance(data, dict) and "id" not in data and ("gtbd_mw" in data or set(data) == FILE_KEYS)
