"""`rdpa network`."""

import sys
from datetime import date
from pathlib import Path
from typing import Annotated

import typer

from rdpa.cli import options as o


def command(
    files: o.FilesArgument,
    out: Annotated[Path, typer.Option("--out", metavar="FILE", help="A new CSV file for the factors.")],
    companions: o.WithOption = None,
    output: o.FormatOption = o.Format.TEXT,
) -> None:
    """Fit shift factors to ERCOT's LMPs and shadow prices, write them, and say how good they are.

    Other commands fit them on their own. This one is for looking at the factors, or editing them.

    Example: rdpa network downloads/ --out factors.csv
    """
    from rdpa.ercot.catalog import catalog
    from rdpa.ercot.network.export import export_factors
    from rdpa.report.network import constraint_rows, network_sections
    from rdpa.report.outline import print_sections

    o.refuse_to_replace(out)
    found = catalog([*files, *(companions or ())])

    def show(day: date) -> None:
        if len(found.days) > 1:
            print(f"Fitting {day}", file=sys.stderr, flush=True)

    export = export_factors(found, out, show)
    o.emit(
        output,
        lambda console: print_sections(console, network_sections(export)),
        export.to_dict,
        lambda: constraint_rows(export),
        export.notes,
    )
