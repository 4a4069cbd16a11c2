"""Records which changed terms and which missing inputs influence a value, and in which rows."""

from collections.abc import Callable, Iterable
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


Influence = tuple[Term | None, Reason | None]


class Influences(dict[Influence, Rows]):
    """Maps each influence on a value to the rows in which it holds. There are three sorts of key.

    - `(term, None)`: the changed term acts on the value.
    - `(None, reason)`: the value is uncertain, since it might differ if the missing input were given.
    - `(term, reason)`: the term is blocked, but might act if the missing input were given.
    """

    def only(self, is_kept: Callable[[Term | None, Reason | None], object]) -> "Influences":
        return Influences({key: rows for key, rows in self.items() if is_kept(*key)}) if self else self

    def acting(self) -> "Influences":
        return self.only(lambda _, reason: not reason)

    def uncertainty(self) -> "Influences":
        return self.only(lambda term, _: not term)

    def blocked(self) -> "Influences":
        return self.only(lambda term, reason: term and reason)

    def terms(self) -> "Influences":
        return self.only(lambda term, _: term)

    def in_all_rows(self) -> "Influences":
        return Influences(dict.fromkeys(self, True))

    def within(self, kept: Rows) -> "Influences":
        if kept is True or not self:
            return self
        return gathered((influence, _in_both(rows, kept)) for influence, rows in self.items())

    def certain_rows(self) -> Rows:
        """Flags those of the case's own rows in which the value is not uncertain."""
        uncertain = (rows for rows in self.uncertainty().values() if rows is not UNLISTED)
        return np.logical_not(reduce(np.logical_or, uncertain, False))

    def guarded(self, is_used: Rows, guard: "Influences") -> "Influences":
        """Gives the influences that a value passes on if it is used only in some rows, as a branch is.

        `guard` has the influences on what picks those rows. Where it is uncertain, the value is blocked.
        """
        entries = []
        for (_, cause), uncertain in guard.uncertainty().items() if self else ():
            if uncertain is UNLISTED and any_true(is_used):
                continue
            unused = _in_both(uncertain, np.logical_not(is_used))
            # A guard that is itself a blocked change stands for the terms behind it.
            guard_is_blocked = any(term and reason == cause for term, reason in guard)
            for (term, reason), rows in self.items():
                if reason and (rows is UNLISTED) == (unused is UNLISTED):
                    reasons = [reason, cause]
                elif reason:  # what the case's own rows lack does not matter in rows that it does not have
                    reasons = [reason if rows is UNLISTED else cause]
                else:
                    reasons = [] if guard_is_blocked else [cause]
                entries += [((term, why), _in_both(rows, unused)) for why in reasons]
        return merged(self.within(is_used), gathered(entries))

    def blocked_by(self, missing: "Influences") -> "Influences":
        """Gives the influences that a value passes on if it is used except where those inputs are missing."""
        return self.guarded(missing.certain_rows(), missing) if missing else self


NO_INFLUENCES = Influences()


def gathered(entries: Iterable[tuple[Influence, Rows]]) -> Influences:
    """Unites the rows of equal influences, and leaves out any influence that has no rows."""
    found = Influences()
    for influence, rows in entries:
        if rows is UNLISTED:
            found[influence] = rows
        elif any_true(rows) and found.get(influence) is not UNLISTED:
            found[influence] = np.logical_or(found[influence], rows) if influence in found else rows
    return found


def merged(*parts: Influences) -> Influences:
    if len(some := list(filter(None, parts))) < 2:
        return some[0] if some else NO_INFLUENCES
    return gathered(entry for part in some for entry in part.items())


def _in_both(one: Rows, other: Rows) -> Rows:
    """Intersects two sets of rows. Flags for the case's own rows do not rule out an UNLISTED one."""
    if one is not UNLISTED and other is not UNLISTED:
        return np.logical_and(one, other)
    flags = other if one is UNLISTED else one
    return UNLISTED if flags is UNLISTED or np.ndim(flags) or flags else False
