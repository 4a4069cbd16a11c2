"""Names a result's input files, and tells synthetic inputs from real ones."""

import os
import re
from collections.abc import Iterable
from functools import lru_cache
from itertools import takewhile

_SAYS_SYNTHETIC = re.compile(r"(?<!not )(?<!non-)\bsynthetic\b", re.IGNORECASE)
_MADE_UP_NAME = "SYNTHETIC"


def source_names(sources: Iterable[object]) -> list[str]:
    """Names each path without its folders, which mean nothing to another reader, and numbers each frame."""
    return [
        os.path.basename(os.path.abspath(source))
        if isinstance(source, str | os.PathLike)
        else f"frame {number}"
        for number, source in enumerate(sources, 1)
    ]


def is_headed_synthetic(text: str) -> bool:
    """Tells whether the comments at the top of a file call it synthetic."""
    heading = takewhile(lambda line: line.startswith("#") or not line.strip(), text[:4096].splitlines())
    return any(map(_SAYS_SYNTHETIC.search, heading))


@lru_cache(maxsize=1)  # a replay asks for every run
def has_synthetic_name(names: tuple[str, ...]) -> bool:
    """Tells whether any resource has a name of the kind that `rdpa generate` gives."""
    return any(name.upper().startswith(_MADE_UP_NAME) for name in names)
