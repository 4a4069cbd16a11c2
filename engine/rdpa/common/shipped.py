"""Finds the data folders that ship with the package."""

from pathlib import Path
from typing import Literal

_PACKAGE = Path(__file__).resolve().parent.parent


def shipped(folder: Literal["examples", "rulesets", "schemas"]) -> Path:
    """A wheel carries the folders inside the package; a checkout has them at its root."""
    packaged = _PACKAGE / "_data" / folder
    return packaged if packaged.is_dir() else _PACKAGE.parent.parent / folder
