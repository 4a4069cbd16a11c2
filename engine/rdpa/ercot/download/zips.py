"""Checks a downloaded zip, and takes the files out of a batch."""

import errno
import lzma
import re
import shutil
import zipfile
import zlib
from collections.abc import Container, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from rdpa.common.errors import RdpaError
from rdpa.ercot.download.connection import RequestFailure, wrong_content
from rdpa.tables.files.archives import HEAD_BYTES, UnpackLimit, is_zip
from rdpa.tables.files.zips import TolerantZip

# A wrong offset in a zip gives an OSError, and a wrong flag a RuntimeError.
_DAMAGE = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, RuntimeError, ValueError, OSError)
_DAMAGED = "the zip is damaged or cut short"
_BATCH_NAME = re.compile(r"([0-9]{1,30})\.")


def check_zip(path: Path) -> None:
    """Raises a `RequestFailure` unless the zip holds files, each of which matches its checksum."""
    with _open_zip(path) as archive:
        if not archive.infolist():
            raise RequestFailure("the zip is empty")
        try:
            is_sound = archive.testzip() is None
        except _DAMAGE:
            is_sound = False
    if not is_sound:
        raise RequestFailure(_DAMAGED)


def is_sound_zip(path: Path) -> bool:
    try:
        check_zip(path)
    except RequestFailure:
        return False
    return True


def unpack_batch(batch: Path, wanted: Container[int]) -> dict[int, Path]:
    """Extracts each valid file beside the batch. An entry's name is used only for its id, never as a path."""
    found = {}
    with _open_zip(batch) as archive:
        for entry in archive.infolist():
            number = int(start[1]) if (start := _BATCH_NAME.match(entry.filename)) else -1
            if number in wanted and number not in found:
                target = batch.with_name(str(number))
                with suppress(RequestFailure):
                    _extract(archive, entry, target)
                    check_zip(target)
                    found[number] = target
    return found


def _extract(archive: zipfile.ZipFile, entry: zipfile.ZipInfo, target: Path) -> None:
    try:
        with archive.open(entry) as source, target.open("wb") as stream:
            shutil.copyfileobj(source, stream)
    except _DAMAGE as error:
        if isinstance(error, OSError) and error.errno not in (None, errno.EINVAL):
            raise  # the disk is at fault, not the zip
        raise RequestFailure(_DAMAGED) from None


@contextmanager
def _open_zip(path: Path) -> Iterator[zipfile.ZipFile]:
    with path.open("rb") as stream:
        if not is_zip(head := stream.read(HEAD_BYTES)):
            raise wrong_content(head, "the reply is not a zip")
        try:
            archive = TolerantZip(stream)
            sizes = [archive.corrected(entry).file_size for entry in archive.infolist()]
            UnpackLimit(path.stat().st_size, path.name).spend(sum(sizes), len(sizes))
        except RdpaError:
            raise RequestFailure("the zip unpacks to more than rdpa will read", is_transient=False) from None
        except _DAMAGE:
            raise RequestFailure(_DAMAGED) from None
        with archive:
            yield archive
