"""`example:day`, a synthetic day that a replay makes for itself."""

from collections.abc import Callable
from datetime import date
from pathlib import Path

from rdpa.case.examples import PREFIX
from rdpa.common.errors import RdpaError
from rdpa.common.files import remove_partial_files
from rdpa.common.notes import Note
from rdpa.tables.sources import Sources

EXAMPLE = f"{PREFIX}day"
WARNING = Note(
    "example-day",
    f"{EXAMPLE} is synthetic: no resource, offer or price in it is real, nor are its published figures.",
)
FOLDER = "synthetic-day"
_DAY = date(2026, 8, 12)
_RESOURCES = 60


def is_example(source: Sources) -> bool:
    """Tells whether the source is `example:day`. Raises an error for any other example."""
    if not (isinstance(source, str) and source.strip().lower().startswith(PREFIX)):
        return False
    if source.strip().lower() != EXAMPLE:
        cause = f"'{source}' is not a day of ERCOT's reports."
        raise RdpaError(cause, f"Replay {EXAMPLE}, or price a single case with `rdpa run`.")
    return True


def write_example(out: Path, on_note: Callable[[str], None]) -> Path:
    """Writes the day's files inside the replay's folder, where `rdpa explain` can read them later."""
    from rdpa.ercot.synthetic import Recipe, write_days

    folder = out / FOLDER
    remove_partial_files(folder)
    write_days(folder, _DAY, 1, Recipe(resources=_RESOURCES), on_note)
    return folder
