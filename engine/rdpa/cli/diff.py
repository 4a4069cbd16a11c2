"""`rdpa diff`."""

from itertools import count
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from rdpa.cli import options as o
from rdpa.common.errors import Place, RdpaError

if TYPE_CHECKING:
    from rich.console import Console


def command(
    before: Annotated[str, typer.Argument(metavar="SPEC", help=f"The old rules. {o.SPEC_HELP}")],
    after: Annotated[str, typer.Argument(metavar="SPEC", help="The new rules.")],
    witness: Annotated[
        bool, typer.Option("--witness", help="Search for a small case that the two price differently.")
    ] = False,
    out: Annotated[
        Path | None,
        typer.Option(
            "--out", metavar="FILE", help="Where to write that case. Default: witness.yaml, if it is free."
        ),
    ] = None,
    tries: Annotated[
        int | None, typer.Option("--tries", metavar="N", min=1, help="How many random cases to try at most.")
    ] = None,
    rules_dir: o.RulesDirOption = None,
    output: o.FormatOption = o.Format.TEXT,
) -> None:
    """Print what changed in meaning between two rulesets, and which outputs it can reach.

    Example: rdpa diff rtc-b nprr1311 --witness
    """
    from rdpa.report.diff import change_rows, print_diff, print_search
    from rdpa.report.rule_text import flat
    from rdpa.review.diff import diff_rules
    from rdpa.review.witness.search import find_witness
    from rdpa.rules.ruleset import choose

    if (out or tries) and not witness:
        raise RdpaError("--out and --tries are for the search for a witness.", "Add --witness.")
    diff = diff_rules(*(choose(spec, None, rules_dir).at() for spec in (before, after)))
    search = find_witness(diff, tries) if witness else None
    file = _save(search.witness.text, out) if search and search.witness else None

    def show(console: "Console") -> None:
        print_diff(console, diff)
        if search:
            print_search(console, diff, search, file)

    found = {"witness": {**search.to_dict(), "file": file and str(file)}} if search else {}
    notes = [f"Witness: {search.account}" + (f" It is written to {file}." if file else "")] if search else []
    o.emit(output, show, lambda: diff.to_dict() | found, lambda: flat(change_rows(diff)), notes)


def _save(text: str, out: Path | None) -> Path:
    """Never over a file that holds anything else: an earlier witness may have been edited."""
    from rdpa.common.files import write_atomically, write_fault

    def is_free(path: Path) -> bool:
        try:
            return not path.is_file() or path.read_bytes() in (b"", text.encode("utf-8", "replace"))
        except OSError as error:
            raise write_fault(path, error) from None

    if out and not is_free(out):
        cause = "This file exists, and holds something else."
        raise RdpaError(cause, "Choose another name, or delete it first.", Place(str(out)))
    names = (Path("witness.yaml" if number == 1 else f"witness-{number}.yaml") for number in count(1))
    path = out or next(filter(is_free, names))
    write_atomically(path, text)
    return path
