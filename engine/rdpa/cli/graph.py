"""`rdpa graph`."""

import sys
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from rdpa.cli import options as o
from rdpa.common.errors import Place, RdpaError


class Drawing(StrEnum):
    SVG = "svg"
    MERMAID = "mermaid"
    DOT = "dot"


_BY_SUFFIX = {".svg": Drawing.SVG, ".mmd": Drawing.MERMAID, ".mermaid": Drawing.MERMAID}
_BY_SUFFIX |= {".dot": Drawing.DOT, ".gv": Drawing.DOT}


def command(
    spec: Annotated[str, typer.Argument(metavar="SPEC", help=o.SPEC_HELP)],
    focus: Annotated[
        list[str] | None,
        typer.Option("--focus", metavar="PART", help="Draw what surrounds this name or paragraph."),
    ] = None,
    against: Annotated[
        str | None, typer.Option("--against", metavar="SPEC", help="Draw what surrounds the changes from it.")
    ] = None,
    everything: Annotated[
        bool,
        typer.Option(
            "--all", help="Hide nothing; with --focus or --against, nothing that leads to or from them."
        ),
    ] = False,
    rules_dir: o.RulesDirOption = None,
    drawing: Annotated[
        Drawing | None,
        typer.Option(
            "--format", case_sensitive=False, help="Default: as the name of --out implies, else mermaid."
        ),
    ] = None,
    out: Annotated[
        Path | None, typer.Option("--out", metavar="FILE", help="Write it to this .svg, .mmd or .dot file.")
    ] = None,
) -> None:
    """Draw the step DAG: by default, the ways from each category to the prices.

    Example: rdpa graph nprr1307 --against nprr1311 --out steps.svg
    """
    from rdpa.common.files import write_atomically
    from rdpa.report.graph import to_dot, to_mermaid, to_svg
    from rdpa.review.consolidated import parts_named
    from rdpa.review.dag import changes_dag, ruleset_dag
    from rdpa.review.diff import diff_rules
    from rdpa.rules.ruleset import choose

    drawing = drawing or (_implied_by(out) if out else Drawing.MERMAID)
    if focus and against:
        raise RdpaError("--focus and --against each choose what to draw.", "Give one of them.")
    ruleset = choose(spec, None, rules_dir).at()
    if against:
        dag = changes_dag(diff_rules(choose(against, None, rules_dir).at(), ruleset), everything)
    else:
        dag = ruleset_dag(
            ruleset, [name for part in focus or () for name in parts_named(ruleset, part)], everything
        )
    text = (
        to_svg(dag) if drawing == Drawing.SVG else to_dot(dag) if drawing == Drawing.DOT else to_mermaid(dag)
    )
    if out:
        write_atomically(out, text)
        print(f"Wrote {out}: {len(dag.nodes)} nodes, {dag.hidden} hidden.", file=sys.stderr)
    else:
        sys.stdout.write(text)


def _implied_by(out: Path) -> Drawing:
    if out.suffix.lower() not in _BY_SUFFIX:
        hint = "End it in .svg, .mmd or .dot, or give --format."
        raise RdpaError("This name does not say which format to write.", hint, Place(str(out)))
    return _BY_SUFFIX[out.suffix.lower()]
