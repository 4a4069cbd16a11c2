"""`rdpa sweep`."""

import sys
from collections.abc import Iterable, Sequence
from typing import Annotated, Any

import typer

from rdpa.cli import options as o

_VARY_HELP = (
    "NAME is gtbd_mw, eea_level, a kind of deployment (its MW), a parameter, or time. "
    "Times are in full, or offsets from the case's own, as in time=0h:5h:30min."
)


def command(
    source: o.CaseArgument,
    vary: Annotated[list[str], typer.Option("--vary", metavar="NAME=FROM:TO:STEP", help=_VARY_HELP)],
    specs: Annotated[
        list[str] | None,
        typer.Argument(metavar="[SPEC]...", help=f"{o.SPEC_HELP} Default: those in force at each point."),
    ] = None,
    settings: o.SetOption = None,
    rules_dir: o.RulesDirOption = None,
    at: o.AtOption = None,
    companions: o.WithOption = None,
    one_bus: o.OneBusOption = False,
    deploy: o.DeployOption = None,
    eea: o.EeaOption = None,
    solver: o.SolverOption = "highs",
    output: o.FormatOption = o.Format.TEXT,
    page: o.HtmlOption = None,
) -> None:
    """Price one SCED run over a range of one input.

    Example: rdpa sweep example:ers-recall --vary time=0h:5h:30min
    """
    from rdpa.cli.case_input import read_case
    from rdpa.common.errors import RdpaError
    from rdpa.dispatch.solver import Solver
    from rdpa.pricing.sweep import sweep_of
    from rdpa.pricing.vary import read_variation
    from rdpa.report.outline import print_sections
    from rdpa.report.sweep import facts_section, table_sections
    from rdpa.rules.ruleset import choose_together

    if len(vary) > 1:
        raise RdpaError(
            "A sweep varies one input.", "Give --vary once, and fix the others with --set or --deploy."
        )
    case = read_case(source, at, companions, deploy, eea, one_bus)
    chosen = [each.spec for each in choose_together(specs or [""], None, rules_dir)]
    variation = read_variation(vary[0], case, [spec.library for spec in chosen])
    sweep = sweep_of(case, chosen, o.overrides(settings), variation, Solver(solver), _with_progress)
    if page:
        from rdpa.report.outcome_pages import sweep_page

        o.save_page(page, sweep_page(sweep))
    o.emit(
        output,
        lambda out: print_sections(out, [facts_section(sweep), *table_sections(sweep)]),
        sweep.to_dict,
        sweep.rows,
        sweep.notes(),
    )


def _with_progress(values: Sequence[Any]) -> Iterable[Any]:
    if not sys.stderr.isatty():
        return values
    from rich.progress import track

    from rdpa.report.terminal import console

    return track(values, "Pricing", console=console(stderr=True), transient=True)
