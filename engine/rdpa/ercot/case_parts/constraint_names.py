"""Tells one of ERCOT's constraints from another, and gives the names that users and results call it."""

from collections import Counter
from collections.abc import Callable, Sequence
from typing import NamedTuple


class ConstraintKey(NamedTuple):
    """A constraint's identity. ERCOT's ConstraintID is no part of it, since it changes from run to run."""

    name: str
    contingency: str
    stations: str  # FROM-TO. The order counts, since a flow the other way has the opposite shift factors.
    voltages: str  # their kV, likewise

    @property
    def element(self) -> tuple[str, str, str]:
        """Its line or transformer, under any contingency."""
        return self.name, self.stations, self.voltages

    def element_names(self) -> list[str]:
        """Lists the names of its line or transformer, from the least specific to the most."""
        located = f"{self.name}@{self.stations}"
        return [self.name, located, f"{located}@{self.voltages}"]

    def names(self) -> list[str]:
        """Lists each of its `element_names`, alone and then with the contingency."""
        return [name + ending for name in self.element_names() for ending in ("", f":{self.contingency}")]


def distinct_names(keys: Sequence[ConstraintKey]) -> list[str]:
    """Returns, for each constraint, its shortest name that none of the others has."""
    return _plainest(keys, ConstraintKey.names)


def distinct_element_names(keys: Sequence[ConstraintKey]) -> list[str]:
    """Names constraints as `distinct_names` does, for a table with its own column for the contingency."""
    names = _plainest(keys, lambda key: key.names()[1::2])
    return [name.removesuffix(f":{key.contingency}") for name, key in zip(names, keys, strict=True)]


def _plainest(keys: Sequence[ConstraintKey], names_of: Callable[[ConstraintKey], list[str]]) -> list[str]:
    choices = list(map(names_of, keys))
    counts = Counter(name for names in choices for name in names)
    return [next((name for name in names if counts[name] == 1), names[-1]) for names in choices]
