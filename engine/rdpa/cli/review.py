"""`rdpa review`."""

import sys
from enum import StrEnum
from pathlib import Path
from typing import Annotated

from rdpa.cli import options as o


class ReviewFormat(StrEnum):
    MARKDOWN = "markdown"
    JSON = "json"


def command(
    spec: Annotated[str, o.argument("SPEC", "A revision or a draft's file; or BASE+DRAFT for another base.")],
    rules_dir: o.RulesDirOption = None,
    inputs: Annotated[
        list[str] | None, o.option("--input NAME=VALUE", "Give the sample cases a declared input.")
    ] = None,
    html: Annotated[Path | None, o.option("--html FILE", "Write it as a page that works offline.")] = None,
    output: Annotated[
        ReviewFormat | None,
        o.option("--format", "Default: markdown, or with --html a summary.", case_sensitive=False),
    ] = None,
) -> None:
    """Review a revision against its base: redline, DAG, findings, readings, examples and price effects.

    Example: rdpa review nprr1307 --html review.html
    """
    from rdpa.review.full_review import review_of
    from rdpa.views.kit.blocks import Facts
    from rdpa.views.kit.output import to_json
    from rdpa.views.kit.page import write_page
    from rdpa.views.kit.terminal import print_blocks
    from rdpa.views.review.contents import headline_facts
    from rdpa.views.review.markdown import review_markdown
    from rdpa.views.review.page import review_page

    review = review_of(spec, rules_dir, o.input_values(inputs))
    if html:
        write_page(html, review_page(review))
    if html and not output:
        print_blocks([Facts([*headline_facts(review), ("Page", str(html))])])
    elif output == ReviewFormat.JSON:
        sys.stdout.write(to_json(review.to_dict()))
    else:
        sys.stdout.write(review_markdown(review))
