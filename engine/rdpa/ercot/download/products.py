"""The data products that a replay reads, and when ERCOT posts each."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta

from rdpa.common.grouping import unbroken_spans
from rdpa.ercot.reading.report import RTC_B_BEGAN

DISCLOSURE_DELAY = timedelta(60)
_HOUR, _DAY, _SECOND = timedelta(hours=1), timedelta(1), timedelta(seconds=1)

Window = tuple[datetime, datetime]
"""Posting times on the Central wall clock, with both ends included. `datetime.max` is no end."""


@dataclass(frozen=True, eq=False)
class Product:
    id: str
    type_id: int  # its number on MIS
    name: str
    batch: int  # the most files in one request, unless the API says otherwise; 0 if the API lacks it
    without: str  # what a replay loses without it
    prefix: str = "cdr"  # of ERCOT's file names
    since: date = date.min
    # A day's files are posted from `opens` after its start to `closes` after its end, or else at any time.
    opens: timedelta | None = timedelta()
    closes: timedelta | None = _HOUR
    # For a report posted through the day, how long after the start of its period a file comes.
    lag: timedelta | None = None

    def window(self, first: date, last: date) -> Window:
        start, end = (datetime.combine(day, time()) for day in (first, last + _DAY))
        return (
            datetime.min if self.opens is None else start + self.opens,
            datetime.max if self.closes is None else end + self.closes,
        )

    def windows(self, days: Iterable[date]) -> list[Window]:
        """Returns the posting times of days that are in order, as windows that do not overlap."""
        windows: list[Window] = []
        for start, end in (self.window(span[0], span[-1]) for span in unbroken_spans(days)):
            overlaps = windows and start <= windows[-1][1]
            windows.append((windows.pop()[0] if overlaps else start, end))
        return windows

    def day_before_if_late(self, posted: datetime) -> date | None:
        """Returns the day before a posting, if it came so soon after midnight that it may cover that day."""
        day = posted.date() - _DAY
        return day if posted <= self.window(day, day)[1] else None

    def folder(self, posted: date) -> str:
        return self.id if self.lag is None else f"{self.id}/{posted}"


DISCLOSURE = Product(
    "NP3-965-ER", 13052, "disclosure", 25, "no run can be priced", "ext", opens=DISCLOSURE_DELAY, closes=None
)
ADDERS = Product(
    "NP6-323-CD",
    13221,
    "adders",
    50,
    "ERCOT's deployed MW are not counted, and there are no published adders to compare with",
    lag=timedelta(),
)
QUARTER_ADDERS = Product(
    "NP6-324-CD",
    13220,
    "15-minute adders",
    50,
    "settlement intervals are not compared with ERCOT's published adders",
    lag=timedelta(minutes=15),
)
CONSTRAINTS = Product(
    "NP6-86-CD",
    12302,
    "constraints",
    1000,
    "congestion is left out (ERCOT posts none for a day that had none)",
    lag=_HOUR,
)
LMPS = Product(
    "NP6-788-CD",
    12300,
    "LMPs",
    1000,
    "no shift factors are fitted for congestion, and there are no settlement point prices",
    lag=timedelta(),
)
MCPCS = Product(
    "NP6-332-CD",
    24891,
    "MCPCs",
    365,
    "service prices are not compared with ERCOT's",
    since=RTC_B_BEGAN,
    lag=timedelta(),
)
GTBD = Product(
    "NP6-915-CD",
    13081,
    "GTBD",
    50,
    "GTBD is the sum of the Base Points, which is too low in a shortage (the API has it from April 2026)",
    lag=timedelta(),
)
DEMAND_CURVES = Product(
    "NP4-212-CD",
    24893,
    "demand curves",
    50,
    "there is no co-optimisation, and only energy is dispatched",
    since=RTC_B_BEGAN,
    opens=-_DAY,
    closes=-_SECOND,
)
WORKBOOK = Product("NP6-792-ER", 13231, "yearly adders", 365, ADDERS.without, "rpt", closes=None)
QUARTER_WORKBOOK = Product(
    "NP6-793-ER", 13240, "yearly 15-minute adders", 365, QUARTER_ADDERS.without, "rpt", closes=None
)
MCPC_WORKBOOK = Product(
    "NP6-795-ER", 25569, "yearly MCPCs", 365, MCPCS.without, "rpt", since=RTC_B_BEGAN, closes=None
)
SYSTEM_LOAD = Product(
    "NP6-345-CD",
    13101,
    "system load",
    365,
    "a replay gives $/MWh and hours, but no dollars (a day's load is posted by 06:00 on the next)",
    opens=_DAY,
    closes=_DAY - _SECOND,
)
MAPPING = Product(
    "NP4-160-SG",
    10008,
    "node mapping",
    0,
    "resources have no nodes, so no shift factors are fitted for congestion",
    "rpt",
    opens=None,
    closes=None,
)
# The workbook that has a year of each report's rows.
YEARLY = {ADDERS: WORKBOOK, QUARTER_ADDERS: QUARTER_WORKBOOK, MCPCS: MCPC_WORKBOOK}
# The last two come last because whether they help depends on what the others give.
MODEL_PRODUCTS = (
    DISCLOSURE,
    ADDERS,
    QUARTER_ADDERS,
    CONSTRAINTS,
    LMPS,
    MCPCS,
    GTBD,
    DEMAND_CURVES,
    WORKBOOK,
    MAPPING,
)
# GTBD has no workbook, and takes 2,100 requests a year. System load takes two, and stands in for it.
SMALL_PRODUCTS = (*YEARLY, *YEARLY.values(), SYSTEM_LOAD)
LARGE_PRODUCTS = tuple(product for product in MODEL_PRODUCTS if product not in SMALL_PRODUCTS)
# What is lost on the published basis, where that is not the product's `without`.
PUBLISHED_WITHOUT = {
    DISCLOSURE: "the runs that need offers have only bounds",
    ADDERS: "there is nothing to replay on the published basis",
    QUARTER_ADDERS: "ERCOT's settlement adders are not checked against its runs",
    MCPCS: "service prices are unknown, and more runs may need offers",
}
