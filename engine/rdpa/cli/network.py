"""`rdpa network`."""

from datetime import date
from pathlib import Path
from typing import Annotated

from rdpa.cli import options as o


def command(
    files: o.FilesArgument,
    out: Annotated[Path, o.option("--out FILE", "A new CSV file for the factors.")],
    companions: o.WithOption = None,
    output: o.FormatOption = o.Format.TEXT,
) -> None:
    """Fit shift factors to ERCOT's LMPs and shadow prices, write them, and say how good they are.

    Other commands fit them on their own. This one is for looking at the factors, or editing them.

    Example: rdpa network downloads/ --out factors.csv
    """
    from rdpa.ercot.catalog import Catalog
    from rdpa.ercot.network.export import export_factors
    from rdpa.views.kit.output import print_message
    from rdpa.views.study.network import network_output

    o.refuse_to_replace(out)
    found = Catalog([*files, *(companions or ())])

    def announce(day: date) -> None:
        if len(found.days) > 1:
            print_message(f"Fitting {day}")

    network_output(export_factors(found, out, announce)).print(output)
