"""Remembers which days each file holds, so that a few days can be picked out of a large folder.

Only its rows say which days a file holds, so each is read once. That stands while its size and times do.
The index is a cache: if it is missing, damaged or cannot be saved, the files are read again.
"""

import hashlib
import io
import os
from collections.abc import Iterable, Sequence
from contextlib import suppress
from datetime import date
from pathlib import Path

import polars as pl
from platformdirs import user_cache_path

from rdpa.common.errors import RdpaError
from rdpa.common.files import write_atomically
from rdpa.tables.files.archives import naming_faults

Entry = tuple[str, date | None]  # the id of a table's kind and one of its days, or a mark and None

_SCHEMA = pl.Schema({"key": pl.UInt64(), "kind": pl.String(), "day": pl.Date()})
_CHECKSUM_BYTES = hashlib.sha256().digest_size


class DayIndex:
    """An index of the `files` under each path. A file is known by its position among them all.

    `readers` is whatever decides how a file is read. Each value of it has an index of its own.
    """

    def __init__(self, files: Sequence[tuple[Path, Sequence[str]]], readers: object) -> None:
        folders = {os.path.realpath(path if path.is_dir() else path.parent) for path, own in files if own}
        name = hashlib.sha256(repr([sorted(folders), readers]).encode()).hexdigest()[:32]
        cache = Path(os.environ.get("RDPA_CACHE_DIR") or user_cache_path("rdpa", appauthor=False))
        self._path = cache / f"days-{name}"
        self._keys = _keys_of(files)
        self._earlier = self._load()
        self._added: list[tuple[int, str, date | None]] = []

    def unread(self) -> list[int]:
        return self._keys.is_in(self._earlier["key"].implode()).not_().arg_true().to_list()

    def add(self, position: int, entries: Iterable[Entry]) -> None:
        self._added += [(self._keys[position], *entry) for entry in entries]

    def entries(self) -> pl.DataFrame:
        """Returns the `position`, `kind` and `day` of every entry of the files, in their order."""
        files = self._keys.to_frame("key").with_row_index("position")
        return files.join(self._all(), on="key", maintain_order="left").drop("key")

    def save(self) -> None:
        self._all().write_parquet(stream := io.BytesIO())
        with suppress(RdpaError):
            write_atomically(self._path, [hashlib.sha256(stream.getvalue()).digest(), stream.getvalue()])

    def _all(self) -> pl.DataFrame:
        return pl.concat([self._earlier, pl.DataFrame(self._added, _SCHEMA, orient="row")])

    def _load(self) -> pl.DataFrame:
        with suppress(OSError):
            stored = self._path.read_bytes()
            if stored[:_CHECKSUM_BYTES] == hashlib.sha256(parquet := stored[_CHECKSUM_BYTES:]).digest():
                return pl.read_parquet(parquet)
        return _SCHEMA.to_frame()


def _keys_of(files: Sequence[tuple[Path, Sequence[str]]]) -> pl.Series:
    """Hashes each file's whole path, size and times."""
    paths, states = [], []
    for given, own in files:
        root = os.path.realpath(given)
        root, cut = (root, len(str(given))) if given.parts else (root + os.sep, 0)  # "." is not in its files
        paths += [root + file[cut:] for file in own]
        with naming_faults(str(given)):
            states += [hash((it.st_size, it.st_mtime_ns, it.st_ctime_ns)) for it in map(os.stat, own)]
    encoded = os.fsencode("\0".join(paths)).split(b"\0") if paths else []  # a name need not be valid text
    return pl.DataFrame([encoded, states], {"path": pl.Binary, "state": pl.Int64}, orient="col").hash_rows()
