"""`rdpa explain`."""

from typing import Annotated

import rdpa
from rdpa.cli import options as o
from rdpa.cli.run_options import RunOptions, with_run_options


@with_run_options
def command(
    source: o.CaseArgument,
    rules: o.RulesOption = None,
    *,
    options: RunOptions,
    basis: o.BasisOption = None,
    replay: o.ReplayOption = None,
    output: o.FormatOption = o.Format.TEXT,
    page: o.HtmlOption = None,
    show_all: Annotated[
        bool, o.option("--all", "List every resource moved, and the steps with nothing to act on.")
    ] = False,
) -> None:
    """Say why one SCED run has its adders, step by step.

    Example: rdpa explain example:two-units

    From ERCOT's adder report alone: rdpa explain example:uri --at 2021-02-17T12:00
    """
    from rdpa.views.result.explanation import explanation_document, explanation_output

    case, overrides = options.read_case(source, [rules], basis), o.overrides(options.settings)
    explanation = rdpa.explain(
        case, rules, overrides, rules_dir=options.rules_dir, solver=options.solver, replay=replay
    )
    o.save_document(lambda: explanation_document(explanation, show_all), page)
    explanation_output(explanation, show_all).print(output)
