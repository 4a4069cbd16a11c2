"""`rdpa generate`."""

from pathlib import Path
from typing import Annotated

from rdpa.cli import options as o


def command(
    folder: Annotated[Path, o.argument("DIR", "A new or empty folder.")],
    start: Annotated[
        str, o.option("--start DATE", "The first day. From 2025-12-05, reports have RTC+B's layout.")
    ] = "2026-08-12",
    days: Annotated[int, o.option("--days N", "How many days.", min=1, max=3660)] = 1,
    resources: Annotated[int, o.option("--resources N", "Resources in each run.")] = 1300,
    runs: Annotated[int, o.option("--runs N", "SCED runs in 24 hours.")] = 288,
    seed: Annotated[int, o.option("--seed N", "The same seed gives the same files.")] = 1,
    congested: Annotated[
        bool,
        o.option(
            "--congested", "Clear each run on a grid with outages, and add constraints, LMPs and nodes."
        ),
    ] = False,
) -> None:
    """Write synthetic days in the layouts of ERCOT's reports, to try `replay` on.

    A day of full size takes about 370 MB. With --congested it also takes minutes, since every run is solved.

    Example: rdpa generate demo --resources 200 --runs 96
    """
    from rdpa.common.text import command_line
    from rdpa.common.times import parse_date
    from rdpa.ercot.synthetic import Recipe, write_days
    from rdpa.views.kit.escaping import printable
    from rdpa.views.kit.output import print_message

    first = parse_date(start)
    written = write_days(
        folder, first, days, Recipe(resources, runs, seed, congested=congested), print_message
    )
    size = sum(path.stat().st_size for path in written) / 1e6
    span = f"{days} synthetic days from {first}" if days > 1 else f"a synthetic day, {first},"
    print(printable(f"Wrote {span} to {folder}: {len(written)} files, {size:,.1f} MB."))
    print(printable(f"Next: {command_line('rdpa', 'replay', folder, '--out', 'study')}"))
