"""`rdpa check`."""

from typing import TYPE_CHECKING, Annotated

import typer

from rdpa.cli import options as o

if TYPE_CHECKING:
    from rich.console import Console

PathsArgument = Annotated[
    list[str] | None,
    typer.Argument(
        metavar="[PATH]...",
        help="Ruleset files, folders of them, or ids. Default: the shipped rules.",
        show_default=False,
    ),
]


def command(
    paths: PathsArgument = None,
    rules_dir: o.RulesDirOption = None,
    show_all: Annotated[bool, typer.Option("--all", help="Show acknowledged findings too.")] = False,
    output: o.FormatOption = o.Format.TEXT,
) -> None:
    """Find every fault in rulesets, without pricing anything. Exits with 1 if there is one.

    Example: rdpa check nprr1400.yaml
    """
    from rdpa.common.schema import FORMAT
    from rdpa.report.findings import print_findings, print_verdict
    from rdpa.review.check import check_revision
    from rdpa.review.selection import select

    chosen = select(paths or (), rules_dir or ())
    found = (finding for each in chosen.revisions for finding in check_revision(chosen.library, each))
    # A fault of one file is also found in each that extends it.
    findings = list(dict.fromkeys([*chosen.unreadable, *found]))
    files = len(chosen.revisions) + len({finding.place.file for finding in chosen.unreadable})
    passed, rows = not any(each.fails for each in findings), [each.to_dict() for each in findings]

    def print_text(out: "Console") -> None:
        print_findings(out, (each for each in findings if show_all or each.acknowledged is None))
        print_verdict(out, files, findings, show_all)

    ids = [each.id for each in chosen.revisions]
    data = {"format": FORMAT, "passed": passed, "revisions": ids, "findings": rows}
    o.emit(output, print_text, lambda: data, lambda: rows)
    raise typer.Exit(0 if passed else 1)
