"""A replay's folder: the lock on it, each day's stored results, and the outputs until they are published."""

import hashlib
import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

import polars as pl
from filelock import lock_descriptor

from rdpa.common.errors import RdpaError, SourceLocation
from rdpa.common.files import (
    REPLAY_WORK,
    remove_partial_files,
    replace_together,
    write_atomically,
    write_fault,
)
from rdpa.common.written_files import WrittenFiles, digest_of
from rdpa.study.columns import FAILED
from rdpa.study.running.day_job import PricedDay
from rdpa.study.running.keys import StorageKey
from rdpa.study.running.manifest import MANIFEST, is_our_manifest

_OPTIONAL_TABLES = POINT_PRICES, OUTPUTS, MEMORY, LATCHES = (
    "settlement_point_prices",
    "outputs",
    "memory",
    "latches",
)
_AMOUNT_TABLES = AMOUNTS, AMOUNTS_BY_DAY, AMOUNTS_BY_MONTH = "amounts", "amounts_by_day", "amounts_by_month"

_CHECKSUM_BYTES = hashlib.sha256().digest_size
_SYSTEM_FILES = (".DS_Store", "Thumbs.db", "desktop.ini")


class Store:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.work = folder / REPLAY_WORK
        self.staging = self.work / "staging"
        self._days = self.work / "days"

    def save(self, key: StorageKey, priced: PricedDay) -> None:
        path = self._days / f"{key.day}.{key.with_places if priced.has_failures else key.content}"
        if priced.has_failures:  # with another past it may have had none, and that would be read first
            (self._days / f"{key.day}.{key.content}").unlink(missing_ok=True)
        write_atomically(path, hashlib.sha256(priced.parquet).digest() + priced.parquet)

    def holds(self, key: StorageKey) -> bool:
        """Tells whether the day is stored. If every run failed it is retried, which costs little."""
        if self._read(key, key.content):
            return True
        parquet = self._read(key, key.with_places)
        return bool(parquet) and not (pl.read_parquet(parquet)["status"] == FAILED).all()

    def parquet(self, key: StorageKey) -> bytes:
        return self._read(key, key.content) or self._read(key, key.with_places)

    def load(self, key: StorageKey) -> pl.DataFrame:
        if parquet := self.parquet(key):
            return pl.read_parquet(parquet)
        cause = f"The results for {key.day} were removed or damaged during the replay."
        raise RdpaError(cause, "Run the same command again.", SourceLocation(str(self._days)))

    def unchanged_outputs(self) -> WrittenFiles:
        """Returns the record of what an earlier replay wrote, and refuses if any of it has changed."""
        written = WrittenFiles(self.folder, self.work / "written")
        written.refuse_if_changed(written.digests, "give --out another folder")
        return written

    def publish(self) -> list[str]:
        """Moves the staged outputs into place, and returns any note on those that they replace.

        The manifest goes last, so it marks a complete set.
        """
        staged = sorted(filter(Path.is_file, self.staging.iterdir()), key=lambda path: path.name == MANIFEST)
        for path in staged:
            with open(path, "rb+") as stream:
                os.fsync(stream.fileno())
        tables = (*_OPTIONAL_TABLES, *_AMOUNT_TABLES)
        optional = (f"{table}.{suffix}" for table in tables for suffix in ("csv", "parquet"))
        old = (MANIFEST, *optional, *(path.name for path in staged))
        written = self.unchanged_outputs()
        notes = [
            note
            for name in dict.fromkeys(old)
            for note in written.make_way(name, digest_of(self.staging / name))
        ]
        replace_together(staged, [self.folder / name for name in old], self.folder, self.work / "replaced")
        return notes[:1]

    def remove_leftovers(self) -> None:
        """Removes what a replay that was killed left half-written."""
        shutil.rmtree(self.staging, ignore_errors=True)
        remove_partial_files(self._days)

    def _read(self, key: StorageKey, digest: str) -> bytes:
        """Returns the stored Parquet file, or no bytes if it is missing or damaged."""
        try:
            stored = (self._days / f"{key.day}.{digest}").read_bytes()
        except FileNotFoundError:
            return b""
        checksum, parquet = stored[:_CHECKSUM_BYTES], stored[_CHECKSUM_BYTES:]
        return parquet if hashlib.sha256(parquet).digest() == checksum else b""


@contextmanager
def open_store(folder: Path) -> Iterator[Store]:
    """Locks the folder against other replays. If nothing gets stored, the folder is left as it was found."""
    store = Store(folder)
    try:
        _refuse_unless_ours(store)
        created = [path for path in (store.work, folder, *folder.parents) if not path.exists()]
        store.work.mkdir(parents=True, exist_ok=True)
        lock = (store.work / "lock").open("ab")
    except OSError as error:
        raise write_fault(folder, error) from None
    with lock:
        _take_lock(lock, folder)
        try:
            store.remove_leftovers()
            store.unchanged_outputs()  # now too, since pricing may take hours
            yield store
        except OSError as error:
            raise write_fault(error.filename or folder, error) from None
        finally:
            with suppress(OSError):
                store.remove_leftovers()
                is_empty = os.listdir(store.work) == ["lock"] and os.listdir(folder) == [REPLAY_WORK]
                if created and is_empty:
                    lock.close()
                    os.unlink(lock.name)
                    for path in created:
                        path.rmdir()


def _refuse_unless_ours(store: Store) -> None:
    folder, hint = store.folder, "Give --out a new or empty folder."
    if not folder.exists():
        return
    if not folder.is_dir():
        raise RdpaError("This is a file, not a folder.", hint, SourceLocation(str(folder)))
    if is_our_manifest(folder / MANIFEST) or store.work.is_dir():
        return
    if held := sorted(name for name in os.listdir(folder) if name not in _SYSTEM_FILES):
        cause = f"This folder is not a replay of rdpa's, and it holds {held[0]}, so it is left as it is."
        raise RdpaError(cause, hint, SourceLocation(str(folder)))


def _take_lock(lock: IO[bytes], folder: Path) -> None:
    """Takes the system's own lock, which is freed when the file is closed or the process dies."""
    try:
        acquired = lock_descriptor(lock.fileno(), blocking=False)
    except OSError as error:
        cause = f"This folder cannot be locked against a second replay: {error.strerror}."
        raise RdpaError(cause, "Give --out a folder on a local disk.", SourceLocation(str(folder))) from None
    if not acquired:
        hint = "Wait for it to end, or give --out another folder."
        raise RdpaError("Another replay is using this folder.", hint, SourceLocation(str(folder)))
