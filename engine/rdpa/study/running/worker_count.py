"""Chooses how many local workers a replay uses when it is not told."""

from collections.abc import Sequence

from rdpa.ercot.reading.day_files import DayFiles
from rdpa.study.running.day_job import DayJob
from rdpa.study.running.machine import available_memory, usable_cores

# Rough figures, from days of ERCOT's size.
_LEAST_BYTES, _BYTES_A_CELL = 1 << 30, 8
_SECONDS_A_RUN, _SECONDS_A_CELL = 0.01, 1e-7
_NAMED_SOLVER_SECONDS_A_RUN = 0.2
_WORTH_SHARING_SECONDS = 3.0  # a worker takes about a second to start


def worker_count(jobs: Sequence[DayJob]) -> int:
    """Returns one for each core, as far as the days and the memory allow. 1 means this process alone."""
    if len(jobs) < 2 or sum(map(_seconds, jobs)) < _WORTH_SHARING_SECONDS:
        return 1
    memory = max(_LEAST_BYTES, _BYTES_A_CELL * max(_cells(job.day_files) for job in jobs))
    return max(1, min(len(jobs), usable_cores(), available_memory() // memory))


def _seconds(job: DayJob) -> float:
    seconds_a_run = _SECONDS_A_RUN if job.solver is None else _NAMED_SOLVER_SECONDS_A_RUN
    return seconds_a_run * len(job.times) + _SECONDS_A_CELL * _cells(job.day_files)


def _cells(day_files: DayFiles) -> int:
    """Counts a day's cells, which measures its size whatever the format of its files."""
    return sum(span.lines * len(piece.layout.headers) for piece in day_files.pieces for span in piece.spans)
