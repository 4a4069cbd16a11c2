"""The shipped example cases, and the names of the examples that are whole reports or tables."""

from pathlib import Path

from rdpa.common.errors import RdpaError, suggest
from rdpa.common.package import shipped_folder
from rdpa.common.text import fold, read_text

PREFIX = "example:"
DAY, URI, PORTFOLIO = f"{PREFIX}day", f"{PREFIX}uri", f"{PREFIX}portfolio"
REPORT_EXAMPLES = {
    URI: "Winter Storm Uri, 2021-02-14 to 20. ERCOT's own adders, with System Lambda and RTORPA rebuilt.",
    DAY: "A synthetic day in ERCOT's layouts, with offers.",
}
TABLE_EXAMPLES = {PORTFOLIO: "A synthetic portfolio of two QSEs on one day of Uri, with every column."}


def report_example(source: object) -> str | None:
    """Returns the key of `REPORT_EXAMPLES` or `TABLE_EXAMPLES` that a source names, if any."""
    name = source.strip().lower() if isinstance(source, str) else ""
    return name if name in REPORT_EXAMPLES | TABLE_EXAMPLES else None


def table_example_file(example: str) -> Path:
    return shipped_folder("examples") / f"{example.removeprefix(PREFIX)}.csv"


def example_names() -> list[str]:
    return sorted(path.stem for path in shipped_folder("examples").glob("*.yaml"))


def example_text(name: str) -> str:
    wanted, names = name.strip().lower().removeprefix(PREFIX).removesuffix(".yaml"), example_names()
    for shipped in names:
        if fold(shipped) == fold(wanted):
            return read_text(shipped_folder("examples") / f"{shipped}.yaml")
    if PREFIX + wanted in TABLE_EXAMPLES:
        cause = f"{PREFIX}{wanted} is a table, and not a written case."
        raise RdpaError(cause, f"Give it to `rdpa replay`, after {URI}.")
    if report_example(PREFIX + wanted):
        cause = f"{PREFIX}{wanted} is many SCED runs, and not a written case."
        raise RdpaError(cause, "Give it to `rdpa replay`, or to `rdpa run` with --at TIME.")
    names += [name.removeprefix(PREFIX) for name in REPORT_EXAMPLES | TABLE_EXAMPLES]
    hint = f"{suggest(wanted, names)} `rdpa example` lists them.".strip()
    raise RdpaError(f"There is no example '{wanted}'.", hint)


def example_summary(name: str) -> str:
    """Returns the first comment line of the example's file."""
    comments = (line.lstrip("# ").strip() for line in example_text(name).splitlines() if line.startswith("#"))
    return next((text for text in comments if text and not text.startswith("yaml-language-server")), "")
