"""Decodes text however an editor or a spreadsheet saved it, and quotes text for a shell or a cell."""

import codecs
import gzip
import json
import os
import re
import shlex
import sys
import zlib
from collections.abc import Mapping
from contextlib import suppress
from functools import lru_cache
from typing import Any

from rdpa.common import limits
from rdpa.common.errors import RdpaError, SourceLocation

# UTF-32's mark begins with UTF-16's, so it is tried first.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_END_OF_FILE = "\x1a"
_STRAY_BYTES = re.compile("[\udc80-\udcff]+")
_STRAY_LETTER = "[\udc81-\udc84\udc86-\udc90\udc98-\udc9f\udca1-\udcff]"  # not a dash, a quote or a space
_NON_LATIN_LETTER = "[\u0180-\u1fff\u2e80-\ud7ff]"
# Western text has neither four accented letters in a row, nor one next to a letter of another alphabet.
_ANOTHER_SCRIPT = re.compile(
    f"{_STRAY_LETTER}({_STRAY_LETTER}{{3}}|{_NON_LATIN_LETTER})|{_NON_LATIN_LETTER}{_STRAY_LETTER}"
)

_FORMULA_START = re.compile(r"[\t\r]|\s*[-+=@]")  # some spreadsheets trim a cell first
_PLAIN_WORD = re.compile(r"--?[\w-]*|[\w+./:][\w+./:=-]*")  # PowerShell would split -a.b in two
_SPECIAL_IN_POSIX_QUOTES = re.compile(r'["$`!]|\\(\\|\n|\Z)')


def decode(data: bytes, file: str) -> str:
    """Decodes bytes to text with no byte-order mark, in which every line ends in a line feed."""
    with suppress(UnicodeError):
        text = _decode_mixed(data, _likely_encoding(data))
        if "\0" not in text:
            return re.sub(r"\r+\n?", "\n", text).lstrip("\ufeff").rstrip(_END_OF_FILE)
    cause = "This is not text in UTF-8, UTF-16 or Windows-1252."
    raise RdpaError(cause, "Check that it is the right file, and save it as UTF-8.", SourceLocation(file))


def _likely_encoding(data: bytes) -> str:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:200]
    if head.count(0) > len(head) // 4:
        return "utf-16-le" if head[1::2].count(0) > head[0::2].count(0) else "utf-16-be"
    return "utf-8"


def _decode_mixed(data: bytes, encoding: str) -> str:
    """Bytes that are not UTF-8 are read as Windows-1252, whether in a whole file or one pasted word."""
    try:
        return data.decode(encoding)
    except UnicodeError:
        text = data.decode(encoding, "surrogateescape")
        if encoding != "utf-8" or _ANOTHER_SCRIPT.search(text):
            raise
    return _STRAY_BYTES.sub(lambda run: run[0].encode("utf-8", "surrogateescape").decode("cp1252"), text)


def read_text(path: str | os.PathLike[str]) -> str:
    place = SourceLocation(str(path))
    try:
        with (gzip.open if str(path).lower().endswith(".gz") else open)(path, "rb") as stream:
            data = stream.read(limits.DOCUMENT_BYTES + 1)
    except FileNotFoundError:
        raise RdpaError("There is no such file.", "Check its name and folder.", place) from None
    except (OSError, ValueError, EOFError, zlib.error) as error:
        cause = f"This file cannot be read: {getattr(error, 'strerror', None) or error}."
        raise RdpaError(cause, "Name a file that you have permission to read.", place) from None
    if len(data) > limits.DOCUMENT_BYTES:
        cause = f"This file is larger than {limits.DOCUMENT_BYTES >> 20} MiB."
        raise RdpaError(cause, "Check that it is the right one.", place, "limit")
    return decode(data, place.file)


@lru_cache(maxsize=1024)
def fold(name: str) -> str:
    """Normalises a name, so that ' DC Tie-Import ' becomes dc_tie_import."""
    return re.sub(r"[\s_-]+", "_", name.strip().casefold())


def guarded_cell(text: str) -> str:
    """Puts an apostrophe before text that a spreadsheet would run as a formula."""
    return f"'{text}" if _FORMULA_START.match(text) else text


def command_line(*words: str | os.PathLike[str]) -> str:
    """Builds a command that can be pasted into cmd.exe, PowerShell or a POSIX shell.

    Double quotes are the only ones that all three take. A word that they cannot protect in all three is
    quoted for this system's own shell, which on Windows is cmd.exe.
    """
    return " ".join(map(_quote, words))


def settings_texts(values: Mapping[str, Any]) -> list[str]:
    """Writes each value as --set and --input take it."""
    texts = {name: value if isinstance(value, str) else json.dumps(value) for name, value in values.items()}
    return [f"{name}={text}" for name, text in texts.items()]


def _quote(word: str | os.PathLike[str]) -> str:
    text = os.fspath(word)
    if not isinstance(word, str) and text.startswith("-"):
        text = f"./{text}"  # or it would be read as an option
    if _PLAIN_WORD.fullmatch(text):
        return text
    if sys.platform == "win32":
        # Backslashes count only before a quote, and a doubled quote keeps cmd.exe inside the quotes.
        text = re.sub(r'(\\+)(?="|\Z)', r"\1\1", text).replace('"', '""')
    elif _SPECIAL_IN_POSIX_QUOTES.search(text):
        return shlex.quote(text)
    return f'"{text}"'
