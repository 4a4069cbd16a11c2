"""The refusals of files that hold no SCED runs, or no table at all."""

import os

from rdpa.common.errors import RdpaError, SourceLocation
from rdpa.common.wording import listed
from rdpa.ercot.detect import is_report
from rdpa.ercot.reading.report import Report
from rdpa.ercot.reports.adders import ADDERS
from rdpa.ercot.reports.generators import GENERATORS
from rdpa.ercot.reports.portfolio import PORTFOLIO

_FETCH_PUBLISHED = "`rdpa fetch --basis published` downloads it."
_OR_PUBLISHED = (
    " Or use ERCOT's own figures: `replay`, `run`, `explain` and `compare` take --basis published."
)


def no_runs_fault(runs_from: Report, with_rows: set[str], found: set[str]) -> RdpaError:
    """`with_rows` has the titles of the reports that have rows, and `found` those of all the tables read."""
    held = sorted((with_rows | found) - {runs_from.title})
    only = f" They hold only {listed(held)}." if held else ""
    get_adders = f"{ADDERS.where_to_get} {_FETCH_PUBLISHED}"
    if runs_from == ADDERS:
        cause = f"The published basis needs {ADDERS.title}, and these files have no rows of it."
        or_model = " Or price the offers, with --basis model." if GENERATORS.title in with_rows else ""
        return RdpaError(cause + only, get_adders + or_model)
    if held == [PORTFOLIO.title]:
        cause = "A portfolio needs the adders of some SCED runs, and these files hold none."
        return RdpaError(cause, f"Add {ADDERS.title} for its days. {get_adders}")
    cause = "These files hold no SCED runs: the rows of 60d_SCED_Gen_Resource_Data are missing."
    or_published = _OR_PUBLISHED if ADDERS.title in with_rows else ""
    return RdpaError(cause + only, GENERATORS.where_to_get + or_published)


def no_table_fault(source: object, label: str) -> RdpaError:
    cause = "This holds no report or table that rdpa knows; it goes by the column headers."
    hint = "See docs/ercot-files.md for the reports and their columns."
    if isinstance(source, str | os.PathLike) and not is_report(source):
        hint += " A case goes to `rdpa run`, `explain`, `compare` or `sweep`."
    return RdpaError(cause, hint, SourceLocation(label))
