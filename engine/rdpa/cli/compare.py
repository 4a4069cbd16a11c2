"""`rdpa compare`."""

from typing import Annotated

import rdpa
from rdpa.cli import options as o
from rdpa.cli.run_options import RunOptions, with_run_options


@with_run_options
def command(
    source: o.CaseArgument,
    specs: Annotated[list[str], o.argument("SPEC SPEC...", f"The baseline, then the others. {o.SPEC_HELP}")],
    *,
    options: RunOptions,
    basis: o.BasisOption = None,
    replay: o.ReplayOption = None,
    output: o.FormatOption = o.Format.TEXT,
    page: o.HtmlOption = None,
    workbook: o.XlsxOption = None,
) -> None:
    """Price one SCED run under several rules, and say why they differ.

    Example: rdpa compare example:load-shed rtc-b nprr1311
    """
    from rdpa.views.comparison.comparison import comparison_document, comparison_output

    case, overrides = options.read_case(source, specs, basis), o.overrides(options.settings)
    comparison = rdpa.compare(
        case, specs, overrides, rules_dir=options.rules_dir, solver=options.solver, replay=replay
    )
    o.save_document(lambda: comparison_document(comparison), page, workbook)
    comparison_output(comparison).print(output)
