"""The release of rdpa, and the data folders that ship with it."""

from pathlib import Path
from typing import Literal

VERSION = "0.2.0"
PACKAGE = Path(__file__).resolve().parent.parent


def shipped_folder(folder: Literal["examples", "rulesets", "schemas"]) -> Path:
    """A wheel carries the folders inside the package; a checkout has them at its root."""
    packaged = PACKAGE / "_data" / folder
    return packaged if packaged.is_dir() else PACKAGE.parent.parent / folder
