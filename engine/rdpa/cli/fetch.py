"""`rdpa fetch`."""

from pathlib import Path
from typing import Annotated

import typer

from rdpa.cli import options as o


def command(
    first: Annotated[str, o.option("--from DATE", "The first operating day.")],
    last: Annotated[str, o.option("--to DATE", "The last operating day, which is included.")],
    out: Annotated[Path, o.option("--out DIR", "The folder for the reports, new or old.")],
    dry_run: Annotated[bool, o.option("--dry-run", "Show the plan, and download nothing.")] = False,
    output: o.FormatOption = o.Format.TEXT,
) -> None:
    """Download the ERCOT reports that a replay of those days can use.

    Most of them need a free ERCOT API account, given in ERCOT_API_USERNAME, ERCOT_API_PASSWORD and
    ERCOT_PUBLIC_API_SUBSCRIPTION_KEY. The same command resumes, and downloads no file twice.

    Example: rdpa fetch --from 2026-08-12 --to 2026-08-13 --out reports
    """
    from rdpa.ercot.download.fetch import run_fetch
    from rdpa.views.kit.output import print_message
    from rdpa.views.kit.progress import progress_bar, resumable
    from rdpa.views.study.fetch import download_output

    with resumable("files so far"), progress_bar() as progress:
        download = run_fetch(first, last, out, dry_run, progress, print_message)
    download_output(download).print(output)
    if download.failures:
        raise typer.Exit(1)
