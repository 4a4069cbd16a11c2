"""`rdpa list`."""

from typing import Annotated

import typer

from rdpa.cli import options as o


def command(
    on: Annotated[
        str | None, typer.Option("--on", metavar="DATE", help="Only those in force at that date or time.")
    ] = None,
    rules_dir: o.RulesDirOption = None,
    output: o.FormatOption = o.Format.TEXT,
) -> None:
    """List the revisions, with their status and dates.

    Example: rdpa list --on 2021-02-16
    """
    from rdpa.common.schema import FORMAT
    from rdpa.common.times import parse_time
    from rdpa.report.revisions import by_date, print_revisions, revision_row
    from rdpa.rules.library import load_library
    from rdpa.rules.spec import in_force_or_refuse

    library = load_library(rules_dir)
    revisions = by_date(
        library.revisions.values() if on is None else in_force_or_refuse(library, parse_time(on))
    )
    rows = [revision_row(revision) for revision in revisions]
    o.emit(
        output,
        lambda out: print_revisions(out, revisions),
        lambda: {"format": FORMAT, "revisions": rows},
        lambda: rows,
    )
