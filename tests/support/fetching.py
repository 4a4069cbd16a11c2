"""Running `rdpa fetch` against the stand-in, and looking at what it left."""

import json
from collections import Counter
from pathlib import Path

from support.cli import rdpa_command
from support.postings import document, series
from support.stand_in import ACCOUNT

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
