"""`rdpa list`."""

from typing import Annotated

from rdpa.cli import options as o


def command(
    on: Annotated[str | None, o.option("--on DATE", "Only those in force at that date or time.")] = None,
    rules_dir: o.RulesDirOption = None,
    output: o.FormatOption = o.Format.TEXT,
) -> None:
    """List the revisions, with their status and dates.

    Example: rdpa list --on 2021-02-16
    """
    from rdpa.common.times import parse_time
    from rdpa.rules.files.library import load_library
    from rdpa.rules.spec import in_force_or_refuse
    from rdpa.views.rules.revisions import by_date, revisions_output

    library = load_library(rules_dir)
    revisions = library.revisions.values() if on is None else in_force_or_refuse(library, parse_time(on))
    revisions_output(by_date(revisions), library.checked).print(output)
