"""The files inside archives, however they are nested, and the limits on unpacking them."""

import bz2
import gzip
import io
import lzma
import re
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import IO, Any, Self

from rdpa.common import limits
from rdpa.common.errors import RdpaError, SourceLocation
from rdpa.tables.files.zips import TolerantZip
from rdpa.tables.origin import Origin

HEAD_BYTES = 1 << 16  # enough to tell a file's format, and to find its header row
PARQUET, OLD_WORKBOOK = b"PAR1", b"\xd0\xcf\x11\xe0"
SYSTEM_FILES = (".", "~$", "__MACOSX")  # hidden files, Excel's lock files and macOS's resource forks
_SIGNATURE_BYTES = 512
# The keys of these two are patterns of a file's first bytes.
_DECOMPRESSORS: dict[bytes, Callable[[IO[bytes]], Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh[1-9]1AY&SY": bz2.open,
    rb"\xfd7zXZ\0": lzma.open,
}
_OTHER_ARCHIVES = {
    rb"7z\xbc\xaf": "7-Zip",
    rb"Rar!\x1a": "RAR",
    rb"\x28\xb5\x2f\xfd": "Zstandard",
    rb"\x04\x22\x4d\x18": "LZ4",
    rb"MSCF\0": "Cabinet",
}
_ZIP_METHODS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED, zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA)
_OTHER_ZIP_METHODS = {9: "Deflate64", 93: "Zstandard", 95: "XZ", 98: "PPMd"}
_CHANGED = "it changed while being read"
_UNPACK_IT = "Unpack it, and name the folder."
_ALWAYS_ALLOWED_BYTES = 1 << 26
_BLOCK_BYTES = 1 << 24
_OFFICE_DOCUMENT_PARTS = ("xl/workbook.xml", "xl/workbook.bin", "word/document.xml", "ppt/presentation.xml")
_DAMAGE_ERRORS = (
    zipfile.BadZipFile,
    gzip.BadGzipFile,
    tarfile.TarError,
    zlib.error,
    lzma.LZMAError,
    EOFError,
    NotImplementedError,
)


def is_zip(head: bytes) -> bool:
    """Tells whether these bytes begin a zip. A split zip that fitted one part has four more in front."""
    return bool(re.match(rb"(PK00|PK\x07\x08)?PK(\x03\x04|\x05\x06)", head))


def _is_tar(head: bytes) -> bool:
    return head[257:263] in (b"ustar\0", b"ustar ")


def _decompressor(head: bytes) -> Callable[[IO[bytes]], Any] | None:
    return next((opener for start, opener in _DECOMPRESSORS.items() if re.match(start, head)), None)


def unsupported_archive(head: bytes, label: str) -> RdpaError | None:
    """Returns the error to report, if these are the first bytes of an archive that we cannot open."""
    for start, name in _OTHER_ARCHIVES.items():
        if re.match(start, head):
            return RdpaError(f"rdpa cannot unpack a {name} archive.", _UNPACK_IT, SourceLocation(label))
    return None


def is_archive(head: bytes) -> bool:
    return is_zip(head) or _is_tar(head) or bool(_decompressor(head) or unsupported_archive(head, ""))


@dataclass(frozen=True, slots=True)
class Member:
    """A file, perhaps in archives. At each depth, `inside` has its entry's number, or None if compressed."""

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
        raise RdpaError(cause, "Download it again.", SourceLocation(label)) from None
    except OSError as error:
        cause = f"The file cannot be read ({error.strerror or error})."
        raise RdpaError(cause, "Check its path and permissions.", SourceLocation(label)) from None


def read_whole(stream: IO[bytes], label: str) -> bytes:
    held = io.BytesIO()
    while block := stream.read(_BLOCK_BYTES):
        if held.write(block) and held.tell() > limits.HELD_BYTES:
            cause = f"This must be read whole, and it is over the limit of {limits.HELD_BYTES >> 30} GiB."
            raise RdpaError(cause, "Unpack it, or save it as plain UTF-8 CSV.", SourceLocation(label))
        if held.tell() < _BLOCK_BYTES:
            break
    return held.getvalue()


class UnpackLimit:
    """Counts down the bytes and files that one archive may unpack to, over every depth."""

    def __init__(self, size: int, label: str) -> None:
        self._bytes = max(_ALWAYS_ALLOWED_BYTES, size * limits.ARCHIVE_EXPANSION)
        self._members = limits.ARCHIVE_MEMBERS
        self._place = SourceLocation(label)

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
    """Opens members. It keeps the last archive at each depth open, since neighbours are read together."""

    def __init__(self) -> None:
        super().__init__()
        self._archives: dict[int, tuple[object, TolerantZip | tarfile.TarFile]] = {}
        self.callback(self._close_archives)

    def _close_archives(self) -> None:
        for _, archive in self._archives.values():
            archive.close()

    def archive(self, member: Member) -> TolerantZip | tarfile.TarFile:
        depth, identity = len(member.inside), (member.path, member.inside)
        if depth in self._archives and self._archives[depth][0] != identity:
            self._archives.pop(depth)[1].close()
        if depth not in self._archives:
            self._archives[depth] = identity, self._open_archive(member)
        return self._archives[depth][1]

    def _open_archive(self, member: Member) -> TolerantZip | tarfile.TarFile:
        source = self.seekable(member)
        if is_zip(self.head(member)):
            return TolerantZip(source)
        return tarfile.TarFile(source) if isinstance(source, Path) else tarfile.TarFile(fileobj=source)

    def head(self, member: Member, size: int = _SIGNATURE_BYTES) -> bytes:
        with self.open(member) as stream:
            return stream.read(size)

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
            elif (number := member.inside[-1]) is None:
                packed = stack.enter_context(self.open(outer))
                if not (decompress := _decompressor(packed.read(_SIGNATURE_BYTES))):
                    raise EOFError(_CHANGED)
                packed.seek(0)
                yield stack.enter_context(decompress(packed))
            else:
                place = SourceLocation(member.label)
                yield stack.enter_context(_open_entry(self.archive(outer), number, place))


def _open_entry(archive: TolerantZip | tarfile.TarFile, number: int, place: SourceLocation) -> IO[bytes]:
    entries = archive.infolist() if isinstance(archive, TolerantZip) else archive.getmembers()
    if number >= len(entries):
        raise EOFError(_CHANGED)
    if isinstance(archive, tarfile.TarFile):
        file = archive.getmembers()[number]
        if not file.isfile() or not (stream := archive.extractfile(file)):
            raise RdpaError("This entry of a tar archive is a link, and not a file.", _UNPACK_IT, place)
        return stream
    entry = archive.infolist()[number]
    if entry.flag_bits & 1:
        raise RdpaError("The zip needs a password.", "Unpack it first.", place)
    if entry.compress_type not in _ZIP_METHODS:
        method = _OTHER_ZIP_METHODS.get(entry.compress_type, f"method {entry.compress_type}")
        raise RdpaError(f"The zip is compressed with {method}, which rdpa cannot unpack.", _UNPACK_IT, place)
    return archive.open(entry)


def _is_system_file(name: str) -> bool:
    return any(part.startswith(SYSTEM_FILES) for part in re.split(r"[/\\]", name) if part.strip("."))


def unpack(member: Member, opener: Opener, limit: UnpackLimit) -> Iterator[Member]:
    """Yields the member, or every file in it if it is an archive. An Office document is one file."""
    with naming_faults(member.label):
        head = opener.head(member)
        if not is_archive(head) or unsupported_archive(head, member.label):
            yield member
        elif len(member.inside) >= limits.ARCHIVE_DEPTH:
            cause = f"Archives are nested more than {limits.ARCHIVE_DEPTH} deep, which is the limit."
            raise RdpaError(cause, "Unpack the outer ones first.", SourceLocation(member.label))
        elif _decompressor(head):
            inner = replace(member, inside=(*member.inside, None))
            # A compressed file's stated size cannot be trusted, so it is measured.
            with opener.open(inner) as stream:
                while block := stream.read(_BLOCK_BYTES):
                    limit.spend(len(block))
            yield from unpack(inner, opener, limit)
        else:
            yield from _unpack_entries(member, opener, limit)


def _unpack_entries(member: Member, opener: Opener, limit: UnpackLimit) -> Iterator[Member]:
    archive = opener.archive(member)
    if isinstance(archive, tarfile.TarFile):
        # A hard link is a second name for a file that the archive also holds.
        entries = [(file.name, file.size, file.isfile() or file.issym()) for file in archive.getmembers()]
    else:
        limit.spend(sum(entry.file_size for entry in archive.infolist()))  # before any entry is tried
        entries = [
            (entry.filename, max(archive.corrected(entry).file_size - entry.file_size, 0), not entry.is_dir())
            for entry in archive.infolist()
        ]
    limit.spend(sum(size for _, size, _ in entries), len(entries))
    if any(name in _OFFICE_DOCUMENT_PARTS for name, _, _ in entries):
        yield member
        return
    for number, (name, _, is_file) in enumerate(entries):
        if is_file and not _is_system_file(name):
            inner = Member(member.path, f"{member.label}!{name}", (*member.inside, number))
            yield from unpack(inner, opener, limit)
