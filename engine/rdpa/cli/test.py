"""`rdpa test`."""

from itertools import chain
from typing import Annotated

import typer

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
    from rdpa.authoring.check.run import blocking_faults
    from rdpa.authoring.check.selection import select_revisions
    from rdpa.authoring.examples.run import run_examples
    from rdpa.dispatch.solver import Solver
    from rdpa.views.review.examples import examples_output

    chosen, sced_solver = select_revisions(paths or (), rules_dir or ()), Solver(solver)
    found = {each: blocking_faults(chosen.library, each) for each in chosen.revisions}
    faults = list(dict.fromkeys(chain(chosen.unreadable, *found.values())))
    runs = [run_examples(chosen.library, each, sced_solver) for each in found if not found[each]]
    runs = [run for run in runs if run.results or run.coverage.steps]
    passed = not faults and any(run.results for run in runs) and all(run.passed for run in runs)
    examples_output(runs, faults, passed, show_passes=len(chosen.revisions) == 1, trace=trace).print(output)
    raise typer.Exit(0 if passed else 1)
