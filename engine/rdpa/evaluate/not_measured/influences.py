"""Records which changed terms and which missing inputs influence a value, and in which rows."""

from collections.abc import Iterable, Mapping
from functools import reduce
from typing import Any, NamedTuple

import numpy as np

from rdpa.rules.changed_terms import Term
from rdpa.rules.formula.values import any_true

UNLISTED = "rows that the case does not have"
Rows = Any  # one flag for all rows, a flag for each row, or UNLISTED


class Reason(NamedTuple):
    """Why a change may not be measured. `text` and `figures` are as in a note."""

    text: str
    kind: str = ""  # the kind of deployment or resource, if the reason is that no file lists any
    figures: tuple[tuple[str, float | str], ...] = ()


# (term, None): the changed term acts on the value in these rows.
# (None, reason): the value is uncertain in these rows, since it might differ if the input were given.
# (term, reason): the term is blocked in these rows, but might act if the input were given.
Influence = tuple[Term | None, Reason | None]
Influences = Mapping[Influence, Rows]


def gathered(entries: Iterable[tuple[Influence, Rows]]) -> Influences:
    """Unites the rows of equal influences, and leaves out any influence that has no rows."""
    found: dict[Influence, Rows] = {}
    for influence, rows in entries:
        if rows is UNLISTED:
            found[influence] = rows
        elif any_true(rows) and found.get(influence) is not UNLISTED:
            found[influence] = np.logical_or(found[influence], rows) if influence in found else rows
    return found


def merged(*parts: Influences) -> Influences:
    some = [part for part in parts if part]
    return some[0] if len(some) == 1 else gathered(entry for part in some for entry in part.items())


def uncertainty_in(influences: Influences) -> Influences:
    return {(term, reason): rows for (term, reason), rows in influences.items() if not term}


def acting_in(influences: Influences) -> Influences:
    return {(term, reason): rows for (term, reason), rows in influences.items() if not reason}


def blocked_in(influences: Influences) -> Influences:
    return {(term, reason): rows for (term, reason), rows in influences.items() if term and reason}


def terms_in(influences: Influences) -> Influences:
    return {(term, reason): rows for (term, reason), rows in influences.items() if term}


def in_all_rows(influences: Influences) -> Influences:
    return dict.fromkeys(influences, True)


def within(influences: Influences, kept: Rows) -> Influences:
    return gathered((influence, _in_both(rows, kept)) for influence, rows in influences.items())


def certain_rows(influences: Influences) -> Rows:
    """Flags those of the case's own rows in which the value is not uncertain."""
    uncertain = (rows for rows in uncertainty_in(influences).values() if rows is not UNLISTED)
    return np.logical_not(reduce(np.logical_or, uncertain, False))


def guarded(influences: Influences, is_used: Rows, guard: Influences) -> Influences:
    """Gives the influences of a value that is used only in some rows, as a branch is.

    `guard` has the influences on what picks those rows. Where it is uncertain, the value is blocked.
    """
    entries = list(within(influences, is_used).items())
    for (_, cause), uncertain in uncertainty_in(guard).items() if influences else ():
        if uncertain is UNLISTED and any_true(is_used):
            continue
        unused = _in_both(uncertain, np.logical_not(is_used))
        # A guard that is itself a blocked change stands for the terms behind it.
        guard_is_blocked = any(reason == cause for _, reason in terms_in(guard))
        for (term, reason), rows in influences.items():
            if reason and (rows is UNLISTED) == (unused is UNLISTED):
                reasons = [reason, cause]
            elif reason:  # what the case's own rows lack does not matter in rows that it does not have
                reasons = [reason if rows is UNLISTED else cause]
            else:
                reasons = [] if guard_is_blocked else [cause]
            entries += (((term, why), _in_both(rows, unused)) for why in reasons)
    return gathered(entries)


def blocked_by(influences: Influences, missing: Influences) -> Influences:
    """Gives the influences of a value that is used except where those inputs are missing."""
    return guarded(influences, certain_rows(missing), missing) if missing else influences


def _in_both(one: Rows, other: Rows) -> Rows:
    """Intersects two sets of rows. Flags for the case's own rows do not rule out an UNLISTED one."""
    if one is not UNLISTED and other is not UNLISTED:
        return np.logical_and(one, other)
    flags = other if one is UNLISTED else one
    return UNLISTED if flags is UNLISTED or np.ndim(flags) or flags else False
