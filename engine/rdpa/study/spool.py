"""Tables that grow a day at a time, on disk."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any, cast

import polars as pl

_ROWS_A_GROUP = 1 << 14


class Spool:
    def __init__(self, folder: Path) -> None:
        folder.mkdir(parents=True)
        self._folder = folder
        self._files: list[Path] = []

    def __bool__(self) -> bool:
        return bool(self._files)

    def add(self, rows: pl.DataFrame) -> None:
        self._files.append(self._folder / f"{len(self._files)}.parquet")
        with writing(self._files[-1]) as stream:
            rows.write_parquet(stream, statistics=False)

    def joined(self) -> pl.LazyFrame:
        """All the rows, from one file, since a question asked of thousands would open each."""
        if len(self._files) == 1:
            return scan(self._files[0])
        return saved(scan(self._files), self._folder / "all.parquet")


def scan(files: Path | list[Path]) -> pl.LazyFrame:
    return pl.scan_parquet(files, glob=False, hive_partitioning=False)


def saved(rows: pl.LazyFrame, path: Path) -> pl.LazyFrame:
    with writing(path) as stream:
        rows.sink_parquet(stream, row_group_size=_ROWS_A_GROUP)
    return scan(path)


class _Watched(io.RawIOBase):
    def __init__(self, file: IO[bytes]) -> None:
        self._file = file
        self.fault: OSError | None = None

    def write(self, data: Any) -> int:
        try:
            return self._file.write(data)
        except OSError as error:
            self.fault = error
            raise


@contextmanager
def writing(path: Path) -> Iterator[IO[bytes]]:
    """A file for Polars to write, which would itself report a full disk as a damaged file."""
    with open(path, "wb") as file:
        watched = _Watched(file)
        try:
            yield cast(IO[bytes], watched)
        finally:
            if watched.fault:
                raise watched.fault
