"""Arguments and options that several commands share."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from rdpa.common.errors import RdpaError, SourceLocation
from rdpa.views.kit.output import Format as Format
from rdpa.views.kit.output import print_message

if TYPE_CHECKING:
    from rdpa.views.kit.blocks import Document


def option(usage: str, help_text: str, **settings: Any) -> Any:
    """Declares an option. `usage` is the option as --help shows it, such as "--out FILE"."""
    flag, _, metavar = usage.partition(" ")
    return typer.Option(flag, metavar=metavar or None, help=help_text, **settings)


def argument(metavar: str, help_text: str) -> Any:
    return typer.Argument(metavar=metavar, help=help_text, show_default=False)


def _checked_workbook_path(path: Path | None) -> Path | None:
    """Checks the path as the option is read, so that a bad one is refused before anything is priced."""
    if path:
        from rdpa.common.files import refuse_unless_writable
        from rdpa.views.kit.office import refuse_unless_ours

        refuse_unless_ours(path)
        if path.suffix.lower() != ".xlsx":
            cause = "Excel opens a workbook only if its name ends in .xlsx."
            raise RdpaError(cause, f"Write --xlsx {path.with_suffix('.xlsx')}.", SourceLocation(str(path)))
        refuse_unless_writable(path)
    return path


CaseArgument = Annotated[
    str, argument("CASE", "A case file, example:NAME, one of ERCOT's 60-day SCED files, or its adder report.")
]
PathsArgument = Annotated[
    list[str] | None,
    argument("[PATH]...", "Ruleset files, folders of them, or ids. Default: the shipped rules."),
]
SPEC_HELP = "A date, a revision or a file, with any others after '+', as in 2026-04-01+nprr1307."
RulesOption = Annotated[
    str | None, option("--rules SPEC", f"{SPEC_HELP} Default: the rules in force at the case's time.")
]
SetOption = Annotated[
    list[str] | None, option("--set NAME=VALUE", "Override a parameter, or switch a reading of unclear text.")
]
RulesDirOption = Annotated[
    list[Path] | None,
    option("--rules-dir DIR", "Add a folder of rulesets. A file with a built-in ruleset's id replaces it."),
]
AtOption = Annotated[str | None, option("--at TIME", "The SCED run to take, where the file holds several.")]
WithOption = Annotated[
    list[str] | None, option("--with FILE", "Add another of ERCOT's reports, or a table of yours.")
]
OneBusOption = Annotated[
    bool, option("--one-bus", "Leave out congestion: fit no shift factors to the LMPs in ERCOT's reports.")
]
BasisOption = Annotated[
    str | None,
    option(
        "--basis NAME",
        "'published' answers from ERCOT's adder report, and solves only where it must. Default: 'model', "
        "which prices every run from offers, unless the files have none.",
    ),
]
FilesArgument = Annotated[
    list[str], argument("FILE...", "ERCOT's reports and your tables, or zips or folders.")
]
DeployOption = Annotated[list[str] | None, option("--deploy KIND=MW", "Add a deployment, fully ramped.")]
InputOption = Annotated[
    list[str] | None, option("--input NAME=VALUE", "Give the value of an input that the rules declare.")
]
ReplayOption = Annotated[
    str | None,
    option("--replay FOLDER", "Hand the run the memory and latches that it had in that finished replay."),
]
EeaOption = Annotated[int | None, option("--eea N", "Set the EEA level.", min=0, max=3)]
SOLVER_HELP = "Find the prices with PuLP and this solver alone: highs, cbc or another. Slower."
SolverOption = Annotated[
    str | None, option("--solver NAME", f"{SOLVER_HELP} Default: rdpa's own solver, confirmed by PuLP.")
]
FormatOption = Annotated[Format, option("--format", "The format to print in.", case_sensitive=False)]
XlsxOption = Annotated[
    Path | None, option("--xlsx FILE", "Also write an Excel workbook.", callback=_checked_workbook_path)
]
HtmlOption = Annotated[Path | None, option("--html FILE", "Also write a page that works offline.")]


def name_value_pairs(texts: Sequence[str] | None, flag: str, example: str) -> list[tuple[str, str]]:
    split = [text.partition("=") for text in texts or ()]
    for name, equals, value in split:
        if not (name.strip() and value.strip()):
            cause = f"'{flag} {name}{equals}{value}' lacks a name or a value."
            raise RdpaError(cause, f"Write {flag} {example}.")
    return [(name.strip(), value.strip()) for name, _, value in split]


def overrides(texts: Sequence[str] | None) -> dict[str, str]:
    return _by_name(texts, "--set", "rhours=3")


def input_values(texts: Sequence[str] | None) -> dict[str, str]:
    return _by_name(texts, "--input", "prc=2500")


def _by_name(texts: Sequence[str] | None, flag: str, example: str) -> dict[str, str]:
    values: dict[str, str] = {}
    for name, value in name_value_pairs(texts, flag, example):
        if values.setdefault(name.casefold(), value) != value:
            raise RdpaError(f"{flag} gives '{name}' two values.", "Keep one of them.")
    return values


def refuse_to_replace(path: Path) -> None:
    if path.is_file():
        raise RdpaError(
            "This file is already there.", "Delete it, or name another.", SourceLocation(str(path))
        )


def save_document(compose: Callable[[], "Document"], page: Path | None, workbook: Path | None = None) -> None:
    """Writes the files that --html and --xlsx ask for. With neither, nothing is composed or imported."""
    if not (page or workbook):
        return
    document = compose()
    if page:
        from rdpa.views.kit.page import to_page, write_page

        write_page(page, to_page(document))
        print_message(f"Wrote {page}")
    if workbook:
        from rdpa.views.kit.workbook import write_workbook

        write_workbook(workbook, document)
        print_message(f"Wrote {workbook}")
