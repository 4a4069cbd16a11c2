"""The files under a folder, through its links."""

import os
from collections.abc import Iterator
from pathlib import Path

from rdpa.common.errors import RdpaError, SourceLocation
from rdpa.common.files import REPLAY_WORK
from rdpa.tables.files.archives import SYSTEM_FILES, naming_faults

# These are at the top of a drive, and only the system may open them.
_DRIVE_FOLDERS = ("lost+found", "System Volume Information", "$RECYCLE.BIN")


def files_in(path: Path) -> list[str]:
    """Lists the files at or under a path, in order, as plain strings: a folder may hold a million."""
    with naming_faults(str(path)):
        if path.is_file():
            return [str(path)]
        _refuse_if_broken_link(str(path))
        if not path.is_dir():
            cause = "This is not a file or folder." if path.exists() else "There is no such file or folder."
            raise RdpaError(cause, "Check the path.", SourceLocation(str(path)))
    # A link up to one of the path's own parents is a loop, and not an invitation to read their other files.
    visited = {str(parent) for parent in path.resolve().parents}
    return list(_files_under(os.path.join(path, "") if path.parts else "", visited))


def _files_under(prefix: str, visited: set[str]) -> Iterator[str]:
    """Walks a folder. `visited` has the real paths not to enter, so that each folder is read once."""
    folder = prefix or os.curdir
    if (real_path := os.path.realpath(folder)) in visited:
        return
    visited.add(real_path)
    files, folders, is_replay = [], set(), False
    with naming_faults(folder), os.scandir(folder) as entries:
        for entry in entries:
            is_replay |= entry.name == REPLAY_WORK
            if entry.name.startswith(SYSTEM_FILES) or entry.name in _DRIVE_FOLDERS:
                continue
            if entry.is_symlink():
                _refuse_if_broken_link(prefix + entry.name)
            if entry.is_file():
                files.append(entry.name)
            elif entry.is_dir():
                folders.add(entry.name)
    # A replay's own tables are not input.
    for name in sorted(folders if is_replay else (*files, *folders)):
        if name in folders:
            yield from _files_under(prefix + name + os.sep, visited)
        else:
            yield prefix + name


def _refuse_if_broken_link(path: str) -> None:
    if os.path.islink(path) and not os.path.exists(path):
        cause = f"This is a broken link to {os.readlink(path)}, which may have held a table."
        raise RdpaError(cause, "Restore what it points to, or delete the link.", SourceLocation(path))
