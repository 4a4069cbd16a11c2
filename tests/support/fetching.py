"""Running `rdpa fetch` against the stand-in, and looking at what it left."""

import io
import json
from collections import Counter
from datetime import date, timedelta
from itertools import groupby
from pathlib import Path

import openpyxl

from rdpa.common.times import parse_time
from support.cli import rdpa_command
from support.postings import document, series
from support.stand_in import ACCOUNT
from support.study import published

DAY, DUE = "2026-08-12", "2026-10-11"  # 19 more days of August, 30 of September and 11 of October
OUT = Path("reports")


def fetch(*options, first=DAY, last=None):
    return rdpa_command("fetch", "--from", first, "--to", last or first, "--out", OUT, *options)


def fetch_json(*options, status=0, **days):
    ran = fetch("--format", "json", *options, **days)
    assert ran.status == status, ran.err + ran.out
    return json.loads(ran.out)


def statuses(data, day=DAY):
    return {row["report"]: row["status"] for row in data["days"] if row["day"] == day}


def sign_out(monkeypatch):
    for name in ACCOUNT:
        monkeypatch.delenv(name)


def disclosure(title=None, posted=f"{DUE}T05:12:31", **others):
    return document("NP3-965-ER", posted, title, **others)


def hourly(product="NP6-323-CD", day=DAY):
    return series(product, f"{day}T00:00:20", 24, minutes=60)


def tree(folder=OUT):
    """Every folder and file, hidden or not, with each file's bytes."""
    return {path.relative_to(folder): path.is_file() and path.read_bytes() for path in folder.rglob("*")}


def visible(folder=OUT):
    return {path: data for path, data in tree(folder).items() if data and not str(path).startswith(".")}


def holds_just(documents, folder=OUT):
    return Counter(visible(folder).values()) == Counter(each.content for each in documents)


def path_of(posted_file):
    return OUT / next(path for path, data in visible().items() if data == posted_file.content)


def adder_rows(days, hours=range(24), adder=lambda time: 0):
    times = [parse_time(f"{day}T{hour:02}:00:20") for day in days for hour in hours]
    return [published(time, adder(time)) for time in times]


def yearly(rows, product="NP6-792-ER", posted="2026-10-18T10:00", title=None):
    """A workbook as ERCOT posts it: zipped, with a sheet for each month and its header below a title."""
    book, stream = openpyxl.Workbook(), io.BytesIO()
    for month, own in groupby(rows, lambda row: next(iter(row.values()))[:2]):
        sheet = book.create_sheet(month)
        for cells in (["Synthetic"], [], list(rows[0]), *(list(row.values()) for row in own)):
            sheet.append(cells)
    book.save(stream)
    return document(product, posted, title, members={"year.xlsx": stream.getvalue()})


def system_load(day, mw=60000):
    day = date.fromisoformat(str(day))
    rows = [
        {"OperDay": f"{day:%m/%d/%Y}", "HourEnding": f"{hour:02}:00", "TOTAL": mw, "DSTFlag": "N"}
        for hour in range(1, 25)
    ]
    return document("NP6-345-CD", f"{day + timedelta(1)}T05:50", members={"load.csv": rows})
