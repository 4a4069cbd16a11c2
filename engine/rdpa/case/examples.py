"""The shipped example cases."""

from rdpa.common.errors import RdpaError, suggest
from rdpa.common.package import shipped_folder
from rdpa.common.text import fold, read_text

PREFIX = "example:"


def example_names() -> list[str]:
    return sorted(path.stem for path in shipped_folder("examples").glob("*.yaml"))


def example_text(name: str) -> str:
    wanted, names = name.strip().lower().removeprefix(PREFIX).removesuffix(".yaml"), example_names()
    for shipped in names:
        if fold(shipped) == fold(wanted):
            return read_text(shipped_folder("examples") / f"{shipped}.yaml")
    hint = f"{suggest(wanted, names)} `rdpa example` lists them.".strip()
    raise RdpaError(f"There is no example '{wanted}'.", hint)


def example_summary(name: str) -> str:
    """Returns the first comment line of the example's file."""
    comments = (line.lstrip("# ").strip() for line in example_text(name).splitlines() if line.startswith("#"))
    return next((text for text in comments if text and not text.startswith("yaml-language-server")), "")
