"""Tells a report from a case file by its name and first bytes. A case is told without loading Polars."""

import gzip
import os
import re
import zlib
from pathlib import Path

from rdpa.common.errors import RdpaError
from rdpa.tables.files.archives import HEAD_BYTES, OLD_WORKBOOK, PARQUET, is_archive

_TABLE_SUFFIXES = (".csv", ".tsv", ".zip", ".gz", ".parquet", ".xlsx", ".xlsm", ".xls")


def is_report(path: str | os.PathLike[str]) -> bool:
    """Tells whether a path is a table, archive, workbook or folder, and not a YAML or JSON case."""
    path = Path(path)
    try:
        if path.suffix.lower() == ".gz" and path.is_file():
            return not _is_packed_case(path)
        if path.is_dir() or path.suffix.lower() in _TABLE_SUFFIXES:
            return True
        if path.suffix.lower() in (".yaml", ".yml") or not path.is_file():
            return False
        with path.open("rb") as stream:
            head = stream.read(HEAD_BYTES)
        if is_archive(head) or is_api_page(head) or head.startswith((PARQUET, OLD_WORKBOOK)):
            return True
        return _has_known_header(head)
    except (OSError, ValueError, RdpaError):
        return False


def is_api_page(head: bytes) -> bool:
    """Tells whether these are the first bytes of a JSON page from ERCOT's API."""
    return bool(re.match(rb'(?s)\W*\{.*"(_meta|fields)"\s*:', head))


def _is_packed_case(path: Path) -> bool:
    try:
        with gzip.open(path) as stream:
            head = stream.read(HEAD_BYTES)
    except (OSError, EOFError, zlib.error):
        return False
    is_document = path.stem.lower().endswith((".yaml", ".yml", ".json"))
    return not is_api_page(head) and (is_document or b"gtbd_mw" in head) and not _has_known_header(head)


def _has_known_header(head: bytes) -> bool:
    if re.match(rb"\W*\{", head):
        return False  # JSON
    from rdpa.ercot.reports import TABLE_KINDS
    from rdpa.tables.files.header import find_header

    return find_header(head, TABLE_KINDS) is not None
