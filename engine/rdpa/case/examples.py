"""The shipped example cases."""

from pathlib import Path

from rdpa.common.errors import RdpaError, suggest
from rdpa.common.shipped import shipped
from rdpa.common.text import fold, read_text

PREFIX = "example:"


def example_names() -> list[str]:
    return sorted(path.stem for path in shipped("examples").glob("*.yaml"))


def example_text(name: str) -> str:
    return read_text(_path(name))


def example_summary(name: str) -> str:
    """The file's first comment line."""
    comments = (line.lstrip("# ").strip() for line in example_text(name).splitlines() if line.startswith("#"))
    return next(
        (comment for comment in comments if comment and not comment.startswith("yaml-language-server")), ""
    )


def _path(name: str) -> Path:
    wanted, names = name.strip().lower().removeprefix(PREFIX).removesuffix(".yaml"), example_names()
    for each in names:
        if fold(each) == fold(wanted):
            return shipped("examples") / f"{each}.yaml"
    raise RdpaError(
        f"There is no example '{wanted}'.", f"{suggest(wanted, names)} `rdpa example` lists them.".strip()
    )
