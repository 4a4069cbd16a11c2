"""`rdpa example`."""

import sys
from pathlib import Path
from typing import Annotated

from rdpa.cli import options as o
from rdpa.common.errors import RdpaError
from rdpa.common.text import command_line
from rdpa.views.kit.blocks import Block
from rdpa.views.kit.output import CommandOutput, print_message, to_json
from rdpa.views.kit.tables import Table

_CASES_FOOTER = (
    "These are synthetic. Price one with `rdpa run example:NAME`, or print it with `rdpa example NAME`."
)
_REPORTS_FOOTER = (
    "Replay one with `rdpa replay example:NAME --out study`, or write out its files with "
    "`rdpa example NAME --out DIR`."
)
_OUT_HELP = "Write the files of uri or day into this folder, to edit."


def command(
    name: Annotated[str | None, o.argument("[NAME]", "The example to print.")] = None,
    out: Annotated[Path | None, o.option("--out DIR", _OUT_HELP)] = None,
    output: o.FormatOption = o.Format.TEXT,
) -> None:
    """List the shipped examples, or get one to start from.

    Example: rdpa example two-units > my-case.yaml
    """
    from rdpa.case.examples import (
        PREFIX,
        REPORT_EXAMPLES,
        example_names,
        example_summary,
        example_text,
        report_example,
    )
    from rdpa.common.documents.document import parse_document
    from rdpa.common.documents.schema import FORMAT

    if reports := name and report_example(PREFIX + name.strip().lower().removeprefix(PREFIX)):
        _write_reports(reports, out)
    elif out:
        hint = "Name uri or day. To save a case, write `rdpa example NAME > my-case.yaml`."
        raise RdpaError("--out is for the examples that are several files.", hint)
    elif name is None:
        rows = [{"name": example, "summary": example_summary(example)} for example in example_names()]
        many = [{"name": key.removeprefix(PREFIX), "summary": text} for key, text in REPORT_EXAMPLES.items()]
        cases, replays = (
            Table([title, "What it shows"], [list(row.values()) for row in listed])
            for title, listed in (("Example", rows), ("Many runs", many))
        )
        data = {"format": FORMAT, "examples": rows, "reports": many}
        blocks: list[Block] = [cases, _CASES_FOOTER, replays, _REPORTS_FOOTER]
        CommandOutput(lambda: blocks, lambda: data, lambda: rows).print(output)
    elif output not in (o.Format.TEXT, o.Format.JSON):
        raise RdpaError("A case is not a table.", "Leave out --format, or use --format json.")
    else:
        text = example_text(name)
        sys.stdout.write(to_json(parse_document(text, name).data) if output == o.Format.JSON else text)


def _write_reports(example: str, out: Path | None) -> None:
    if not out:
        raise RdpaError(f"{example} is several files.", "Name a folder for them, with --out DIR.")
    from rdpa.ercot.examples import write_example

    write_example(example, out)
    replay = command_line("rdpa", "replay", str(out), "--out", "study")
    print_message(f"Wrote the files of {example} to {out}. Next: {replay}")
