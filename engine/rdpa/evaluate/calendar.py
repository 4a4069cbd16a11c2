"""The operating day and the hour ending of many times at once. Times are POSIX seconds."""

from collections.abc import Callable
from datetime import date, timedelta

import numpy as np

from rdpa.common.arrays import Floats
from rdpa.common.times import day_of, from_seconds, midnight

SECONDS_AN_HOUR = 3600


def by_day(times: Floats, of_day: Callable[[date], float]) -> Floats:
    """Applies a function to the operating day of each time."""
    if not len(times):
        return times
    first = day_of(times.min())
    days = [first + timedelta(later) for later in range((day_of(times.max()) - first).days + 1)]
    which = np.searchsorted([midnight(day) for day in days], times, "right") - 1
    return np.array(list(map(of_day, days)), dtype=float)[which]


def calendar_field(name: str, times: Floats) -> Floats:
    if name == "operating_day":
        return by_day(times, date.toordinal)
    hours, which = np.unique(times // SECONDS_AN_HOUR, return_inverse=True)
    return np.array([from_seconds(hour * SECONDS_AN_HOUR).hour + 1.0 for hour in hours.tolist()])[which]


def start_of(period: str, day: date) -> float:
    """Returns when the "day", "month" or "year" that holds that day begins."""
    return midnight(
        day if period == "day" else day.replace(month=day.month if period == "month" else 1, day=1)
    )


def end_of(period: str, day: date) -> float:
    first = day_of(start_of(period, day))
    return start_of(period, first + timedelta({"day": 1, "month": 31, "year": 366}[period]))
