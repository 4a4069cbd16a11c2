"""`rdpa replay`."""

from pathlib import Path
from typing import Annotated

import typer

from rdpa.cli import options as o

_FILES_HELP = "ERCOT's reports and your own tables, as files, folders or zips; or example:uri or example:day."
_RULES_HELP = f"{o.SPEC_HELP} Repeat it to compare several. Default: those in force at each run."
_WORKERS_HELP = "Price N days at once, on this machine. Default: one for each core, as far as memory allows."
_SOLVER_HELP = f"{o.SOLVER_HELP} Default: rdpa's own solver alone."


def command(
    files: Annotated[list[str], o.argument("FILE...", _FILES_HELP)],
    out: Annotated[Path, o.option("--out DIR", "The folder for the results.")],
    rules: Annotated[list[str] | None, o.option("--rules SPEC", _RULES_HELP)] = None,
    first: Annotated[str | None, o.option("--from DATE", "The first operating day to price.")] = None,
    last: Annotated[str | None, o.option("--to DATE", "The last operating day to price.")] = None,
    basis: o.BasisOption = None,
    settings: o.SetOption = None,
    inputs: o.InputOption = None,
    rules_dir: o.RulesDirOption = None,
    companions: o.WithOption = None,
    one_bus: o.OneBusOption = False,
    workers: Annotated[int | None, o.option("--workers N", _WORKERS_HELP, min=1)] = None,
    scheduler: Annotated[
        str | None, o.option("--scheduler ADDRESS", "Price the days on a Dask cluster.")
    ] = None,
    solver: Annotated[str | None, o.option("--solver NAME", _SOLVER_HELP)] = None,
    output: o.FormatOption = o.Format.TEXT,
    workbook: o.XlsxOption = None,
) -> None:
    """Price every SCED run in ERCOT's files, under each ruleset.

    The same command resumes a replay that was stopped, and redoes only what has changed.

    Example: rdpa replay example:day --rules in-force --rules +nprr1307 --out study
    """
    from rdpa.common.basis import read_basis
    from rdpa.common.day_range import read_days
    from rdpa.study.figures.tables import StagedOutputs
    from rdpa.study.replay import run_replay
    from rdpa.study.running.plan import ReplayRequest
    from rdpa.views.kit.output import print_message
    from rdpa.views.kit.progress import progress_bar, resumable
    from rdpa.views.study.files import write_study_files
    from rdpa.views.study.replay import replay_document, replay_output

    sources, overrides = [*files, *(companions or ())], o.overrides(settings)
    request = ReplayRequest(
        sources,
        rules,
        out,
        overrides,
        rules_dir or (),
        workers,
        scheduler,
        solver,
        one_bus,
        o.input_values(inputs),
        read_days(first, last),
        read_basis(basis),
    )
    staged: list[StagedOutputs] = []

    def write_views(outputs: StagedOutputs) -> None:
        write_study_files(outputs)
        staged.append(outputs)

    with resumable("finished days"), progress_bar() as progress:
        study = run_replay(request, write_views, progress)
    replay_output(study, staged[0]).print(output)
    try:  # last, so that a failure here loses nothing
        o.save_document(lambda: replay_document(staged[0].summary, out, staged[0]), None, workbook)
    except BaseException:
        print_message(f"The workbook was not written. The replay is complete, in {out}.")
        raise
    if study.failed:
        raise typer.Exit(1)
