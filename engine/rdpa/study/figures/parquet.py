"""Parquet files, and tables that grow on disk a day at a time."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any, cast

import polars as pl

_ROWS_A_GROUP = 1 << 14


class GrowingTable:
    def __init__(self, folder: Path) -> None:
        folder.mkdir(parents=True)
        self._folder = folder
        self._files: list[Path] = []

    def __bool__(self) -> bool:
        return bool(self._files)

    def add(self, rows: pl.DataFrame) -> None:
        self._files.append(self._folder / f"{len(self._files)}.parquet")
        with open_for_polars(self._files[-1]) as stream:
            rows.write_parquet(stream, statistics=False)

    def all_rows(self) -> pl.LazyFrame:
        """Merges the days into one file, since every query would otherwise open thousands."""
        if len(self._files) == 1:
            return scan_files(self._files[0])
        return save_parquet(scan_files(self._files), self._folder / "all.parquet")


def scan_files(files: Path | list[Path]) -> pl.LazyFrame:
    return pl.scan_parquet(files, glob=False, hive_partitioning=False)


def save_parquet(rows: pl.LazyFrame, path: Path) -> pl.LazyFrame:
    with open_for_polars(path) as stream:
        rows.sink_parquet(stream, row_group_size=_ROWS_A_GROUP)
    return scan_files(path)


class _ErrorRecorder(io.RawIOBase):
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
def open_for_polars(path: Path) -> Iterator[IO[bytes]]:
    """Opens a file for Polars, and raises the true OSError: Polars reports a full disk as a damaged file."""
    with open(path, "wb") as file:
        recorder = _ErrorRecorder(file)
        try:
            yield cast(IO[bytes], recorder)
        finally:
            if recorder.fault:
                raise recorder.fault
