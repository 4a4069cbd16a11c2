"""Gathers values into lists by key, and days into spans."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date
from itertools import groupby
from typing import TypeVar

Key = TypeVar("Key")
Value = TypeVar("Value")


def grouped(pairs: Iterable[tuple[Key, Value]]) -> defaultdict[Key, list[Value]]:
    """Lists each key's values, in the order given. A key that was not given has an empty list."""
    groups = defaultdict(list)
    for key, value in pairs:
        groups[key].append(value)
    return groups


def unbroken_spans(days: Iterable[date]) -> list[list[date]]:
    """Splits days that are in order wherever one is skipped."""
    groups = groupby(enumerate(days), lambda numbered: numbered[1].toordinal() - numbered[0])
    return [[day for _, day in group] for _, group in groups]
