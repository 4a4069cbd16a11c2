from datetime import UTC, date, datetime

import pytest

from rdpa.common.day_range import DayRange, read_days
from rdpa.common.errors import RdpaError


def test_both_ends_are_included():
    days = read_days("02/28/2024", date(2024, 3, 1))
    assert list(days) == [date(2024, 2, 28), date(2024, 2, 29), date(2024, 3, 1)]
    assert date(2024, 3, 1) in days and date(2024, 3, 2) not in days and date(2024, 2, 27) not in days


def test_an_end_may_be_open():
    assert date(2100, 1, 1) in read_days("2026-08-12", None)
    assert date(2026, 8, 13) not in read_days(None, "2026-08-12")
    with pytest.raises(RdpaError, match="The last day is not given"):
        list(read_days("2026-08-12", None))


def test_central_midnight_is_its_day():
    day = date(2026, 8, 12)
    assert read_days("2026-08-12T00:00", datetime(2026, 8, 12, 5, tzinfo=UTC)) == DayRange(day, day)


@pytest.mark.parametrize(
    ("first", "message"),
    [
        ("2026-08-12T19:30", "is 19:30:00 in Central time.*such as 2026-08-12"),
        ("2026-08-12T00:00Z", "is 19:00:00 in Central time"),
        ("2025-11-02 01:30", "only whole operating days"),
        ("2026-08-13", "The first day, 2026-08-13, is after the last day, 2026-08-12. Swap"),
        ("soon", "not a date"),
    ],
)
def test_refusals(first, message):
    with pytest.raises(RdpaError, match=message):
        read_days(first, "2026-08-12")
