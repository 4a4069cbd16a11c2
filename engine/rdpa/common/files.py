"""Writes files so that a failure never leaves one half written."""

import errno
import os
import shutil
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from rdpa.common.errors import RdpaError, SourceLocation

_PARTIAL_SUFFIX = ".partial"
REPLAY_WORK = ".rdpa-replay"  # a replay's working folder, which also marks its parent as a replay's output
_IN_USE = (32, 33)  # Windows' sharing and lock violations


def write_atomically(path: str | os.PathLike[str], content: str | bytes | Iterable[bytes]) -> None:
    """Writes the whole file, or leaves it as it was. Makes its folder if necessary."""
    data = content.encode("utf-8", "replace") if isinstance(content, str) else content
    blocks = [data] if isinstance(data, bytes) else data
    with as_write_fault(path):
        if os.path.exists(path) and not os.path.isfile(path):
            # A device or a pipe must be written to, not replaced.
            with open(path, "wb") as stream:
                stream.writelines(blocks)
        else:
            _replace(Path(os.path.realpath(path)), blocks)


@contextmanager
def as_write_fault(path: str | os.PathLike[str]) -> Iterator[None]:
    """Turns the system's errors into a refusal that says that this path cannot be written."""
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        raise write_fault(path, error) from None
    except ValueError as error:  # no file can have that name
        raise write_fault(path, OSError(error)) from None


def refuse_unless_writable(path: str | os.PathLike[str]) -> None:
    """Fails now if `write_atomically` would fail later, after long work. It leaves no file behind."""
    with as_write_fault(path):
        target = Path(os.path.realpath(path))
        with suppress(FileNotFoundError):
            open(target, "r+b").close()  # Windows refuses this while Excel has the file open
        folder = next(parent for parent in target.parents if parent.exists())
        _write_trial(folder / target.name)


@contextmanager
def scratch_folder(path: str | os.PathLike[str]) -> Iterator[Path]:
    """Makes a temporary folder beside the file, since the system's temporary folder may be in memory."""
    with as_write_fault(path):
        folder = _partial_path(Path(os.path.realpath(path)))
        folder.mkdir(parents=True)
        try:
            yield folder
        finally:
            shutil.rmtree(folder, ignore_errors=True)


def replace_together(files: Sequence[Path], old: Sequence[Path], folder: Path, aside: Path) -> None:
    """Moves `files` into the folder, in place of `old`. If any move fails, all the moves are undone.

    Windows will not move a file that is open, so all the old ones go to `aside` before a new one comes.
    Both lists are taken in order, and undone in reverse.
    """
    kept = aside / os.urandom(4).hex()
    kept.mkdir(parents=True)
    moves = [(path, kept / path.name) for path in dict.fromkeys(old) if path.is_file()]
    moves += [(path, folder / path.name) for path in files]
    done = []
    try:
        for source, target in moves:
            with as_write_fault(folder / source.name):
                os.replace(source, target)
            done.append((source, target))
    except BaseException:
        # A file that cannot be moved back stays in `aside`.
        with suppress(OSError):
            for source, target in reversed(done):
                shutil.move(target, source)
            kept.rmdir()
        raise
    shutil.rmtree(aside, ignore_errors=True)


def remove_partial_files(folder: Path) -> None:
    """Removes what `write_atomically` leaves behind when its process is killed."""
    for partial in folder.glob(f".*{_PARTIAL_SUFFIX}"):
        partial.unlink()


def write_fault(path: str | os.PathLike[str], error: OSError) -> RdpaError:
    cause = f"This cannot be written: {str(error.strerror or error).rstrip('.')}."
    if held := _file_open_elsewhere(path, error):
        hint = "Close it, then run the same command again."
        return RdpaError(f"{cause} It may be open in Excel or another program.", hint, SourceLocation(held))
    return RdpaError(
        cause, "Choose a place that you may write to and that has room.", SourceLocation(str(path))
    )


def _file_open_elsewhere(path: str | os.PathLike[str], error: OSError) -> str | None:
    """Returns the file's name if it seems to be open elsewhere. Windows often says only "access denied"."""
    in_use = getattr(error, "winerror", None) in _IN_USE
    if in_use or error.errno == errno.EACCES:
        for file in (path, None if error.filename2 else error.filename):  # a move names its source first
            if file and os.path.isfile(file) and (in_use or _may_replace(Path(os.path.realpath(file)))):
                return str(file)
    return str(path) if in_use else None


def _may_replace(file: Path) -> bool:
    """Tests by writing a trial file, since on Windows `os.access` calls every folder writable."""
    try:
        _write_trial(file)
    except OSError:
        return False
    return os.access(file, os.W_OK)


def _write_trial(beside: Path) -> None:
    trial = _partial_path(beside)
    open(trial, "wb").close()
    trial.unlink()


def _partial_path(target: Path) -> Path:
    return target.with_name(f".{target.name[:100]}.{os.urandom(4).hex()}{_PARTIAL_SUFFIX}")


def _replace(target: Path, blocks: Iterable[bytes]) -> None:
    if target.exists() and not os.access(target, os.W_OK):
        raise PermissionError("the file is read-only")
    target.parent.mkdir(parents=True, exist_ok=True)
    partial = _partial_path(target)
    try:
        with open(partial, "wb") as stream:
            stream.writelines(blocks)
            stream.flush()
            os.fsync(stream.fileno())
        with suppress(OSError):
            shutil.copymode(target, partial)
        os.replace(partial, target)
    finally:
        with suppress(OSError):
            partial.unlink()
