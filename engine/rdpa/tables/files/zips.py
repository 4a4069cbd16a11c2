"""Opens the zips that `unzip` opens, and Python's `zipfile` calls damaged."""

import copy
import struct
import zipfile
import zlib
from typing import IO, Literal

# An entry's own header: signature, flags, method, checksum, packed size, size, and the name's length.
_OWN_HEADER = struct.Struct("<4s2xHH4xIIIH2x")
_SIGNATURE = b"PK\x03\x04"
_SIZES_FOLLOW_THE_DATA, _UTF8_NAME = 1 << 3, 1 << 11
_SIZE_IS_ELSEWHERE = 0xFFFFFFFF
_BLOCK_BYTES = 1 << 20


class TolerantZip(zipfile.ZipFile):
    """Reads a zip whose directory, at its end, may disagree with the header of an entry.

    Where the directory is stale, the entry is read by its own header. Its checksum is still checked.
    """

    def open(
        self,
        name: str | zipfile.ZipInfo,
        mode: Literal["r", "w"] = "r",
        pwd: bytes | None = None,
        *,
        force_zip64: bool = False,
    ) -> IO[bytes]:
        entry = name if isinstance(name, zipfile.ZipInfo) else self.getinfo(name)
        return super().open(self.corrected(entry), mode, pwd, force_zip64=force_zip64)

    def corrected(self, listed: zipfile.ZipInfo) -> zipfile.ZipInfo:
        """Returns the directory's entry if it fits the data, or else what the entry's header says."""
        assert self.fp is not None
        self.fp.seek(listed.header_offset)
        header = self.fp.read(_OWN_HEADER.size)
        if len(header) < _OWN_HEADER.size or not header.startswith(_SIGNATURE):
            return listed
        _, flags, method, checksum, packed_size, size, name_length = _OWN_HEADER.unpack(header)
        entry = copy.copy(listed)
        # Some programs write / in one of the two names, and \ in the other.
        name = self.fp.read(name_length).decode("utf-8" if flags & _UTF8_NAME else "cp437")
        if name.replace("\\", "/") == listed.orig_filename.replace("\\", "/"):
            entry.orig_filename = name
        has_sizes = not flags & _SIZES_FOLLOW_THE_DATA and _SIZE_IS_ELSEWHERE not in (packed_size, size)
        own = method, checksum, packed_size, size
        differs = own != (entry.compress_type, entry.CRC, entry.compress_size, entry.file_size)
        # A directory that says the entry is empty always fits, so it proves nothing.
        if has_sizes and size and differs and not (entry.file_size and self._fits_its_data(entry)):
            entry.compress_type, entry.CRC, entry.compress_size, entry.file_size = own
        return entry

    def _fits_its_data(self, entry: zipfile.ZipInfo) -> bool:
        try:
            with super().open(entry) as stream:
                while stream.read(_BLOCK_BYTES):
                    pass
        except (zipfile.BadZipFile, zlib.error, EOFError):
            return False
        return True
