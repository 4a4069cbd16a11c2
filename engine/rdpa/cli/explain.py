"""`rdpa explain`."""

from typing import Annotated

from rdpa.cli import options as o
from rdpa.cli.run_options import RunOptions, with_run_options


@with_run_options
def command(
    source: o.CaseArgument,
    rules: o.RulesOption = None,
    *,
    options: RunOptions,
    output: o.FormatOption = o.Format.TEXT,
    page: o.HtmlOption = None,
    show_all: Annotated[
        bool, o.option("--all", "List every resource moved, and the steps with nothing to act on.")
    ] = False,
) -> None:
    """Say why one SCED run has its adders, step by step.

    Example: rdpa explain example:two-units
    """
    from rdpa.analysis.explain.explanation import explanation_of
    from rdpa.dispatch.solver import Solver
    from rdpa.evaluate.evaluation import StepCache
    from rdpa.views.result.explanation import explanation_output

    case = options.read_case(source, [rules])
    ruleset = options.ruleset(rules, case)
    explanation = explanation_of(StepCache(case, Solver(options.solver)), ruleset)
    if page:
        from rdpa.views.result.page import explanation_page

        o.save_page(page, explanation_page(explanation, show_all))
    explanation_output(explanation, show_all).print(output)
