"""The examples that are whole reports: `example:day`, which is made up, and `example:uri`, which is real."""

import atexit
import filecmp
import os
import shutil
import tempfile
from collections.abc import Callable, Iterable
from datetime import date
from functools import cache
from pathlib import Path

from rdpa.case.examples import DAY, TABLE_EXAMPLES, URI, report_example, table_example_file
from rdpa.common.errors import RdpaError, SourceLocation
from rdpa.common.files import remove_partial_files, write_atomically
from rdpa.common.notes import Note
from rdpa.common.package import shipped_folder
from rdpa.ercot.catalog import Catalog
from rdpa.tables.files.archives import Member
from rdpa.tables.sources import Sources

SYNTHETIC_DAY = Note(
    "example-day",
    f"{DAY} is synthetic: no resource, offer or price in it is real, nor are its published figures.",
)
URI_CREDIT = Note(
    "example-uri",
    f"In {URI}, System Lambda and RTORPA are rebuilt, and are not ERCOT's. The adder, reserves and load are "
    "ERCOT's, as kept by github.com/thxncu/Security-Constrained-Economic-Dispatch under CC BY 4.0.",
)
_URI_FOLDER = shipped_folder("examples") / "uri"
_URI_ADDERS = "adders.csv"
_DAY = date(2026, 8, 12)
_RESOURCES = 60


def write_example(example: str, folder: Path, on_note: Callable[[str], None] = lambda note: None) -> None:
    """Writes an example's files into a folder. It replaces no file that a user has changed."""
    remove_partial_files(folder)
    if example == DAY:
        from rdpa.ercot.synthetic import Recipe, write_days

        write_days(folder, _DAY, 1, Recipe(resources=_RESOURCES), on_note)
        return
    copies = {folder / file.name: file for file in sorted(_URI_FOLDER.iterdir())}
    for copy, file in copies.items():
        if copy.exists() and not _is_copy(copy, file):
            cause = "This file is already there, and is not the example's."
            raise RdpaError(cause, "Name another folder.", SourceLocation(str(copy)))
    for copy, file in copies.items():
        write_atomically(copy, file.read_bytes())


def with_example_files(sources: Iterable[Sources]) -> list[Sources]:
    """Replaces each example with its files, which messages name as in `example:uri/adders.csv`."""
    expanded: list[Sources] = []
    for source in sources:
        if (example := report_example(source)) in TABLE_EXAMPLES:
            expanded.append(Member(table_example_file(example), example))
        elif example:
            files = sorted((_URI_FOLDER if example == URI else _scratch_day()).glob("*.csv"))
            expanded += [Member(file, f"{example}/{file.name}") for file in files]
        else:
            expanded.append(source)
    return expanded


def credits_of(catalog: Catalog) -> list[Note]:
    """Credits the adder report of `example:uri` if it was read, even from a user's copy of it."""
    names, shipped = [table.name for table in catalog.inputs], _URI_FOLDER / _URI_ADDERS
    is_read = f"{URI}/{_URI_ADDERS}" in names or any(_is_copy(name, shipped) for name in names)
    return [URI_CREDIT] if is_read else []


def _is_copy(path: str | Path, original: Path) -> bool:
    return os.path.isfile(path) and filecmp.cmp(path, original, shallow=False)


@cache
def _scratch_day() -> Path:
    folder = Path(tempfile.mkdtemp(prefix="rdpa-example-"))
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    write_example(DAY, folder)
    return folder
