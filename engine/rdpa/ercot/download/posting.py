"""A file as a server lists it, and the name that it is saved under."""

import re
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from enum import StrEnum

from rdpa.common.times import CENTRAL
from rdpa.ercot.download.products import Product

_CENTRAL_OFFSETS = (None, timedelta(hours=-5), timedelta(hours=-6))
_LONGEST_TITLE = 90  # keeps a whole path under Windows' 260 characters
_REISSUE = re.compile("supplement(al)?|correction", re.IGNORECASE)
_XML_TWIN = re.compile(r"[_.]xml(?![a-z])", re.IGNORECASE)


class Route(StrEnum):
    API = "api"
    MIS = "mis"

    @property
    def label(self) -> str:
        return "ERCOT's API" if self is Route.API else "ERCOT's public site"


@dataclass(frozen=True, slots=True)
class Posting:
    route: Route
    id: int
    title: str  # ERCOT's friendly name, made safe for a path
    posted: datetime  # on the Central wall clock

    @property
    def is_reissue(self) -> bool:
        return bool(_REISSUE.search(self.title))

    def path(self, product: Product, copy: int = 0) -> str:
        """Builds a path like ERCOT's own file names, but only from what both routes list, so that they agree.

        `copy` takes the place of the milliseconds, and separates two postings with the same title and second.
        """
        stamp = f"{self.posted:%Y%m%d.%H%M%S}{copy:03}"
        name = f"{product.prefix}.{product.type_id:08}.{0:016}.{stamp}.{self.title}.zip"
        return f"{product.folder(self.posted.date())}/{name}"


@dataclass(eq=False, slots=True)
class ReportFile:
    """One posting, however many routes list it. `days` are the requested days that it covers."""

    product: Product
    path: str  # inside the folder
    posting: Posting
    ids: dict[Route, int] = field(default_factory=dict)  # where it is listed now
    days: list[date] = field(default_factory=list)
    is_saved: bool = False
    is_blocked: bool = False  # something of the user's has its name
    failure: str = ""


def read_posting(route: Route, number: object, title: str, posted: object) -> Posting:
    """Reads one entry of a listing. Raises ValueError if it cannot be read."""
    if not re.fullmatch("[0-9]{1,30}", str(number)):
        raise ValueError("no document id")
    moment = datetime.fromisoformat(str(posted))
    if not 2000 <= moment.year < 2200:
        raise ValueError("no likely posting time")
    # In the repeated hour the offset may be wrong, so a Central one is dropped and not applied.
    if moment.utcoffset() not in _CENTRAL_OFFSETS:
        moment = moment.astimezone(CENTRAL)
    return Posting(route, int(str(number)), _safe_title(title), moment.replace(tzinfo=None, microsecond=0))


def is_xml_twin(name: str) -> bool:
    return bool(_XML_TWIN.search(name))


def _safe_title(title: str) -> str:
    """Keeps only letters, digits, - and _. A shortened title keeps the word that marks it as a reissue."""
    safe = re.sub(r"[^A-Za-z0-9_-]+", "_", re.sub(r"(?i)\.(zip|xlsx)$", "", title)).strip("_") or "report"
    if len(safe) <= _LONGEST_TITLE:
        return safe
    word = f"_{found[0]}" if (found := _REISSUE.search(safe)) else ""
    return (safe[: _LONGEST_TITLE - len(word)] + word).rstrip("_")
