"""Saving a Word or Excel file without losing what a user has added to an earlier one."""

import os
import re
import zipfile
import zlib
from datetime import datetime
from itertools import chain
from typing import BinaryIO

from rdpa.common.errors import RdpaError, SourceLocation
from rdpa.common.files import write_atomically
from rdpa.common.seals import SEAL_BYTES, first_bytes, refuse_if_changed, sealed

AUTHOR = "rdpa"
_LENGTH_BYTES = 2  # a zip ends with the length of its comment, and then the comment

# How release 0.2.0, which had no seal, ended a file's properties. Sealed files have a category after these.
_UNSEALED_PROPERTIES = re.compile(
    rb"</dc:description><cp:lastModifiedBy>rdpa</cp:lastModifiedBy>(?:<cp:revision>1</cp:revision>)?"
    rb"<dcterms:created [^>]*>([\dT:-]+)Z</dcterms:created><dcterms:modified [^>]*>\1Z</dcterms:modified>"
    rb"(?:<cp:category/>)?</cp:coreProperties>"
)
_XLSXWRITER_DATE = (1980, 1, 31, 0, 0, 0)
_ZONE_STEP, _PACKING_SECONDS = 900, 10


def write_package(path: str | os.PathLike[str], package: BinaryIO) -> None:
    """Saves a zip that has no comment, with a seal as its comment. Any program that saves it drops that."""
    refuse_unless_ours(path)
    body = first_bytes(package, package.seek(0, os.SEEK_END) - _LENGTH_BYTES)
    write_atomically(path, sealed(chain(body, [SEAL_BYTES.to_bytes(_LENGTH_BYTES, "little")])))


def refuse_unless_ours(path: str | os.PathLike[str]) -> None:
    if os.path.isdir(path):
        raise RdpaError("This is a folder.", "Give the name of a file.", SourceLocation(str(path)))
    refuse_if_changed(path, _is_untouched_and_unsealed)


def _is_untouched_and_unsealed(stream: BinaryIO) -> bool:
    """Whether it is still just as release 0.2.0 packed it.

    Word, Excel, LibreOffice and openpyxl each write the properties in their own way, and so does python-docx
    once it has read them back: an empty description loses its closing tag. A zip tool changes a part's date.
    """
    try:
        with zipfile.ZipFile(stream) as package, package.open("docProps/core.xml") as properties:
            found = _UNSEALED_PROPERTIES.search(properties.read(1 << 16))
            dates = {part.date_time for part in package.infolist()}
        if not found or dates == {_XLSXWRITER_DATE}:
            return bool(found)
        # A Word file's parts were dated by the local clock, just after it was made.
        made = datetime.fromisoformat(found[1].decode())
        delays = ((datetime(*date) - made).total_seconds() + 2 for date in dates)  # a zip counts in twos
        return len(dates) <= 2 and all(delay % _ZONE_STEP < _PACKING_SECONDS for delay in delays)
    except (zipfile.BadZipFile, zlib.error, KeyError, RuntimeError, ValueError):
        return False
