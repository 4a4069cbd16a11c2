"""`rdpa review`."""

import sys
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from rdpa.cli import options as o


class Form(StrEnum):
    MARKDOWN = "markdown"
    JSON = "json"


def command(
    spec: Annotated[
        str,
        typer.Argument(metavar="SPEC", help="A revision or a draft's file; or BASE+DRAFT for another base."),
    ],
    rules_dir: o.RulesDirOption = None,
    html: Annotated[
        Path | None, typer.Option("--html", metavar="FILE", help="Write it as a page that works offline.")
    ] = None,
    output: Annotated[
        Form | None,
        typer.Option("--format", case_sensitive=False, help="Default: markdown, or with --html a summary."),
    ] = None,
) -> None:
    """Review a revision against its base: redline, DAG, findings, readings, examples and price effects.

    Example: rdpa review nprr1307 --html review.html
    """
    from rdpa.report.formats import to_json
    from rdpa.report.page import write_page
    from rdpa.report.review import verdict
    from rdpa.report.review_markdown import review_markdown
    from rdpa.report.review_page import review_page
    from rdpa.report.terminal import console, labelled
    from rdpa.review.dossier import dossier_of

    dossier = dossier_of(spec, rules_dir)
    if html:
        write_page(html, review_page(dossier))
    if html and not output:
        console().print(labelled([*verdict(dossier), ("Page", html)]))
    else:
        sys.stdout.write(to_json(dossier.to_dict()) if output == Form.JSON else review_markdown(dossier))
