"""`rdpa run`."""

from pathlib import Path
from typing import Annotated

from rdpa.cli import options as o
from rdpa.cli.run_options import RunOptions, with_run_options
from rdpa.common.basis import NEEDS_OFFERS, PUBLISHED
from rdpa.common.errors import RdpaError


@with_run_options
def command(
    source: o.CaseArgument,
    rules: o.RulesOption = None,
    *,
    options: RunOptions,
    basis: o.BasisOption = None,
    replay: o.ReplayOption = None,
    lp_dir: Annotated[Path | None, o.option("--write-lp DIR", "Write each solve's LP file there.")] = None,
    output: o.FormatOption = o.Format.TEXT,
    page: o.HtmlOption = None,
) -> None:
    """Print the adders and final prices of one SCED run.

    Example: rdpa run example:two-units --rules 2026-04-01 --deploy ers=50
    """
    from rdpa.api.one_run import OneRun
    from rdpa.dispatch.solver import Solver
    from rdpa.views.result.prices import result_output

    case, solver = options.read_case(source, [rules], basis), Solver(options.solver, lp_dir=lp_dir)
    run = OneRun(case, [rules], o.overrides(options.settings), options.rules_dir, solver, replay)
    result = run.result()
    if lp_dir and result.basis in (PUBLISHED, NEEDS_OFFERS):
        cause = "--write-lp has nothing to write, since ERCOT's figures are used here with no solve."
        raise RdpaError(cause, "Leave it out, or give the run's offers and --basis model.")
    if page:
        from rdpa.views.result.explanation import explanation_document

        o.save_document(lambda: explanation_document(run.explanation()), page)
    result_output(result).print(output)
