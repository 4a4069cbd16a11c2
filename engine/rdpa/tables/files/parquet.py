"""Parquet files, and the time zone of their timestamps."""

import io
import re
from collections.abc import Iterator
from pathlib import Path

import polars as pl

from rdpa.tables.files.archives import Member, Opener
from rdpa.tables.files.frames import select_columns
from rdpa.tables.kind import header_key
from rdpa.tables.layout import Layout

_TRAILER_BYTES = 8  # the footer's length, and PAR1
# Polars does not tell how a column is stored. In the footer's schema, an INT96 column is written as its
# type, perhaps a length, whether it may be null, and then its name.
_INT96_COLUMN = rb"(?s)\x15\x06(?:\x15.\x15|\x25).\x18%b"


class ParquetFile:
    """A Parquet file. Spark, Hive and Impala store times as INT96, in UTC but with no zone named."""

    def __init__(self, member: Member, opener: Opener) -> None:
        source = opener.seekable(member)
        scan = pl.scan_parquet(source, glob=False, hive_partitioning=False)
        schema = scan.collect_schema()
        self.headers = schema.names()
        self._zoneless = [
            name for name, kind in schema.items() if isinstance(kind, pl.Datetime) and not kind.time_zone
        ]
        footer = _footer_of(source) if self._zoneless else b""
        # Arrow's own schema would have named the zone, if the times had one.
        self._in_utc = [n for n in self._zoneless if b"ARROW:schema" not in footer and _is_int96(n, footer)]
        in_utc = (pl.nth(self.headers.index(name)).dt.replace_time_zone("UTC") for name in self._in_utc)
        self._scan = scan.with_columns(in_utc)

    def rows(self, layout: Layout, start: int = 0, count: int | None = None) -> pl.DataFrame:
        return select_columns(self._scan.slice(start, count), layout, start + 1).collect()

    def zone_notes(self, layout: Layout) -> Iterator[str]:
        """Says how each column of times was read, where neither its type nor its header gives a zone."""
        for header in (self.headers[position] for position in layout.positions.values()):
            if header not in self._zoneless or re.search("utc$|date", header_key(header)):
                continue
            if header in self._in_utc:
                yield (
                    f"`{header}` names no time zone. It is read as UTC, which is how Spark stores its INT96 "
                    "timestamps. If it holds the Central clock, save it as text."
                )
            elif not header_key(header).endswith("local"):
                yield (
                    f"`{header}` names no time zone, so it is read as Central time. If it holds UTC, save it "
                    "with its zone."
                )


def _footer_of(source: Path | io.BytesIO) -> bytes:
    with source.open("rb") if isinstance(source, Path) else io.BytesIO(source.getvalue()) as stream:
        stream.seek(-_TRAILER_BYTES, io.SEEK_END)
        length = int.from_bytes(stream.read(4), "little")
        stream.seek(-_TRAILER_BYTES - length, io.SEEK_END)
        return stream.read(length)


def _is_int96(name: str, footer: bytes) -> bool:
    written = name.encode()
    return bool(re.search(_INT96_COLUMN % re.escape(bytes([len(written) % 128]) + written), footer))
