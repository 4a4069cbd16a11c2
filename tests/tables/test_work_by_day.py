"""Reading a long table does not take days times rows. The work is counted, and not timed."""

import gzip
from datetime import date, datetime, timedelta

import pytest

from rdpa.ercot.catalog import Catalog
from rdpa.ercot.reading.user_tables import Record
from rdpa.ercot.reports.adders import ADDERS
from rdpa.tables import pieces
from support.reports import adders, as_csv, saved, unit, zipped

DAYS = [date(2026, 6, 1) + timedelta(number) for number in range(20)]
STAMPS = [f"{day:%m/%d/%Y} 19:30:21" for day in DAYS]


def test_a_row_is_not_looked_at_again_for_each_day(tmp_path, monkeypatch):
    starts = [datetime(2026, 5, 1) + timedelta(hours=6 * number) for number in range(240)]
    rows = [
        {"kind": "ers", "mw": n + 1, "start": at, "recall": at + timedelta(hours=1)}
        for n, at in enumerate(starts)
    ]
    looks, kept_until = [], Record.kept_until.fget
    monkeypatch.setattr(Record, "kept_until", property(lambda row: looks.append(1) or kept_until(row)))
    catalog = Catalog(
        [saved(tmp_path, "a.csv", [unit(stamp=s) for s in STAMPS]), saved(tmp_path, "b.csv", rows)]
    )
    by_day = [catalog.day(day).records["deployments"] for day in DAYS]
    assert len(rows) <= len(looks) <= 3 * len(rows)
    # May has rows 1 to 124. June 1 has its own four, the four of May 31, and the last one before those.
    assert [row.values["mw"] for row in by_day[0]] == [*range(121, 129), 120]
    assert [row.values["mw"] for row in by_day[19]] == [*range(197, 205), 196]


@pytest.mark.parametrize(
    "pack",
    [
        lambda text: gzip.compress(text.encode()),
        lambda text: zipped({"a": text}),
        lambda text: text.encode("utf-16"),
    ],
    ids=["gzip", "zip", "UTF-16"],
)
def test_a_packed_table_of_many_days_is_not_unpacked_for_each(tmp_path, monkeypatch, pack):
    year = as_csv([adders(stamp, SystemLambda=number) for number, stamp in enumerate(STAMPS)])
    catalog = Catalog(
        [saved(tmp_path, "a.csv", [unit(stamp=s) for s in STAMPS]), saved(tmp_path, "b", pack(year))]
    )
    monkeypatch.setattr(pieces, "open_text", None)
    assert [catalog.day(day).read(ADDERS)["lambda"][0] for day in DAYS] == list(range(20))
