"""The folder that is fetched into: its lock, and the record of which files rdpa saved there."""

import json
import os
import shutil
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from datetime import date
from pathlib import Path
from typing import NamedTuple

from filelock import lock_descriptor

from rdpa.common.errors import RdpaError, SourceLocation
from rdpa.common.files import remove_partial_files, write_atomically, write_fault
from rdpa.common.grouping import grouped
from rdpa.common.written_files import digest_of
from rdpa.ercot.download.posting import Posting, ReportFile, Route, read_posting
from rdpa.ercot.download.products import Product, Window
from rdpa.ercot.download.zips import is_sound_zip

_WORK = ".rdpa-fetch"
_FORMAT = 1
_IN_THE_WAY = "its name is taken by something that rdpa did not save and is not a valid zip; move that away"


class Saved(NamedTuple):
    posting: Posting
    sha256: str


class Folder:
    """The folder being fetched into. Each subfolder has a record of its files, with no download times."""

    def __init__(self, root: Path, dry_run: bool) -> None:
        self.root, self._dry_run = root, dry_run
        self.notes: list[str] = []
        self.staging = root / _WORK / "partial"
        self._records_folder = root / _WORK / "saved"
        self._records: dict[str, dict[str, Saved]] = {}

    def recorded(self, product: Product, window: Window) -> dict[str, Posting]:
        """Returns the postings that earlier fetches saved, by path, even if they have since been deleted."""
        first, last = (product.folder(end.date()) for end in window)
        subfolders = (
            path.stem.replace("_", "/") for path in self._records_folder.glob(f"{product.id}*.json")
        )
        return {
            path: saved.posting
            for subfolder in sorted(name for name in subfolders if first <= name <= last)
            for path, saved in self._record(subfolder).items()
        }

    def inspect(self, file: ReportFile) -> None:
        """Marks the file as saved, or as failed if something of the user's has its name."""
        path, saved = self.root / file.path, self._record(_subfolder(file)).get(file.path)
        if path.is_file():
            # A valid zip that differs from the record is the user's own version.
            file.is_saved = bool(saved and saved.sha256 == digest_of(path)) or is_sound_zip(path)
        if not file.is_saved and os.path.lexists(path) and not (saved and path.is_file()):
            file.is_blocked, file.failure = True, _IN_THE_WAY

    def place(self, staged: Mapping[ReportFile, Path]) -> None:
        """Records staged files and then moves them in, so that a kill in between looks like a deletion."""
        for file in staged:
            self.inspect(file)  # the user may have put something there since the plan was made
        free = {file: path for file, path in staged.items() if not (file.is_saved or file.is_blocked)}
        for subfolder, files in grouped((_subfolder(file), file) for file in free).items():
            (self.root / subfolder).mkdir(parents=True, exist_ok=True)
            added = ((file.path, Saved(file.posting, digest_of(free[file]))) for file in files)
            self._add_to_record(subfolder, added)
            for file in files:
                os.replace(free[file], self.root / file.path)
                file.is_saved, file.failure = True, ""

    def was_whole(self, day: date, fingerprint: str) -> bool:
        """Tells whether an earlier fetch found adders for every run of the day, in these same files."""
        return self._whole_mark(day, fingerprint).exists()

    def record_whole(self, day: date, fingerprint: str) -> None:
        if not self._dry_run:
            (mark := self._whole_mark(day, fingerprint)).parent.mkdir(exist_ok=True)
            for stale in mark.parent.glob(f"{day}.*"):
                stale.unlink()
            mark.touch()

    def _whole_mark(self, day: date, fingerprint: str) -> Path:
        return self.root / _WORK / "whole" / f"{day}.{fingerprint[:16]}"

    def empty_staging(self) -> None:
        for path in self.staging.iterdir():
            path.unlink()

    @contextmanager
    def locked(self) -> Iterator[None]:
        """Keeps other fetches out, and clears what a killed one left. The lock ends with the process."""
        work = self.staging.parent
        new_folders = [folder for folder in (work, *work.parents) if not folder.exists()]
        work.mkdir(parents=True, exist_ok=True)
        with (work / "lock").open("ab") as lock:
            if not lock_descriptor(lock.fileno(), blocking=False):
                cause = "Another fetch is using this folder."
                raise RdpaError(cause, "Let it finish, then run this again.", SourceLocation(str(self.root)))
            self.staging.mkdir(exist_ok=True)
            self.empty_staging()
            remove_partial_files(self._records_folder)
            try:
                yield
            finally:
                shutil.rmtree(self.staging, ignore_errors=True)
                if new_folders and not self._records_folder.exists():
                    _remove_unused(lock.name, new_folders)

    def _record_path(self, subfolder: str) -> Path:
        return self._records_folder / f"{subfolder.replace('/', '_')}.json"

    def _record(self, subfolder: str) -> dict[str, Saved]:
        if subfolder not in self._records:
            path, self._records[subfolder] = self._record_path(subfolder), {}
            try:
                self._records[subfolder] = _read_record(path, subfolder)
            except FileNotFoundError:
                pass
            except (ValueError, KeyError, TypeError, AttributeError):
                self.notes.append(f"{path} is damaged, so the files that it listed are treated as your own.")
        return self._records[subfolder]

    def _add_to_record(self, subfolder: str, added: Iterable[tuple[str, Saved]]) -> None:
        record = self._record(subfolder)
        record.update(added)
        files = {
            path.rpartition("/")[2]: [entry.route, entry.id, entry.title, entry.posted.isoformat(), sha256]
            for path, (entry, sha256) in sorted(record.items())
        }
        write_atomically(self._record_path(subfolder), json.dumps({"format": _FORMAT, "files": files}) + "\n")


def was_fetched_into(root: Path) -> bool:
    return (root / _WORK).is_dir()


@contextmanager
def open_folder(root: Path, dry_run: bool) -> Iterator[Folder]:
    try:
        if os.path.lexists(root) and not root.is_dir():
            raise RdpaError(
                "This is not a folder.", "Give --out a new or existing folder.", SourceLocation(str(root))
            )
        folder = Folder(root, dry_run)
        if dry_run:
            yield folder
        else:
            with folder.locked():
                yield folder
    except BrokenPipeError:
        raise
    except OSError as error:
        raise write_fault(error.filename2 or error.filename or root, error) from None


def _remove_unused(lock: str, new_folders: list[Path]) -> None:
    """Removes the folders of a fetch that saved nothing. On Windows the open lock file prevents this."""
    with suppress(OSError):
        os.unlink(lock)
        for folder in new_folders:
            folder.rmdir()


def _read_record(path: Path, subfolder: str) -> dict[str, Saved]:
    data = json.loads(path.read_bytes())
    if data["format"] > _FORMAT:
        cause = f"A newer rdpa wrote this record, in format {data['format']}."
        raise RdpaError(cause, "Upgrade rdpa, or give --out another folder.", SourceLocation(str(path)))
    record = {}
    for name, (route, number, title, posted, sha256) in data["files"].items():
        if not name.replace("-", "_").replace(".", "_").isidentifier() or name.startswith("."):
            raise ValueError("not a name that rdpa gives")
        record[f"{subfolder}/{name}"] = Saved(read_posting(Route(route), number, title, posted), sha256)
    return record


def _subfolder(file: ReportFile) -> str:
    return file.path.rpartition("/")[0]
