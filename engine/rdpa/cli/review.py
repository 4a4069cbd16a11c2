"""`rdpa review`."""

import io
import os
import sys
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import rdpa
from rdpa.cli import options as o
from rdpa.common.errors import RdpaError, SourceLocation


class ReviewFormat(StrEnum):
    MARKDOWN = "markdown"
    JSON = "json"


def command(
    spec: Annotated[str, o.argument("SPEC", "A revision, a draft's file, or BASE+DRAFT to choose the base.")],
    rules_dir: o.RulesDirOption = None,
    inputs: Annotated[
        list[str] | None, o.option("--input NAME=VALUE", "Set a declared input in the sample cases.")
    ] = None,
    study: Annotated[
        Path | None, o.option("--study DIR", "Add a backcast from a replay without and with the revision.")
    ] = None,
    html: Annotated[Path | None, o.option("--html FILE", "Write it as a page that works offline.")] = None,
    docx: Annotated[Path | None, o.option("--docx FILE", "Write it for Word, with tracked changes.")] = None,
    output: Annotated[
        ReviewFormat | None,
        o.option("--format", "Default: markdown, or with --html or --docx a summary.", case_sensitive=False),
    ] = None,
) -> None:
    """Review a revision against its base: a summary, the redline, examples, price effects and findings.

    Example: rdpa review nprr1307 --html review.html --docx review.docx
    """
    from rdpa.common.files import refuse_unless_writable
    from rdpa.views.kit.blocks import Facts
    from rdpa.views.kit.markdown import to_markdown
    from rdpa.views.kit.office import refuse_unless_ours, write_package
    from rdpa.views.kit.output import to_json
    from rdpa.views.kit.page import to_page, write_page
    from rdpa.views.kit.terminal import print_blocks
    from rdpa.views.review.contents import review_document
    from rdpa.views.review.opening import opening

    if docx:
        refuse_unless_ours(docx)
        refuse_unless_writable(docx)
    if html and docx and os.path.realpath(html) == os.path.realpath(docx):
        raise RdpaError(
            "--html and --docx name the same file.", "Give each its own.", SourceLocation(str(docx))
        )
    review = rdpa.review(spec, study=study, inputs=o.input_values(inputs), rules_dir=rules_dir)
    document = review_document(review._parts)
    if html:
        write_page(html, to_page(document))
    if docx:
        from rdpa.views.kit.word import to_word  # python-docx is slow to import

        write_package(docx, io.BytesIO(to_word(document)))
    if output == ReviewFormat.JSON:
        sys.stdout.write(to_json(review.to_dict()))
    elif output or not (html or docx):
        sys.stdout.write(to_markdown(document))
    else:
        written = [(label, str(path)) for label, path in (("Page", html), ("Word", docx)) if path]
        print_blocks([*opening(review._parts), Facts(written)])
