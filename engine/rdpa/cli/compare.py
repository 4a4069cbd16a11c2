"""`rdpa compare`."""

from typing import Annotated

import typer

from rdpa.cli import options as o


def command(
    source: o.CaseArgument,
    specs: Annotated[
        list[str],
        typer.Argument(metavar="SPEC SPEC...", help=f"The baseline, then the others. {o.SPEC_HELP}"),
    ],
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
    """Price one SCED run under several rules, and say why they differ.

    Example: rdpa compare example:load-shed rtc-b nprr1311
    """
    from rdpa.api import compare
    from rdpa.cli.case_input import read_case
    from rdpa.pricing.comparison import comparison_rows
    from rdpa.report.comparison import comparison_notes, detail_sections, summary_sections
    from rdpa.report.outline import print_sections

    case = read_case(source, at, companions, deploy, eea, one_bus)
    comparison = compare(case, specs, o.overrides(settings), rules_dir=rules_dir, solver=solver)
    if page:
        from rdpa.report.outcome_pages import comparison_page

        o.save_page(page, comparison_page(comparison))
    o.emit(
        output,
        lambda out: print_sections(out, [*summary_sections(comparison), *detail_sections(comparison)]),
        comparison.to_dict,
        lambda: comparison_rows(comparison),
        comparison_notes(comparison),
    )
