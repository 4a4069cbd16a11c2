"""`rdpa show`."""

from typing import Annotated

from rdpa.cli import options as o


def command(
    spec: Annotated[str, o.argument("SPEC", o.SPEC_HELP)],
    part: Annotated[
        str | None, o.argument("[PART]", "Show the history of a name or paragraph, such as voll or '(2)(p)'.")
    ] = None,
    rules_dir: o.RulesDirOption = None,
    output: o.FormatOption = o.Format.TEXT,
) -> None:
    """Print the consolidated rule in paragraph order, or the history of one part.

    Example: rdpa show nprr1311 energy_adder
    """
    from rdpa.authoring.consolidated import histories
    from rdpa.rules.ruleset import choose_rules
    from rdpa.views.rules.text import rule_output

    ruleset = choose_rules(spec, None, rules_dir).at()
    rule_output(ruleset, [] if part is None else histories(ruleset, part)).print(output)
