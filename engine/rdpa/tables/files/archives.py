"""The files inside folders, zips within zips and gzips, and the limits on unpacking them."""

import gzip
import io
import lzma
import os
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import IO, Self, cast

from rdpa.common import limits
from rdpa.common.errors import Place, RdpaError
from rdpa.common.files import REPLAY_WORK
from rdpa.tables.origin import Origin

HEAD_BYTES = 1 << 16  # enough to tell a file's format, and to find its header row
GZIP, PARQUET, OLD_WORKBOOK = b"\x1f\x8b", b"PAR1", b"\xd0\xcf\x11\xe0"
_ALWAYS_ALLOWED_BYTES = 1 << 26
_BLOCK_BYTES = 1 << 24
_OFFICE_DOCUMENT_PARTS = ("xl/workbook.xml", "xl/workbook.bin", "word/document.xml", "ppt/presentation.xml")
_SYSTEM_FILES = (".", "~$", "__MACOSX")  # hidden files, Excel's lock files and macOS's resource forks
_DAMAGE_ERRORS = (
    zipfile.BadZipFile,
    gzip.BadGzipFile,
    zlib.error,
    lzma.LZMAError,
    EOFError,
    NotImplementedError,
)


def is_zip(head: bytes) -> bool:
    return head.startswith((b"PK\x03\x04", b"PK\x05\x06"))


@dataclass(frozen=True, slots=True)
class Member:
    """A file, perhaps in archives. For each depth, `inside` has a zip's entry number, or None for a gzip."""

    path: Path
    label: str
    inside: tuple[int | None, ...] = ()

    @classmethod
    def at(cls, file: str) -> Self:
        return cls(Path(file).absolute(), file)  # a worker may be in another folder

    def __str__(self) -> str:
        return self.label

    @property
    def origin(self) -> Origin:
        return Origin(self.label, self.path.parent.name, (self.path.name, *self.label.split("!")[1:]))


@contextmanager
def naming_faults(label: str) -> Iterator[None]:
    """Turns a failure to read a file into an error that names the file."""
    try:
        yield
    except (*_DAMAGE_ERRORS, UnicodeDecodeError) as error:
        cause = f"The archive is damaged or cut short ({error})."
        raise RdpaError(cause, "Download it again.", Place(label)) from None
    except OSError as error:
        cause = f"The file cannot be read ({error.strerror or error})."
        raise RdpaError(cause, "Check its path and permissions.", Place(label)) from None


def read_whole(stream: IO[bytes], label: str) -> bytes:
    held = io.BytesIO()
    while block := stream.read(_BLOCK_BYTES):
        if held.write(block) and held.tell() > limits.HELD_BYTES:
            cause = f"This must be read whole, and it is over the limit of {limits.HELD_BYTES >> 30} GiB."
            raise RdpaError(cause, "Unpack it, or save it as plain UTF-8 CSV.", Place(label))
        if held.tell() < _BLOCK_BYTES:
            break
    return held.getvalue()


class UnpackLimit:
    """How many more bytes and files one archive may unpack to, counting every depth."""

    def __init__(self, size: int, label: str) -> None:
        self._bytes = max(_ALWAYS_ALLOWED_BYTES, size * limits.ARCHIVE_EXPANSION)
        self._members = limits.ARCHIVE_MEMBERS
        self._place = Place(label)

    def spend(self, size: int, members: int = 0) -> None:
        self._bytes -= size
        self._members -= members
        if self._bytes < 0:
            cause = (
                f"The archive unpacks to over {limits.ARCHIVE_EXPANSION} times its size, which is the limit."
            )
        elif self._members < 0:
            cause = f"The archive holds over {limits.ARCHIVE_MEMBERS:,} files, which is the limit."
        else:
            return
        raise RdpaError(cause, "If you trust it, unpack it yourself and name the folder.", self._place)


class Opener(ExitStack):
    """Opens members. It keeps the last zip at each depth open, since neighbours are read together."""

    def __init__(self) -> None:
        super().__init__()
        self._zips: dict[int, tuple[object, zipfile.ZipFile]] = {}
        self.callback(self._close_zips)

    def __enter__(self) -> Self:
        return self

    def _close_zips(self) -> None:
        for _, archive in self._zips.values():
            archive.close()

    def archive(self, member: Member) -> zipfile.ZipFile:
        depth, identity = len(member.inside), (member.path, member.inside)
        if depth in self._zips and self._zips[depth][0] != identity:
            self._zips.pop(depth)[1].close()
        if depth not in self._zips:
            self._zips[depth] = identity, zipfile.ZipFile(self.seekable(member))
        return self._zips[depth][1]

    def seekable(self, member: Member) -> Path | io.BytesIO:
        return io.BytesIO(self.read(member)) if member.inside else member.path

    def read(self, member: Member) -> bytes:
        with self.open(member) as stream:
            return read_whole(stream, member.label)

    @contextmanager
    def open(self, member: Member) -> Iterator[IO[bytes]]:
        with ExitStack() as stack:
            outer = replace(member, inside=member.inside[:-1])
            if not member.inside:
                yield stack.enter_context(member.path.open("rb"))
            elif (entry := member.inside[-1]) is None:
                packed = stack.enter_context(self.open(outer))
                yield cast(IO[bytes], stack.enter_context(gzip.GzipFile(fileobj=packed)))
            else:
                archive = self.archive(outer)
                if entry >= len(archive.infolist()):
                    raise zipfile.BadZipFile("it changed while being read")
                if archive.infolist()[entry].flag_bits & 1:
                    raise RdpaError("The zip needs a password.", "Unpack it first.", Place(member.label))
                yield stack.enter_context(archive.open(archive.infolist()[entry]))


def _is_system_file(name: str) -> bool:
    return any(part.startswith(_SYSTEM_FILES) for part in name.split("/") if part.strip("."))


def files_in(path: Path) -> list[str]:
    """In order of their paths, which are plain text since a folder may hold a million."""
    with naming_faults(str(path)):
        if path.is_file():
            return [str(path)]
        if not path.is_dir():
            cause = "This is not a file or folder." if path.exists() else "There is no such file or folder."
            raise RdpaError(cause, "Check the path.", Place(str(path)))
        return _files_under(os.path.join(path, "") if path.parts else "")


def _files_under(prefix: str) -> list[str]:
    names, folders = [], set()
    with suppress(PermissionError), os.scandir(prefix or os.curdir) as entries:
        for entry in entries:
            if entry.is_file():
                names.append(entry.name)
            elif entry.is_dir(follow_symlinks=False):
                folders.add(entry.name)
    if REPLAY_WORK in folders:
        names = []  # a replay's own tables
    found = []
    for name in sorted(each for each in (*names, *folders) if not each.startswith(_SYSTEM_FILES)):
        if name in folders:
            found += _files_under(prefix + name + os.sep)
        else:
            found.append(prefix + name)
    return found


def unpack(member: Member, opener: Opener, limit: UnpackLimit) -> Iterator[Member]:
    """The member itself, or every file in it if it is an archive. An Office document counts as one file."""
    with naming_faults(member.label):
        with opener.open(member) as stream:
            head = stream.read(4)
        if not is_zip(head) and not head.startswith(GZIP):
            yield member
        elif len(member.inside) >= limits.ARCHIVE_DEPTH:
            cause = f"Archives are nested more than {limits.ARCHIVE_DEPTH} deep, which is the limit."
            raise RdpaError(cause, "Unpack the outer ones first.", Place(member.label))
        elif head.startswith(GZIP):
            inner = replace(member, inside=(*member.inside, None))
            # A gzip's stated size cannot be trusted, so it is measured.
            with opener.open(inner) as stream:
                while block := stream.read(_BLOCK_BYTES):
                    limit.spend(len(block))
            yield from unpack(inner, opener, limit)
        else:
            yield from _unzip(member, opener, limit)


def _unzip(member: Member, opener: Opener, limit: UnpackLimit) -> Iterator[Member]:
    entries = opener.archive(member).infolist()
    limit.spend(sum(entry.file_size for entry in entries), len(entries))
    if any(entry.filename in _OFFICE_DOCUMENT_PARTS for entry in entries):
        yield member
        return
    for number, entry in enumerate(entries):
        if not entry.is_dir() and not _is_system_file(entry.filename):
            inner = Member(member.path, f"{member.label}!{entry.filename}", (*member.inside, number))
            yield from unpack(inner, opener, limit)
