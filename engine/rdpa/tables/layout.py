"""Recognises which kind of table a header row belongs to, and where its columns are."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

from rdpa.common.errors import RdpaError, SourceLocation
from rdpa.common.grouping import grouped
from rdpa.tables.kind import ExtraColumn, Kinds, TableKind, header_key

_MOST_NUMBERED = 99
# A table that lacks a column is a damaged copy, and not another table, if at most this share is unknown.
_SHARE_UNKNOWN = 0.1
_ROW_NUMBERS = r"|index|unnamed\d+|indexlevel\d+"
_SPELLING_MARK = "~"


@dataclass(frozen=True, eq=False)
class Layout:
    """A recognised header row. `columns` gives the position of each column that is read.

    Files that were joined may spell a column in several ways. The further spellings are in `respelled`, as
    `name~1` and so on.
    """

    kind: TableKind
    headers: tuple[str, ...]
    columns: Mapping[str, int]
    respelled: Mapping[str, int]
    numbers: frozenset[str]
    missing_headers: tuple[str, ...]
    unknown_headers: tuple[str, ...]

    @property
    def positions(self) -> dict[str, int]:
        return {**self.columns, **self.respelled}

    @cached_property
    def extras(self) -> list[ExtraColumn]:
        """The kind's extra columns that this table has."""
        return [extra for extra in self.kind.extras if extra.name in self.columns]

    @cached_property
    def number_columns(self) -> list[str]:
        """Every column that is read as a number at some stage, in all its spellings."""
        numbers = self.numbers.union(extra.name for extra in self.extras if extra.is_number)
        numbers |= set(filter(self.kind.holds_numbers, self.columns))
        return [name for name in self.positions if column_of(name) in numbers]

    @property
    def is_timed(self) -> bool:
        return any(column in self.columns for column in self.kind.timed_by)

    @cached_property
    def time_columns(self) -> list[str]:
        return [name for column in self.kind.time_columns for name in self.spellings(column)]

    def header(self, column: str) -> str:
        position = self.columns.get(column, self.respelled.get(column))
        return column if position is None else self.headers[position].strip()

    def spellings(self, column: str) -> list[str]:
        """Lists the names of a column's spellings in this table, the preferred first."""
        others = [name for name in self.respelled if column_of(name) == column]
        return [column, *others] if column in self.columns else others

    def mismatch(self, place: SourceLocation) -> RdpaError | None:
        """Returns an error that says why this is only a look-alike of its kind, or None if it is not."""
        for header in self.unknown_headers:
            if re.fullmatch(self.kind.look_alike, header_key(header)):
                return self.fault(f"its column '{header}' is another report's", place)
        is_far_off = len(self.unknown_headers) > _SHARE_UNKNOWN * len(self.headers)
        if self.missing_headers and is_far_off and not self.kind.is_user_made:
            return self._missing_fault(place)
        return None

    def refuse_if_damaged(self, place: SourceLocation) -> None:
        if self.missing_headers:
            raise self._missing_fault(place)
        needed = (position for name, position in self.columns.items() if name not in self.kind.spare)
        for header in (self.headers[position] for position in needed):
            if self.headers.count(header) > 1:
                raise RdpaError(f"Two columns are headed '{header.strip()}'.", "Keep one.", place)

    def fault(self, difference: str, place: SourceLocation) -> RdpaError:
        cause = f"This looks like {self.kind.title}, but {difference}."
        return RdpaError(cause, self.kind.where_to_get, place)

    def _missing_fault(self, place: SourceLocation) -> RdpaError:
        return self.fault("it has no column " + ", ".join(f"'{h}'" for h in self.missing_headers), place)


def column_of(spelling: str) -> str:
    return spelling.partition(_SPELLING_MARK)[0]


def recognise(cells: Sequence[object], kinds: Kinds) -> Layout | None:
    """Finds the kind that a row comes nearest to heading, if any. It may be damaged or a look-alike."""
    headers = tuple("" if cell is None else str(cell) for cell in cells)
    return _recognise(headers, kinds, tuple(kind.asked_for for kind in kinds))


@lru_cache(maxsize=256)
def _recognise(headers: tuple[str, ...], kinds: Kinds, _asked_for: object) -> Layout | None:
    """Does the work of `recognise`. `_asked_for` is only a cache key: kinds compare equal without it."""
    positions = grouped((header_key(header), position) for position, header in enumerate(headers))
    near = filter(_is_near, (_layout_as(kind, headers, positions) for kind in kinds))
    return max(near, key=_nearness, default=None)


def _nearness(layout: Layout) -> int:
    return len(layout.columns) - len(layout.extras) - 2 * len(layout.missing_headers)


def _is_near(layout: Layout) -> bool:
    kind = layout.kind
    return (
        kind.is_identified(layout.columns, layout.unknown_headers)
        and (
            len(layout.columns) >= kind.least_columns
            or (kind.may_have_one_column and _is_enough_alone(layout))
        )
        and len(layout.missing_headers) <= (1 - kind.share_required) * len(kind.required)
    )


def _is_enough_alone(layout: Layout) -> bool:
    """Tells whether one known column makes a header. Any others must look like names, not like a title."""
    are_names = all(re.fullmatch(r"[a-z][a-z0-9_.]*", header) for header in layout.unknown_headers)
    is_complete = are_names and bool(layout.unknown_headers) and not layout.missing_headers
    return len(layout.headers) == 1 or is_complete


def _layout_as(kind: TableKind, headers: tuple[str, ...], positions: Mapping[str, list[int]]) -> Layout:
    numbers = _find_columns(kind.numbers, positions)
    extras = _find_columns({extra.name: extra.spellings for extra in kind.extras}, positions)
    found = _find_columns(kind.texts, positions) | numbers | extras
    columns = {name: first for name, (first, *_) in found.items()}
    respelled = {
        f"{name}{_SPELLING_MARK}{number}": at
        for name, (_, *others) in found.items()
        for number, at in enumerate(others, 1)
        if at not in columns.values()
    }
    missing = [name for name, choices in kind.required.items() if not columns.keys() & choices.split()]
    beside = (pattern for column, pattern in kind.ignored_if_present.items() if column in columns)
    known = re.compile("|".join([_ROW_NUMBERS, kind.ignored, *beside]))
    read = {*columns.values(), *respelled.values()}
    unknown = [
        text.strip()
        for at, text in enumerate(headers)
        if at not in read and not known.fullmatch(header_key(text))
    ]
    return Layout(kind, headers, columns, respelled, frozenset(numbers), tuple(missing), tuple(unknown))


def _find_columns(spellings: Mapping[str, str], positions: Mapping[str, list[int]]) -> dict[str, list[int]]:
    found = {}
    for column, choices in spellings.items():
        for number in range(1, _MOST_NUMBERED + 1) if "#" in column else (0,):
            keys = dict.fromkeys(choices.replace("#", str(number)).split())
            if own := [position for key in keys for position in positions.get(key, ())]:
                found[column.replace("#", str(number))] = own
    return found
