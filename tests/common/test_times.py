import random
from datetime import UTC, date, datetime, timedelta

import pytest

from rdpa.common.times import CENTRAL, from_seconds, parse_date, parse_time
from support.written_cases import refusal


@pytest.mark.parametrize(
    "written",
    [
        *("2026-08-12T19:30", "2026-08-12 19:30:00.000", " 08/12/2026  19:30 ", "8/12/26 7:30 pm"),
        *("2026/08/12 19:30 CDT", "12-Aug-2026 19:30 CT", "Wednesday, August 12, 2026 7:30:00 PM"),
        *("2026-08-13T00:30Z", "2026-08-13 00:30 UTC", "2026-08-13T02:30+0200", "2026-08-12 19:30:00 -5"),
        *("2026-08-12 18:30 UTC-6:00", "20260813T003000Z", "20260812T1930"),
        *(datetime(2026, 8, 12, 19, 30), datetime(2026, 8, 13, 0, 30, tzinfo=UTC)),
    ],
)
def test_spellings_of_one_time(written):
    assert parse_time(written).isoformat() == "2026-08-12T19:30:00-05:00"


@pytest.mark.parametrize("written", ["2026-01-02", "2026-01-01 24:00", "1/2/2026 12:00 AM", date(2026, 1, 2)])
def test_midnight(written):
    assert parse_time(written).isoformat() == "2026-01-02T00:00:00-06:00"
    assert parse_date(written) == date(2026, 1, 2)


def test_the_repeated_hour():
    first, second = (parse_time("2026-11-01T01:30", repeated) for repeated in (False, True))
    assert first == parse_time("2026-11-01T01:30 CDT") == datetime(2026, 11, 1, 6, 30, tzinfo=UTC)
    assert second == parse_time("2026-11-01T01:30 CST") == first + timedelta(hours=1)


@pytest.mark.parametrize(
    ("written", "says"),
    [
        ("2026-11-01T01:00", "Write 2026-11-01T01:00:00-05:00 for the first or 2026-11-01T01:00:00-06:00"),
        ("2026-03-08T02:00", "the clocks skipped that hour"),
        ("2026-08-12 19:30 CST", "Central time was CDT then"),
        ("13/08/2026", "month first"),
        ("12.08.2026", "not a date"),
        ("2026-02-30", "not a date"),
        ("2026-08-12 13:00 PM", "not a date"),
        ("2026-08-12 24:01", "not a date"),
        ("2026-08-12T19:30+25:00", "not a date"),
        ("2026-08-12 19:30 EST", "not a date"),
        ("2026-08-12" + " " * 100 + "later", "not a date"),
        ("46246.8125", "not a date"),
        ("9999-12-31 24:00", "not a date"),
        ("0001-01-01", "between 1900 and 2199"),
    ],
)
def test_a_doubtful_time_is_refused(written, says):
    assert says in str(refusal(parse_time, written))


def test_any_instant_reads_back_from_its_local_spelling():
    chance = random.Random(1)
    changes = [datetime(2026, 3, 8, 8, tzinfo=UTC), datetime(2026, 11, 1, 7, tzinfo=UTC)]
    for _ in range(300):
        instant = chance.choice(changes) + timedelta(seconds=chance.randint(-7200, 7200))
        local = instant.astimezone(CENTRAL)
        assert parse_time(f"{local:%m/%d/%Y %I:%M:%S %p}", bool(local.fold)) == instant
        assert from_seconds(instant.timestamp()).isoformat() == local.isoformat()
