"""The errors that a user can cause, and the places that they point to."""

import difflib
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Self

_MOST_CHOICES_LISTED = 16


@dataclass(frozen=True)
class SourceLocation:
    """A place in a user's file. Lines and columns count from 1."""

    file: str
    line: int | None = None
    column: int | None = None

    def __str__(self) -> str:
        return ":".join(str(part) for part in (self.file, self.line, self.column) if part is not None)


class RdpaError(Exception):
    """Bad input or usage. Says where (`place`), what is wrong (`cause`) and the next move (`hint`).

    `_details` are the parts of the cause that may differ between runs that fail alike, such as a figure.
    `_nodes` are what a ruleset's fault concerns: the node at fault, and then those that it names.
    """

    exit_status = 2
    _details: tuple[str, ...] = ()
    _nodes: tuple[str, ...] = ()

    def __init__(
        self, cause: str, hint: str = "", place: SourceLocation | None = None, code: str = ""
    ) -> None:
        super().__init__(cause, hint, place, code)
        self.cause = cause
        self.hint = hint
        self.place = place
        self.code = code

    def _with_details(self, *details: str) -> Self:
        self._details = details
        return self

    def _about(self, *nodes: str) -> Self:
        self._nodes = nodes
        return self

    def __str__(self) -> str:
        where = f"{self.place}: " if self.place else ""
        return f"{where}{self.cause} {self.hint}".rstrip()


class SolverError(RdpaError):
    """A dispatch could not be solved, or its solution failed the checks made on it."""

    exit_status = 3


def did_you_mean(word: str, choices: Iterable[str]) -> str:
    """Returns a hint that names the choice most like the word, or '' if none is close."""
    by_folded = _by_folded(choices)
    close = difflib.get_close_matches(word.casefold()[:100], by_folded, n=1)
    return f"Did you mean '{by_folded[close[0]]}'?" if close else ""


def suggest(word: str, choices: Iterable[str]) -> str:
    """Returns a hint for a name that is not among the choices: the closest one, or else a list of them."""
    names = list(_by_folded(choices).values())
    if hint := did_you_mean(word, names):
        return hint
    more = ", ..." if len(names) > _MOST_CHOICES_LISTED else "."
    return f"Use one of: {', '.join(names[:_MOST_CHOICES_LISTED])}{more}" if names else ""


def _by_folded(choices: Iterable[str]) -> dict[str, str]:
    return {choice.casefold(): choice for choice in sorted(choices) if choice}
