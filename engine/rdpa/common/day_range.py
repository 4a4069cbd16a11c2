"""A range of operating days, as `--from` and `--to` give it."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, time, timedelta

from rdpa.common.errors import RdpaError
from rdpa.common.times import parse_time


@dataclass(frozen=True)
class DayRange:
    """Operating days in Central time, with both ends included. An end of None is open."""

    first: date | None = None
    last: date | None = None

    def __contains__(self, day: date) -> bool:
        return (self.first or date.min) <= day <= (self.last or date.max)

    def __bool__(self) -> bool:
        """A range is false if both its ends are open."""
        return bool(self.first or self.last)

    def __iter__(self) -> Iterator[date]:
        first, last = self.ends()
        return (first + timedelta(days) for days in range((last - first).days + 1))

    def ends(self) -> tuple[date, date]:
        """Returns the first and last days, and refuses a range with an open end."""
        if self.first is None or self.last is None:
            lacking = "first" if self.first is None else "last"
            raise RdpaError(f"The {lacking} day is not given.", "Give both the first day and the last.")
        return self.first, self.last


def read_days(first: str | date | None, last: str | date | None) -> DayRange:
    start, end = (None if value is None else _read_day(value) for value in (first, last))
    if start and end and start > end:
        raise RdpaError(f"The first day, {start}, is after the last day, {end}.", "Swap the two dates.")
    return DayRange(start, end)


def _read_day(value: str | date) -> date:
    # It does not matter which pass of the repeated hour is taken, since any time but midnight is refused.
    moment = parse_time(value, repeated_hour=False)
    if moment.time() != time():
        cause = f"'{value}' is {moment.time()} in Central time, but only whole operating days can be chosen."
        raise RdpaError(cause, f"Give the date alone, such as {moment.date()}.")
    return moment.date()
