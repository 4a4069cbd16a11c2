"""The release of rdpa, and the data folders that ship with it."""

import hashlib
from functools import cache
from pathlib import Path
from typing import Literal

VERSION = "0.2.0"
PACKAGE = Path(__file__).resolve().parent.parent
DISCLAIMER = f"Made with rdpa {VERSION}. These are a model's figures, not ERCOT's settlement."


def shipped_folder(folder: Literal["examples", "rulesets", "schemas"]) -> Path:
    """Finds a data folder, which is inside the package in a wheel, and at the root in a checkout."""
    packaged = PACKAGE / "_data" / folder
    return packaged if packaged.is_dir() else PACKAGE.parent.parent / folder


@cache
def engine_digest() -> str:
    """Hashes the code and the built-in rules, since two copies with one version number may differ."""
    files = [*sorted(PACKAGE.rglob("*.py")), *sorted(shipped_folder("rulesets").glob("*.yaml"))]
    return hashlib.sha256("\0".join(path.read_text(encoding="utf-8") for path in files).encode()).hexdigest()
