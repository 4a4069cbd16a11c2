"""A replay's progress, on standard error."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

from rdpa.report.terminal import console
from rdpa.study.replay import Progress

_LINES_IN_A_LOG = 10


@contextmanager
def progress_bar() -> Iterator[Progress]:
    """A bar in a terminal; elsewhere, a line for each tenth of the work."""
    if not sys.stderr.isatty():
        yield _log()
        return
    from rich import progress as rich

    columns = (
        rich.TextColumn("{task.description}"),
        rich.BarColumn(),
        rich.TextColumn("{task.fields[count]}"),
    )
    with rich.Progress(
        *columns,
        rich.TimeRemainingColumn(),
        console=console(stderr=True),
        transient=True,
        refresh_per_second=4,
        speed_estimate_period=600,
    ) as bar:

        def show(doing: str, done: int, total: int) -> None:
            if not bar.tasks or bar.tasks[0].description != doing:
                for task in bar.task_ids:
                    bar.remove_task(task)
                bar.add_task(doing, total=total or None, completed=done, count="")
            bar.update(bar.task_ids[0], completed=done, count=_count(done, total))

        yield show


def _count(done: int, total: int) -> str:
    return f"{done:,} of {total:,}" if total else ""


def _log() -> Progress:
    shown = set()

    def show(doing: str, done: int, total: int) -> None:
        if total and (tenth := done * _LINES_IN_A_LOG // total) not in shown:
            shown.add(tenth)
            print(f"{doing}: {_count(done, total)}", file=sys.stderr, flush=True)

    return show
