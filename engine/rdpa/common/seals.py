"""Seals a document with a digest of itself, so that rdpa overwrites it only if nobody has changed it."""

import hashlib
import os
import re
from collections.abc import Callable, Iterable, Iterator
from typing import BinaryIO

from rdpa.common.errors import RdpaError, SourceLocation
from rdpa.common.files import as_write_fault, write_atomically

_LABEL = b"rdpa sha256:"
SEAL_BYTES = len(_LABEL) + 2 * hashlib.sha256().digest_size
_SEAL = re.compile(re.escape(_LABEL) + rb"([0-9a-f]{64})(?: -->)?\n?\Z")
_BLOCK_BYTES = 1 << 20

XML_COMMENT = "<!-- {} -->"


def write_sealed_text(path: str | os.PathLike[str], text: str, comment: str) -> None:
    """Writes text that ends in a seal. `comment` is a comment in the file's syntax, with {} for it."""
    data = text.encode("utf-8", "replace")
    # Earlier releases wrote no seal, so their files are recognised only if they hold exactly this text.
    refuse_if_changed(path, lambda stream: stream.read(len(data) + 1) == data)
    before, after = f"{comment}\n".encode().split(b"{}")
    write_atomically(path, [*sealed([data, before]), after])


def sealed(blocks: Iterable[bytes]) -> Iterator[bytes]:
    digest = hashlib.sha256()
    for block in blocks:
        digest.update(block)
        yield block
    yield _LABEL + digest.hexdigest().encode()


def refuse_if_changed(path: str | os.PathLike[str], is_ours_unsealed: Callable[[BinaryIO], bool]) -> None:
    """Refuses to overwrite a file, unless it is absent, empty, or exactly as rdpa wrote it."""
    if not (os.path.isfile(path) and os.path.getsize(path)):
        return
    with as_write_fault(path), open(path, "rb") as stream:
        if is_ours_unsealed(stream) or _seal_matches(stream):
            return
    cause = (
        "This file exists, and rdpa did not write it, or it has been edited since, "
        "or it is from a release too old to tell."
    )
    raise RdpaError(cause, "Choose another name, or delete it first.", SourceLocation(str(path)))


def first_bytes(stream: BinaryIO, count: int) -> Iterator[bytes]:
    """Yields the start of a file in blocks, since a workbook may not fit in memory."""
    stream.seek(0)
    for start in range(0, count, _BLOCK_BYTES):
        yield stream.read(min(_BLOCK_BYTES, count - start))


def _seal_matches(stream: BinaryIO) -> bool:
    start = stream.seek(max(stream.seek(0, os.SEEK_END) - 2 * SEAL_BYTES, 0))
    if not (seal := _SEAL.search(stream.read())):
        return False
    digest = hashlib.sha256()
    for block in first_bytes(stream, start + seal.start()):
        digest.update(block)
    return digest.hexdigest().encode() == seal[1]
