"""`rdpa replay`."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from rdpa.cli import options as o

_FILES_HELP = "ERCOT's reports and your own tables, as files, folders or zips; or example:day."
_RULES_HELP = f"{o.SPEC_HELP} Repeat it to compare several. Default: those in force at each run."
_SOLVER_HELP = "Solve through PuLP with highs, cbc or another. Slower; the prices are the same."


def command(
    files: Annotated[list[str], typer.Argument(metavar="FILE...", help=_FILES_HELP)],
    out: Annotated[Path, typer.Option("--out", metavar="DIR", help="The folder for the results.")],
    rules: Annotated[list[str] | None, typer.Option("--rules", metavar="SPEC", help=_RULES_HELP)] = None,
    settings: o.SetOption = None,
    rules_dir: o.RulesDirOption = None,
    companions: o.WithOption = None,
    one_bus: o.OneBusOption = False,
    workers: Annotated[
        int, typer.Option("--workers", metavar="N", min=1, help="Price N days at once, on this machine.")
    ] = 1,
    scheduler: Annotated[
        str | None, typer.Option("--scheduler", metavar="ADDRESS", help="Price the days on a Dask cluster.")
    ] = None,
    solver: Annotated[str | None, typer.Option("--solver", metavar="NAME", help=_SOLVER_HELP)] = None,
    output: o.FormatOption = o.Format.TEXT,
) -> None:
    """Price every SCED run in ERCOT's files, under each ruleset.

    The same command resumes a replay that was stopped, and redoes only what has changed.

    Example: rdpa replay example:day --rules in-force --rules +nprr1307 --out study
    """
    from rdpa.report.progress import progress_bar
    from rdpa.report.study import change_caveats, print_study
    from rdpa.report.study_files import write_study_files
    from rdpa.report.verdict import verdict
    from rdpa.study.plan import Request
    from rdpa.study.replay import run_replay

    sources = [*files, *(companions or ())]
    request = Request(
        sources, rules, out, o.overrides(settings), rules_dir or (), workers, scheduler, solver, one_bus
    )
    try:
        with progress_bar() as progress:
            study = run_replay(request, write_study_files, progress)
    except KeyboardInterrupt:
        print("Stopped. The finished days are kept; run the same command to go on.", file=sys.stderr)
        raise
    summary = study.to_dict()
    remarks = [each["text"] for each in (*summary["failures"], *summary["notes"])]
    o.emit(
        output,
        lambda console: print_study(console, study),
        lambda: summary,
        lambda: summary["months"],
        [*verdict(study._summary), *change_caveats(study._summary), *summary["warnings"], *remarks],
    )
    if study.failed:
        raise typer.Exit(1)
