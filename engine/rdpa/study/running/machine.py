"""The cores and memory that this process may use. Neither Python nor psutil heeds a container's limits."""

import math
import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path, PurePosixPath

_OWN_GROUPS, _ALL_GROUPS = Path("/proc/self/cgroup"), Path("/sys/fs/cgroup")


def usable_cores() -> int:
    cores = [len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1]
    for group in _groups("cpu"):
        with suppress(ValueError):  # the group has no limit
            quota, period = map(int, _words(group, "cpu.max", "cpu.cfs_quota_us", "cpu.cfs_period_us"))
            if quota > 0:
                cores.append(math.ceil(quota / period))
    return min(cores)


def available_memory() -> int:
    """Returns the bytes of memory available. Cached files count, since the system can drop them."""
    import psutil

    available = [int(psutil.virtual_memory().available)]
    for group in _groups("memory"):
        with suppress(ValueError):  # the group has no limit
            (limit,) = map(int, _words(group, "memory.max", "memory.limit_in_bytes"))
            words = _words(group, "memory.stat")
            used = dict(zip(words[::2], words[1::2], strict=True))
            available.append(limit - int(used.get("anon") or used.get("total_rss") or 0))
    return min(available)


def _groups(controller: str) -> Iterator[Path]:
    """Yields the folders of this process's cgroup and of those above it, in versions 1 and 2."""
    with suppress(OSError, ValueError):
        for line in _OWN_GROUPS.read_text(encoding="utf-8").splitlines():
            _, controllers, name = line.split(":", 2)
            if not controllers or controller in controllers.split(","):
                own = PurePosixPath(name.lstrip("/"))
                yield from (_ALL_GROUPS / controllers / group for group in (own, *own.parents))


def _words(group: Path, *files: str) -> list[str]:
    """Reads the words in those of the files that exist."""
    words = []
    for file in files:
        with suppress(OSError):
            words += (group / file).read_text(encoding="utf-8").split()
    return words
