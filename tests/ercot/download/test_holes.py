"""Runs that the adder report lacks: noticed, filled from the yearly workbook, or else named."""

import struct
from datetime import date, datetime, timedelta

import pytest

from rdpa.common.times import CENTRAL, from_seconds, midnight, next_midnight
from rdpa.ercot.download import holes
from rdpa.ercot.download.coverage import listed_statuses
from rdpa.ercot.download.posting import Posting, ReportFile, Route
from rdpa.ercot.download.products import ADDERS
from support.fetching import DAY, OUT, disclosure, fetch, fetch_json, holds_just, hourly, statuses, tree
from support.postings import document
from support.stand_in import error
from support.study import every, fleet, published, replayed

SPRING, AUTUMN, SUMMER = date(2026, 3, 8), date(2025, 11, 2), date(2026, 8, 12)


def beats(day, days=1):
    """A posting for each run, to an hour past the last midnight."""
    return list(range(int(midnight(day)) + 23, int(next_midnight(day + timedelta(days - 1))) + 3600, 300))


def judged(times, *days):
    clocks = sorted(from_seconds(time).replace(tzinfo=None) for time in times)
    files = [ReportFile(ADDERS, "", Posting(Route.API, 1, "", at), days=[at.date()]) for at in clocks]
    return list(listed_statuses(ADDERS, files, days).values())


@pytest.mark.parametrize(("day", "runs"), [(SUMMER, 288), (SPRING, 276), (AUTUMN, 300)])
def test_one_lost_posting_shows_wherever_it_falls(day, runs):
    times = beats(day)
    assert judged(times, day) == judged(times[:runs], day) == ["present"]
    for lost in (*range(40), 150, runs - 2, runs - 1):
        rest = times[:lost] + times[lost + 1 :]
        assert judged(rest, day) == judged(rest[: runs - 1], day) == ["partial"], lost


@pytest.mark.parametrize(
    ("lost", "expected"),
    [({287}, "partial present"), ({288}, "present partial"), ({287, 288}, "partial partial")],
)
def test_a_hole_at_midnight_belongs_to_the_days_that_it_falls_in(lost, expected):
    times = [time for number, time in enumerate(beats(SUMMER, 2)) if number not in lost]
    assert judged(times, SUMMER, SUMMER + timedelta(1)) == expected.split()


@pytest.mark.parametrize("day", [SUMMER, AUTUMN])
def test_late_postings_and_extra_runs_are_no_hole(day):
    times = beats(day)
    times[0] += 200
    times[100:103] = [times[103] - 30, times[103] - 20, times[103] - 10]
    assert judged([*times, times[14] + 100, times[200] + 140], day) == ["present"]


def test_a_lone_posting_is_not_a_whole_day():
    assert judged(beats(SUMMER)[100:101], SUMMER) == ["partial"]


HOURS = every(60, f"{DAY}T00:00:20", 24)
EXTRA = HOURS[12] + timedelta(minutes=2)


def posted(time, rows=None):
    at = time.astimezone(CENTRAL).replace(tzinfo=None) + timedelta(seconds=3)
    return document("NP6-323-CD", at, members={"run.csv": rows or [published(time, 6)]})


def disclosed(*times):
    return disclosure(members={"gen.csv": [fleet(time) for time in times]})


def workbook(*times):
    rows = [published(time, 6) for time in times]
    return document("NP6-792-ER", "2026-10-18T10:00", members={"year.csv": rows})


def test_a_sound_day_needs_no_workbook_and_is_read_only_once(ercot, monkeypatch):
    last = HOURS[-1] + timedelta(minutes=59, seconds=38)  # its adders are posted after midnight
    wanted = [disclosed(*HOURS, last), *map(posted, [*HOURS, last])]
    ercot.documents = [*wanted, workbook(*HOURS)]
    assert statuses(fetch_json())["adders"] == "present" and holds_just(wanted)
    assert "NP6-792-ER" not in {request.product for request in ercot.log}
    monkeypatch.setattr(holes, "_FINDER", None)
    assert statuses(fetch_json())["adders"] == "present"


@pytest.mark.slow
@pytest.mark.parametrize("fault", ["never posted", "posted empty", "cannot be had"])
def test_a_run_that_the_lists_do_not_miss_is_filled_from_the_workbook(ercot, fault):
    header = ",".join(published(EXTRA)) + "\n"
    extra = {"posted empty": [posted(EXTRA, header)], "cannot be had": [posted(EXTRA)]}.get(fault, [])
    ercot.documents = [disclosed(HOURS[12], EXTRA), *map(posted, HOURS), *extra, workbook(*HOURS, EXTRA)]
    if fault == "cannot be had":
        ercot.mishap("file batch", error(404), when=lambda request: extra[0].id in request.ids)
    for downloaded in (26 + (fault == "posted empty"), 0):
        data = fetch_json(status=int(fault == "cannot be had"))
        assert (statuses(data)["adders"], data["downloaded"]) == ("in_workbook", downloaded)
    assert replayed([OUT], "study").intervals["adder_energy"].to_list() == pytest.approx([6, 6])


@pytest.mark.parametrize(
    ("others", "why"), [([], "is not available for those days"), ([workbook(*HOURS)], "lacks them too")]
)
def test_a_hole_that_nothing_fills_is_named(ercot, others, why):
    ercot.documents = [disclosed(*HOURS, EXTRA), *map(posted, HOURS), *others]
    data = fetch_json()
    (note,) = [note for note in data["notes"] if "skip some SCED runs" in note]
    assert statuses(data)["adders"] == "partial" and f"({DAY} 12:02:20 CDT)" in note and why in note


@pytest.mark.parametrize("others", [[], [disclosed(*HOURS)]], ids=["no disclosure", "disclosure"])
def test_a_workbook_that_stops_short_of_the_day_does_not_stand_in(ercot, others):
    ercot.documents = [*others, workbook(HOURS[0] - timedelta(1))]
    assert statuses(fetch_json())["adders"] == "missing"


def test_a_dry_run_finds_a_hole_in_a_folder_that_was_fetched_before(ercot):
    ercot.documents = [disclosed(*HOURS, EXTRA), *map(posted, HOURS)]
    assert fetch().status == 0
    before = tree()
    ercot.documents.append(workbook(EXTRA))
    data = fetch_json("--dry-run")
    assert (statuses(data)["adders"], data["planned"], tree()) == ("in_workbook", 1, before)


def test_no_list_is_asked_for_up_to_a_made_up_date(ercot):
    ercot.documents = [disclosure("60d_ESR_Data_SUPPLEMENTAL", "2026-10-19T10:00", in_api=True)]
    assert fetch().status == 0 and holds_just(ercot.documents)
    ends = {request.product: request.query.get("postDatetimeTo") for request in ercot.requests("list")}
    assert (ends.pop("NP3-965-ER"), ends.pop("NP6-792-ER")) == (None, None)
    assert max(map(datetime.fromisoformat, ends.values())) == datetime(2026, 8, 13, 1)


def test_gtbd_is_fetched_and_sets_the_price(ercot):
    row = {"SCED_TimeStamp": "08/12/2026 12:00:20", "Repeated_Hour_Flag": "N", "GTBD": 5050}
    gtbd = document("NP6-915-CD", f"{DAY}T12:00:23", members={"a.csv": [row]})
    ercot.documents = [disclosed(HOURS[12]), gtbd]
    assert fetch().status == 0
    assert replayed([OUT], "study").intervals["system_lambda"].to_list() == pytest.approx([20 + 5050 / 100])


def with_stale_directory(content):
    """The last entry's checksum and sizes are wrong in the directory, and right in its own header."""
    at = content.rindex(b"PK\x01\x02") + 16
    return content[:at] + struct.pack("<III", 12345, 20, 30) + content[at + 12 :]


def test_a_zip_with_a_stale_directory_is_saved_alone_or_in_a_batch(ercot):
    ercot.documents = [disclosed(HOURS[12]), *hourly()]
    for stale in ercot.documents[:3]:
        stale.content = with_stale_directory(stale.content)
    assert fetch().status == 0 and holds_just(ercot.documents) and set(ercot.sent.values()) == {1}
    assert replayed([OUT], "study").intervals["system_lambda"].to_list() == pytest.approx([70])
