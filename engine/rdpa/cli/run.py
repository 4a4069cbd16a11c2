"""`rdpa run`."""

from pathlib import Path
from typing import Annotated

import typer

from rdpa.cli import options as o


def command(
    source: o.CaseArgument,
    rules: o.RulesOption = None,
    settings: o.SetOption = None,
    rules_dir: o.RulesDirOption = None,
    at: o.AtOption = None,
    companions: o.WithOption = None,
    one_bus: o.OneBusOption = False,
    deploy: o.DeployOption = None,
    eea: o.EeaOption = None,
    solver: o.SolverOption = "highs",
    lp_dir: Annotated[
        Path | None, typer.Option("--write-lp", metavar="DIR", help="Write each solve's LP file there.")
    ] = None,
    output: o.FormatOption = o.Format.TEXT,
    page: o.HtmlOption = None,
) -> None:
    """Print the adders and final prices of one SCED run.

    Example: rdpa run example:two-units --rules 2026-04-01 --deploy ers=50
    """
    from rdpa.cli.case_input import read_case
    from rdpa.dispatch.solver import Solver
    from rdpa.pricing.evaluation import CaseWork, Evaluation
    from rdpa.pricing.result import price_rows, result_of
    from rdpa.report.result import print_result
    from rdpa.rules.ruleset import rules_at

    case = read_case(source, at, companions, deploy, eea, one_bus)
    ruleset = rules_at(rules, case.time, o.overrides(settings), rules_dir, case.place("time"))
    work = CaseWork(case, Solver(solver, lp_dir=lp_dir))
    result = result_of(Evaluation(work, ruleset), with_readings=True)
    if page:
        from rdpa.pricing.explanation import explanation_of
        from rdpa.report.outcome_pages import explanation_page

        o.save_page(page, explanation_page(explanation_of(work, ruleset)))
    o.emit(
        output,
        lambda out: print_result(out, result),
        result.to_dict,
        lambda: price_rows(result),
        result.notes,
    )
