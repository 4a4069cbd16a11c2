"""`rdpa show`."""

from typing import Annotated

import typer

from rdpa.cli import options as o


def command(
    spec: Annotated[str, typer.Argument(metavar="SPEC", help=o.SPEC_HELP)],
    part: Annotated[
        str | None,
        typer.Argument(
            metavar="[PART]", help="A name or a paragraph, such as voll or '(2)(p)': its history."
        ),
    ] = None,
    rules_dir: o.RulesDirOption = None,
    output: o.FormatOption = o.Format.TEXT,
) -> None:
    """Print the consolidated rule in paragraph order, or the history of one part.

    Example: rdpa show nprr1311 energy_adder
    """
    from rdpa.common.schema import FORMAT
    from rdpa.report.rule_text import flat, history_rows, print_histories, print_rule, rule_notes
    from rdpa.review.consolidated import consolidated, histories, node_dict
    from rdpa.rules.ruleset import choose

    ruleset = choose(spec, None, rules_dir).at()
    found = None if part is None else histories(ruleset, part)
    nodes = [each.now for each in found if each.now] if found else consolidated(ruleset)
    tables = {"parts": [node_dict(node) for node in nodes]} | (
        {"history": history_rows(found)} if found else {}
    )
    about = {"spec": ruleset.spec, "revisions": ruleset.revisions, "digest": ruleset.digest}
    o.emit(
        output,
        lambda out: print_histories(out, ruleset, found) if found else print_rule(out, ruleset, nodes),
        lambda: {"format": FORMAT, "ruleset": about, **tables, "notes": rule_notes(ruleset)},
        lambda: flat(tables["history" if found else "parts"]),
        rule_notes(ruleset),
    )
