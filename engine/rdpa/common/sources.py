"""How pages and documents name their inputs, and how made-up ones are told from real ones."""

import os
import re
from collections.abc import Iterable
from functools import lru_cache
from itertools import takewhile

_SAYS_SYNTHETIC = re.compile(r"(?<!not )(?<!non-)\bsynthetic\b", re.IGNORECASE)
_MADE_UP_NAME = "SYNTHETIC"


def source_names(sources: Iterable[object]) -> list[str]:
    """Each path without its folders, which mean nothing to another reader. A frame gets its number."""
    return [
        os.path.basename(os.path.abspath(each)) if isinstance(each, str | os.PathLike) else f"frame {number}"
        for number, each in enumerate(sources, 1)
    ]


def is_headed_synthetic(text: str) -> bool:
    """Whether the comments at the top of a file say so."""
    heading = takewhile(lambda line: line.startswith("#") or not line.strip(), text[:4096].splitlines())
    return any(map(_SAYS_SYNTHETIC.search, heading))


@lru_cache(maxsize=1)  # a replay asks for every run
def has_synthetic_name(names: tuple[str, ...]) -> bool:
    """Whether some resource is named as `rdpa generate` names them."""
    return any(name.upper().startswith(_MADE_UP_NAME) for name in names)
