"""Fails the runs whose row of the adder report cannot be of its date."""

import numpy as np

from rdpa.common.arrays import Flags
from rdpa.common.errors import RdpaError
from rdpa.common.times import day_of, midnight
from rdpa.ercot.published.column_reader import ColumnReader
from rdpa.ercot.reading.report import RTC_B_BEGAN
from rdpa.rules.files.library import load_library
from rdpa.tables.kind import header_key
from rdpa.tables.typed.rows import Rows

_CHECK_THE_DATES = "Check its dates, or download the report for those days again."


def fail_wrong_era(reader: ColumnReader, rows: Rows) -> None:
    """Tells a row's era by its file's columns or, where the file has both eras', by those that it fills."""
    headers = [piece.layout.headers for piece in reader.files.pieces]
    keys = {own: set(map(header_key, own)) for own in set(headers)}
    has_old = np.array([not keys[own].isdisjoint(("rtordpa", "rtorpa")) for own in headers])[rows["origin"]]
    has_new = np.array(["rtrdpa" in keys[own] for own in headers])[rows["origin"]]
    services = (adders for name, adders in rows.with_prefix("adder").items() if name != "energy")
    is_old = (has_old & ~has_new) | (rows.number("rtorpa") > 0)
    is_new = (has_new & ~has_old) | np.any([adders > 0 for adders in services], axis=0)
    first_effective, _ = load_library().earliest
    adder_began = day_of(first_effective.timestamp())
    is_under_rtc_b = rows["time"] >= midnight(RTC_B_BEGAN)

    def fail(faulty: Flags, cause: str, hint: str) -> None:
        for row in np.flatnonzero(faulty).tolist():
            error = RdpaError(cause, hint, rows.place(row), "wrong-era")
            reader.failures.setdefault(int(rows["run"][row]), error)

    fail(
        rows["time"] < midnight(adder_began),
        f"This adder report is from before the adder existed, which was from {adder_began}.",
        f"Leave it out, or give --from {adder_began}.",
    )
    fail(
        is_old & is_under_rtc_b,
        "This adder report is of the wrong era: it has the columns from before RTC+B, such as RTORPA or "
        f"RTORDPA, but it is dated on or after {RTC_B_BEGAN}, when RTC+B began.",
        _CHECK_THE_DATES,
    )
    fail(
        is_new & ~is_under_rtc_b,
        "This adder report is of the wrong era: it has the columns of RTC+B, such as RTRDPA, but it is "
        f"dated before {RTC_B_BEGAN}, when RTC+B began.",
        _CHECK_THE_DATES,
    )
