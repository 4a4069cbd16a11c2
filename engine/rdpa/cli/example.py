"""`rdpa example`."""

import sys
from typing import Annotated

import typer

from rdpa.cli import options as o


def command(
    name: Annotated[str | None, typer.Argument(metavar="[NAME]", help="The example to print.")] = None,
    output: o.FormatOption = o.Format.TEXT,
) -> None:
    """List the shipped synthetic cases, or print one to start from.

    Example: rdpa example two-units > my-case.yaml
    """
    from rdpa.case.examples import example_names, example_summary, example_text
    from rdpa.common.documents import parse_document
    from rdpa.common.errors import RdpaError
    from rdpa.common.schema import FORMAT
    from rdpa.report.formats import to_json
    from rdpa.report.terminal import table

    if name is None:
        rows = [{"name": each, "summary": example_summary(each)} for each in example_names()]
        shown = table(["Example", "What it shows"], (row.values() for row in rows), left=2)
        footer = (
            "All are synthetic. Price one with `rdpa run example:NAME`, or print it with `rdpa example NAME`."
            "\nFor a whole day in ERCOT's layouts, try `rdpa replay example:day --out study`."
        )
        o.emit(
            output,
            lambda out: out.print(shown, "", footer, sep="\n"),
            lambda: {"format": FORMAT, "examples": rows},
            lambda: rows,
        )
    elif output == o.Format.CSV:
        raise RdpaError("A case is not a table.", "Leave out --format, or use --format json.")
    else:
        text = example_text(name)
        sys.stdout.write(to_json(parse_document(text, name).data) if output == o.Format.JSON else text)
