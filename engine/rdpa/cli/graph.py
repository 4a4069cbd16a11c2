"""`rdpa graph`."""

import sys
from enum import StrEnum
from pathlib import Path
from typing import Annotated

from rdpa.cli import options as o
from rdpa.common.errors import RdpaError, SourceLocation
from rdpa.views.kit.output import print_message


class Drawing(StrEnum):
    SVG = "svg"
    MERMAID = "mermaid"
    DOT = "dot"


_BY_SUFFIX = {".svg": Drawing.SVG, ".mmd": Drawing.MERMAID, ".mermaid": Drawing.MERMAID}
_BY_SUFFIX |= {".dot": Drawing.DOT, ".gv": Drawing.DOT}


def command(
    spec: Annotated[str, o.argument("SPEC", o.SPEC_HELP)],
    focus: Annotated[
        list[str] | None, o.option("--focus PART", "Draw what surrounds this name or paragraph.")
    ] = None,
    against: Annotated[
        str | None, o.option("--against SPEC", "Draw what surrounds the changes from SPEC.")
    ] = None,
    show_all: Annotated[
        bool, o.option("--all", "Draw every node; with --focus or --against, all that is up or downstream.")
    ] = False,
    rules_dir: o.RulesDirOption = None,
    drawing: Annotated[
        Drawing | None,
        o.option("--format", "Default: by the suffix of --out, else mermaid.", case_sensitive=False),
    ] = None,
    out: Annotated[Path | None, o.option("--out FILE", "Write it to this .svg, .mmd or .dot file.")] = None,
) -> None:
    """Draw the step DAG: by default, the paths from each category to the prices.

    Example: rdpa graph nprr1307 --against nprr1311 --out steps.svg
    """
    from rdpa.authoring.consolidated import parts_named
    from rdpa.authoring.diff.changes import diff_rules
    from rdpa.authoring.diff.dag import changes_dag, ruleset_dag
    from rdpa.common.seals import XML_COMMENT, write_sealed_text
    from rdpa.rules.ruleset import choose_rules
    from rdpa.views.rules.graph import to_dot, to_mermaid, to_svg

    form = drawing or (_format_by_suffix(out) if out else Drawing.MERMAID)
    if focus and against:
        raise RdpaError("--focus and --against each choose what to draw.", "Give one of them.")
    ruleset = choose_rules(spec, None, rules_dir).at()
    if against:
        dag = changes_dag(diff_rules(choose_rules(against, None, rules_dir).at(), ruleset), show_all)
    else:
        names = [name for part in focus or () for name in parts_named(ruleset, part)]
        dag = ruleset_dag(ruleset, names, show_all)
    text = to_svg(dag) if form == Drawing.SVG else to_dot(dag) if form == Drawing.DOT else to_mermaid(dag)
    if out:
        comments = {Drawing.SVG: XML_COMMENT, Drawing.MERMAID: "%% {}", Drawing.DOT: "// {}"}
        write_sealed_text(out, text, comments[form])
        print_message(f"Wrote {out}: {len(dag.nodes)} nodes, {dag.hidden} hidden.")
    else:
        sys.stdout.write(text)


def _format_by_suffix(out: Path) -> Drawing:
    if out.suffix.lower() not in _BY_SUFFIX:
        hint = "End it in .svg, .mmd or .dot, or give --format."
        raise RdpaError("This name does not say which format to write.", hint, SourceLocation(str(out)))
    return _BY_SUFFIX[out.suffix.lower()]
