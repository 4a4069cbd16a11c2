"""`rdpa explain`."""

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
    output: o.FormatOption = o.Format.TEXT,
    page: o.HtmlOption = None,
    every: Annotated[
        bool, typer.Option("--all", help="List every resource moved, and the steps with nothing to act on.")
    ] = False,
) -> None:
    """Say why one SCED run has its adders, step by step.

    Example: rdpa explain example:two-units
    """
    from rdpa.cli.case_input import read_case
    from rdpa.dispatch.solver import Solver
    from rdpa.pricing.evaluation import CaseWork
    from rdpa.pricing.explanation import explanation_of
    from rdpa.report.explanation import explanation_sections, step_rows
    from rdpa.report.outline import print_sections
    from rdpa.rules.ruleset import rules_at

    case = read_case(source, at, companions, deploy, eea, one_bus)
    ruleset = rules_at(rules, case.time, o.overrides(settings), rules_dir, case.place("time"))
    explanation = explanation_of(CaseWork(case, Solver(solver)), ruleset)
    if page:
        from rdpa.report.outcome_pages import explanation_page

        o.save_page(page, explanation_page(explanation, every))
    o.emit(
        output,
        lambda out: print_sections(out, explanation_sections(explanation, every)),
        explanation.to_dict,
        lambda: step_rows(explanation),
        explanation.result.notes,
    )
