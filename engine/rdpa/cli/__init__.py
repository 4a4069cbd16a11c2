"""The `rdpa` command. Each subcommand has one file, which imports heavy modules only when it runs."""

import atexit
import gc
import io
import os
import sys
from collections.abc import Sequence

from rdpa.common.errors import RdpaError
from rdpa.views.kit.output import print_message

_INTERRUPTED, _PIPE_CLOSED = 130, 141
_OBJECTS_BETWEEN_COLLECTIONS = 100_000  # at the default of 700, collecting takes a fifth of start-up


def main(args: Sequence[str] | None = None) -> int:
    """Runs a command, and gives its exit status."""
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)  # skips the garbage collections at exit, which cost as much again
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # Windows would write a file or a pipe in the locale's code page, which lacks most letters.
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="backslashreplace")
    try:
        status = _run(args)
        sys.stdout.flush()
    except RdpaError as error:
        return _fail(str(error), error.exit_status)
    except KeyboardInterrupt:
        return _INTERRUPTED
    except MemoryError:
        return _fail("There is not enough memory. Try fewer workers or a smaller input.")
    except OSError as error:
        _drop_pending_output()
        if isinstance(error, BrokenPipeError):
            return _PIPE_CLOSED
        return _fail(f"{error.filename or 'The output'}: {error.strerror or error}.")
    return status


def _run(args: Sequence[str] | None) -> int:
    from rdpa.cli.app import app

    try:
        app(args, prog_name="rdpa")
    except SystemExit as stop:
        # Typer and Rich both turn a closed pipe into status 1, which here means a fault was found.
        if isinstance(stop.__context__, BrokenPipeError):
            raise stop.__context__ from None
        return int(stop.code or 0)
    return 0


def _fail(message: str, status: int = RdpaError.exit_status) -> int:
    print_message(f"error: {message}")
    return status


def _drop_pending_output() -> None:
    """Discards output that cannot be written, or Python would try again on exit and print that failure."""
    try:
        sys.stdout.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
