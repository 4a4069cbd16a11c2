"""Arguments and options that several commands share."""

import sys
from collections.abc import Callable, Mapping, Sequence
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from rdpa.common.errors import Place, RdpaError

if TYPE_CHECKING:
    from rich.console import Console


class Format(StrEnum):
    TEXT = "text"
    JSON = "json"
    CSV = "csv"


def _option(name: str, metavar: str, means: str) -> Any:
    return typer.Option(name, metavar=metavar, help=means, show_default=False)


CaseArgument = Annotated[
    str,
    typer.Argument(metavar="CASE", help="A case file, example:NAME, or one of ERCOT's 60-day SCED files."),
]
SPEC_HELP = "A date, a revision or a file, with any others after '+', as in 2026-04-01+nprr1307."
RulesOption = Annotated[str | None, _option("--rules", "SPEC", f"{SPEC_HELP} Default: those in force then.")]
SetOption = Annotated[list[str] | None, _option("--set", "NAME=VALUE", "Override a parameter or a reading.")]
RulesDirOption = Annotated[
    list[Path] | None,
    _option("--rules-dir", "DIR", "Add a folder of rulesets; one with a built-in id replaces it."),
]
AtOption = Annotated[
    str | None, _option("--at", "TIME", "The SCED run to take, where the file holds several.")
]
WithOption = Annotated[
    list[str] | None, _option("--with", "FILE", "Add a companion report or a table of yours.")
]
OneBusOption = Annotated[
    bool, typer.Option("--one-bus", help="Do not fit shift factors to the LMPs in ERCOT's reports.")
]
FilesArgument = Annotated[
    list[str], typer.Argument(metavar="FILE...", help="ERCOT's reports and your tables, or zips or folders.")
]
DeployOption = Annotated[list[str] | None, _option("--deploy", "KIND=MW", "Add a deployment, fully ramped.")]
EeaOption = Annotated[int | None, typer.Option("--eea", metavar="N", min=0, max=3, help="Set the EEA level.")]
SolverOption = Annotated[
    str, typer.Option("--solver", metavar="NAME", help="highs, cbc, or any other solver that PuLP finds.")
]
FormatOption = Annotated[Format, typer.Option("--format", case_sensitive=False, help="What to print.")]
HtmlOption = Annotated[Path | None, _option("--html", "FILE", "Also write a page that works offline.")]


def pairs(written: Sequence[str] | None, flag: str, example: str) -> list[tuple[str, str]]:
    """Splits each NAME=VALUE."""
    split = [text.partition("=") for text in written or ()]
    for name, equals, value in split:
        if not (name.strip() and value.strip()):
            raise RdpaError(
                f"'{flag} {name}{equals}{value}' lacks a name or a value.", f"Write {flag} {example}."
            )
    return [(name.strip(), value.strip()) for name, _, value in split]


def overrides(written: Sequence[str] | None) -> dict[str, str]:
    settings: dict[str, str] = {}
    for name, value in pairs(written, "--set", "rhours=3"):
        if settings.setdefault(name.casefold(), value) != value:
            raise RdpaError(f"--set gives '{name}' two values.", "Keep one of them.")
    return settings


def emit(
    chosen: Format,
    text: "Callable[[Console], None]",
    data: Callable[[], Mapping[str, Any]],
    rows: Callable[[], Sequence[Mapping[str, Any]]],
    notes: Sequence[str] = (),
) -> None:
    """Prints one of the three forms. A CSV table has no room for notes, so they go to standard error."""
    from rdpa.report.formats import to_csv, to_json

    if chosen == Format.JSON:
        sys.stdout.write(to_json(data()))
        return
    from rdpa.report.terminal import console, printable

    if chosen == Format.TEXT:
        text(console())
    else:
        sys.stdout.write(to_csv(rows()))
        sys.stderr.writelines(f"note: {printable(note)}\n" for note in notes)


def refuse_to_replace(path: Path) -> None:
    if path.is_file():
        raise RdpaError("This file is already there.", "Delete it, or name another.", Place(str(path)))


def save_page(path: Path, html: str) -> None:
    from rdpa.report.page import write_page
    from rdpa.report.terminal import printable

    write_page(path, html)
    print(f"Wrote {printable(str(path))}", file=sys.stderr)
