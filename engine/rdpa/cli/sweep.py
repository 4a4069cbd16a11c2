"""`rdpa sweep`."""

from typing import Annotated

from rdpa.cli import options as o
from rdpa.cli.run_options import RunOptions, with_run_options
from rdpa.common.basis import MODEL
from rdpa.common.errors import RdpaError

_VARY_HELP = (
    "NAME is gtbd_mw, eea_level, a kind of deployment (its MW), a parameter, a declared input, "
    "a memory node, or time. Times are in full, or offsets from the case's own, as in time=0h:5h:30min."
)


@with_run_options
def command(
    source: o.CaseArgument,
    vary: Annotated[list[str], o.option("--vary NAME=FROM:TO:STEP", _VARY_HELP)],
    specs: Annotated[
        list[str] | None, o.argument("[SPEC]...", f"{o.SPEC_HELP} Default: those in force at each point.")
    ] = None,
    *,
    options: RunOptions,
    output: o.FormatOption = o.Format.TEXT,
    page: o.HtmlOption = None,
    workbook: o.XlsxOption = None,
) -> None:
    """Price one SCED run over a range of one input.

    Example: rdpa sweep example:ers-recall --vary time=0h:5h:30min
    """
    from rdpa.analysis.sweep.run import sweep_of
    from rdpa.dispatch.solver import Solver
    from rdpa.rules.ruleset import choose_together
    from rdpa.views.comparison.sweep import sweep_document, sweep_output
    from rdpa.views.kit.progress import with_progress

    if len(vary) > 1:
        hint = "Give --vary once, and fix the others with --set, --input or --deploy."
        raise RdpaError("A sweep varies one input.", hint)
    case = options.read_case(source, specs or [""], MODEL)
    choosers = choose_together(specs or [""], o.overrides(options.settings), options.rules_dir)
    given, solver = o.input_values(options.inputs), Solver(options.solver)
    sweep = sweep_of(case, choosers, vary[0], given, solver, with_progress)
    o.save_document(lambda: sweep_document(sweep), page, workbook)
    sweep_output(sweep).print(output)
