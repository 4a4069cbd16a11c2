"""Saving a Word or Excel file without losing what a user has added to an earlier one."""

import os
import re
import zipfile
import zlib

from rdpa.common.errors import Place, RdpaError
from rdpa.common.files import write_fault

AUTHOR = "rdpa"
_PROPERTIES = "docProps/core.xml"
# An office program puts its user's name here when it saves.
_LAST_SAVED_BY_US = re.compile(f"<cp:lastModifiedBy>{AUTHOR}<".encode())


def refuse_unless_ours(path: str | os.PathLike[str]) -> None:
    """Passes a new name, an empty file, or a file that `AUTHOR` was the last to save."""
    if os.path.isdir(path):
        raise RdpaError("This is a folder.", "Give the name of a file.", Place(str(path)))
    if os.path.isfile(path) and os.path.getsize(path) and not _is_ours(path):
        cause = "This file exists, and rdpa did not write it, or it has been edited since."
        raise RdpaError(cause, "Choose another name, or delete it first.", Place(str(path)))


def _is_ours(path: str | os.PathLike[str]) -> bool:
    try:
        with zipfile.ZipFile(path) as package, package.open(_PROPERTIES) as properties:
            return bool(_LAST_SAVED_BY_US.search(properties.read(1 << 16)))
    except (zipfile.BadZipFile, zlib.error, KeyError, RuntimeError):
        return False
    except OSError as error:
        raise write_fault(path, error) from None
