"""Whole columns of times read as the same instants that they were written from."""

from datetime import UTC, timedelta

import polars as pl
import pytest

from rdpa.common.errors import RdpaError
from rdpa.common.times import CENTRAL
from rdpa.ercot.catalog import Catalog
from rdpa.ercot.reports.quarter_adders import QUARTER_ADDERS
from support.reports import adders, saved
from support.study import every

# Three days, of which the second has 23 or 25 hours.
SPANS = pytest.mark.parametrize("first", ["2026-03-07", "2026-10-31"])
SPELLINGS = {
    "ERCOT's": lambda local: f"{local:%m/%d/%Y %H:%M:%S}",
    "Excel's": lambda local: f"{local.month}/{local.day}/{local.year} {local.hour}:{local:%M:%S}",
    "a workbook's": lambda local: f"{local - timedelta(milliseconds=1):%Y-%m-%d %H:%M:%S.%f}",
    "with an offset": lambda local: local.isoformat(),
    "in UTC": lambda local: f"{local.astimezone(UTC):%Y-%m-%dT%H:%M:%SZ}",
    "by 12 hours": lambda local: f"{local:%m/%d/%Y %I:%M:%S %p}",
}


@SPANS
@pytest.mark.parametrize("spelling", SPELLINGS)
def test_stamps(first, spelling):
    times = [time.astimezone(CENTRAL) for time in every(35, f"{first}T00:00:17", 120)]
    rows = [adders(SPELLINGS[spelling](time), "NY"[time.fold]) for time in times]
    assert Catalog(pl.DataFrame(rows), basis=None).times.tolist() == [time.timestamp() for time in times]


@SPANS
def test_hours_and_quarters(tmp_path, first):
    times = [time.astimezone(CENTRAL) for time in every(15, first, 280)]
    rows = [
        {"DeliveryDate": f"{time:%m/%d/%Y}", "DeliveryHour": time.hour + 1, "RTRDPA": 0}
        | {"DeliveryInterval": time.minute // 15 + 1, "RepeatedHourFlag": "NY"[time.fold]}
        for time in times
    ]
    runs = [adders(time.isoformat()) for time in times]
    catalog = Catalog([saved(tmp_path, "a.csv", rows), saved(tmp_path, "b.csv", runs)], basis=None)
    read = [time for days in catalog.blocks for time in catalog.files_of(days).read(QUARTER_ADDERS)["time"]]
    assert read == [time.timestamp() for time in times]


@pytest.mark.parametrize("stamp", ["02/30/2026 10:00:17", "03/08/2026 02:30:17", "03/09/2026 10:61:17"])
def test_one_bad_stamp_among_many_is_refused_with_its_line(tmp_path, stamp):
    rows = [adders(f"{time:%m/%d/%Y %H:%M:%S}") for time in every(5, "2026-03-09T00:00:17", 99)]
    with pytest.raises(RdpaError, match=r"a\.csv:101: "):
        Catalog(saved(tmp_path, "a.csv", [*rows, adders(stamp)]), basis=None)
