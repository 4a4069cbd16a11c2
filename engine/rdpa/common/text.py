"""Bytes to text, however an editor or a spreadsheet saved them."""

import codecs
import os
import re
from functools import lru_cache

from rdpa.common import limits
from rdpa.common.errors import Place, RdpaError

# UTF-32's mark begins with UTF-16's, so it is tried first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_END_OF_FILE = "\x1a"


def decode(data: bytes, file: str) -> str:
    """The text, with no byte-order mark and every line ending in a line feed."""
    for encoding in _likely_encodings(data):
        try:
            text = data.decode(encoding)
        except UnicodeError:
            continue
        if "\0" not in text:
            return re.sub(r"\r+\n?", "\n", text).lstrip("\ufeff").rstrip(_END_OF_FILE)
    raise RdpaError("This is not a text file that rdpa can read.", "Save it as UTF-8.", Place(file))


def _likely_encodings(data: bytes) -> tuple[str, ...]:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return (encoding,)
    head = data[:200]
    if head.count(0) > len(head) // 4:
        return ("utf-16-le" if head[1::2].count(0) > head[0::2].count(0) else "utf-16-be",)
    return "utf-8", "cp1252"


def read_text(path: str | os.PathLike[str]) -> str:
    place = Place(str(path))
    try:
        with open(path, "rb") as stream:
            data = stream.read(limits.DOCUMENT_BYTES + 1)
    except FileNotFoundError:
        raise RdpaError("There is no such file.", "Check its name and folder.", place) from None
    except (OSError, ValueError) as error:
        cause = f"This file cannot be read: {getattr(error, 'strerror', error)}."
        raise RdpaError(cause, "Name a file that you may read.", place) from None
    if len(data) > limits.DOCUMENT_BYTES:
        cause = f"This file is larger than {limits.DOCUMENT_BYTES >> 20} MiB."
        raise RdpaError(cause, "Check that it is the right one.", place, "limit")
    return decode(data, place.file)


@lru_cache(maxsize=1024)
def fold(name: str) -> str:
    """A name as rdpa spells it: ' DC Tie-Import ' is dc_tie_import."""
    return re.sub(r"[\s_-]+", "_", name.strip().casefold())
