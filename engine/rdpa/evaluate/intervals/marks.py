"""A value for each interval, with a mark for the worst that it rests on.

Each array has three axes: intervals (or runs), then services or constraints, then any other rows. An axis of
length 1 applies to all. Marks combine by taking the greatest.
"""

from typing import Any, NamedTuple

import numpy as np

from rdpa.common.basis import NEEDS_OFFERS as NEEDS_OFFERS_BASIS

# NEARLY_WHOLE is an interval that lacks a few seconds, as a replay's first does. No total inherits it.
# NEEDS_OFFERS is never hidden by another mark, since it alone turns what a run is handed into a range.
OK, NEARLY_WHOLE, SPARSE, PARTIAL, INCOMPLETE, MISSING, GAP, FAILED, NEEDS_OFFERS = range(9)
STATUSES = (
    "ok",
    "partial",
    "sparse",
    "partial",
    "incomplete",
    "missing",
    "gap",
    "failed",
    NEEDS_OFFERS_BASIS,
)
UNKNOWN = 16  # added to a mark where there is no value at all
ABSENT = 32  # a row that the interval does not have, such as a resource that has retired
UNLISTED = 64  # a row that one run does not have, which a mean leaves out

ANY_ROW = ""  # the first row of every axis. It is absent wherever the other rows are known.


class Marked(NamedTuple):
    value: Any
    marks: Any = OK

    def spread(self, shape: tuple[int, ...]) -> "Marked":
        return Marked(np.broadcast_to(self.value, shape), np.broadcast_to(self.marks, shape))


def marked_if(flags: Any, mark: Any) -> Any:
    return np.where(flags, mark, OK).astype(np.int8)


def inherited(marks: Any) -> Any:
    """Returns the marks that a total or a latch takes from what it reads."""
    level = marks % UNKNOWN
    return marked_if(level > NEARLY_WHOLE, level)


def along_time(column: Any) -> Any:
    return np.reshape(column, (-1, 1, 1))
