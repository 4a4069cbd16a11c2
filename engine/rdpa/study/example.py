"""The examples that a replay can take."""

from collections.abc import Callable, Iterable
from pathlib import Path

from rdpa.case.examples import DAY, PREFIX, URI, report_example
from rdpa.common.errors import RdpaError
from rdpa.ercot.examples import write_example
from rdpa.tables.sources import Sources

FOLDER = "synthetic-day"


def has_example_day(sources: Iterable[Sources]) -> bool:
    """Tells whether `example:day` is among the sources. Raises an error for an example that is one case."""
    examples = [source for source in sources if isinstance(source, str)]
    for source in examples:
        if source.strip().lower().startswith(PREFIX) and not report_example(source):
            cause = f"'{source}' is not a day of ERCOT's reports."
            raise RdpaError(cause, f"Replay {URI} or {DAY}, or price a single case with `rdpa run`.")
    return DAY in map(report_example, examples)


def with_day_written(sources: Iterable[Sources], out: Path, on_note: Callable[[str], None]) -> list[Sources]:
    """Writes `example:day` inside the replay's folder, and puts those files in its place."""
    write_example(DAY, out / FOLDER, on_note)
    return [out / FOLDER if report_example(source) == DAY else source for source in sources]
