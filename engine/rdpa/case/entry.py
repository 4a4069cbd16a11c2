"""Reads one value of a case file as the type that its key needs, keeping its location for errors."""

from collections.abc import Callable, Mapping
from datetime import date, datetime
from numbers import Real
from typing import Any, NamedTuple, TypeVar

import numpy as np

from rdpa.case.model import KeyPath
from rdpa.common import limits
from rdpa.common.documents.document import Document
from rdpa.common.documents.syntax_faults import bare_key_fault, is_cut_number
from rdpa.common.errors import RdpaError, SourceLocation
from rdpa.common.numbers import parse_flag, parse_number
from rdpa.common.times import parse_date, parse_time
from rdpa.common.wording import capitalised

T = TypeVar("T")
WHOLE_CASE = "the case"
_LONGEST_SHOWN = 40


class Entry(NamedTuple):
    value: Any
    document: Document | None
    path: KeyPath  # the keys as they are written in the file
    key: str  # the dotted key that messages show
    owner: str = ""  # what messages call the row that holds it

    @classmethod
    def loose(cls, value: Any, called: str) -> "Entry":
        """Wraps a value that came from no file. `called` is its name in messages."""
        return cls(value, None, (), "", called)

    @property
    def subject(self) -> str:
        if not self.key:
            return capitalised(self.owner)
        return f"`{self.key}` of {self.owner}" if self.owner and self.owner != WHOLE_CASE else f"`{self.key}`"

    @property
    def place(self) -> SourceLocation | None:
        return self.document.place(*self.path) if self.document else None

    @property
    def is_blank(self) -> bool:
        return self.value is None or (isinstance(self.value, str) and not self.value.strip())

    def fault(self, predicate: str, hint: str, code: str = "bad-value") -> RdpaError:
        return RdpaError(f"{self.subject} {predicate}.", hint, self.place, code)

    def key_fault(self, cause: str, hint: str, code: str) -> RdpaError:
        return RdpaError(cause, hint, self.document.key_place(*self.path) if self.document else None, code)

    def owned_by(self, owner: str) -> "Entry":
        return Entry(self.value, self.document, self.path, "", owner)

    def required(self) -> "Entry":
        if self.is_blank:
            raise self.fault("is empty", "Give it a value.", "missing-key")
        return self

    def members(self, example: str, spell: Callable[[str], str]) -> dict[str, "Entry"]:
        """Returns a mapping's entries, under their keys as normalised by `spell`."""
        if not isinstance(self.value, Mapping):
            raise self.fault(f"should be a mapping, not {describe(self.value)}", f"Write it as in {example}.")
        members: dict[str, Entry] = {}
        for written, value in self.value.items():
            text = written if isinstance(written, str) else describe(written)
            key = spell(text)
            dotted = f"{self.key}.{key}" if self.key else key
            member = Entry(value, self.document, (*self.path, written), dotted, self.owner)
            if value is None and is_cut_number(text):  # the mapping came from another YAML reader
                raise bare_key_fault(text, member.place)
            if key in members:
                raise member.key_fault(f"{self.subject} has `{key}` twice.", "Keep one.", "duplicate-key")
            members[key] = member
        return members

    def items(self, example: str, most: int) -> list["Entry"]:
        values = self.value.tolist() if isinstance(self.value, np.ndarray) else self.value
        if not isinstance(values, list | tuple):
            raise self.fault(f"should be a list, not {describe(values)}", f"Write it as in {example}.")
        if len(values) > most:
            raise self.fault(f"has {len(values):,} entries", f"The limit is {most:,}.", "limit")
        _, document, path, key, owner = self
        return [Entry(value, document, (*path, index), key, owner) for index, value in enumerate(values)]

    def number(self, least: float | None = None, most: float | None = None) -> float:
        number = float(self.value) if is_plain_number(self.value) else self._parse(parse_number, "a number")
        if abs(number) > limits.MAGNITUDE:
            hint = f"Check its unit: no number in a case may exceed {limits.MAGNITUDE:,.0f} in size."
            raise self.fault(f"is {number:g}, which is too large", hint)
        if (least is not None and number < least) or (most is not None and number > most):
            allowed = f"{least:g} or more" if most is None else f"from {least:g} to {most:g}"
            raise self.fault(f"is {number:.12g}", f"It must be {allowed}.")
        return number

    def flag(self) -> bool:
        return self._parse(parse_flag, "true or false")

    def time(self) -> datetime:
        return self._parse(parse_time, "a time")

    def date(self) -> date:
        day = self._parse(parse_date, "a date")
        if str(day.year) not in str(self.value):
            hint = "Write the year in full."
            raise self.fault(f"is {describe(self.value)}, which leaves its century in doubt", hint)
        return day

    def text(self) -> str:
        if isinstance(self.value, str):
            return str(self.value).strip()
        if isinstance(self.value, Real) and not isinstance(self.value, bool) and not _is_huge(self.value):
            return str(self.value)
        hint = "Put it in quotes if it is meant as text."
        raise self.fault(f"should be text, not {describe(self.value)}", hint)

    def as_written(self) -> str:
        """Returns a single value of any type as text."""
        if isinstance(self.value, bool | np.bool_):
            return str(self.value).lower()
        return self._parse(str.strip, "a number, a text, or true or false")

    def _parse(self, parse: Callable[[str], T], wanted: str) -> T:
        if isinstance(self.value, Mapping | list | tuple | np.ndarray | None) or _is_huge(self.value):
            raise self.fault(f"should be {wanted}, not {describe(self.value)}", "Give one value.")
        try:
            return parse(str(self.value))
        except RdpaError as error:
            raise RdpaError(f"{self.subject}: {error.cause}", error.hint, self.place, "bad-value") from None


def is_plain_number(value: Any) -> bool:
    return (isinstance(value, float) or type(value) is int) and abs(value) <= limits.MAGNITUDE


def _is_huge(value: Any) -> bool:
    """Tells whether this is a whole number too long for Python to print."""
    return isinstance(value, int) and value.bit_length() > 1000


def describe(value: Any) -> str:
    """Describes a value for a message, briefly however large the value is."""
    if isinstance(value, Mapping):
        return "a mapping"
    if isinstance(value, list | tuple | np.ndarray):
        return "a list"
    if value is None:
        return "empty"
    if _is_huge(value):
        return "a huge number"
    text = str(value)
    text = text if len(text) <= _LONGEST_SHOWN else f"{text[:_LONGEST_SHOWN]}..."
    return repr(text) if isinstance(value, str) else text
