"""Records digests of the tables that rdpa wrote into a folder, since a table has no room for a seal."""

import hashlib
import shutil
from collections.abc import Iterable
from pathlib import Path

from rdpa.common.errors import RdpaError, SourceLocation
from rdpa.common.files import as_write_fault

_KEPT = ".rdpa-kept"  # hidden, or its tables would be read as inputs


class WrittenFiles:
    """Every version of each file that rdpa put in `folder`. The file `record` lists their digests."""

    def __init__(self, folder: Path, record: Path) -> None:
        self._folder, self._record = folder, record
        self.digests: dict[str, set[str]] = {}
        if self._record.is_file():
            for line in self._record.read_text("utf-8", "replace").splitlines():
                digest, _, name = line.partition(" ")
                self.digests.setdefault(name, set()).add(digest)

    def refuse_if_changed(self, names: Iterable[str], hint: str) -> None:
        for path in (self._folder / name for name in names if name in self.digests):
            if (digest := digest_of(path)) and digest not in self.digests[path.name]:
                cause = "This file has been changed since rdpa wrote it, so it is left as it is."
                raise RdpaError(cause, f"Rename or delete it, or {hint}.", SourceLocation(str(path)))

    def make_way(self, name: str, new_digest: str) -> list[str]:
        """Prepares to replace a file, or to remove it if `new_digest` is blank. Returns any note.

        Earlier releases kept no record, so an unrecorded file may hold a user's work. A copy of it is kept.
        """
        path, notes = self._folder / name, []
        if name not in self.digests and (digest := digest_of(path)) and digest != new_digest:
            copy = self._folder / _KEPT / f"{path.stem}-{digest[:8]}{path.suffix}"
            copy.parent.mkdir(exist_ok=True)
            shutil.copy2(path, copy)
            self._add(name, digest)
            notes.append(
                f"The files replaced here may hold changes of yours, so copies are in {copy.parent}."
            )
        self._add(name, new_digest)
        return notes

    def _add(self, name: str, digest: str) -> None:
        if digest and digest not in self.digests.setdefault(name, set()):
            self.digests[name].add(digest)
            with open(self._record, "a", encoding="utf-8", newline="\n") as record:
                record.write(f"{digest} {name}\n")


def digest_of(path: Path) -> str:
    """Hashes a file. Returns "" if it is absent or empty, since overwriting it then loses nothing."""
    with as_write_fault(path):
        if not (path.is_file() and path.stat().st_size):
            return ""
        with open(path, "rb") as stream:
            return hashlib.file_digest(stream, "sha256").hexdigest()
