"""`rdpa example`."""

import csv
import io
import sys
from datetime import datetime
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
_TABLES_FOOTER = (
    "Write it out to fill in with `rdpa example portfolio --out portfolio.csv` (or .xlsx), or try it with "
    "`rdpa replay example:uri example:portfolio --out study`."
)
_OUT_HELP = (
    "Write the files of uri or day into this folder, or portfolio to this .csv or .xlsx file, to edit."
)


def command(
    name: Annotated[str | None, o.argument("[NAME]", "The example to print.")] = None,
    out: Annotated[Path | None, o.option("--out PATH", _OUT_HELP)] = None,
    output: o.FormatOption = o.Format.TEXT,
) -> None:
    """List the shipped examples, or get one to start from.

    Example: rdpa example two-units > my-case.yaml
    """
    from rdpa.case.examples import (
        PREFIX,
        REPORT_EXAMPLES,
        TABLE_EXAMPLES,
        example_names,
        example_summary,
        example_text,
        report_example,
    )
    from rdpa.common.documents.document import parse_document
    from rdpa.common.documents.schema import FORMAT

    reports = report_example(PREFIX + (name or "").strip().lower().removeprefix(PREFIX))
    if reports in TABLE_EXAMPLES:
        _give_table(reports, out, output)
    elif reports:
        _write_reports(reports, out)
    elif out:
        hint = "Name uri, day or portfolio. To save a case, write `rdpa example NAME > my-case.yaml`."
        raise RdpaError("--out is for the examples that are tables.", hint)
    elif name is None:
        rows = [{"name": example, "summary": example_summary(example)} for example in example_names()]
        many, own = (
            [{"name": key.removeprefix(PREFIX), "summary": text} for key, text in examples.items()]
            for examples in (REPORT_EXAMPLES, TABLE_EXAMPLES)
        )
        cases, replays, tables = (
            Table([title, "What it shows"], [list(row.values()) for row in listed])
            for title, listed in (("Example", rows), ("Many runs", many), ("Your table", own))
        )
        data = {"format": FORMAT, "examples": rows, "reports": many, "tables": own}
        blocks: list[Block] = [cases, _CASES_FOOTER, replays, _REPORTS_FOOTER, tables, _TABLES_FOOTER]
        CommandOutput(lambda: blocks, lambda: data, lambda: rows).print(output)
    elif output not in (o.Format.TEXT, o.Format.JSON):
        raise RdpaError("A case is not a table.", "Leave out --format, or use --format json.")
    else:
        text = example_text(name)
        sys.stdout.write(to_json(parse_document(text, name).data) if output == o.Format.JSON else text)


def _give_table(example: str, out: Path | None, output: o.Format) -> None:
    from rdpa.case.examples import URI, table_example_file
    from rdpa.common.files import write_atomically

    file = table_example_file(example)
    text = file.read_text(encoding="utf-8")
    if not out:
        rows = list(csv.DictReader(text.splitlines()))
        sys.stdout.write(to_json({"rows": rows}) if output == o.Format.JSON else text)
        return
    path = out if out.suffix.lower() in (".csv", ".xlsx") else out / file.name
    o.refuse_to_replace(path)
    write_atomically(path, _as_workbook(text, file.stem) if path.suffix.lower() == ".xlsx" else text)
    replay = command_line("rdpa", "replay", URI, str(path), "--out", "study")
    print_message(f"Wrote {example}, which is synthetic, to {path}. Next: {replay}")


def _as_workbook(text: str, sheet_name: str) -> bytes:
    """Makes a workbook of one plain sheet, with times and numbers as Excel's own."""
    import xlsxwriter

    options = {"in_memory": True, "strings_to_numbers": True, "default_date_format": "yyyy-mm-dd hh:mm"}
    headers, *rows = csv.reader(text.splitlines())
    with xlsxwriter.Workbook(stream := io.BytesIO(), options) as book:
        sheet = book.add_worksheet(sheet_name)
        sheet.write_row(0, 0, headers, book.add_format({"bold": True}))
        for number, row in enumerate(rows, 1):
            sheet.write_row(
                number, 0, [datetime.fromisoformat(cell) if ":" in cell else cell for cell in row]
            )
        sheet.set_column(0, len(headers) - 1, max(map(len, headers)) + 2)
        sheet.freeze_panes(1, 0)
    return stream.getvalue()


def _write_reports(example: str, out: Path | None) -> None:
    if not out:
        raise RdpaError(f"{example} is several files.", "Name a folder for them, with --out DIR.")
    from rdpa.ercot.examples import write_example

    write_example(example, out)
    replay = command_line("rdpa", "replay", str(out), "--out", "study")
    print_message(f"Wrote the files of {example} to {out}. Next: {replay}")
