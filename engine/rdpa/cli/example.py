"""`rdpa example`."""

import sys
from typing import Annotated

from rdpa.cli import options as o
from rdpa.common.errors import RdpaError
from rdpa.views.kit.output import CommandOutput, to_json
from rdpa.views.kit.tables import Table

_FOOTER = (
    "All are synthetic. Price one with `rdpa run example:NAME`, or print it with `rdpa example NAME`.\n"
    "For a whole day in ERCOT's layouts, try `rdpa replay example:day --out study`."
)


def command(
    name: Annotated[str | None, o.argument("[NAME]", "The example to print.")] = None,
    output: o.FormatOption = o.Format.TEXT,
) -> None:
    """List the shipped synthetic cases, or print one to start from.

    Example: rdpa example two-units > my-case.yaml
    """
    from rdpa.case.examples import example_names, example_summary, example_text
    from rdpa.common.documents.document import parse_document
    from rdpa.common.documents.schema import FORMAT

    if name is None:
        rows = [{"name": example, "summary": example_summary(example)} for example in example_names()]
        table = Table(["Example", "What it shows"], [list(row.values()) for row in rows])
        data = {"format": FORMAT, "examples": rows}
        CommandOutput(lambda: [table, _FOOTER], lambda: data, lambda: rows).print(output)
    elif output not in (o.Format.TEXT, o.Format.JSON):
        raise RdpaError("A case is not a table.", "Leave out --format, or use --format json.")
    else:
        text = example_text(name)
        sys.stdout.write(to_json(parse_document(text, name).data) if output == o.Format.JSON else text)
