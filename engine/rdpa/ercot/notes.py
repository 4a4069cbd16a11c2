"""What a case read from reports must own up to. The words are the same from run to run, so they add up."""

from collections.abc import Iterator, Sequence
from datetime import date

from rdpa.common.figures import listed
from rdpa.ercot.reports import RTC_B_BEGAN, Report
from rdpa.ercot.rows import Rows
from rdpa.ercot.stamps import day_of

ONE_BUS = "With no shift factors the dispatch is one bus, so congestion shows up as error in lambda."
FIT_IS_OFF = "--one-bus turns off only the fitting of shift factors, so your own are still used."
FITTED = "Shift factors are fitted to this day's LMPs, shadow prices and flows."
NO_LMPS = (
    "This run has no constraints in NP6-86-CD, and no LMPs and lambda that can be used, so it is one bus."
)
REBUILT = (
    "NP6-86-CD lacks this run, though its LMPs show congestion. Its constraints are rebuilt from those LMPs "
    "and the runs around it."
)
LMPS_ELSEWHERE = "This run has no LMPs and lambda that can be used, so its factors come from other runs."
MUCH_UNEXPLAINED = (
    "Constraints leave much of this run's congestion unexplained, so the adders may be far off."
)
ONLY_BINDING = (
    "NP6-86-CD has no row with a shadow price of 0, so it seems to have been filtered. A pricing run can "
    "bind those constraints too, so the adders may be far off. Give the whole report."
)
MANY_UNPLACED = "Many of the MW that SCED can move have no node, so lambda and the adders may be far off."
NO_ADDERS = "ERCOT's deployed MW are not counted"
NO_SERVICES = "only energy is dispatched, and reserves are not held back"
NO_ESRS = "60d_ESR_Data_in_SCED is missing, so batteries are left out."
LATE_DEMAND = "No demand curve was posted before this run, so the first posting after it is used."
LOST_SECONDS = "A file's stamps have lost their seconds, so its runs are joined to the others by the minute."
_ZEROS_FROM, _ZEROS_THROUGH = RTC_B_BEGAN, date(2026, 2, 2)
_ZEROS = f"From {_ZEROS_FROM} to {_ZEROS_THROUGH} ERCOT wrote missing service offer prices as 0"


class RunNotes(list[str]):
    """A run's notes. `lacks` says in a few words each thing that makes it incomplete."""

    def __init__(self) -> None:
        super().__init__()
        self.lacks: list[str] = []

    def lack(self, what: str, note: str) -> None:
        self.append(note)
        self.lacks += [what] * (what not in self.lacks)


def missing(report: Report, effect: str) -> str:
    return f"{report.title} is missing, so {effect}. {report.found_at}"


def one_bus(lacking: Sequence[Report]) -> str:
    """With the reports that would let the factors be fitted."""
    wanted = listed([report.name for report in lacking])
    return f"{ONE_BUS} To have them fitted, add {wanted} from ercot.com." if lacking else ONE_BUS


def about_resources(rows: Rows) -> Iterator[str]:
    if rows["lacks_offer"].any():
        names = sorted(rows.where(rows["lacks_offer"])["name"].tolist())
        yield f"A resource with no curve is taken to want its Base Point at any price: {listed(names)}."
    if rows["lacks_sced2"][rows["kind"].among({"generator"})].all():
        yield "The file has no SCED2 curves, so it does not show which offers were mitigated."


def about_offers(rows: Rows, time: float) -> Iterator[str]:
    if rows["zeros_dropped"].any():
        yield f"{_ZEROS}. Such zeros are read as blanks, which loses real $0 offers; get the corrected files."
    elif rows["zeros_kept"].any() and _ZEROS_FROM <= day_of(time) <= _ZEROS_THROUGH:
        yield f"{_ZEROS}. This file has blanks too, so its zeros are read as real offers."
    if rows["untyped"].any():
        yield "Offer Type is empty, as in December 2025, so a service offer's type is told by its prices."
    if rows["rebuilt"].any():
        yield "gridstatus lists each service's offers apart, so blocks of equal MW are taken to be shared."
