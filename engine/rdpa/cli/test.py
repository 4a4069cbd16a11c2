"""`rdpa test`."""

from typing import TYPE_CHECKING, Annotated

import typer

from rdpa.cli import options as o
from rdpa.cli.check import PathsArgument

if TYPE_CHECKING:
    from rich.console import Console


def command(
    paths: PathsArgument = None,
    rules_dir: o.RulesDirOption = None,
    trace: Annotated[bool, typer.Option("--trace", help="Show every step of every example.")] = False,
    solver: o.SolverOption = "highs",
    output: o.FormatOption = o.Format.TEXT,
) -> None:
    """Run the examples in rulesets, and say what they cover. Exits with 1 if one fails or none ran.

    Example: rdpa test nprr1400.yaml
    """
    from rdpa.common.schema import FORMAT
    from rdpa.dispatch.solver import Solver
    from rdpa.report.example_runs import comparison_rows, print_run, print_total
    from rdpa.report.findings import print_findings
    from rdpa.review.check import faults_in
    from rdpa.review.examples import run_examples
    from rdpa.review.selection import select

    chosen, solve = select(paths or (), rules_dir or ()), Solver(solver)
    found = {each: faults_in(chosen.library, each) for each in chosen.revisions}
    faults = list(dict.fromkeys([*chosen.unreadable, *(fault for each in found.values() for fault in each)]))
    sound = [each for each in chosen.revisions if not found[each]]
    tried = (run_examples(chosen.library, each, solve) for each in sound)
    runs = [run for run in tried if run.results or run.coverage.steps]
    passed = not faults and any(run.results for run in runs) and all(run.passed for run in runs)

    def print_text(out: "Console") -> None:
        print_findings(out, faults)
        for run in runs:
            print_run(out, run, passes_too=len(chosen.revisions) == 1, whole_trace=trace)
        print_total(out, runs, len(faults))

    data = {
        "format": FORMAT,
        "passed": passed,
        "revisions": [run.to_dict() for run in runs],
        "findings": [fault.to_dict() for fault in faults],
    }
    notes = [f"{fault.place}: {fault.cause}" for fault in faults]
    o.emit(output, print_text, lambda: data, lambda: comparison_rows(runs), notes)
    raise typer.Exit(0 if passed else 1)
