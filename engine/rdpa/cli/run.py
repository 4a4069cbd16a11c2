"""`rdpa run`."""

from pathlib import Path
from typing import Annotated

from rdpa.cli import options as o
from rdpa.cli.run_options import RunOptions, with_run_options


@with_run_options
def command(
    source: o.CaseArgument,
    rules: o.RulesOption = None,
    *,
    options: RunOptions,
    lp_dir: Annotated[Path | None, o.option("--write-lp DIR", "Write each solve's LP file there.")] = None,
    output: o.FormatOption = o.Format.TEXT,
    page: o.HtmlOption = None,
) -> None:
    """Print the adders and final prices of one SCED run.

    Example: rdpa run example:two-units --rules 2026-04-01 --deploy ers=50
    """
    from rdpa.dispatch.solver import Solver
    from rdpa.evaluate.evaluation import Evaluation, StepCache
    from rdpa.evaluate.result import result_of
    from rdpa.rules.ruleset import choose_rules
    from rdpa.views.result.prices import result_output

    case = options.read_case(source, [rules])
    chooser = choose_rules(rules, o.overrides(options.settings), options.rules_dir)
    ruleset = chooser.at(case.time, case.place("time"))
    step_cache = StepCache(case, Solver(options.solver, lp_dir=lp_dir))
    result = result_of(Evaluation(step_cache, ruleset), with_readings=True)
    if page:
        from rdpa.analysis.explain.explanation import explanation_of
        from rdpa.views.result.explanation import explanation_document

        o.save_document(lambda: explanation_document(explanation_of(step_cache, ruleset)), page)
    result_output(result).print(output)
