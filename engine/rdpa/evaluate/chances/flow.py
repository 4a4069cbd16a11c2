"""What flows into a value, row by row: the changed terms that reach it, and what is unknown on their way."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import reduce
from typing import TypeVar

import numpy as np

from rdpa.evaluate.chances.unknowns import UNLISTED, Doubts, Rows, Unknown
from rdpa.rules.changed_terms import Term
from rdpa.rules.formula.values import any_true

Key = TypeVar("Key")


@dataclass(frozen=True, slots=True)
class Flow:
    doubts: Doubts = field(default_factory=dict)
    reached: Mapping[Term, Rows] = field(default_factory=dict)  # where a term has its say in the value
    blocked: Mapping[tuple[Term, Unknown], Rows] = field(default_factory=dict)  # where it might have

    def __bool__(self) -> bool:
        return bool(self.doubts or self.reached or self.blocked)

    def __or__(self, other: "Flow") -> "Flow":
        if not (self and other):
            return self or other
        return Flow(
            _united([*self.doubts.items(), *other.doubts.items()]),
            _united([*self.reached.items(), *other.reached.items()]),
            _united([*self.blocked.items(), *other.blocked.items()]),
        )

    def with_rows(self, change: Callable[[Rows], Rows]) -> "Flow":
        def changed(entries: Mapping[Key, Rows]) -> dict[Key, Rows]:
            return _united((key, change(rows)) for key, rows in entries.items())

        return Flow(changed(self.doubts), changed(self.reached), changed(self.blocked)) if self else self

    def within(self, live: Rows) -> "Flow":
        return self if live is True else self.with_rows(lambda rows: both(rows, live))

    def with_doubts(self, doubts: Doubts) -> "Flow":
        return Flow(doubts, self.reached, self.blocked)

    def with_term(self, term: Term) -> "Flow":
        """The flow of a value that is itself a changed term."""
        blocked = {(term, unknown): rows for unknown, rows in self.doubts.items()}
        return self | Flow({}, {} if blocked else {term: True}, blocked)

    def gated(self, is_open: Rows, gate: "Flow") -> "Flow":
        """What passes a gate, such as the condition of a branch, that may be shut only for want of input."""
        flow = self.within(is_open)
        for unknown, rows in gate.doubts.items() if self else ():
            if rows is UNLISTED and any_true(is_open):
                continue
            # A gate that is itself a blocked change answers for the terms behind it.
            is_changed = any(cause == unknown for _, cause in gate.blocked)
            behind = Flow(self.doubts, {}, self.blocked) if is_changed else self
            flow |= behind._held(unknown, both(rows, np.logical_not(is_open)))
        return flow

    def without(self, doubts: Doubts) -> "Flow":
        """What passes a gate that is shut just where those doubts are."""
        flow = self.within(np.logical_not(listed_rows(doubts))) if doubts else self
        return joined([flow, *(self._held(unknown, rows) for unknown, rows in doubts.items() if self)])

    def _held(self, by: Unknown, shut: Rows) -> "Flow":
        def causes(own: Unknown, rows: Rows) -> tuple[Unknown, ...]:
            """What the case's own rows lack is beside the point in rows that it does not have."""
            if (rows is UNLISTED) == (shut is UNLISTED):
                return own, by
            return (own,) if rows is UNLISTED else (by,)

        doubts = (
            (cause, both(rows, shut)) for own, rows in self.doubts.items() for cause in causes(own, rows)
        )
        blocked = [((term, by), both(rows, shut)) for term, rows in self.reached.items()]
        for (term, own), rows in self.blocked.items():
            blocked += (((term, cause), both(rows, shut)) for cause in causes(own, rows))
        return Flow(_united(doubts), {}, _united(blocked))


NO_FLOW = Flow()


def joined(flows: Iterable[Flow]) -> Flow:
    return reduce(Flow.__or__, flows, NO_FLOW)


def both(one: Rows, other: Rows) -> Rows:
    """The flags of the case's own rows say nothing of UNLISTED ones."""
    if one is not UNLISTED and other is not UNLISTED:
        return np.logical_and(one, other)
    flags = other if one is UNLISTED else one
    return UNLISTED if flags is UNLISTED or np.ndim(flags) or flags else False


def listed_rows(doubts: Doubts) -> Rows:
    """The case's own rows that are in doubt."""
    return reduce(np.logical_or, (rows for rows in doubts.values() if rows is not UNLISTED), False)


def _united(entries: Iterable[tuple[Key, Rows]]) -> dict[Key, Rows]:
    """Each key that has any rows, with all of them."""
    united: dict[Key, Rows] = {}
    for key, rows in entries:
        if rows is UNLISTED:
            united[key] = rows
        elif any_true(rows) and united.get(key) is not UNLISTED:
            united[key] = np.logical_or(united[key], rows) if key in united else rows
    return united
