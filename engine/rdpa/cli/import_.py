"""`rdpa import`."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from rdpa.cli import options as o


def command(
    files: Annotated[
        list[str],
        typer.Argument(metavar="FILE...", help="ERCOT's reports and your tables, or zips or folders."),
    ],
    at: o.AtOption = None,
    out: Annotated[
        Path | None, typer.Option("--out", metavar="FILE", help="Write a new file. Default: print the case.")
    ] = None,
) -> None:
    """Turn one SCED run of ERCOT's reports into a case that you can edit.

    Example: rdpa import 60d_SCED_Disclosure.zip --at 2026-08-12T19:30 --out case.yaml
    """
    from rdpa.case.write import case_to_yaml
    from rdpa.common.errors import Place, RdpaError
    from rdpa.common.files import write_atomically
    from rdpa.ercot.runs import read_run
    from rdpa.report.terminal import console, plain, print_notes

    if out and out.is_file():
        raise RdpaError("This file is already there.", "Delete it, or name another.", Place(str(out)))
    case = read_run(files, at).case
    messages = console(stderr=True)
    if out:
        write_atomically(out, case_to_yaml(case))
        messages.print(plain(f"Wrote {out}: {case.resources.size:,} resources at {case.time.isoformat()}."))
    else:
        sys.stdout.write(case_to_yaml(case))
    print_notes(messages, case.notes)
