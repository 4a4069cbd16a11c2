"""The progress of long work, on standard error."""

import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from rdpa.views.kit.output import print_message

_LINES_IN_A_LOG = 10


@contextmanager
def progress_bar() -> Iterator[Callable[[str, int, int], None]]:
    """Gives a function to call with the task, the count done and the total.

    It draws a bar in a terminal. Elsewhere it prints a line for each tenth of the work.
    """
    logged = set()

    def log(task: str, done: int, total: int) -> None:
        if total and (tenth := (task, done * _LINES_IN_A_LOG // total)) not in logged:
            logged.add(tenth)
            print_message(f"{task}: {done:,} of {total:,}")

    if not sys.stderr.isatty():
        yield log
        return
    from rich import progress as rich
    from rich.console import Console

    with rich.Progress(
        rich.TextColumn("{task.description}"),
        rich.BarColumn(),
        rich.TextColumn("{task.fields[count]}"),
        rich.TimeRemainingColumn(),
        console=Console(stderr=True),
        transient=True,
        refresh_per_second=4,
        speed_estimate_period=600,
    ) as bar:

        def draw(task: str, done: int, total: int) -> None:
            if not bar.tasks or bar.tasks[0].description != task:
                for earlier in bar.task_ids:
                    bar.remove_task(earlier)
                bar.add_task(task, total=total or None, completed=done, count="")
            bar.update(bar.task_ids[0], completed=done, count=f"{done:,} of {total:,}" if total else "")

        yield draw


@contextmanager
def resumable(kept: str) -> Iterator[None]:
    """On Ctrl-C, says what is kept and how to go on."""
    try:
        yield
    except KeyboardInterrupt:
        print_message(f"Stopped. The {kept} are kept; run the same command to go on.")
        raise


def with_progress(values: Sequence[Any]) -> Iterable[Any]:
    """Draws a bar while the values are priced, in a terminal only."""
    if not sys.stderr.isatty():
        return values
    from rich.console import Console
    from rich.progress import track

    return track(values, "Pricing", console=Console(stderr=True), transient=True)
