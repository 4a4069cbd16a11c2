"""`rdpa test`."""

from typing import Annotated

import typer

import rdpa
from rdpa.cli import options as o


def command(
    paths: o.PathsArgument = None,
    rules_dir: o.RulesDirOption = None,
    trace: Annotated[bool, o.option("--trace", "Show every step of every example.")] = False,
    solver: o.SolverOption = None,
    output: o.FormatOption = o.Format.TEXT,
) -> None:
    """Run the examples in rulesets, and say what they cover. Exits with 1 if one fails or none ran.

    Example: rdpa test nprr1400.yaml
    """
    from rdpa.views.review.examples import examples_output

    result = rdpa.test(paths or None, rules_dir=rules_dir, solver=solver)
    examples_output(result, trace).print(output)
    raise typer.Exit(0 if result.passed else 1)
