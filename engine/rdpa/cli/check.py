"""`rdpa check`."""

from typing import Annotated

import typer

from rdpa.cli import options as o


def command(
    paths: o.PathsArgument = None,
    rules_dir: o.RulesDirOption = None,
    show_all: Annotated[bool, o.option("--all", "Show acknowledged findings too.")] = False,
    output: o.FormatOption = o.Format.TEXT,
) -> None:
    """Find every fault in rulesets, short of running their examples. Exits with 1 if there is one.

    Example: rdpa check nprr1400.yaml
    """
    from rdpa.authoring.check.run import check_revision
    from rdpa.authoring.check.selection import select_revisions
    from rdpa.views.review.findings import check_output

    chosen = select_revisions(paths or (), rules_dir or ())
    found = (finding for each in chosen.revisions for finding in check_revision(chosen.library, each))
    # A fault in one file is found again in each file that extends it.
    findings = list(dict.fromkeys([*chosen.unreadable, *found]))
    passed = not any(each.fails for each in findings)
    check_output(chosen, findings, passed, show_all).print(output)
    raise typer.Exit(0 if passed else 1)
