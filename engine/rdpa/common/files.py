"""Writing that never leaves half a file."""

import os
import shutil
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from rdpa.common.errors import Place, RdpaError

PARTIAL_SUFFIX = ".partial"
REPLAY_WORK = ".rdpa-replay"  # the folder that marks the one around it as a replay's output


def write_atomically(path: str | os.PathLike[str], content: str | bytes | Iterable[bytes]) -> None:
    """The file ends up whole, or as it was. Its folder is made if need be."""
    data = content.encode("utf-8", "replace") if isinstance(content, str) else content
    blocks = [data] if isinstance(data, bytes) else data
    try:
        if os.path.exists(path) and not os.path.isfile(path):
            # A device or a pipe must be written to, not replaced.
            with open(path, "wb") as stream:
                stream.writelines(blocks)
        else:
            _replace(Path(os.path.realpath(path)), blocks)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise write_fault(path, error) from None
    except ValueError as error:  # no file can have that name
        raise write_fault(path, OSError(error)) from None


def remove_partial_files(folder: Path) -> None:
    """What `write_atomically` leaves when its process is killed."""
    for partial in folder.glob(f".*{PARTIAL_SUFFIX}"):
        partial.unlink()


def write_fault(path: str | os.PathLike[str], error: OSError) -> RdpaError:
    cause = f"This cannot be written: {error.strerror or error}."
    return RdpaError(cause, "Choose a place that you may write to and that has room.", Place(str(path)))


def _replace(target: Path, blocks: Iterable[bytes]) -> None:
    if target.exists() and not os.access(target, os.W_OK):
        raise PermissionError("the file is read-only")
    target.parent.mkdir(parents=True, exist_ok=True)
    partial = target.with_name(f".{target.name[:100]}.{os.urandom(4).hex()}{PARTIAL_SUFFIX}")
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
