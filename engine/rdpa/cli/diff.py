"""`rdpa diff`."""

from pathlib import Path
from typing import Annotated

from rdpa.cli import options as o
from rdpa.common.errors import RdpaError


def command(
    before: Annotated[str, o.argument("SPEC", f"The old rules. {o.SPEC_HELP}")],
    after: Annotated[str, o.argument("SPEC", "The new rules.")],
    witness: Annotated[
        bool, o.option("--witness", "Search for a small case that the two price differently.")
    ] = False,
    out: Annotated[
        Path | None, o.option("--out FILE", "Where to write the case. Default: witness.yaml, if it is free.")
    ] = None,
    tries: Annotated[int | None, o.option("--tries N", "The most random cases to try.", min=1)] = None,
    rules_dir: o.RulesDirOption = None,
    output: o.FormatOption = o.Format.TEXT,
) -> None:
    """Print what changed in meaning between two rulesets, and which outputs it can reach.

    Example: rdpa diff rtc-b nprr1311 --witness
    """
    from rdpa.authoring.diff.changes import diff_rules
    from rdpa.authoring.witness.search import find_witness
    from rdpa.rules.ruleset import choose_rules
    from rdpa.views.review.diff import diff_output, save_witness

    if (out or tries) and not witness:
        raise RdpaError("--out and --tries are for the search for a witness.", "Add --witness.")
    diff = diff_rules(*(choose_rules(spec, None, rules_dir).at() for spec in (before, after)))
    search = find_witness(diff, tries) if witness else None
    file = save_witness(search.witness.text, out) if search and search.witness else None
    diff_output(diff, search, file).print(output)
