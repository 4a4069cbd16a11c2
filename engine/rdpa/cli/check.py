"""`rdpa check`."""

from typing import Annotated

import typer

import rdpa
from rdpa.cli import options as o


def command(
    paths: o.PathsArgument = None,
    rules_dir: o.RulesDirOption = None,
    show_all: Annotated[bool, o.option("--all", "Show acknowledged findings too.")] = False,
    output: o.FormatOption = o.Format.TEXT,
) -> None:
    """Find the faults in rulesets, without running their examples. Exits with 1 if there is one.

    Example: rdpa check nprr1400.yaml
    """
    from rdpa.views.review.findings import check_output

    result = rdpa.check(paths or None, rules_dir=rules_dir)
    check_output(result, show_all).print(output)
    raise typer.Exit(0 if result.passed else 1)
