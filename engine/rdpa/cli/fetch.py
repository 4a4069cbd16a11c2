"""`rdpa fetch`."""

from pathlib import Path
from typing import Annotated

import typer

from rdpa.cli import options as o

_OUT_HELP = "The folder for the reports. With --needed-by, the default is the replay's, or else 'reports'."
_BASIS_HELP = "'published' gets only the small reports, which are out within a day. Default: 'model', all."
_NEEDED_HELP = "Get the large reports for just the days of this replay that need offers."


def command(
    first: Annotated[str | None, o.option("--from DATE", "The first operating day.")] = None,
    last: Annotated[str | None, o.option("--to DATE", "The last operating day, which is included.")] = None,
    out: Annotated[Path | None, o.option("--out DIR", _OUT_HELP)] = None,
    basis: Annotated[str | None, o.option("--basis NAME", _BASIS_HELP)] = None,
    needed_by: Annotated[Path | None, o.option("--needed-by STUDY", _NEEDED_HELP)] = None,
    dry_run: Annotated[bool, o.option("--dry-run", "Show the plan, and download nothing.")] = False,
    output: o.FormatOption = o.Format.TEXT,
) -> None:
    """Download the ERCOT reports that a replay of those days can use.

    Most of them need a free ERCOT API account, given in ERCOT_API_USERNAME, ERCOT_API_PASSWORD and
    ERCOT_PUBLIC_API_SUBSCRIPTION_KEY. The same command resumes, and downloads no file twice.

    Example: rdpa fetch --from 2026-08-12 --to 2026-08-13 --out reports
    """
    from rdpa.ercot.download.fetch import run_fetch
    from rdpa.study.fetching import fetch_request
    from rdpa.views.kit.output import print_message
    from rdpa.views.kit.progress import progress_bar, resumable
    from rdpa.views.study.fetch import download_output

    request = fetch_request(first, last, out, basis, needed_by)
    with resumable("files so far"), progress_bar() as progress:
        download = run_fetch(request, dry_run, progress, print_message)
    download_output(download).print(output)
    if download.failures:
        raise typer.Exit(1)
